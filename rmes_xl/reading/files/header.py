"""Where a table starts: told by names that we know, by the shape of the rows, or failing both by the first datum."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import islice

from rmes_xl.errors import InputError
from rmes_xl.reading.cells.dates import is_date
from rmes_xl.reading.cells.headers import is_datum, is_placeholder, senses
from rmes_xl.reading.cells.status import meaning
from rmes_xl.reading.cells.text import is_blank, shown
from rmes_xl.reading.files.units_row import has_unit_of_time, is_symbol, is_units_row

Row = tuple[int, list[object]]  # its number in the file, and its cells

_MEASURES = {"time", "life", "date", "lower", "upper"}
_LOOK_AHEAD = 60
_WIDE = 6  # from so many columns on, one odd name does not spoil a header


@dataclass(frozen=True)
class _Line:
    """A row, and which of its columns hold anything, a number or date, or a name."""

    number: int
    cells: list[object]
    filled: set[int]
    data: set[int]
    names: set[int]


def find_header(rows: list[Row]) -> tuple[int, list[Row]]:
    """The index of the first row of data among these filled rows, and the header's rows."""
    lines = [_line(*row) for row in rows[:_LOOK_AHEAD]]
    top = _choose(lines, _by_names(lines), _by_shape(lines))
    if top is None:
        top, has_header = _by_first_datum(lines)
        if not has_header:
            return top, []
    start = _start_under(lines, top)
    if start == top + 1 and _is_under_names(lines, top):
        top -= 1
    return start, rows[top:start]


def has_known_header(rows: list[list[object]]) -> bool:
    filled = (row for row in rows if not all(map(is_blank, row)))
    return _by_names([_line(0, row) for row in islice(filled, _LOOK_AHEAD)]) is not None


def names_a_measure(cell: object) -> bool:
    return isinstance(cell, str) and bool(senses(cell) & _MEASURES)


def _line(number: int, cells: list[object]) -> _Line:
    filled = {c for c, cell in enumerate(cells) if not is_blank(cell)}
    data = {c for c in filled if is_datum(cells[c])}
    return _Line(number, cells, filled, data, {c for c in filled - data if not is_placeholder(shown(cells[c]))})


def _start_under(lines: list[_Line], top: int) -> int:
    """The first row of data under a header, past any row of units."""
    if top + 1 < len(lines):
        below = lines[top + 1].cells
        if is_units_row(below, lines[top].cells) or (has_unit_of_time(below) and not _recurring(lines, top + 1)):
            return top + 2
    return top + 1


def _is_under_names(lines: list[_Line], top: int) -> bool:
    """Whether what passed for the header is only the units of the row above."""
    if top == 0:
        return False
    above, units = lines[top - 1], lines[top]
    if above.number + 1 != units.number or above.data or not units.filled <= above.names:
        return False
    if not is_units_row(units.cells, above.cells):
        return False
    if len(above.filled) > len(units.filled):
        return True
    if len(units.filled) == 1:  # else a title over a column named "km" would join it
        return shown(units.cells[min(units.filled)])[0] in "(["
    return all(map(is_symbol, units.cells))


def _recurring(lines: list[_Line], k: int) -> int:
    """How many of a row's words are seen again in their own column, as values are and names are not."""
    line = lines[k]
    others = [other for other in lines[k + 1 :] if other.data and other.cells != line.cells]
    return sum(any(c in other.filled and other.cells[c] == line.cells[c] for other in others) for c in line.names)


def _by_names(lines: list[_Line]) -> int | None:
    """The best row that names a time or a date above one."""
    best, found = 0, None
    for k, line in enumerate(lines[:-1]):
        if not all(names_a_measure(line.cells[c]) for c in line.data):
            continue
        if all(is_placeholder(shown(cell)) for cell in line.cells):
            continue
        named = [senses(cell) if isinstance(cell, str) else set() for cell in line.cells]
        start = _start_under(lines, k)
        below = set().union(*(other.data for other in lines[start : start + 3]))
        if not any(c < len(named) and named[c] & (_MEASURES | {"failure"}) for c in below):
            continue
        score = 2 * sum(map(bool, named)) + len(line.filled) + bool(lines[start].data)
        amid_data = k >= 2 and lines[start].data and lines[k - 1].data == lines[k - 2].data == lines[start].data
        if score > best and not amid_data:
            best, found = score, k
    return found


def _by_shape(lines: list[_Line]) -> int | None:
    """The fullest row of names that stands over the columns below it, whatever its language."""
    headers = [k for k in range(len(lines) - 1) if _heads_columns(lines, k)]
    return max(headers, key=lambda k: len(lines[k].names), default=None)


def _heads_columns(lines: list[_Line], k: int) -> bool:
    line = lines[k]
    odd_names = len(line.filled) // 4 if len(line.filled) >= _WIDE else 0  # such as 2024 or P1234
    if len(line.names) < 3 or len(line.data) > odd_names or any(is_date(line.cells[c]) for c in line.data):
        return False
    if not odd_names and any(_is_status_letter(cell) for cell in line.cells):
        return False
    start = _start_under(lines, k)
    below = lines[start : start + 10]
    if not below or not (below[0].data or _recurring(lines, start)) or _recurring(lines, k) > odd_names // 2:
        return False
    used = Counter(c for other in below for c in other.filled)
    usual = {c for c, count in used.items() if count > len(below) / 2}
    if len(usual - line.filled) > max(1, len(usual) // 4):
        return False
    measured = {c for c in used if sum(c in other.data for other in below) > used[c] / 2}
    if k and lines[k - 1].filled >= usual and lines[k - 1].data & measured:  # the data began higher up
        return False
    return len(measured & line.names) > len(measured & line.data)


def _choose(lines: list[_Line], named: int | None, shaped: int | None) -> int | None:
    """Known names win, unless they are words of a row of data, or of a small box above the table."""
    if named is None or shaped is None or named == shaped:
        return shaped if named is None else named
    if shaped < named:
        among_like_rows = lines[named - 1].data and lines[named - 1].filled == lines[named + 1].filled
        return shaped if _recurring(lines, named) or (among_like_rows and len(lines[shaped].names) >= _WIDE) else named
    small_box = shaped - named <= 5 and len(lines[shaped].names) >= 2 * len(lines[named].filled)
    return shaped if small_box else named


def _by_first_datum(lines: list[_Line]) -> tuple[int, bool]:
    """The table's top row, and whether it is a header. Data start at the first row shaped like most others."""
    shapes = Counter(min(line.data) for line in lines if line.data)
    if not shapes:
        raise InputError("no_data")
    usual = shapes.most_common(1)[0][0]
    start = next(k for k, line in enumerate(lines) if usual in line.data)
    if start == 0:
        return 0, False
    if start > 1 and is_units_row(lines[start - 1].cells, lines[start - 2].cells) and not lines[start - 2].data:
        return start - 2, True
    above = lines[start - 1]
    measured = lines[start].data
    if len(measured) > 1 and 0 not in above.filled:  # R and pandas give their row numbers no name
        measured = measured - {0}
    if measured <= above.filled and not above.data:
        name = shown(above.cells[usual if usual in measured else min(measured)])
        if any(map(_is_status_letter, above.cells)) or is_placeholder(name):  # a first row gone wrong: let it be named
            return start - 1, False
        if any(senses(shown(cell)) for cell in above.cells) or len(name.split()) < 4:
            return start - 1, True
    elif start == 1 and above.filled == above.names == lines[start].filled - {0} and usual == 0:
        return 0, True
    return start, False


def _is_status_letter(cell: object) -> bool:
    return len(shown(cell)) == 1 and meaning(cell) is not None
