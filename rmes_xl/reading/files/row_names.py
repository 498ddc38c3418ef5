"""R numbers its rows in a first column, for which it may write no name at all."""

from __future__ import annotations

import re

from rmes_xl.reading.cells.headers import is_datum
from rmes_xl.reading.files.header import names_a_measure

_QUOTED_NUMBER = re.compile(r'"[^\n]*\n"\d+"')
_BARE_VALUE = re.compile(r"[,;\t ](-?[\d.]+|NA|TRUE|FALSE)([,;\t ]|$)")


def lacks_first_name(rows: list[list[str]], text: str) -> bool:
    """Whether the first row is a header that belongs one column to the right."""
    body = [row for row in rows[1:200] if any(row)]
    if not body or not rows[0] or not all(rows[0]) or any(map(is_datum, rows[0])):
        return False
    names = rows[0]
    if not all(len(row) == len(names) + 1 and row[0].isdecimal() and len(row[0]) < 10 for row in body):
        return False
    numbers = [int(row[0]) for row in body]
    if len(set(numbers)) < len(numbers) or not any(row[-1] for row in body):
        return False
    # R quotes its row numbers as text, and no other number.
    if _QUOTED_NUMBER.match(text) and _BARE_VALUE.search(text.split("\n", 2)[1]):
        return True
    # It may as well be the last column that has no name, so the names must fit better for the move.
    measures = [c for c, name in enumerate(names) if names_a_measure(name)]
    before = sum(is_datum(body[0][c]) for c in measures)
    after = sum(is_datum(body[0][c + 1]) for c in measures)
    if after != before:
        return after > before
    counted = len(numbers) > 1 and numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return counted and (0 in measures or (numbers[0] == 0 and not measures))
