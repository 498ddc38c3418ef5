"""An export that was pasted into a sheet, as a table. Its rows and letters are those of the range."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import DAY
from rmes_xl.reading.cells.headers import senses
from rmes_xl.reading.cells.text import is_blank, shown
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.files.table import Table, find_table
from rmes_xl.reading.options import ReadOptions
from rmes_xl.records.orders import EPOCH

PastedRows = tuple[tuple[object, ...], ...]


def trimmed(rows: Sequence[Sequence[object]]) -> PastedRows:
    """Without the blank rows below the data and the blank columns to their right."""
    height, width = len(rows), len(rows[0])
    while height and (rows[height - 1].count(None) == width or all(map(is_blank, rows[height - 1]))):
        height -= 1
    rows = rows[:height]
    while width and all(row[width - 1] is None for row in rows):
        width -= 1
    return tuple(tuple(row)[:width] for row in rows)


def pasted_table(rows: Sequence[Sequence[object]]) -> Table:
    account = Account()
    if len(rows[0]) == 1:  # the lines of a text file, which the spreadsheet did not split
        from rmes_xl.reading.files.delimited import read_delimited  # with the parsers of HTML and XML

        lines = "\n".join(shown(row[0]) for row in rows)
        sheet = read_delimited(lines.encode("utf-8", "replace"), ReadOptions(encoding="utf-8"), account)
    else:
        sheet = Sheet("", [list(row) for row in rows])
    table = find_table(sheet, None, account)
    return replace(table, columns=[_with_clock_times(column) for column in table.columns])


def _with_clock_times(column: Column) -> Column:
    """A spreadsheet passes a time of day as a fraction, or as a moment of its day 0."""
    first = next((cell for cell in column.cells if type(cell) is not str and cell is not None), None)
    if isinstance(first, dt.datetime) and first.year == EPOCH.year:
        return replace(column, cells=[cell.time() if isinstance(cell, dt.datetime) else cell for cell in column.cells])
    if not isinstance(first, float) or first > 1 or senses(column.header) & {"cost", "duration", "labour", "life"}:
        return column
    numbers = {cell for cell in column.cells if isinstance(cell, float)}
    if numbers <= {0.0, 1.0} or not all(0 <= number <= 1 and _is_whole(number * DAY) for number in numbers):
        return column
    if "downtime" in senses(column.header) and not senses(column.header) & {"begins", "ends", "clock"}:
        return column  # half an hour or half a day: see may_be_days
    times = {number: (EPOCH + dt.timedelta(seconds=round(number * DAY))).time() for number in numbers}
    if 1.0 in times:
        times[1.0] = dt.time(23, 59, 59)
    return replace(column, cells=[times[cell] if isinstance(cell, float) else cell for cell in column.cells])


def _is_whole(number: float) -> bool:
    return abs(number - round(number)) < 1e-3


def may_be_days(column: Column) -> bool:
    """Whether durations look like cells formatted as h:mm, which hold days and come without their format."""
    numbers = [cell for cell in column.cells if isinstance(cell, float) and cell > 0]
    short = sum(number < 1 for number in numbers)
    endless = any(round(number, 3) != number for number in numbers)
    return short > len(numbers) / 2 and endless and all(_is_whole(number * DAY) for number in numbers)
