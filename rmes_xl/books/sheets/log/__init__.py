"""The plant's workbook: a sheet to paste an export into, three for the user's answers, and three of results.

The export has a sheet to itself, so that clearing it or deleting its rows harms nothing else. The sample is apart
too, and is read only while that sheet is empty: no row or cost of it can mix with the user's. Each sheet has its long
tables last and side by side, so that a short one leaves no gap.
"""

from __future__ import annotations

from rmes_xl.books.engine.layout import Feed, call
from rmes_xl.books.engine.model import Book, text
from rmes_xl.books.engine.styles import BLUE, ORANGE
from rmes_xl.books.sheets.log import costs, setup, words
from rmes_xl.books.sheets.log.board import Board, Status
from rmes_xl.books.sheets.log.export import export_sheet
from rmes_xl.books.sheets.log.indicators import indicators_sheet
from rmes_xl.books.sheets.log.plan import due_sheet, plan_sheet
from rmes_xl.books.sheets.log.sample import sample_ranges
from rmes_xl.language import current
from rmes_xl.udfs.log_sheet.plant.tables import PLAN, READING


def log_sheets(book: Book) -> None:
    paste, settings, parts, prices, advice, due, figures = (
        book.add(text(f"sheet_log{key}")) for key in ("", "_setup", "_words", "_costs", "_plan", "_due", "_indicators")
    )
    for sheet in (paste, settings, parts, prices):
        sheet.colour = ORANGE
    for sheet in (advice, due, figures):
        sheet.colour = BLUE

    feed = Feed(book, paste)
    export, cells = export_sheet(paste, feed), setup.input_cells(settings)
    sample, sample_costs = sample_ranges(feed)
    answers = cells.settings, cells.marks, words.input_cells(parts), cells.start, cells.end, cells.usage, current()
    money = costs.input_cells(prices), cells.horizon
    of_sample = call("LOG_BOOK", sample, "settings", *answers)
    reading = Board(feed, export.read(lambda area: call("LOG_BOOK", area, "settings", *answers), of_sample), READING)
    # With no `output`, a call that fails gives its reason beside its error.
    of_sample = call("LOG_BOOK", sample, None, *answers, *money, sample_costs)
    plan = Board(feed, export.read(lambda area: call("LOG_BOOK", area, None, *answers, *money), of_sample), PLAN)
    status = Status(feed, plan, export.overflow)

    setup.setup_sheet(settings, reading, status)
    words.words_sheet(parts, reading)
    costs.costs_sheet(prices, plan, status)
    plan_sheet(advice, reading, plan, status)
    due_sheet(due, plan, status)
    indicators_sheet(figures, reading, status, feed)
