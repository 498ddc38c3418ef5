"""Ranges that a formula compares must be in one unit. Their headers may say that they are not."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from rmes_xl.errors import InputError
from rmes_xl.reading.cells.headers import is_datum, unit_of
from rmes_xl.reading.cells.numbers import UNITS
from rmes_xl.reading.cells.text import shown, tokens

_BRACKETED = re.compile(r"[(\[]([^)\]]*)")
_HEADER_CELLS = 5


def stated_unit(header: str) -> str:
    """The unit that a header has in brackets, or as its first or last word. Outside brackets, "min" is a minimum."""
    for inside in _BRACKETED.findall(header):
        if unit := unit_of(inside):
            return unit
    words = [word for word in tokens(header) if word not in ("min", "max")]
    if words and words[-1] in UNITS:
        return unit_of(header) and UNITS[words[-1]]
    if words and len(words[0]) > 3 and words[0].endswith("s"):  # "Días de operación", but not "Día de ingreso"
        return UNITS.get(words[0], "")
    return ""


def header_of(rows: Sequence[Sequence[object]]) -> str:
    """The text before the first number of a column or a row."""
    texts = []
    for cell in [cell for row in rows[:_HEADER_CELLS] for cell in row[:_HEADER_CELLS]]:
        if is_datum(cell):
            break
        texts.append(shown(cell))
    return " ".join(texts)


def require_same_unit(headers: Mapping[str, str]) -> None:
    """`headers` is by argument. We do not convert: only the user knows how many running hours make a day."""
    units = {name: unit for name, header in headers.items() if header and (unit := stated_unit(header))}
    for name in units:
        first = next(iter(units))
        if units[name] != units[first]:
            raise InputError(
                "headers_differ_in_unit",
                first=first,
                header=headers[first].strip(),
                second=name,
                other=headers[name].strip(),
            )
