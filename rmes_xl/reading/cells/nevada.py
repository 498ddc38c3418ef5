"""The ranges of a Nevada chart. A cell's labels give its period, or else its place does."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from itertools import product
from typing import NamedTuple

import numpy as np

from rmes_xl import limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import is_date
from rmes_xl.reading.cells.headers import is_datum, is_missing
from rmes_xl.reading.cells.numbers import read_numbers
from rmes_xl.reading.cells.periods import Periods, read_periods
from rmes_xl.reading.cells.text import is_blank
from rmes_xl.reading.cells.totals import ends_in_totals, says_total

Grid = list[list[object]]

_TELLING = 5  # returns at the second age, beside which none at the first is odd


@dataclass(frozen=True, eq=False)
class NevadaChart:
    """`returns` is NaN where blank. `places` has the rows of each range that were kept."""

    shipped: Array
    returns: Array
    places: dict[str, Column]
    notes: list[Message]


class _Table(NamedTuple):
    """A chart's numbers. `origins` has, for each row, its place among the rows that were read."""

    shipped: Array
    returns: Array
    origins: list[int]
    notes: list[Message]


def read_nevada(shipped: Grid, returns: Grid) -> NevadaChart:
    """Without headers, row labels, totals, blank rows, and the blank columns after the last period."""
    units, names = _shipments(shipped, len(returns))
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
    whole = [list(column) for column in zip(*(body[k] for k in kept))]
    columns = _without_labels(whole)
    first = len(whole) - len(columns)
    width = _filled_width(columns)
    limits.at_most(width, limits.PERIODS, "limit_periods")
    rows = [top + k + 1 for k in kept]
    cells = [None if is_missing(cell) else cell for column in columns[:width] for cell in column]
    values = read_numbers(Column("returns", cells, rows * width)).reshape(width, -1).T
    sent = Column("shipped", [units[start + k] for k in kept], [start + k + 1 for k in kept])
    labels = [[line[start + k] for k in kept] for line in names] + whole[:first]
    headers = [row[first : first + width] for row in returns[:top]]
    table = _Table(read_numbers(sent), values, list(range(len(kept))), [])

    table = _without_totals(table, labels, headers)
    sent.filled(table.shipped)
    height, width = table.returns.shape
    if width < len(columns) and all(map(is_blank, columns[width])):
        table.notes.append(Message("warranty_blank_columns", periods=width))
    if periods := _periods([line[:height] for line in labels], [line[:width] for line in headers]):
        table = _by_period(table, periods)
    else:
        if gaps := sorted(set(range(kept[-1])) - set(kept)):
            table.notes.append(Message("warranty_blank_rows", rows=[str(start + k + 1) for k in gaps]))
        if _has_empty_diagonal(table.returns):
            table.notes.append(Message("warranty_empty_diagonal"))
    places = {
        "shipped": Column("shipped", table.shipped.tolist(), [start + kept[k] + 1 for k in table.origins]),
        "returns": Column("returns", table.returns[:, 0].tolist(), [rows[k] for k in table.origins]),
    }
    return NevadaChart(table.shipped, table.returns, places, table.notes)


def _filled_width(columns: Grid) -> int:
    width = max((k for k, column in enumerate(columns, 1) if not all(map(is_blank, column))), default=0)
    if not width:
        raise InputError("empty", name="returns")
    return width


def _without_totals(table: _Table, labels: Grid, headers: Grid) -> _Table:
    shipped, returns, origins, notes = table
    if len(shipped) > 1:
        named = any(says_total(line[-1]) for line in labels)
        sums = np.array_equal(np.nansum(returns[:-1], axis=0), np.nan_to_num(returns[-1]))
        # A true last shipment has no returns in the first period, so its row cannot repeat the sums.
        if named or (sums and len(shipped) > 2 and (returns[-1, :2] > 0).any()):
            shipped, returns, origins = shipped[:-1], returns[:-1], origins[:-1]
            notes = [*notes, Message("warranty_total_row")]
    last = returns.shape[1] - 1
    sums = np.array_equal(np.nansum(returns[:, :-1], axis=1), np.nan_to_num(returns[:, -1]))
    named = False
    for row, line in enumerate(headers, 1):
        for column in (k for k, cell in enumerate(line) if says_total(cell) and (k or not last)):
            if column < last or not sums:
                raise InputError("warranty_total", name="returns", row=row)
            named = True
    dated = any(_is_label(line[-1]) and is_date(line[-1]) for line in headers)
    if last and (named or (not dated and ends_in_totals(returns))):
        filled = np.flatnonzero(~np.isnan(returns[:, :-1]).all(axis=0))
        returns = returns[:, : filled.max(initial=0) + 1]
        notes = [*notes, Message("warranty_total_column")]
    return _Table(shipped, returns, origins, notes)


def _periods(labels: Grid, headers: Grid) -> Periods | None:
    for rows, columns in product(labels, headers[::-1]):
        if not any(map(is_blank, [*rows, *columns])) and (periods := read_periods(rows, columns)):
            return periods
    return None


def _by_period(table: _Table, periods: Periods) -> _Table:
    """Each row and column where its label puts it. Shipments of one period are added up."""
    rows, columns = np.array(periods.rows), np.array(periods.columns)
    notes = list(table.notes)
    if (table.returns[rows[:, None] == columns] > 0).any():
        columns = columns + 1
        notes.append(Message("warranty_same_period"))
    limits.at_most(max(rows.max() + 1, columns.max()), limits.PERIODS, "limit_periods")
    if columns.max() < 1 or (table.returns[:, columns < 1] > 0).any():
        raise InputError("warranty_before_first")
    shipped = np.bincount(rows, table.shipped)
    returns = np.full((shipped.size, columns.max()), np.nan)
    origins, places = [0] * shipped.size, columns[columns > 0] - 1
    for origin, row, counts in zip(table.origins, rows, table.returns[:, columns > 0]):
        before = returns[row, places]
        returns[row, places] = np.where(np.isnan(before), counts, before + np.nan_to_num(counts))
        origins[row] = origin
    if periods.rows != list(range(rows.size)) or columns.tolist() != list(range(1, columns.size + 1)):
        notes.append(Message("warranty_by_labels"))
    return _Table(shipped, returns, origins, notes)


def _has_empty_diagonal(returns: Array) -> bool:
    """Whether no shipment has a return in its first column, as when that is the period of shipment itself."""
    first, second = returns.diagonal(), returns.diagonal(1)
    if (first > 0).any() or not (second > 0).any():
        return False
    return bool(np.isnan(first).all() or np.nansum(second) >= _TELLING)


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


def _shipments(shipped: Grid, rows: int) -> tuple[list[object], Grid]:
    """The units, and the columns of labels before them."""
    if len(shipped) == 1 and rows > 1:
        return shipped[0], []
    whole = [list(column) for column in zip(*shipped)]
    columns = _without_labels(whole)
    if len(columns) > 1:
        raise InputError("not_one_column", name="shipped")
    return columns[0], whole[:-1]


def _header_rows(returns: Grid) -> int:
    first = next((k for k, row in enumerate(returns) if any(map(_is_count, row))), len(returns))
    # A blank row, or one with its label alone, may be a shipment with no returns.
    return max((k for k in range(1, first + 1) if any(map(_is_label, returns[k - 1][-1:]))), default=0)


def _check_headers(units: list[object], returns: Grid) -> None:
    for k, row in enumerate(returns):
        unnamed = len(units) == len(returns) and is_missing(units[k])
        if unnamed and any(map(_is_count, row)):
            raise InputError("value_missing", name="shipped", row=k + 1)
