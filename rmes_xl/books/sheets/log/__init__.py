"""From a pasted export to a plan: a sheet to paste into, one that says how it is read, and the plan.

The export has a sheet to itself, so that clearing it or deleting its rows harms nothing else. The sample is apart
too, and is read only while that sheet is empty: no row or cost of it can mix with the user's.
"""

from __future__ import annotations

import csv
import datetime as dt
from importlib.resources import files

from rmes_xl.books.engine.layout import Feed, call
from rmes_xl.books.engine.model import Book, Ref, Sheet, quoted, text
from rmes_xl.books.sheets.log.board import Board
from rmes_xl.books.sheets.log.plan import plan_sheet
from rmes_xl.books.sheets.log.setup import input_cells, setup_sheet
from rmes_xl.language import current

ROWS, COLUMNS = 10_050, 42  # with room for titles
_GUARDED = 200  # rows below and columns beside the range, in which anything is an overflow
_EXPORT_PRINTED, _SAMPLE_PRINTED = 30, 70  # or a PDF of the book would run to 300 pages


def log_sheets(book: Book) -> None:
    paste = book.add(text("sheet_log"), [17.0] * 10)
    setup, plan = book.add(text("sheet_log_setup")), book.add(text("sheet_log_plan"))
    paste.put(0, 0, text("log_paste_title"), "strong")
    paste.put(1, 0, text("log_paste_help"), "muted")
    paste.printed_rows, paste.footer = _EXPORT_PRINTED, text("log_paste_footer")
    sample, sample_costs = _sample(book.add(text("sheet_log_sample")))

    book.names[text("ex_orders")] = sample  # for the example of LOG_SHEET

    cells, feed = input_cells(setup), Feed(book, paste)
    export = paste.ref(0, 0, ROWS, COLUMNS)
    arguments = cells.settings, cells.marks, cells.costs, "table", cells.seal, cells.usage, cells.horizon
    beyond = paste.ref(ROWS, 0, _GUARDED, COLUMNS), paste.ref(0, COLUMNS, _GUARDED, 10)
    # Not COUNTA, which in Calc 7.4 finds cells in these empty ranges.
    filled = "+".join(f'COUNT({ref})+COUNTIF({ref},"?*")' for ref in beyond)
    overflow = f'IF({filled}>0,{quoted("log_too_big")},"")'
    board = Board(feed, call("LOG_SHEET", export, *arguments, sample, sample_costs, current()), overflow)
    setup_sheet(setup, board, cells)
    plan_sheet(plan, board)


def _example(name: str) -> list[list[str]]:
    lines = (files("rmes_xl") / "examples" / f"{name}.csv").read_text("utf-8-sig").splitlines()
    return list(csv.reader(lines[1:], delimiter=";"))


def _sample(sheet: Sheet) -> tuple[Ref, Ref]:
    """The simulated orders and their costs, in the book's language."""
    sheet.widths, sheet.portrait = [8, 16, 16, 22, 17, 17, 9, 3, 13, 16, 17, 14], True
    sheet.printed_rows = _SAMPLE_PRINTED
    sheet.put(0, 0, text("log_sample_title"), "section")
    sheet.put(1, 0, text("log_sample_help"), "muted")
    names = dict(pair.split("=") for pair in text("log_sample_names").split("|"))
    refs = []
    for left, name in ((0, "orders_simulated"), (8, "costs_simulated")):
        rows = _example(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                value, style = _typed(cell, names)
                sheet.put(3 + r, left + c, value, style if r else "header")
        refs.append(sheet.ref(3, left, len(rows), len(rows[0])))
    return refs[0], refs[1]


def _typed(cell: str, names: dict[str, str]) -> tuple[str | float | None, str]:
    if cell.isdigit():
        return float(cell), "left"
    if cell[:1].isdigit():  # as text, as many exports have their dates
        return f"{dt.datetime.strptime(cell, '%d/%m/%Y %H:%M'):%Y-%m-%d %H:%M}", ""
    name = cell.rstrip("0123456789 ")
    return (names.get(name, name) + cell[len(name) :]) or None, ""
