"""Single-valued arguments, and ranges answered cell by cell."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np

from rmes_xl import checks, limits
from rmes_xl.checks import CONFIDENCE, SEED, Array
from rmes_xl.errors import InputError
from rmes_xl.reading.cells.column import Column, located
from rmes_xl.reading.cells.headers import is_datum
from rmes_xl.reading.cells.numbers import read_numbers
from rmes_xl.reading.cells.ranges import Rows, flatten, is_row, plain
from rmes_xl.reading.cells.text import is_blank, is_error, shown, trim
from rmes_xl.udfs.runtime.answers import MISSING, cell_values
from rmes_xl.udfs.runtime.context import declared
from rmes_xl.udfs.runtime.declare import Answer, Cells, Value
from rmes_xl.udfs.runtime.synonyms import among, token_for

Cell: TypeAlias = Any  # whatever a host sends for one cell, which `rmes_xl.reading.cells` tells apart
Number: TypeAlias = Any  # a float, also where the core takes an int and checks that it is whole
T = TypeVar("T")


def single(value: Cells, name: str) -> Cell:
    """The one cell of an argument; None if it is blank or omitted."""
    if value is None or type(value) is float:
        return value
    try:
        (cell,) = flatten(value, name) or [None]
    except (InputError, ValueError):
        raise InputError("one_value", name=name) from None
    if is_error(cell):
        raise Column(name, [cell]).error("error_cell", 0)
    return None if is_blank(cell) else cell


def optional_number(value: Cells, name: str) -> Number | None:
    cell = single(value, name)
    if cell is None or type(cell) is float:
        return cell
    if isinstance(cell, str) and trim(cell).endswith("%"):
        return float(read_numbers(Column(name, [trim(cell)[:-1]]))[0]) / 100
    return float(read_numbers(Column(name, [cell]))[0])


def number(value: Cells, name: str, default: float | None = None) -> Number:
    """A number; the core checks its range, and whether it must be whole."""
    if value is not None and (given := optional_number(value, name)) is not None:
        return given
    if default is None:
        raise InputError("empty", name=name)
    return default


def word(value: Cells, name: str, default: str = "") -> str:
    """The token of an option or a key, typed in any language. `choice` or `labelled` settles a word with two senses."""
    if type(value) is str and value.isalnum():  # nothing to unwrap or trim
        return token_for(value, name)
    if value is None or (cell := single(value, name)) is None:
        return default
    return token_for(shown(cell), name)


def choice(value: Cells, name: str, default: str) -> str:
    """The one of the argument's declared choices that the cell names."""
    choices = declared(name)
    return checks.option(among(word(value, name, default), name, choices), name, choices)


def level(confidence: Cells) -> float:
    return number(confidence, "confidence", CONFIDENCE)


def simulation(runs: Cells, seed: Cells, default_runs: int) -> dict[str, Number]:
    return {"runs": number(runs, "runs", default_runs), "seed": number(seed, "seed", SEED)}


def shape_and_scale(beta: Cells, alpha: Cells) -> tuple[float, float]:
    return number(beta, "beta"), number(alpha, "alpha")


def grid(value: Cells, name: str) -> list[list[Cell]]:
    """Any argument as rows of cells. They may be the caller's own, so do not change them."""
    value = plain(value)
    if not isinstance(value, list | tuple) or not value or not isinstance(value[0], list | tuple):
        return [[cell] for cell in flatten(value, name)] or [[None]]
    if not value[0] or any(not isinstance(row, list | tuple) or len(row) != len(value[0]) for row in value):
        raise InputError("not_numbers", name=name)
    return [row if isinstance(row, list) else list(row) for row in value]


def _block(rows: list[list[Cell]], numbers: list[int], name: str) -> Column:
    return Column(name, [cell for row in rows for cell in row], [k for k, row in zip(numbers, rows) for _ in row])


def matrix(value: Cells, name: str) -> Array:
    """A table of numbers, without its headers, row labels and blank rows."""
    rows = grid(value, name)
    numbers = [k + 1 for k, row in enumerate(rows) if not all(map(is_blank, row))]
    while numbers and not any(map(is_datum, rows[numbers[0] - 1])):
        numbers.pop(0)
    if not numbers:
        raise InputError("empty", name=name)
    columns = [c for c in zip(*(rows[k - 1] for k in numbers)) if not all(map(is_blank, c))]
    columns = columns if any(map(is_datum, columns[0])) else columns[1:]
    block = _block([list(row) for row in zip(*columns)], numbers, name)
    return block.filled(read_numbers(block)).reshape(len(numbers), -1)


def is_omitted(value: Cells) -> bool:
    return all(is_blank(cell) for row in grid(value, "") for cell in row)


def each(value: Cells, name: str, compute: Callable[[Array], Array | float]) -> Answer:
    """Answer every number of a range in its own place; `""` beside a header or a blank."""

    def answers_to(numbers: Array) -> list[Value]:
        return cell_values(np.reshape(compute(numbers), -1))

    rows = grid(value, name)
    width = len(rows[0])
    if len(rows) == width == 1:
        return answers_to(np.array(number(rows, name)))[0]
    if len(rows) == 1 or width == 1:
        with Rows(**{name: rows}) as data:
            return like(rows, data.in_place(answers_to(data.numbers(name))))
    block = _block(rows, list(range(1, len(rows) + 1)), name)
    values = read_numbers(block)
    filled = np.flatnonzero(~np.isnan(values))
    if not filled.size:
        raise InputError("empty", name=name)
    with located(**{name: Column(name, values[filled].tolist(), (filled // width + 1).tolist())}):
        answers = iter(answers_to(values[filled]))
    return [["" if math.isnan(x) else next(answers) for x in row] for row in values.reshape(-1, width).tolist()]


def each_labelled(value: Cells, name: str, output: Cells, answer: Callable[[float, str], Answer]) -> Answer:
    """A labelled table for one number; for a range, the value of one key in each place."""
    key = word(output, "output")
    if sum(map(len, grid(value, name))) == 1:
        return answer(number(value, name), key)
    if key in ("", "table", "note"):
        raise InputError("range_needs_output", name=name)

    def compute(values: Array) -> Array:
        limits.at_most(values.size, limits.CLASSES, "limit_scan")
        answers = []
        for row, x in enumerate(values.tolist(), 1):
            try:
                answers.append(answer(x, key))
            except InputError as error:
                if error.message.facts.get("name") == name:
                    error.message.facts["row"] = row
                raise
        return np.array([math.nan if x == MISSING else x for x in answers])

    return each(value, name, compute)


def like(value: Cells, cells: list[T]) -> list[list[T]]:
    """`cells` as a row if `value` is one, and otherwise as a column."""
    return [cells] if is_row(value) else [[cell] for cell in cells]
