"""From a sheet's cells to the report, with the reading's questions put in dialogs."""

from __future__ import annotations

from dataclasses import replace

from rmes_xl.books.model import Book
from rmes_xl.books.report import report_book
from rmes_xl.errors import InputError, Message
from rmes_xl.hosts.excel.dialogs import Grid, Talk, ask
from rmes_xl.language import catalogue, current
from rmes_xl.planning.options import PlanOptions
from rmes_xl.planning.plan import make_plan
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.text import is_blank
from rmes_xl.reading.dataset import Dataset
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.files.table import find_table
from rmes_xl.reading.meaning.stages import interpret
from rmes_xl.reading.options import ReadOptions
from rmes_xl.reading.questions import OpenQuestionsError, as_question

_DETAILS = 5  # as the report command's default


def read_cells(sheet: Sheet, source: str) -> Talk[Dataset]:
    if all(is_blank(cell) for row in sheet.rows for cell in row):
        raise InputError("active_sheet_empty")
    options = ReadOptions()
    while True:
        try:
            data = _read(sheet.name, sheet.rows, options, source)
            if not data.doubts:
                return data
            question = data.doubts[0]
        except OpenQuestionsError as error:
            question = error.questions[0]
        except InputError as error:
            if (of_a_cell := as_question(error)) is None:
                raise
            question = of_a_cell
        options = options.given(question.flag, (yield from ask(question)))


def _read(name: str, rows: Grid, options: ReadOptions, source: str) -> Dataset:
    account = Account([Message("read_sheet", sheet=name)])
    copy = Sheet(name, [list(row) for row in rows])  # each reading starts from the same cells
    return interpret(find_table(copy, options.decimal, account), options, source)


def plan_book(data: Dataset) -> Book:
    plan, account = make_plan(data, PlanOptions()), data.account
    for messages in (account.facts, account.notes, account.warnings):
        messages[:] = map(without_flags, messages)
    account.skipped = {without_flags(Message(why)).key: rows for why, rows in account.skipped.items()}
    notes = (*map(without_flags, plan.notes), Message("flags_in_excel"))
    return report_book(replace(plan, notes=notes), _DETAILS, live=True)


def without_flags(message: Message) -> Message:
    """Its `key@ribbon` wording, if it has one. The report addresses its own reader, so the key says it."""
    key = f"{message.key}@ribbon"
    return Message(key, **message.facts) if key in catalogue(current()) else message
