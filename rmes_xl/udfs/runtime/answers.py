"""Shape a result for cells: a labelled table, one of its values, or columns under a header."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError
from rmes_xl.language import say_all
from rmes_xl.udfs.runtime.context import Gap, Notes, declared, doubts, record
from rmes_xl.udfs.runtime.declare import MISSING, Answer, Value
from rmes_xl.udfs.runtime.synonyms import among

Figure = Value | np.generic | Array | None  # one value as the core gives it; None if it does not exist
Ends = Sequence[Figure] | Array | None  # the lower and upper bound; None where bounds do not apply
# Lazy, so that one key computes no more than it needs.
Values = Mapping[str, Callable[[], Figure]]
Bounds = Mapping[str, Callable[[], Ends]]

_B_LIFE = re.compile(r"b\d+(?:[.,]\d+)?")


def cell_value(value: Figure) -> Value:
    """A plain Python value; `#N/A` for one that does not exist."""
    return keyed_value("", value)


def _gap(key: str, value: float | None, notes: Notes = tuple) -> Gap:
    if key.rpartition("_")[2] in ("lower", "upper"):
        return Gap(key, "open_bound", notes)
    return Gap(key, "infinite" if value is not None and math.isinf(value) else "value", notes)


def keyed_value(key: str, value: Figure, notes: Notes = tuple) -> Value:
    """As `cell_value`. The key and the result's notes tell RMES_WHY why it does not exist."""
    plain: Value | None = value.item() if isinstance(value, np.generic | np.ndarray) else value
    if plain is None or (isinstance(plain, float) and not math.isfinite(plain)):
        record(_gap(key, plain, notes))
        return MISSING
    if type(plain) is int and abs(plain) >= 2**31:  # COM has no wider integer
        return float(plain)
    return plain


def cell_values(values: Array, missing: str = MISSING, key: str = "") -> list[Value]:
    cells = values.tolist()
    if values.dtype.kind == "f":
        absent = np.flatnonzero(~np.isfinite(values))
        if absent.size and missing == MISSING:
            record(_gap(key, cells[absent[0]]))
        for index in absent:
            cells[index] = missing
    return cells


def columns(missing: str = "", /, **named: Array) -> list[list[Value]]:
    """A header, then the rows."""
    cells = (cell_values(np.asarray(column), missing, key) for key, column in named.items())
    return [list(named), *map(list, zip(*cells))]


def fields(result: object, names: str) -> dict[str, Callable[[], Figure]]:
    """Values that are attributes of `result` under the same names."""
    return {name: partial(getattr, result, name) for name in names.split()}


def labelled(
    key: str,
    values: Values,
    notes: Notes,
    *,
    more: Values | None = None,
    bounds: Bounds | None = None,
    keys: Sequence[str] | None = None,
) -> Answer:
    """The table of `values`, or the one that `key` names, which may also be among `more`.

    `keys` is for a result that has only some of the keys that its formula declares.
    """
    if key in ("", "table"):
        return _table(values, notes, bounds)
    if key == "note":
        return say_all([*doubts(), *notes()])
    offered = keys or declared("output")
    key = among(key, "output", offered)
    figures = {**(more or {}), **values}
    if key in figures and (key in offered or _B_LIFE.fullmatch(key)):
        return keyed_value(key, figures[key](), notes)
    name, _, side = key.rpartition("_")
    if bounds and name in bounds and side in ("lower", "upper"):
        if (ends := bounds[name]()) is None:
            record(Gap(key, "no_bounds"))
            return MISSING
        return keyed_value(key, ends[int(side == "upper")], notes)
    bounded = [f"{name}_lower" for name in bounds or ()]
    raise InputError("unknown_option", name="output", value=key, choices=[*offered, *bounded])


def _table(values: Values, notes: Notes, bounds: Bounds | None) -> list[list[Value]]:
    """A row for each value and one for the note; with `bounds`, two more columns."""
    rows: list[list[Value]] = [[name, keyed_value(name, value(), notes)] for name, value in values.items()]
    rows.append(["note", say_all([*doubts(), *notes()])])
    if bounds is None:
        return rows
    for name, row in zip([*values, "note"], rows):
        ends = bounds[name]() if name in bounds else None
        if ends is None:
            row += ["", ""]
        else:
            row += map(keyed_value, (f"{name}_lower", f"{name}_upper"), ends)
    return rows
