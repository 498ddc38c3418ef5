"""The ranges of a Nevada chart. A cell's place is its period, so a blank column within the chart is kept."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from rmes_xl import limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import is_date
from rmes_xl.reading.cells.headers import is_datum, is_missing
from rmes_xl.reading.cells.numbers import read_numbers
from rmes_xl.reading.cells.text import is_blank, shown, tokens

Grid = list[list[object]]


@dataclass(frozen=True, eq=False)
class NevadaChart:
    """`returns` is NaN where blank. `places` has the rows of each range that were kept."""

    shipped: Array
    returns: Array
    places: dict[str, Column]
    notes: list[Message]


def read_nevada(shipped: Grid, returns: Grid) -> NevadaChart:
    """Without headers, row labels, blank rows, and the blank columns after the last period."""
    units = _shipments(shipped, len(returns))
    start = next((k for k, cell in enumerate(units) if _is_count(cell)), None)
    if start is None:
        raise InputError("empty", name="shipped")
    # Side by side, both ranges have the same rows of headers.
    top = start if len(returns) == len(units) else _header_rows(returns)
    if len(returns) - top != len(units) - start:
        raise InputError("unequal", name="returns", size=len(returns), other="shipped", other_size=len(units))
    _check_headers(units[:start], returns[:top])
    body = returns[top:]
    kept = [k for k, row in enumerate(body) if not all(map(is_blank, [units[start + k], *row]))]
    limits.at_most(len(kept), limits.PERIODS, "limit_periods")
    columns = _without_labels([list(column) for column in zip(*(body[k] for k in kept))])
    periods = max((k for k, column in enumerate(columns, 1) if not all(map(is_blank, column))), default=0)
    if not periods:
        raise InputError("empty", name="returns")
    limits.at_most(periods, limits.PERIODS, "limit_periods")
    notes = [Message("warranty_blank_columns", periods=periods)] if periods < len(columns) else []
    if gaps := sorted(set(range(kept[-1])) - set(kept)):
        notes.append(Message("warranty_blank_rows", rows=[str(start + k + 1) for k in gaps]))
    sent = Column("shipped", [units[start + k] for k in kept], [start + k + 1 for k in kept])
    rows = [top + k + 1 for k in kept]
    cells = [None if is_missing(cell) else cell for column in columns[:periods] for cell in column]
    chart = read_numbers(Column("returns", cells, rows * periods)).reshape(periods, -1).T
    places = {"shipped": sent, "returns": Column("returns", columns[0], rows)}
    return NevadaChart(sent.filled(read_numbers(sent)), chart, places, notes)


def _is_label(cell: object) -> bool:
    """A name or a date."""
    if isinstance(cell, str):
        return not is_missing(cell) and (not is_datum(cell) or is_date(cell))
    return isinstance(cell, date)


def _is_count(cell: object) -> bool:
    return is_datum(cell) and not _is_label(cell)


def _without_labels(columns: Grid) -> Grid:
    while len(columns) > 1 and any(map(_is_label, columns[0])) and not any(map(_is_count, columns[0])):
        columns = columns[1:]
    return columns


def _shipments(shipped: Grid, rows: int) -> list[object]:
    if len(shipped) == 1 and rows > 1:
        return shipped[0]
    columns = _without_labels([list(column) for column in zip(*shipped)])
    if len(columns) > 1:
        raise InputError("not_one_column", name="shipped")
    return columns[0]


def _header_rows(returns: Grid) -> int:
    first = next((k for k, row in enumerate(returns) if any(map(_is_count, row))), len(returns))
    # A blank row, or one with its label alone, may be a shipment with no returns.
    return max((k for k in range(1, first + 1) if any(map(_is_label, returns[k - 1][-1:]))), default=0)


def _check_headers(units: list[object], returns: Grid) -> None:
    for k, row in enumerate(returns):
        if any("total" in tokens(shown(cell)) for cell in row[1:]):
            raise InputError("warranty_total", name="returns", row=k + 1)
        unnamed = len(units) == len(returns) and is_missing(units[k])
        if unnamed and any(map(_is_count, row)):
            raise InputError("value_missing", name="shipped", row=k + 1)
