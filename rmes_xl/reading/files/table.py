"""Find the table on a sheet: its header, and the rows that are data."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.headers import is_datum, is_placeholder, is_unit, senses
from rmes_xl.reading.cells.numbers import evident_mark, is_number, read_numbers, reads_both_ways
from rmes_xl.reading.cells.status import meaning
from rmes_xl.reading.cells.text import column_letter, fold, is_blank, shown, tokens
from rmes_xl.reading.dataset import Account, Sheet
from rmes_xl.reading.files.spill import without_spill

_MEASURES = {"time", "life", "date", "lower", "upper"}
_TOTALS = {"total", "totales", "totals", "subtotal", "suma", "sum", "sumatoria"}
_SUMMARIES = {"promedio", "media", "average", "mean", "mtbf", "mttf", "total general", "grand total"}
_LOOK_AHEAD = 60

Row = tuple[int, list[Any]]  # its number in the file, and its cells


@dataclass(frozen=True, eq=False)
class Table:
    columns: list[Column]
    rows: list[int]
    decimal: str | None  # what the user said
    likely_decimal: str | None  # what the file suggests
    account: Account
    ragged: dict[int, InputError] = field(default_factory=dict)  # by row: a field too many, or an open quote

    def numbers(self, column: Column) -> Any:
        values = read_numbers(column, self.decimal, self.likely_decimal)
        index = next((k for k, cell in enumerate(column.cells[:500]) if reads_both_ways(cell)), None)
        if index is not None and not self.decimal and not evident_mark(column.cells):
            note = Message("mark_inferred", place=column.place(index), text=column.cells[index], value=values[index])
            self.account.notes += [note] * (note not in self.account.notes)
        return values

    def keep(self, indices: list[int]) -> Table:
        rows = [self.rows[k] for k in indices]
        columns = [Column(c.name, [c.cells[k] for k in indices], rows, c.header, c.letter) for c in self.columns]
        return replace(self, columns=columns, rows=rows, ragged=_among(self.ragged, rows))


def find_table(sheet: Sheet, decimal: str | None, account: Account) -> Table:
    filled = [(k, row) for k, row in enumerate(sheet.rows, 1) if not all(map(is_blank, row))]
    start, header = _find_start(filled[:_LOOK_AHEAD])
    account.skip("title_row", (number for number, _ in filled[: start - len(header)]))
    account.facts.append(Message("read_header", row=str(header[0][0])) if header else Message("read_no_header"))
    body = filled[start:]
    padded = {column_letter(c) for _, row in header for c in range(len(row))}
    width = max(len(row) for _, row in (*header, *body))
    for _, row in (*header, *body):
        if len(row) < width:
            row.extend([None] * (width - len(row)))
    names = [" ".join(" ".join(shown(row[c]) for _, row in header).split()) for c in range(width)]
    body = _without_extras(body, header, account)
    if not body:
        raise InputError("no_data")
    numbers = [number for number, _ in body]
    used = {number for number, _ in filled}
    account.skip("blank_row", (k for k in range(numbers[0], numbers[-1]) if k not in used))
    columns = []
    for c, cells in enumerate(zip(*(row for _, row in body))):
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


def _among(ragged: dict[int, InputError], rows: list[int]) -> dict[int, InputError]:
    return {row: ragged[row] for row in rows if row in ragged} if ragged else {}


def _data_columns(row: list[Any]) -> set[int]:
    return {c for c, cell in enumerate(row) if is_datum(cell)}


def _find_start(rows: list[Row]) -> tuple[int, list[Row]]:
    """The index of the first row of data, and the header's rows."""
    data = [_data_columns(row) for _, row in rows]
    best, found = 0, None
    for k, (_, row) in enumerate(rows[:-1]):
        named = [senses(cell) if isinstance(cell, str) else set() for cell in row]
        numeric = {c for c in data[k] if not named[c] & _MEASURES}
        texts = [shown(cell) for cell in rows[k + 1][1] if not is_blank(cell)]
        start = k + 1 + (not data[k + 1] and any(map(is_unit, texts)))
        below = set().union(*data[start : start + 3])
        if numeric or all(is_placeholder(shown(cell)) for cell in row):
            continue
        if not any(c < len(named) and named[c] & (_MEASURES | {"failure"}) for c in below):
            continue
        score = 2 * sum(map(bool, named)) + sum(not is_blank(cell) for cell in row) + bool(data[start])
        if score > best and not _amid_data(data, k, start):
            best, found = score, (start, rows[k:start])
    if found:
        return found
    # No name that we know: the table starts at the first row shaped like most of the others.
    shapes = Counter(min(columns) for columns in data if columns)
    if not shapes:
        raise InputError("no_data")
    usual = shapes.most_common(1)[0][0]
    start = next(k for k, columns in enumerate(data) if usual in columns)
    if start == 0:
        return 0, []
    above = rows[start - 1][1]
    if data[start] <= {c for c, cell in enumerate(above) if not is_blank(cell)} and not data[start - 1]:
        coded = any(meaning(cell) and len(shown(cell)) == 1 for cell in above)
        if coded or is_placeholder(shown(above[usual])):  # a first row gone wrong: let it be named
            return start - 1, []
        if any(map(senses, map(shown, above))) or len(shown(above[usual]).split()) < 4:
            return start, [rows[start - 1]]
    return start, []


