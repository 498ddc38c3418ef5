"""From a sheet's cells to the report, with the reading's questions put in dialogs."""

from __future__ import annotations

from dataclasses import replace

from rmes_xl.books.engine.model import Book
from rmes_xl.books.report import report_book
from rmes_xl.errors import InputError, Message
from rmes_xl.hosts.excel.dialogs import Grid, Talk, ask
from rmes_xl.planning.options import PlanOptions
from rmes_xl.planning.plan import make_plan
from rmes_xl.reading.account import Account
from rmes_xl.reading.dataset import Dataset
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.files.table import find_table
from rmes_xl.reading.meaning.stages import interpret
from rmes_xl.reading.options import ReadOptions
from rmes_xl.reading.questions import OpenQuestionsError, as_question
from rmes_xl.reading.recipe import Recipe


def read_cells(sheet: Sheet, source: str, options: ReadOptions) -> Talk[Dataset]:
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


def plan_book(data: Dataset, recipe: Recipe) -> Book:
    plan = make_plan(data, PlanOptions.of(recipe.plan, recipe.costs, recipe.results))
    return report_book(replace(plan, notes=(*plan.notes, Message("flags_in_excel"))), live=True)
