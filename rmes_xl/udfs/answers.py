"""Shape a result for cells: a labelled table, one of its values, or columns under a header."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.language import say_all
from rmes_xl.udfs.declare import Answer
from rmes_xl.udfs.synonyms import among

MISSING = "#N/A"
Values = Mapping[str, Callable[[], Any]]  # lazy, so that one key computes no more than it needs


def cell_value(value: Any) -> Any:
    """A plain Python value; `#N/A` for one that does not exist."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return MISSING
    return float(value) if type(value) is int and abs(value) >= 2**31 else value  # COM has no wider integer


def cell_values(values: Array, missing: str = MISSING) -> list[Any]:
    cells = values.tolist()
    if values.dtype.kind == "f":
        for index in np.flatnonzero(~np.isfinite(values)):
            cells[index] = missing
    return cells


def columns(missing: str = "", /, **named: Array) -> list[list[Any]]:
    """A header, then the rows."""
    return [list(named), *map(list, zip(*(cell_values(np.asarray(c), missing) for c in named.values())))]


def fields(result: object, names: str) -> dict[str, Callable[[], Any]]:
    """Values that are attributes of `result` under the same names."""
    return {name: lambda name=name: getattr(result, name) for name in names.split()}  # type: ignore[misc]


def unknown_key(key: str, choices: Iterable[str]) -> InputError:
    return InputError("unknown_option", name="output", value=key, choices=list(choices))


def labelled(
    key: str,
    values: Values,
    notes: Callable[[], Iterable[Message]],
    *,
    more: Values | None = None,
    bounds: Mapping[str, Callable[[], Sequence[Any] | None]] | None = None,
) -> Answer:
    """The table of `values`, or the one that `key` names, which may also be among `more`.

    A function in `bounds` returns None where its bounds do not apply.
    """
    if key in ("", "table"):
        rows = [[name, cell_value(value())] for name, value in values.items()]
        rows.append(["note", say_all(notes())])
        if bounds is not None:
            for row in rows:
                ends = bounds[row[0]]() if row[0] in bounds else None
                row += ["", ""] if ends is None else map(cell_value, ends)
        return rows
    if key == "note":
        return say_all(notes())
    key = among(key, "output", [*values, *(more or ())])
    if found := values.get(key) or (more and more.get(key)):
        return cell_value(found())
    name, _, side = key.rpartition("_")
    if bounds and name in bounds and side in ("lower", "upper"):
        ends = bounds[name]()
        return MISSING if ends is None else cell_value(ends[int(side == "upper")])
    raise unknown_key(key, [*values, "note", *(more or ()), "table", *(f"{name}_lower" for name in bounds or ())])
