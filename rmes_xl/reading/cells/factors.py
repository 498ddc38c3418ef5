"""A range of factors beside the times: a column each, of numbers or of labels, with or without headers."""

from __future__ import annotations

import datetime as dt
from collections.abc import Hashable, Sequence

import numpy as np

from rmes_xl import limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError
from rmes_xl.reading.cells.column import Column, read_labels
from rmes_xl.reading.cells.numbers import is_number, read_numbers
from rmes_xl.reading.cells.ranges import Rows
from rmes_xl.reading.cells.text import is_blank, is_error, shown

Line = Sequence[Hashable]


def factor_columns(lines: Sequence[Line], rows: Rows) -> list[Column]:
    """The cells of each factor beside the rows of data. `lines` are the range's columns; blank ones are left out."""
    limits.at_most(len(lines), limits.TERMS, "limit_terms")
    shift = _shift(lines, rows)
    kept = [k + shift for k in rows.kept] if shift else rows.kept
    numbers = [k + 1 for k in kept]
    unused = sorted(set(range(len(lines[0]))).difference(kept))
    columns = []
    for place, line in enumerate(lines, 1):
        name = ""
        for k in unused:
            if is_blank(line[k]) or line[k] == "#N/A":
                continue
            if k > kept[0] or is_number(line[k]):
                raise InputError("row_without_time", name="times", row=k - shift + 1, other="factors")
            name = shown(line[k])
        column = Column(name or f"x{place}", [line[k] for k in kept], numbers)
        if name or not column.is_empty():
            columns.append(column)
    if not columns:
        raise InputError("empty", name="factors")
    return columns


def _shift(lines: Sequence[Line], rows: Rows) -> int:
    """How many more header rows the factors have than the times. Ranges that merely differ are refused."""
    extra = len(lines[0]) - rows.size
    if extra == 1 and rows.kept[0] == 0 and all(map(_has_header, lines)):
        return 1
    if extra == 0 or (extra == -rows.kept[0] and not all(map(_has_header, lines))):
        return extra
    raise InputError("unequal", name="factors", size=len(lines[0]), other="times", other_size=rows.size)


def _has_header(line: Line) -> bool:
    return isinstance(line[0], str) and not is_number(line[0]) and line[0] not in line[1:]


def factor_values(column: Column) -> Array | list[Hashable]:
    """Numbers, or labels if no cell is a number. A mixture is more likely a typing error than a category."""
    if set(map(type, column.cells)) == {float}:
        return column.filled(read_numbers(column))
    distinct = [cell for cell in dict.fromkeys(column.cells) if not is_blank(cell) and not is_error(cell)]
    texts = {cell for cell in distinct if not is_number(cell) and not isinstance(cell, dt.date)}
    if not texts:
        return column.filled(read_numbers(column))
    if len(texts) < len(distinct):
        numeric = np.array([cell not in texts for cell in column.cells])
        odd = numeric.argmin() if numeric.mean() >= 0.5 else numeric.argmax()
        raise column.error("factor_mixed", int(odd))
    return read_labels(column)[0]
