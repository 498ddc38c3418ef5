"""Several exports with the same headers as one table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from rmes_xl import limits
from rmes_xl.errors import InputError
from rmes_xl.names import fold
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.files.table import Table

SOURCE = "(source)"  # a further column, with the sheet or file of each row: some plants keep one for each machine
Heading = tuple[str, int]  # a header, and how many columns to its left have it too


def columns_by_heading(table: Table) -> dict[Heading, Column]:
    seen: Counter[str] = Counter()
    columns = {}
    for column in table.columns:
        header = fold(column.header)
        columns[header, seen[header]] = column
        seen[header] += 1
    return columns


def stacked(tables: Sequence[tuple[str, Table]]) -> Table:
    """Each table comes with its name. Its columns may stand in any order."""
    (first_name, first), *later = tables
    if not later:
        return first
    limits.at_most(sum(len(table.rows) for _, table in tables), limits.ROWS, "limit_rows")
    layouts = [columns_by_heading(table) for _, table in tables]
    for (name, _), layout in zip(later, layouts[1:]):
        both = layouts[0] | layout
        # Notes typed beside a table have no header, and are no part of it.
        if odd := [
            both[key].name for key in both if key[0] not in ("", SOURCE) and (key in layout) != (key in layouts[0])
        ]:
            raise InputError("other_headers", first=first_name, other=name, names=odd)
    account = Account()
    rows: list[int] = []
    ragged: dict[int, InputError] = {}
    for name, table in tables:
        shift = account.absorb(table.account, name)
        rows += [row + shift for row in table.rows]
        ragged |= {row + shift: error for row, error in table.ragged.items()}
    columns = []
    for heading, column in layouts[0].items():
        if all(heading in layout for layout in layouts):
            cells = list(chain.from_iterable(layout[heading].cells for layout in layouts))
            columns.append(replace(column, cells=cells, rows=rows, origins=tuple(account.origins)))
    if not all((SOURCE, 0) in layout for layout in layouts):
        sources = [name for name, table in tables for _ in table.rows]
        columns.append(Column(SOURCE, sources, rows, SOURCE, "", tuple(account.origins)))
    marks = {table.likely_decimal for _, table in tables} - {None}
    return Table(columns, rows, first.decimal, marks.pop() if len(marks) == 1 else None, account, ragged)
