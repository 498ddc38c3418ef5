"""The sheet that says how the export is read, and takes the user's choices, marks and costs."""

from __future__ import annotations

from typing import NamedTuple

from rmes_xl.books.engine.model import Formula, Ref, Sheet, literal, text
from rmes_xl.books.sheets.log.board import WORDS, Board, Shown
from rmes_xl.books.sheets.prose import heading
from rmes_xl.language import words
from rmes_xl.reading.options import MARKS
from rmes_xl.udfs.log_sheet.board import LISTS, ROWS, WIDTH
from rmes_xl.udfs.log_sheet.entries import OPTIONS, SETTINGS

# The types of order stand beside the columns, and the costs below both.
_WIDTHS = (27, 11, 11, 13, 13, 19, 12, 1, 21, 8, 13, 23)
_TOP, _KINDS_LEFT = 7, 8
_PLANT = _TOP + len(SETTINGS)
_SEAL = _PLANT + 4
_COSTS = _SEAL + 2
_PRINTED_PARTS = 30


class Inputs(NamedTuple):
    settings: Ref
    marks: Ref
    costs: Ref
    seal: Ref
    usage: Ref
    horizon: Ref


def input_cells(sheet: Sheet) -> Inputs:
    return Inputs(
        sheet.ref(_TOP, 1, len(SETTINGS)),
        sheet.ref(_TOP, _KINDS_LEFT + 3, ROWS["kinds"]),
        sheet.ref(_COSTS, 1, ROWS["parts"], 2),
        sheet.ref(_SEAL, 1),
        sheet.ref(_PLANT, 1),
        sheet.ref(_PLANT + 1, 1),
    )


def setup_sheet(sheet: Sheet, board: Board, cells: Inputs) -> None:
    sheet.widths, sheet.printed_rows, sheet.page_breaks = _WIDTHS, _COSTS + _PRINTED_PARTS, [_SEAL - 2]
    heading(sheet, text("log_setup_title"), text("log_setup_help"))
    board.banner(sheet, 2)
    # Once there is a reading, its totals and its count of rows take the status's place: each choice here changes them.
    totals, rows = (board.value("note", line, 0, WIDTH) for line in range(2))
    sample = f'IF({board.value("status", 0)}="sample",{literal(words("messages", "sheet_sample") + " ")},"")'
    shown = f'IF({totals}="",{board.status},{sample}&{totals}&" "&{rows})'
    sheet.put(2, 0, Formula(shown), "reading strong", (1, len(sheet.widths)))
    sheet.heights[2], sheet.heights[3] = 52, 33
    _settings(sheet, board, cells)
    _kinds(sheet, board)
    _costs(sheet, board, cells)
    sheet.choices += [(cell, choices, True) for cell, choices in lists(board, cells)]
    for word in ("sheet_to_choose", "sheet_means_unknown"):
        sheet.verdicts.append((sheet.ref(_TOP, 3, ROWS["kinds"], 8), words("messages", word), "bad"))


def lists(board: Board, cells: Inputs) -> list[tuple[Ref, Ref]]:
    """Each cell that has a list, and the range of its choices."""
    offered, kinds = board.part("setting_lists"), board.part("kinds")
    # With a blank below it: in Calc the keyboard cannot pick from a list of one.
    found = [(cells.seal, offered.column(len(LISTS)).part(0, 2))]
    for k, setting in enumerate(SETTINGS):
        choices = offered.column(LISTS.index(setting) if setting in LISTS else 0)
        found.append((cells.settings.at(k), choices.part(0, len(OPTIONS[setting])) if setting in OPTIONS else choices))
    for k in range(kinds.rows):
        found.append((cells.marks.at(k), Ref(kinds.sheet, kinds.top + k, kinds.left + 3, 1, len(MARKS))))
    return found


def _step(sheet: Sheet, row: int, left: int, columns: int, key: str, height: float) -> None:
    sheet.put(row, left, text(key), "section", (1, columns))
    sheet.put(row + 1, left, text(f"{key}_help"), "prose muted", (1, columns))
    sheet.heights[row], sheet.heights[row + 1] = 22, height


def _settings(sheet: Sheet, board: Board, cells: Inputs) -> None:
    _step(sheet, _TOP - 3, 0, 7, "log_step_columns", 32)
    columns = [Shown("log_in_use", 2, "label indent strong", 0), Shown("log_values", 2, "label muted", 1)]
    board.table(sheet, _TOP - 1, "settings", columns, range(len(SETTINGS)), left=3)
    sheet.put(_TOP - 1, 0, text("log_what"), "heading")
    sheet.put(_TOP - 1, 1, text("log_your_choice"), "heading", (1, 2))
    for row, setting in enumerate(SETTINGS, _TOP):
        sheet.put(row, 0, text(f"log_setting_{setting}"), "label")
        sheet.put(row, 1, None, "input left", (1, 2))
    for ref, key, value, style in ((cells.usage, "usage", 1, "percent"), (cells.horizon, "horizon", 8760, "whole")):
        sheet.put(ref.top, 0, text(f"log_{key}"), "label")
        sheet.put(ref.top, 1, value, f"input {style}", (1, 2))


def _kinds(sheet: Sheet, board: Board) -> None:
    _step(sheet, _TOP - 3, _KINDS_LEFT, 4, "log_step_kinds", 32)
    columns = [
        Shown("log_kind", 1, WORDS, 0),
        Shown("log_orders", 1, "value whole", 1),
        Shown("log_meaning", 1, "label indent strong", 2),
    ]
    board.table(sheet, _TOP - 1, "kinds", columns, range(ROWS["kinds"]), left=_KINDS_LEFT)
    sheet.put(_TOP - 1, _KINDS_LEFT + 3, text("log_your_mark"), "heading")
    sheet.put_column(_TOP, _KINDS_LEFT + 3, [None] * ROWS["kinds"], "input left")


def _costs(sheet: Sheet, board: Board, cells: Inputs) -> None:
    rows = range(ROWS["parts"])
    board.table(sheet, _COSTS - 1, "parts", [Shown("col_component", 1, "label", 0)], rows)
    results = [
        Shown("log_planned_used", 1, "value whole", 1),
        Shown("log_failure_used", 1, "value whole", 2),
        Shown("col_action", 1, "label indent", 3),
        Shown("col_work_to", 1, "value whole strong", 4),
    ]
    board.table(sheet, _COSTS - 1, "parts", results, rows, left=3)
    for column, key in enumerate(("log_cost_planned", "log_cost_failure"), 1):
        sheet.put(_COSTS - 1, column, text(key), "heading wrap right")
        sheet.put_column(_COSTS, column, [None] * len(rows), "input whole")
    _step(sheet, _SEAL - 2, 0, 7, "log_step_costs", 46)
    sheet.put(_SEAL, 0, text("log_seal"), "label strong")
    sheet.put(_SEAL, 1, None, "input left", (1, 2))
