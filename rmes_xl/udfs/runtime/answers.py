"""Shape a result for cells: a labelled table, one of its values, or columns under a header."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError
from rmes_xl.language import say_all
from rmes_xl.udfs.runtime.context import Gap, Notes, doubts, record
from rmes_xl.udfs.runtime.declare import MISSING, Answer
from rmes_xl.udfs.runtime.synonyms import among

Values = Mapping[str, Callable[[], Any]]  # lazy, so that one key computes no more than it needs


def cell_value(value: Any) -> Any:
    """A plain Python value; `#N/A` for one that does not exist."""
    return keyed_value("", value)


def _gap(key: str, value: float | None, notes: Notes = tuple) -> Gap:
    if key.rpartition("_")[2] in ("lower", "upper"):
        return Gap(key, "open_bound", notes)
    return Gap(key, "infinite" if value is not None and math.isinf(value) else "value", notes)


def keyed_value(key: str, value: Any, notes: Notes = tuple) -> Any:
    """As `cell_value`. The key and the result's notes tell RMES_WHY why it does not exist."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        record(_gap(key, value, notes))
        return MISSING
    return float(value) if type(value) is int and abs(value) >= 2**31 else value  # COM has no wider integer


def cell_values(values: Array, missing: str = MISSING, key: str = "") -> list[Any]:
    cells = values.tolist()
    if values.dtype.kind == "f":
        absent = np.flatnonzero(~np.isfinite(values))
        if absent.size and missing == MISSING:
            record(_gap(key, cells[absent[0]]))
        for index in absent:
            cells[index] = missing
    return cells


def columns(missing: str = "", /, **named: Array) -> list[list[Any]]:
    """A header, then the rows."""
    cells = (cell_values(np.asarray(column), missing, key) for key, column in named.items())
    return [list(named), *map(list, zip(*cells))]


def fields(result: object, names: str) -> dict[str, Callable[[], Any]]:
    """Values that are attributes of `result` under the same names."""
    return {name: lambda name=name: getattr(result, name) for name in names.split()}  # type: ignore[misc]


def unknown_key(key: str, choices: Iterable[str]) -> InputError:
    return InputError("unknown_option", name="output", value=key, choices=list(choices))


def labelled(
    key: str,
    values: Values,
    notes: Notes,
    *,
    more: Values | None = None,
    bounds: Mapping[str, Callable[[], Sequence[Any] | None]] | None = None,
) -> Answer:
    """The table of `values`, or the one that `key` names, which may also be among `more`.

    A function in `bounds` returns None where its bounds do not apply.
    """
    if key in ("", "table"):
        rows = [[name, keyed_value(name, value(), notes)] for name, value in values.items()]
        rows.append(["note", say_all([*doubts(), *notes()])])
        if bounds is not None:
            for row in rows:
                ends = bounds[row[0]]() if row[0] in bounds else None
                keys = f"{row[0]}_lower", f"{row[0]}_upper"
                row += ["", ""] if ends is None else map(keyed_value, keys, ends)
        return rows
    if key == "note":
        return say_all([*doubts(), *notes()])
    key = among(key, "output", [*values, *(more or ())])
    if found := values.get(key) or (more and more.get(key)):
        return keyed_value(key, found(), notes)
    name, _, side = key.rpartition("_")
    if bounds and name in bounds and side in ("lower", "upper"):
        if (ends := bounds[name]()) is None:
            record(Gap(key, "no_bounds"))
            return MISSING
        return keyed_value(key, ends[int(side == "upper")], notes)
    raise unknown_key(key, [*values, "note", *(more or ()), "table", *(f"{name}_lower" for name in bounds or ())])
