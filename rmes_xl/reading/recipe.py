"""A report's recipe: the cells from which `--like` learns how that report was read and planned.

The sheet has several tables, each under a row that holds its tag. Saved reports rely on those tags, on the flags'
names and on the words for the marks. Whatever the cells say, they name no file.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from rmes_xl.errors import InputError, Message
from rmes_xl.language import LANGUAGES, catalogue
from rmes_xl.names import fold
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import read_dates
from rmes_xl.reading.cells.numbers import read_numbers
from rmes_xl.reading.cells.status import meaning
from rmes_xl.reading.cells.text import is_blank, is_error, shown
from rmes_xl.reading.cost_table import read_cost_table
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.meaning.values import value_key
from rmes_xl.reading.options import FLAGS, MARKS, Earlier, ReadOptions
from rmes_xl.reading.word_table import read_word_table
from rmes_xl.records.costs import Costs
from rmes_xl.records.results import Results

TAGS = {table: f"rmes-xl: {table}" for table in ("options", "types", "costs", "words", "results")}
RESULTS = ("age", "overdue", "bad_actor")
_KEPT_OUT = ("replacements", "parts", "review", "failure-kinds", "renewal-kinds")  # the last two are the table of types
READ_FLAGS = tuple(flag for flag in FLAGS if flag not in _KEPT_OUT)
PLAN_FLAGS = ("method", "reliability", "horizon", "cost-planned", "cost-failure", "details")
PERIOD = ("export-from", "export-to")
_NUMBERS = ("usage", "shortest-stop", *PLAN_FLAGS[1:])
_SWITCHES = ("ignore-downtime", "keep-duplicates")
_WIDTH = 4
_COST_HEADER = ("family", "component", "cost_planned", "cost_failure")

Row = tuple[int, list[object]]  # its number, and its first cells


@dataclass(frozen=True)
class Recipe:
    """`plan` holds the flags of PLAN_FLAGS that had a value."""

    reading: ReadOptions = field(default_factory=ReadOptions)
    plan: Mapping[str, str | float] = field(default_factory=dict)
    costs: Mapping[tuple[str, str], Costs] = field(default_factory=dict)
    results: Results | None = None

    def plan_with(self, given: Mapping[str, str | float | None]) -> dict[str, str | float]:
        """The plan's flags. Those given now win."""
        return {**self.plan, **{flag: value for flag, value in given.items() if value is not None}}


def usual_names() -> list[str]:
    """Those of its sheet, unless the user has renamed it."""
    return [catalogue(language, "books")["sheet_recipe"] for language in LANGUAGES]


def find_recipe(sheets: Iterable[Sheet], book: str) -> Recipe:
    for sheet in sheets:
        if "options" in (tables := _tables(sheet)):
            place = f"{book}, {sheet.name}"
            reading, plan, period = _options(tables["options"], place)
            kinds = _kinds(tables.get("types", []), place)
            earlier = Earlier(frozenset(READ_FLAGS), kinds, period, reading.replacements_at is not None)
            words = read_word_table(_as_grid(tables.get("words", []), ["words"]), place)
            costs = read_cost_table(_as_grid(tables.get("costs", []), _COST_HEADER), place)
            results = _results(tables["results"]) if "results" in tables else None
            return Recipe(replace(reading, earlier=earlier, part_words=words), plan, costs, results)
    raise InputError("no_recipe", name=book)


def _tables(sheet: Sheet) -> dict[str, list[Row]]:
    """The rows under each tag, but for the two that explain and head them."""
    tables: dict[str, list[Row]] = {}
    rows: list[Row] = []
    table_of = {tag: table for table, tag in TAGS.items()}
    for number, cells in enumerate(sheet.rows, 1):
        if tag := next((cell for cell in cells[1:] if isinstance(cell, str) and cell in table_of), None):
            rows = tables[table_of[tag]] = []
        elif not all(map(is_blank, cells[:_WIDTH])):
            rows.append((number, [*cells, *[None] * _WIDTH][:_WIDTH]))
    return {table: rows[2:] for table, rows in tables.items()}


@contextmanager
def _at(place: str, row: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError("in_recipe", sheet=place, row=str(row), said=error.message) from None


def _options(rows: list[Row], place: str) -> tuple[ReadOptions, dict[str, str | float], tuple[float, float] | None]:
    reading, plan, period = ReadOptions(), {}, {}
    for number, (name, cell, *_) in rows:
        flag = fold(shown(name)).lstrip("-").replace("_", "-")
        if is_blank(cell):
            continue
        with _at(place, number):
            if flag in PERIOD:
                period[flag] = float(read_dates([Column(flag, [cell])])[0][0][0])
            elif flag in PLAN_FLAGS:
                plan[flag] = _value(flag, cell)
            elif flag in READ_FLAGS:
                reading = reading.given(flag, _value(flag, cell))
            else:
                raise InputError("not_in_a_recipe", value=shown(name))
    return reading, plan, (period[PERIOD[0]], period[PERIOD[1]]) if len(period) == 2 else None


def _value(flag: str, cell: object) -> str | float:
    column = Column(flag, [cell])
    if is_error(cell):
        raise column.error("error_cell", 0)
    if flag in _NUMBERS:
        return float(read_numbers(column)[0])
    if flag in _SWITCHES:
        if meaning(cell) not in ("yes", "no"):
            raise column.error("not_yes_or_no", 0)
        return meaning(cell) == "yes"
    return cell.isoformat() if isinstance(cell, dt.date) else shown(cell)


def _kinds(rows: list[Row], place: str) -> dict[str, str]:
    """A type with no meaning beside it is forgotten, and will be asked about."""
    words = {fold(catalogue(language)[f"mark_{mark}"]): mark for language in LANGUAGES for mark in MARKS}
    kinds = {}
    for number, (kind, said, *_) in rows:
        if is_blank(said):
            continue
        with _at(place, number):
            if fold(shown(said)) not in words:
                choices = [Message(f"mark_{mark}") for mark in MARKS]
                raise InputError("unknown_option", name=shown(kind), value=shown(said), choices=choices)
        kinds[shown(kind) if value_key(shown(kind)) else ""] = words[fold(shown(said))]
    return kinds


def _as_grid(rows: list[Row], header: Sequence[str]) -> list[list[object]]:
    """The rows keep their numbers on the sheet, for an error to name."""
    grid: list[list[object]] = [[*header]] if rows else []
    for number, cells in rows:
        grid += [[]] * (number - 1 - len(grid)) + [cells]
    return grid


def _results(rows: list[Row]) -> Results:
    """These only serve a comparison, so a row that is not understood is passed over."""
    what = {catalogue(language, "books")[f"result_{key}"]: key for language in LANGUAGES for key in RESULTS}
    ages, overdue, bad_actors = {}, [], []
    for _, (said, owner, component, age) in rows:
        key, names = what.get(shown(said)), (shown(owner), shown(component))
        if key == "age" and isinstance(age, int | float) and age > 0:
            ages[names] = float(age)
        elif key == "overdue":
            overdue.append(names)
        elif key == "bad_actor":
            bad_actors.append(names[0])
    return Results(ages, tuple(overdue), tuple(bad_actors))
