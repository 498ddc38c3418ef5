"""Lives written along a row, as textbooks and e-mails give them."""

from __future__ import annotations

from itertools import zip_longest

from rmes_xl.reading.cells.numbers import is_number
from rmes_xl.reading.cells.status import meaning
from rmes_xl.reading.cells.text import is_blank
from rmes_xl.reading.files.header import Row, names_a_measure

_FEWEST = 4  # numbers: fewer may be one row of a table with no header


def lies_across(rows: list[Row]) -> bool:
    """One row of numbers, perhaps after its name, and perhaps over a row of statuses."""
    if len(rows) not in (1, 2):
        return False
    first, *others = ([cell for cell in cells if not is_blank(cell)] for _, cells in rows)
    numbers = first[1:] if names_a_measure(first[0]) else first
    if len(numbers) < _FEWEST or not all(map(is_number, numbers)):
        return False
    return all(meaning(cell) for statuses in others for cell in statuses[1:]) and all(len(row) > 1 for row in others)


def turned_upright(rows: list[Row]) -> list[Row]:
    """Each column as a row, whose number is its place along the line."""
    columns = enumerate(zip_longest(*(cells for _, cells in rows)), 1)
    return [(number, list(cells)) for number, cells in columns if not all(map(is_blank, cells))]
