"""A row of units under the header, which is part of each column's name."""

from __future__ import annotations

import re
from itertools import zip_longest

from rmes_xl.names import fold
from rmes_xl.reading.cells.headers import is_datum, is_placeholder, is_unit
from rmes_xl.reading.cells.text import shown

_BRACKETED = re.compile(r"[(\[{](?![\d.,]+[)\]}]).{1,25}[)\]}]")  # but (500) is a negative amount
_FORMAT = re.compile(r"[(\[]?(d+|m+|y+|a+|h+|s+)([-/.: ]+(d+|m+|y+|a+|h+|s+))+[)\]]?")
_OTHER_UNITS = re.compile(
    r"[$€£%]|(us|r)\$|usd|eur|brl|clp|mxn|cop|pen|ars|[°o][cf]|k?g|[cm]m|bar|psi|[km]pa|rpm|[km]wh?|hz|seg|sec|un|pcs"
)


def is_units_row(row: list[object], header: list[object]) -> bool:
    """Whether the row holds units and nothing else. A name that spans both rows is seen in each."""
    texts = [shown(cell) for cell, name in zip_longest(row, header) if shown(cell) and cell != name]
    others = [text for text in texts if not _is_any_unit(text)]
    return len(others) < len(texts) and all(is_placeholder(text) and not is_datum(text) for text in others)


def has_unit_of_time(row: list[object]) -> bool:
    """True also beside legends such as F/S, so long as the row has no number or date."""
    return not any(map(is_datum, row)) and any(is_unit(shown(cell)) for cell in row)


def is_symbol(cell: object) -> bool:
    """Whether a unit is written as no column would be named: "[h]" or "h", but not "Hours"."""
    return bool(_BRACKETED.fullmatch(shown(cell))) or len(shown(cell)) <= 3


def full_name(cells: list[object]) -> str:
    """A column's name with its unit. A format is left out, since the hh of hh:mm would read as labour hours."""
    name, *below = map(shown, cells)
    units = [text for text in below if text != name and text.strip("-–—()[] ") and not _FORMAT.fullmatch(fold(text))]
    return " ".join(" ".join([name, *units]).split())


def _is_any_unit(text: str) -> bool:
    if is_unit(text) or _BRACKETED.fullmatch(text):
        return True
    return bool(_FORMAT.fullmatch(fold(text)) or _OTHER_UNITS.fullmatch(fold(text)))
