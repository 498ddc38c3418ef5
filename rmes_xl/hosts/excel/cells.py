"""The active sheet's cells, as a saved file would give them."""

from __future__ import annotations

import datetime as dt
import re
from decimal import Decimal

from rmes_xl import limits
from rmes_xl.hosts.excel.dialogs import Grid, Step, Talk
from rmes_xl.reading.cells.text import column_index, column_letter, is_error

_DAY_ZERO = dt.datetime(1899, 12, 30)
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^]]*\]', re.IGNORECASE)  # as in 0.0 "h", or [Red]
_LONGEST_DAYS = 3_000_000  # Excel shows no time beyond the year 9999


def fetch_cells(used: str) -> Talk[Grid]:
    """`used` is the address of the used range. The cells start at A1, so that rows keep their numbers."""
    letters, last_row = re.findall(r"([A-Z]+)\$?(\d+)", used)[-1]
    limits.at_most((column_index(letters) + 1) * int(last_row), limits.SHEET_CELLS, "limit_cells")
    given = yield Step("values", f"A1:{letters}{last_row}")
    rows = [[_plain(cell) for cell in row] for row in given]
    yield from _restore_times(rows)
    return rows


def _plain(cell: object) -> object:
    if isinstance(cell, Decimal):  # a cell formatted as currency
        return float(cell)
    if type(cell) is int and is_error(cell):  # the newer errors, which xlwings does not name
        return "#VALUE!"
    if isinstance(cell, dt.datetime) and cell.year <= _DAY_ZERO.year + 1:
        return _as_time((cell - _DAY_ZERO) / dt.timedelta(days=1), elapsed=False)
    return cell


def _restore_times(rows: Grid) -> Talk[None]:
    """A cell that shows 2:30 can arrive as 0.104, and only its format says that these are days."""
    numbers = {}
    for column, cells in enumerate(zip(*rows)):
        if found := [row for row, cell in enumerate(cells) if isinstance(cell, float)]:
            numbers[column] = found
    spans = [f"{_address(found[0], column)}:{_address(found[-1], column)}" for column, found in numbers.items()]
    for (column, found), shared in zip(numbers.items(), (yield from _formats(spans))):
        formats = [shared] * len(found)
        if not shared:  # they differ
            formats = yield from _formats([_address(row, column) for row in found])
        codes = {code: _LITERAL.sub("", code).lower() for code in set(formats)}
        for row, code in zip(found, formats):
            if re.search("[hs]|\\[m", codes[code]) and 0 <= rows[row][column] < _LONGEST_DAYS:
                rows[row][column] = _as_time(rows[row][column], elapsed="[" in codes[code])


def _formats(addresses: list[str]) -> Talk[list[str]]:
    if not addresses:
        return []
    ((joined,),) = yield Step("formats", " ".join(addresses))
    return str(joined or "").split("\t")


def _address(row: int, column: int) -> str:
    return f"{column_letter(column)}{row + 1}"


def _as_time(days: float, elapsed: bool) -> dt.time | dt.timedelta:
    span = dt.timedelta(seconds=round(days * 86_400))
    return span if elapsed or span.days else (_DAY_ZERO + span).time()
