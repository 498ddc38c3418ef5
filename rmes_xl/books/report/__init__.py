"""The report: a first page for the manager, tables and detail sheets for the engineer, and how the file was read."""

from __future__ import annotations

from rmes_xl.books.engine.model import Book, text
from rmes_xl.books.report.components import components_sheet, due_sheet
from rmes_xl.books.report.data import data_sheet
from rmes_xl.books.report.details import detail_sheets
from rmes_xl.books.report.first_page import first_page
from rmes_xl.books.report.groups import groups_sheet, modes_sheet
from rmes_xl.books.report.indicators import indicators_sheet
from rmes_xl.books.report.losses import losses_sheet
from rmes_xl.books.report.reading import reading_sheet
from rmes_xl.books.report.recipe import recipe_sheet
from rmes_xl.language import addressing
from rmes_xl.planning.plan import Plan


def report_book(plan: Plan, live: bool) -> Book:
    with addressing("report"):
        book = Book(text("report_title", source=plan.data.source), numbered_feeds=True)
        is_log = plan.data.orders is not None
        wanted = {
            "plan": is_log,
            "components": bool(plan.components),
            "due": any(component.scheduled for component in plan.components),
            "losses": is_log and (len(plan.findings) > 1 or len(plan.components) > 1),
            "indicators": is_log,
            "summary": True,
            "modes": not plan.components and any(finding.modes for finding in plan.findings),
            "data": True,
            "recipe": True,
            "reading": True,
        }
        # These take their names first, so that an asset called "Plan" cannot.
        names = {key: text("sheet_assets" if is_log and key == "summary" else f"sheet_{key}") for key in wanted}
        sheets = {key: book.add(names[key]) for key in wanted if wanted[key]}
        pages = detail_sheets(book, plan, plan.options.details, live)
        book.sheets.sort(key=lambda sheet: sheet in (sheets["data"], sheets["recipe"], sheets["reading"]))
        if "plan" in sheets:
            first_page(sheets["plan"], plan, pages)
            indicators_sheet(book, sheets["indicators"], plan)
        if "components" in sheets:
            components_sheet(sheets["components"], plan, pages)
        if "due" in sheets:
            due_sheet(sheets["due"], plan)
        if "losses" in sheets:
            losses_sheet(book, sheets["losses"], plan)
        if "modes" in sheets:
            modes_sheet(sheets["modes"], plan)
        groups_sheet(book, sheets["summary"], plan, pages)
        data_sheet(sheets["data"], plan)
        recipe_sheet(sheets["recipe"], plan)
        reading_sheet(sheets["reading"], plan)
    return book
