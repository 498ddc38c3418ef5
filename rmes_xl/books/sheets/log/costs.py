"""The sheet of costs. A cell cannot move with a list, so each row that the user types names its own component."""

from __future__ import annotations

from rmes_xl.books.engine.model import Ref, Sheet, text
from rmes_xl.books.sheets.log.board import NUMBER, WORDS, Board, Entries, Shown, Status
from rmes_xl.books.sheets.prose import heading
from rmes_xl.language import words
from rmes_xl.udfs.log_sheet.plant.tables import PLAN

_TOP, _PRINTED = 6, 60
_MONEY = 15  # wide enough for 99,999,999,999


def input_cells(sheet: Sheet) -> Ref:
    return sheet.ref(_TOP, 0, PLAN["costs"].rows, 3)


def costs_sheet(sheet: Sheet, plan: Board, status: Status) -> None:
    sheet.widths, sheet.portrait = (29, _MONEY, _MONEY, 26, 29, _MONEY, _MONEY, 21, 12), True
    heading(sheet, text("plant_costs_title"), text("plant_costs_help"))
    plan.printed(sheet, status.banner(sheet, 2), "parts", _PRINTED)
    cells = input_cells(sheet)
    typed = (("col_component", "left"), ("log_cost_planned", "right whole"), ("log_cost_failure", "right whole"))
    for column, (key, style) in enumerate(typed):
        sheet.put(_TOP - 1, column, text(key), f"heading wrap {style}")
        sheet.put_column(_TOP, column, [None] * cells.rows, f"input {style}")
    sheet.choices.append((cells.column(0), Entries.of(plan.part("parts").column(0), plan.part("length")), False))
    plan.table(sheet, _TOP - 1, 3, "costs", [Shown(text("plant_outcome"), f"{WORDS} warning", 0)])
    sheet.verdicts.append((sheet.ref(_TOP, 3, cells.rows), words("messages", "plant_cost_used"), "good"))
    shown = [
        Shown(text("plant_all_parts"), WORDS, 0),
        Shown(text("log_planned_used"), f"{NUMBER} whole", 1),
        Shown(text("log_failure_used"), f"{NUMBER} whole", 2),
        Shown(text("col_action"), WORDS, 3),
        Shown(status.with_unit("log_age"), f"{NUMBER} whole strong", 4),
    ]
    plan.table(sheet, _TOP - 1, 4, "parts", shown)
