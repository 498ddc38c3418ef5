"""Numbers typed as text. The decimal mark is settled from the whole column."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Iterable
from typing import SupportsFloat, cast

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.names import fold
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.text import ERROR_CODES, is_blank, tokens, trim

_UNITS = {
    "h": "h hr hrs hs hora horas hour hours",
    "d": "d dia dias day days",
    "km": "km kms",
    "min": "min mins minuto minutos minute minutes",
    "cycles": "ciclo ciclos cycle cycles",
    "weeks": "semana semanas week weeks",
    "months": "mes meses month months",
    "years": "ano anos year years",
    "mi": "mi miles millas milhas",
}
UNITS = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_SUFFIX = re.compile(r"(?<=\d) ?([^\W\d_]+)\.?$")
_DURATION = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$")
_GROUPED = re.compile(r"[+-]?\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?$")
_WITH_MARK = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:\{other}\d{{3}})+)(?:\{mark}\d*)?|\{mark}\d+)$"
        rf"|[+-]?\d+(?:\{mark}\d*)?[eE][+-]?\d+$",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_SPACES = str.maketrans("\xa0\u202f\u2009\u2212", "   -")


def _bare(text: str) -> tuple[str, str]:
    """The digits and marks alone, and the unit that followed them."""
    text, unit = trim(text).translate(_SPACES).lstrip("'"), ""
    if text.startswith('="') and text.endswith('"'):  # how exports keep Excel from converting a value
        text = text[2:-1]
    if not text[-1:].isdigit() and (match := _SUFFIX.search(text)) and fold(match[1]) in UNITS:
        text, unit = text[: match.start()], UNITS[fold(match[1])]
    return (re.sub("[ '’]", "", text) if _GROUPED.match(text) else text), unit


def _marks(text: str) -> str:
    """The decimal marks under which `text` is a number."""
    return ("." if _WITH_MARK["."].match(text) else "") + ("," if _WITH_MARK[","].match(text) else "")


def is_number(cell: object) -> bool:
    if isinstance(cell, str):
        if cell[:1].isalpha():
            return False
        if cell.isascii() and cell.replace(".", "", 1).isdigit():  # as most are
            return True
        text = _bare(cell)[0]
        return bool(_marks(text) or _DURATION.match(text))
    return cell is not None and not isinstance(cell, (bool, dt.date))


def looks_numeric(text: str) -> bool:
    """True of a mistyped number too, such as 41O, which must not pass for a header."""
    head, _, last = trim(text).rpartition(" ")
    text = head if fold(last) in UNITS else text
    digits, letters = sum(map(str.isdigit, text)), sum(map(str.isalpha, text))
    return is_number(text) or digits > letters or (trim(text)[:1].isdigit() and letters <= 2)


def without_infinity(cells: Iterable[object]) -> list[object]:
    """An upper limit written as "inf" is as open as a blank one."""
    return [None if isinstance(c, str) and fold(c) in ("inf", "infinity", "infinito", "∞") else c for c in cells]


def reads_both_ways(cell: object) -> bool:
    """Whether this is text such as 1.208, whose mark only its neighbours can explain."""
    return isinstance(cell, str) and ("." in cell or "," in cell) and len(_marks(_bare(cell)[0])) == 2


def evident_mark(cells: Iterable[object]) -> str | None:
    """The decimal mark that some of these cells can only be read with, if they agree."""
    marks = {_marks(_bare(cell)[0]) for cell in cells if isinstance(cell, str)} & {".", ","}
    return marks.pop() if len(marks) == 1 else None


def read_numbers(column: Column, decimal: str | None = None, likely: str | None = None) -> Array:
    """Floats, NaN for a blank. A duration is in hours.

    `decimal` is the user's word on the mark; `likely` is what the rest of a file suggests.
    """
    cells = column.cells
    kinds = set(map(type, cells))
    if kinds <= {float, int, type(None)}:
        try:
            values = np.array(cells, dtype=float) if type(None) in kinds else np.fromiter(cells, float, len(cells))
        except OverflowError:
            raise column.error(
                "not_a_number", cells.index(max((c for c in cells if isinstance(c, int)), key=abs))
            ) from None
        if values.size and not values.min() > ERROR_CODES.stop:
            bad = (values >= ERROR_CODES.start) & (values < ERROR_CODES.stop)
            for index in np.flatnonzero(bad | np.isnan(values)).tolist():
                if cells[index] is not None:
                    raise column.error("not_a_number", index)
        return values
    texts = _read_texts(column, decimal, likely) if any(issubclass(kind, str) for kind in kinds) else {}
    return np.array([texts[c] if isinstance(c, str) else _number(column, k) for k, c in enumerate(cells)])


def _number(column: Column, index: int) -> float:
    cell = column.cells[index]
    if cell is None:
        return math.nan
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(dt.date.min, cell) - dt.datetime.min
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds() / 3600
    if isinstance(cell, dt.date):
        raise column.error(column.for_file("date_not_time"), index)
    try:
        value = math.nan if isinstance(cell, bool | np.bool_) else float(cast(SupportsFloat, cell))
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    if math.isnan(value) or ERROR_CODES.start <= value < ERROR_CODES.stop:
        raise column.error("not_a_number", index)
    return value


def _read_texts(column: Column, decimal: str | None, likely: str | None) -> dict[str, float]:
    values: dict[str, float] = {}
    marked: dict[str, str] = {}  # cells with a point or a comma, and their bare text
    only: dict[str, str] = {}  # for each mark, a cell that no other can read
    units: set[str] = set()
    worded: dict[str, str] = {}  # cells that name their unit
    plain_integers = False
    for cell in dict.fromkeys(cell for cell in column.cells if isinstance(cell, str)):
        text, unit = (cell, "") if cell.replace(".", "").isdigit() else _bare(cell)
        if unit:
            worded[cell] = unit
        if is_blank(cell):
            values[cell] = math.nan
        elif text.isascii() and text.isdigit():
            values[cell], plain_integers = float(text), True
        elif marks := _marks(text):
            if "." in text or "," in text:
                marked[cell] = text
                only.setdefault(marks, cell)
            else:
                values[cell] = float(text)
        elif match := _DURATION.match(text):
            hours, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
            values[cell], unit = hours + minutes / 60 + seconds / 3600, "h"
        else:
            raise column.error_at("not_a_number", cell)
        if unit:
            units.add(unit)
            if len(units) > 1:
                raise column.error_at("mixed_units", cell)
    if marked:
        mark = decimal or _settle(column, only, list(marked.values()), plain_integers, likely)
        other = "," if mark == "." else "."
        if other in only:
            raise column.error_at("mixed_marks", only[other], mark=mark)
        values.update({cell: float(text.replace(other, "").replace(mark, ".")) for cell, text in marked.items()})
    if worded and column.rows is not None:
        _refuse_stray_unit(column, worded, values)
    return values


def _refuse_stray_unit(column: Column, worded: dict[str, str], values: dict[str, float]) -> None:
    """Beside bare numbers, "12 meses" is in their unit only if the header says so. 0 is the same in any unit."""
    first, unit = next(iter(worded.items()))
    if unit == next((UNITS[word] for word in reversed(tokens(column.header)) if word in UNITS), ""):
        return
    for cell in column.cells:
        if isinstance(cell, str):
            bare = cell not in worded and abs(values[cell]) > 0 and ":" not in cell
        else:
            bare = isinstance(cell, int | float) and cell != 0
        if bare:
            raise column.error_at("stray_unit", first)


def _settle(column: Column, only: dict[str, str], texts: list[str], integers: bool, likely: str | None) -> str:
    if evident := [marks for marks in only if len(marks) == 1]:
        return evident[0]
    # What is left looks like 1.030 or 1,030 throughout.
    used = {"." if "." in text else "," for text in texts}
    if len(used) == 1:
        as_decimal = used.pop()
        as_thousands = "," if as_decimal == "." else "."
        # Decimals are either trimmed or written on every number; 1.030 beside 812 is neither.
        if integers and (likely == as_thousands or any(text.endswith("0") for text in texts)):
            return as_thousands
        if likely == as_decimal and not integers:
            return as_decimal
    raise column.error_at(column.for_file("ambiguous_number"), only[".,"])
