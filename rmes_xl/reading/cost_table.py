"""A table of family, component, planned cost and cost of a failure."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rmes_xl import checks
from rmes_xl.errors import InputError
from rmes_xl.names import name_key
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.column import Column, located
from rmes_xl.reading.cells.headers import is_datum, senses
from rmes_xl.reading.cells.kinds import said_by
from rmes_xl.reading.cells.numbers import evident_mark
from rmes_xl.reading.cells.text import is_blank, shown
from rmes_xl.reading.files.table import Table
from rmes_xl.records.costs import Costs

_CURRENCY = re.compile(r"^\s*(?:[A-Z]{0,3}\s?[$€£]|[A-Z]{3}\b|S/\.?)\s*|\s*(?:[$€£]|\b[A-Z]{3})\s*$")


def without_currency(column: Column) -> Column:
    bare: dict[object, object] = {
        cell: _CURRENCY.sub("", cell) for cell in set(column.cells) if isinstance(cell, str) and not cell.isdigit()
    }
    return replace(column, cells=[bare.get(cell, cell) for cell in column.cells])


def _role(header: str) -> str:
    said, named = said_by(header), senses(header)
    if "failure" in said:
        return "failure"
    if said & {"planned", "renewal"}:
        return "planned"
    if named & {"component", "system", "mode"}:
        return "component"
    return "family" if named & {"family", "asset", "group", "kind"} else ""


def read_cost_table(
    rows: Sequence[Sequence[object]], name: str, likely_decimal: str | None = None
) -> dict[tuple[str, str], Costs]:
    """By the header's names; without them, three or four columns in that order. Blank rows are skipped."""
    filled = [(number, list(row)) for number, row in enumerate(rows, 1) if not all(map(is_blank, row))]
    start = next((k for k, (_, row) in enumerate(filled) if sum(map(is_datum, row)) >= 2 or k > 20), len(filled))
    headers = [
        k for k, (_, row) in enumerate(filled[:start]) if {"planned", "failure"} <= {_role(shown(c)) for c in row}
    ]
    width = max((len(row) for _, row in filled), default=0)
    if headers:
        roles, body = [_role(shown(cell)) for cell in filled[headers[-1]][1]], filled[headers[-1] + 1 :]
    else:
        roles, body = ["family", "component", "planned", "failure"][-width:], filled[start:]
    if not filled:
        return {}
    if not {"component", "planned", "failure"} <= set(roles) or (not headers and (width > 4 or not body)):
        raise InputError("bad_cost_table", name=name)
    body = [(number, row + [None] * (width - len(row))) for number, row in body]
    # A component listed with neither cost has none.
    body = [(n, row) for n, row in body if not all(is_blank(row[roles.index(r)]) for r in ("planned", "failure"))]
    numbers = [number for number, _ in body]
    columns = {role: Column(name, [row[roles.index(role)] for _, row in body], numbers) for role in set(roles)}
    prices = [without_currency(columns[role]) for role in ("planned", "failure")]
    mark = evident_mark(cell for column in prices for cell in column.cells) or likely_decimal
    table, values = Table(prices, numbers, None, mark, Account()), []
    for column in prices:
        values.append(column.filled(table.numbers(column)) if body else np.zeros(0))
        with located(costs=column):
            checks.positives(values[-1], "costs")
    families = columns["family"].cells if "family" in columns else [None] * len(body)
    costs: dict[tuple[str, str], Costs] = {}
    seen: dict[tuple[str, str], Costs] = {}
    for k, (family, component) in enumerate(zip(map(shown, families), map(shown, columns["component"].cells))):
        costs[family, component] = own = Costs(float(values[0][k]), float(values[1][k]))
        if not family and not component:
            raise columns["component"].error("value_missing", k)
        if seen.setdefault((name_key(family), name_key(component)), own) != own:
            raise columns["component"].error("cost_twice", k)
    return costs
