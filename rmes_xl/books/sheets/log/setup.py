"""The sheet that says how the export is read, and takes the user's columns, types of order and dates."""

from __future__ import annotations

from typing import NamedTuple

from rmes_xl.books.engine.model import Formula, Ref, Sheet, text
from rmes_xl.books.sheets.log.board import Board, Entries, Shown, Status
from rmes_xl.books.sheets.prose import heading
from rmes_xl.language import addressing, words
from rmes_xl.reading.options import MARKS
from rmes_xl.udfs.log_sheet.plant.tables import COLUMNS, LISTS, READING, SETTINGS

# The types of order stand beside the columns, the dates and the notes.
_WIDTHS = (26, 18, 22, 31, 1, 22, 8, 16, 23)
_TOP, _KINDS_LEFT = 7, 5
_LEFT_SPAN = 4
_PERIOD = _TOP + len(SETTINGS) + 1
_NOTES = _PERIOD + 4


class Inputs(NamedTuple):
    settings: Ref
    marks: Ref
    start: Ref
    end: Ref
    usage: Ref
    horizon: Ref


def input_cells(sheet: Sheet) -> Inputs:
    marks = sheet.ref(_TOP, _KINDS_LEFT + 3, READING["kinds"].rows)
    return Inputs(sheet.ref(_TOP, 1, len(SETTINGS)), marks, *(sheet.ref(_PERIOD + k, 1) for k in range(4)))


def setup_sheet(sheet: Sheet, reading: Board, status: Status) -> None:
    sheet.widths, sheet.portrait, sheet.one_page = _WIDTHS, True, True
    heading(sheet, text("log_setup_title"), text("plant_setup_help"))
    # Once there is a reading, its totals and its count of rows take the status's place: each choice here changes them.
    totals, rows = (reading.value("note", line, 0, READING["note"].columns) for line in range(2))
    status.banner(sheet, 2, f'IF({totals}="",{status.said},{status.sample}&{totals}&" "&{rows})')
    cells = input_cells(sheet)
    _columns(sheet, reading, cells)
    _kinds(sheet, reading, cells)
    _period(sheet, cells)
    _notes(sheet, reading)
    with addressing("plant"):
        for word in ("sheet_to_choose", "sheet_means_unknown"):
            sheet.verdicts.append((sheet.ref(_TOP, 2, cells.marks.rows, 6), words("messages", word), "bad"))


def _step(sheet: Sheet, left: int, key: str) -> None:
    sheet.put(_TOP - 3, left, text(key), "section", (1, _LEFT_SPAN))
    sheet.put(_TOP - 2, left, text(f"{key}_help"), "prose muted", (1, _LEFT_SPAN))
    sheet.heights[_TOP - 3], sheet.heights[_TOP - 2] = 22, 32


def _columns(sheet: Sheet, reading: Board, cells: Inputs) -> None:
    _step(sheet, 0, "log_step_columns")
    shown = [Shown(text("log_in_use"), "label indent strong", 0), Shown(text("log_values"), "label muted indent", 1)]
    reading.table(sheet, _TOP - 1, 2, "settings", shown)
    sheet.put(_TOP - 1, 0, text("log_what"), "heading")
    sheet.put(_TOP - 1, 1, text("log_your_choice"), "heading")
    for k, setting in enumerate(SETTINGS):
        sheet.put(_TOP + k, 0, text(f"log_setting_{setting}"), "label")
        sheet.put(_TOP + k, 1, None, "input left")
        which = LISTS.index(setting) if setting in LISTS else 0
        offered = Entries.of(reading.part("lists").column(which), reading.part("lengths").at(0, which))
        # Several columns may be typed, with + between their names.
        sheet.choices.append((cells.settings.at(k), offered, setting not in COLUMNS))


def _kinds(sheet: Sheet, reading: Board, cells: Inputs) -> None:
    _step(sheet, _KINDS_LEFT, "log_step_kinds")
    shown = [
        Shown(text("log_kind"), "label indent", 0),
        Shown(text("log_orders"), "value whole", 1),
        Shown(text("log_meaning"), "label indent strong", 2),
    ]
    reading.table(sheet, _TOP - 1, _KINDS_LEFT, "kinds", shown)
    sheet.put(_TOP - 1, cells.marks.left, text("log_your_mark"), "heading")
    sheet.put_column(_TOP, cells.marks.left, [None] * cells.marks.rows, "input left")
    kinds, length = reading.part("kinds"), reading.part("lengths").at(0, len(LISTS))
    for k in range(kinds.rows):
        offered = Entries(kinds.sheet, kinds.top + k, kinds.left + len(shown), 1, len(MARKS), str(length))
        sheet.choices.append((cells.marks.at(k), offered, True))


def _period(sheet: Sheet, cells: Inputs) -> None:
    _section(sheet, _PERIOD - 1, "plant_step_period")
    for ref, key, value, style in (
        (cells.start, "plant_start", None, "day"),
        (cells.end, "plant_end", None, "day"),
        (cells.usage, "log_usage", 1, "percent"),
        (cells.horizon, "plant_horizon", None, "whole"),
    ):
        sheet.put(ref.top, 0, text(key), "label")
        sheet.put(ref.top, 1, value, f"input {style}")
        sheet.put(ref.top, 2, text(f"{key}_help"), "label muted indent", (1, 2))


def _notes(sheet: Sheet, reading: Board) -> None:
    """In one block, since a line may be of any length. The first two lines are in the banner."""
    _section(sheet, _NOTES, "log_how_read")
    size = READING["note"]
    notes = '&" "&'.join(reading.value("note", line, 0, size.columns) for line in range(2, size.rows))
    rows = 2 * (_TOP + READING["kinds"].rows - _NOTES)
    sheet.put(_NOTES + 1, 0, Formula(notes), "prose muted", (rows, _LEFT_SPAN))


def _section(sheet: Sheet, row: int, key: str) -> None:
    sheet.put(row, 0, text(key), "section", (1, _LEFT_SPAN))
    sheet.heights[row] = 26
