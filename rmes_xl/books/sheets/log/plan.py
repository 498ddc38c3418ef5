"""What to do about each component, and what is due."""

from __future__ import annotations

from rmes_xl.books.engine.layout import DASH
from rmes_xl.books.engine.model import Formula, Sheet, text
from rmes_xl.books.sheets.log.board import NUMBER, WORDS, Board, Shown, Status, line, title

_ADVICE_HEIGHT = 50
_PLAN_PRINTED, _DUE_PRINTED = 18, 45  # a page of each


def plan_sheet(sheet: Sheet, reading: Board, plan: Board, status: Status) -> None:
    sheet.widths, sheet.portrait = (28, 28, 28, 28, 9, 7, 13, 16, 11), True
    title(sheet, "plan_title")
    row = _tiles(sheet, reading, plan, status.banner(sheet, 1))
    row = line(sheet, row, status.notes, "prose muted", 48)
    plan.printed(sheet, row, "plan", _PLAN_PRINTED)
    shown = [
        Shown(text("col_component"), f"{WORDS} strong", 0),
        Shown(text("log_to_do"), WORDS, 7, span=3, pieces=3),
        Shown(text("log_lives_failed"), f"{NUMBER} whole", 1),
        Shown(text("log_beta"), f"{NUMBER} d2", 2),
        Shown(status.with_unit("log_age"), f"{NUMBER} whole strong", 3),
        Shown(text("col_saving"), f"{NUMBER} whole", 4),
        Shown(text("log_spares"), f"{NUMBER} whole", 5),
    ]
    wrapped = [column._replace(style=f"prose {column.style}") for column in shown]
    plan.table(sheet, row + 1, 0, "plan", wrapped, _ADVICE_HEIGHT)


def _tiles(sheet: Sheet, reading: Board, plan: Board, row: int) -> int:
    tiles = (
        ("tile_assets", reading.value("totals", 0, 0), 1, "whole"),
        ("failures", reading.value("totals", 0, 1), 1, "whole"),
        ("col_availability", reading.value("totals", 0, 2), 1, "percent1"),
        ("log_overdue", plan.value("outlook", 0, 0), 1, "whole"),
        ("log_saving", plan.value("outlook", 0, 1), 5, "whole"),
    )
    for left, (key, value, span, style) in enumerate(tiles):
        sheet.put(row, left, Formula(f'IF({value}="",{DASH},{value})'), f"tile big {style}", (1, span))
        sheet.put(row + 1, left, text(key), "tile muted", (1, span))
    sheet.heights[row], sheet.heights[row + 1] = 30, 20
    return row + 2


def due_sheet(sheet: Sheet, plan: Board, status: Status) -> None:
    sheet.widths, sheet.portrait = (40, 40, 14, 14, 14), True
    title(sheet, "what_is_due")
    row = status.banner(sheet, 1)
    plan.printed(sheet, row, "due", _DUE_PRINTED)
    shown = [
        Shown(text("col_component"), WORDS, 0),
        Shown(text("col_asset"), WORDS, 1),
        Shown(status.with_unit("col_age_now"), f"{NUMBER} whole", 2),
        Shown(text("col_due"), f"{NUMBER} day", 3),
        Shown(text("col_state_due"), f"{WORDS} warning", 4),
    ]
    plan.table(sheet, row + 1, 0, "due", shown)
