"""The spreadsheet's own operators and functions, as far as our sheets use them."""

from __future__ import annotations

import math
import operator
import statistics
from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any, TypeAlias

from rmes_xl.books.engine.model import Error, Grid, Scalar
from rmes_xl.numerics import special
from rmes_xl.reading.cells.text import shown

Value = Scalar | Grid  # what an expression gives
# A cell that a function uses as it comes. The wrong type raises TypeError, which `each` makes a #VALUE!.
Unchecked: TypeAlias = Any


class Failed(Exception):
    """Carries an `Error` out of a function."""


def scalar(value: Value) -> Value:
    """A range of one cell as that cell."""
    return value[0][0] if isinstance(value, list) and len(value) == len(value[0]) == 1 else value


def by_row(function: Callable[..., list[Scalar]], *grids: Grid) -> Grid:
    """Map over the rows of grids of one height. Most rows of a long range are padding, which is worked out once."""
    height = min(map(len, grids))
    distinct = max(map(_before_repeats, grids))
    made = list(map(function, *(grid[:distinct] for grid in grids)))
    return made + made[-1:] * (height - len(made))


def _before_repeats(grid: Grid) -> int:
    """How many rows there are, up to the first of those that pad the end."""
    return bisect_left(grid, True, key=lambda row: row is grid[-1]) + 1


def each(function: Callable[..., Scalar], *arguments: Value, pass_errors: bool = False) -> Value:
    """Apply to single values, or cell by cell over ranges of one shape."""

    def one(*cells: Unchecked) -> Scalar:
        for cell in () if pass_errors else cells:
            if type(cell) is Error:
                return cell
        try:
            result = function(*cells)
        except ZeroDivisionError:
            return Error("#DIV/0!")
        except (ValueError, OverflowError):
            return Error("#NUM!")
        except TypeError:
            return Error("#VALUE!")
        return Error("#NUM!") if type(result) is float and not math.isfinite(result) else result

    values = [scalar(argument) for argument in arguments]
    shape = next((value for value in values if isinstance(value, list)), None)
    if shape is None:
        return one(*values)
    grids = [value if isinstance(value, list) else [[value] * len(shape[0])] * len(shape) for value in values]
    return by_row(lambda *rows: list(map(one, *rows)), *grids)


def _arithmetic(function: Callable[..., float]) -> Callable[..., float]:
    return lambda *cells: float(function(*(0.0 if cell is None else cell + 0.0 for cell in cells)))


def _comparison(function: Callable[..., bool]) -> Callable[..., bool]:
    def key(cell: Scalar, other: Scalar) -> tuple[int, Scalar]:
        """Every text is greater than every number; a blank is "" or 0."""
        if cell is None:
            cell = "" if isinstance(other, str) else 0.0
        return (1, cell.casefold()) if isinstance(cell, str) else (0, cell)

    return lambda a, b: function(a, b) if type(a) is type(b) is float else function(key(a, b), key(b, a))


def _is_number(cell: Scalar) -> bool:
    return type(cell) in (int, float)


def _cells(*arguments: Value, errors: bool = False) -> list[Unchecked]:
    cells: list[Unchecked] = []
    for value in arguments:
        cells += chain.from_iterable(value) if isinstance(value, list) else [value]
    for cell in () if errors else cells:
        if type(cell) is Error:
            raise Failed(cell)
    return cells


def _numbers(*arguments: Value) -> list[float]:
    return list(filter(_is_number, _cells(*arguments)))


def _pairs(y: Value, x: Value) -> list[tuple[float, ...]]:
    return list(zip(*((a, b) for a, b in zip(_cells(x), _cells(y)) if _is_number(a) and _is_number(b))))


def _index(table: Value, row: Value, column: Value = 1.0) -> Value:
    r, c = (int(number) - 1 for number in _cells(row, column))
    rows = table if isinstance(table, list) else [_cells(table)]
    return rows[r][c] if 0 <= r < len(rows) and c < len(rows[0]) else Error("#REF!")


def _match(wanted: Value, among: Value, exact: Value) -> Value:
    cells, target = _cells(among, errors=True), _cells(wanted)[0]
    return float(cells.index(target) + 1) if target in cells else Error("#N/A")


def _count_filled(*values: Value) -> float:
    cells = _cells(*values, errors=True)
    return float(len(cells) - cells.count(None))


def _sumproduct(*arrays: Value) -> float:
    return math.fsum(math.prod(row) for row in zip(*map(_cells, arrays)) if all(map(_is_number, row)))


_SUMS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow}
_TESTS = {"=": "eq", "<>": "ne", "<": "lt", ">": "gt", "<=": "le", ">=": "ge"}
OPERATORS: dict[str, Callable[..., Scalar]] = {
    **{sign: _arithmetic(function) for sign, function in _SUMS.items()},
    **{sign: _comparison(getattr(operator, name)) for sign, name in _TESTS.items()},
    "&": lambda a, b: "".join(cell if isinstance(cell, str) else shown(cell) for cell in (a, b)),
}

_OF_NUMBERS: dict[str, Callable[..., float]] = {
    "ABS": abs,
    "EXP": math.exp,
    "GAMMADIST": lambda x, shape, scale, cumulative: special.gammainc(shape, x / scale),
    "INT": lambda x: math.floor(float(f"{x:.15g}")),
    "LN": math.log,
    "LOG10": math.log10,
    "MOD": operator.mod,
    "ROUND": lambda x, digits: round(x + math.copysign(abs(x) * 1e-15, x), int(digits)),  # a half goes away from 0
    "SQRT": math.sqrt,
}
FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{name: partial(each, _arithmetic(function)) for name, function in _OF_NUMBERS.items()},
    "AND": lambda *tests: all(_cells(*tests)),
    "CHOOSE": lambda index, *options: scalar(options[int(_cells(index)[0]) - 1]),
    "COUNT": lambda *values: float(sum(map(_is_number, _cells(*values, errors=True)))),
    "COUNTA": _count_filled,
    "COUNTIF": lambda cells, wanted: float(_cells(cells, errors=True).count(scalar(wanted))),
    "INDEX": _index,
    "INTERCEPT": lambda y, x: statistics.linear_regression(*_pairs(y, x)).intercept,
    "ISERROR": partial(each, lambda cell: isinstance(cell, Error), pass_errors=True),
    "ISNUMBER": partial(each, _is_number, pass_errors=True),
    "LEFT": partial(each, lambda cell, size: shown(cell)[: int(size)]),
    "MATCH": _match,
    "MAX": lambda *values: max(_numbers(*values), default=0.0),
    "MIN": lambda *values: min(_numbers(*values), default=0.0),
    "NA": lambda: Error("#N/A"),
    "OR": lambda *tests: any(_cells(*tests)),
    "RSQ": lambda y, x: statistics.correlation(*_pairs(y, x)) ** 2,
    "SLOPE": lambda y, x: statistics.linear_regression(*_pairs(y, x)).slope,
    "SUM": lambda *values: math.fsum(_numbers(*values)),
    "SUMPRODUCT": _sumproduct,
}