def _amid_data(data: list[set[int]], k: int, start: int) -> bool:
    return k >= 2 and bool(data[start]) and data[k - 1] == data[k - 2] == data[start]


def _without_extras(body: list[Row], header: list[Row], account: Account) -> list[Row]:
    """Drop totals, repeated headers, comments and footers."""
    sample = [row for _, row in body[:200]]
    width = range(len(sample[0]) if sample else 0)
    usual = {c for c in width if sum(not is_blank(row[c]) for row in sample) > 0.6 * len(sample)}
    measured = {c for c in usual if sum(is_datum(row[c]) for row in sample) > 0.5 * len(sample)}
    last = next((number for number, row in reversed(body) if any(is_datum(row[c]) for c in measured)), 0)
    repeated = header[0][1] if header else None
    suspect: dict[str, bool] = {}
    kept = []
    for number, row in body:
        first = row[0] if row[0] else next(cell for cell in row if not is_blank(cell))
        why = "header_row" if row == repeated else ""
        if not why and isinstance(first, str) and not first[0].isdigit():
            if first not in suspect:
                suspect[first] = _is_total(first) or first.lstrip().startswith(("# ", "-", "=="))
            if suspect[first] or number >= last:
                why = _kind_of_extra(row, first, usual, measured, number, last)
        if why:
            account.skip(why, [number])
        else:
            kept.append((number, row))
    return kept


def _is_total(text: str) -> bool:
    words = tokens(text)
    return bool(words) and (words[0] in _TOTALS or words[-1] in _TOTALS or " ".join(words) in _SUMMARIES)


def _kind_of_extra(row: list[Any], first: str, usual: set[int], measured: set[int], number: int, last: int) -> str:
    alone = sum(not is_blank(cell) for cell in row) == 1
    if not any(c.isalnum() for cell in row for c in shown(cell)) and (not alone or len(first) > 2):
        return "no_values"  # a rule, or a row of dashes
    if _is_total(first):
        # An asset may be named "Total 3"; its row is as complete as any other.
        exact = fold(first).rstrip(":") in _TOTALS | {"total general", "grand total"}
        if exact or row.index(first) in measured or any(is_blank(row[c]) for c in usual):
            return "total_row"
    if first.lstrip().startswith("# ") and not any(is_datum(row[c]) for c in measured if row[c] is not first):
        return "title_row"
    sentence = len(first.split()) > 2 or ":" in first or row.index(first) not in measured
    return "footer_row" if number >= last and alone and sentence and not is_number(first) else ""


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
