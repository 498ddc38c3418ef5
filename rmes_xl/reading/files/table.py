"""Find the table on a sheet: its header, and the rows that are data."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from itertools import chain

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.numbers import evident_mark, is_number, read_numbers, reads_both_ways
from rmes_xl.reading.cells.text import column_letter, is_blank
from rmes_xl.reading.files.across import lies_across, turned_upright
from rmes_xl.reading.files.extras import without_extras
from rmes_xl.reading.files.header import Row, find_header
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.files.spill import without_spill
from rmes_xl.reading.files.units_row import full_name


@dataclass(frozen=True, eq=False)
class Table:
    columns: list[Column]
    rows: list[int]
    decimal: str | None  # what the user said
    likely_decimal: str | None  # what the file suggests
    account: Account
    ragged: dict[int, InputError] = field(default_factory=dict)  # by row: a field too many, or an open quote

    def numbers(self, column: Column) -> Array:
        values = read_numbers(column, self.decimal, self.likely_decimal)
        index = next((k for k, cell in enumerate(column.cells[:500]) if reads_both_ways(cell)), None)
        if index is not None and not self.decimal and not evident_mark(column.cells):
            note = Message("mark_inferred", place=column.place(index), text=column.cells[index], value=values[index])
            self.account.note_once(note)
        return values

    def keep(self, indices: list[int]) -> Table:
        rows = [self.rows[k] for k in indices]
        columns = [replace(c, cells=list(map(c.cells.__getitem__, indices)), rows=rows) for c in self.columns]
        return replace(self, columns=columns, rows=rows, ragged=_among(self.ragged, rows))


def find_table(sheet: Sheet, decimal: str | None, account: Account) -> Table:
    filled = [
        (k, row) for k, row in enumerate(sheet.rows, 1) if row and not (is_blank(row[0]) and all(map(is_blank, row)))
    ]
    if lies_across(filled):
        filled = turned_upright(filled)
        account.notes.append(Message("read_across"))
    start, header = find_header(filled)
    titles = filled[: start - len(header)]
    account.skip("title_row", (number for number, _ in titles))
    account.facts.append(Message("read_header", row=str(header[0][0])) if header else Message("read_no_header"))
    body = filled[start:]
    padded = {column_letter(c) for _, row in header for c in range(len(row))}
    width = _pad([*header, *body])
    names = [full_name([row[c] for _, row in header]) if header else "" for c in range(width)]
    body = without_extras(body, header, titles, sheet.delimiter == "|", account)
    if not body:
        raise InputError("no_data")
    numbers = [number for number, _ in body]
    if numbers[-1] - numbers[0] >= len(numbers):
        used = {number for number, _ in filled}.union(*account.skipped.values())
        account.skip("blank_row", (k for k in range(numbers[0], numbers[-1]) if k not in used))
    columns = []
    row_by_row = tuple(chain.from_iterable(row for _, row in body))  # visits each row once, not once a column
    for c in range(width):
        cells = row_by_row[c::width]
        if sheet.delimiter:
            cells = _shared(cells)
        column = Column(names[c] or column_letter(c), cells, numbers, names[c], column_letter(c))
        if column.header or not column.is_empty():
            columns.append(column)
    spilled: dict[int, InputError] = {}
    if sheet.delimiter and header:
        columns, spilled = without_spill(columns, sheet.delimiter, padded)
    evident = evident_mark(cell for _, row in body[:500] for cell in row if is_number(cell))
    likely = evident or {",": ".", ";": ","}.get(sheet.delimiter or "")
    table = Table(columns, numbers, decimal, likely, account, _among(spilled | sheet.ragged, numbers))
    return _without_bare_total(table, account)


def _pad(rows: list[Row]) -> int:
    """Make them all as long as the longest, and return that length."""
    lengths = {len(row) for _, row in rows}
    width = max(lengths)
    if len(lengths) > 1:
        for _, row in rows:
            row.extend([None] * (width - len(row)))
    return width


def _shared(texts: tuple[object, ...]) -> tuple[object, ...]:
    """With one object for each text that repeats: a long column is then smaller, and far quicker to go through."""
    sample = texts[:5000]
    if len(set(sample)) > len(sample) / 2:
        return texts
    first: dict[object, object] = {}
    return tuple(map(first.setdefault, texts, texts))


def _among(ragged: dict[int, InputError], rows: list[int]) -> dict[int, InputError]:
    return {row: ragged[row] for row in rows if row in ragged} if ragged else {}


def _without_bare_total(table: Table, account: Account) -> Table:
    """A last row with nothing but the sum of its column."""
    ending = [column for column in table.columns if not is_blank(column.cells[-1])]
    if len(table.rows) < 4 or not all(is_number(column.cells[-1]) for column in ending):
        return table
    try:
        sums = [table.numbers(column) for column in ending]
    except InputError:
        return table
    if all(math.isclose(2 * v[-1], math.fsum(v[v == v]), rel_tol=1e-9) and v[-1] > 0 for v in sums):
        if len(ending) < len(table.columns) or len(ending) > 1 or len(table.rows) > 6:
            account.skip("sum_row", table.rows[-1:])
            return table.keep(list(range(len(table.rows) - 1)))
        account.notes.append(Message("maybe_total", row=str(table.rows[-1])))
    return table
