"""A log's ranges as a table whose roles are all given."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from rmes_xl import checks
from rmes_xl.errors import InputError
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import read_dates
from rmes_xl.reading.cells.headers import is_datum
from rmes_xl.reading.cells.ranges import flatten
from rmes_xl.reading.cells.text import is_blank, shown
from rmes_xl.reading.dataset import Dataset
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.profiles import is_open
from rmes_xl.reading.meaning.stages import interpret
from rmes_xl.reading.options import LOG_ROLES, NONE, ReadOptions, Values, means_all, means_none
from rmes_xl.reading.questions import OpenQuestionsError
from rmes_xl.records.orders import Orders, to_datetime
from rmes_xl.udfs.runtime.arguments import grid, number, single
from rmes_xl.udfs.runtime.cache import shared
from rmes_xl.udfs.runtime.declare import Cells

_ROLE_OF = {
    "assets": "group",
    "groups": "group",
    "components": "component",
    "dates": "failed-at",
    "kinds": "kind",
    "restored_at": "restored-at",
    "families": "family",
    "costs": "cost",
    "meters": "meter",
}
_NEEDED = ("assets", "groups", "components", "dates")


def read_ranges(
    ranges: Mapping[str, Cells], failures: Cells, renewals: Cells, start: Cells, end: Cells, usage: Cells
) -> tuple[Dataset, Orders]:
    """`ranges` is by the name of its argument. Several formulas on one log share its reading."""
    columns = {name: flatten(value, name) for name, value in ranges.items()}
    data = shared(
        _read,
        _values(failures, "failure_kinds"),
        _values(renewals, "renewal_kinds"),
        _moment(start, "start_at"),
        _moment(end, "end_at"),
        checks.positive(number(usage, "usage", 1.0), "usage"),
        **columns,
    )
    assert data.orders is not None
    return data, data.orders


def _values(value: Cells, name: str) -> Values | None:
    """A range, or one text with commas."""
    cells = [cell for row in grid(value, name) for cell in flatten(row, name) if not is_blank(cell)]
    return None if not cells else shown(cells[0]) if len(cells) == 1 else tuple(map(shown, cells))


def _moment(value: Cells, name: str) -> str | None:
    cell = single(value, name)
    if cell is None or (name == "end_at" and ReadOptions(end=shown(cell)).own_ends):
        return cell
    return str(to_datetime(float(read_dates([Column(name, [cell])])[0][0][0])))


def _read(
    failures: Values | None,
    renewals: Values | None,
    start: str | None,
    end: str | None,
    usage: float,
    **cells: list[Any],
) -> Dataset:
    roles = dict.fromkeys((*LOG_ROLES, "mode", "name"), NONE)
    del roles["family"]
    if len(family := cells.get("families", [])) == 1 and (means_all(shown(family[0])) or means_none(family[0])):
        roles["family"] = cells.pop("families")[0]
    table = _as_table(cells)
    roles |= {_ROLE_OF[column.name]: column.name for column in table.columns}
    options = ReadOptions("events", roles, start=start, end=end, usage=usage)
    try:
        return interpret(table, options.given("failure-kinds", failures).given("renewal-kinds", renewals), "")
    except OpenQuestionsError as error:
        raise InputError("kinds_unclear", values=[choice.label for choice in error.questions[0].choices]) from None


def _as_table(cells: Mapping[str, list[Any]]) -> Table:
    dates, used = cells["dates"], {}
    for name, column in cells.items():
        if all(map(is_blank, column)):
            if name in _NEEDED:
                raise InputError("empty", name=name)
        elif len(column) != len(dates):
            raise InputError("unequal", name=name, size=len(column), other="dates", other_size=len(dates))
        else:
            used[name] = column
    filled = [k for k, row in enumerate(zip(*used.values())) if not all(map(is_blank, row))]
    # Whatever stands above the first date is a title or the header.
    first = next((k for k in filled[:20] if is_datum(dates[k])), filled[0])
    header = next((k for k in reversed(filled[:20]) if k < first and not is_open(dates[k])), None)
    kept = filled if header is None else filled[filled.index(header) + 1 :]
    rows = [k + 1 for k in kept]
    columns = [
        Column(name, [column[k] for k in kept], rows, "" if header is None else shown(column[header]))
        for name, column in used.items()
    ]
    return Table(columns, rows, None, None, Account())
