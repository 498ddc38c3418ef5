"""Rows of an earlier export, left under a shorter one that was pasted over it.

A formula cannot remember what the sheet held, so they are known by the seam that they leave.
"""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.dates import is_date, read_dates
from rmes_xl.reading.cells.numbers import is_number
from rmes_xl.reading.cells.text import is_blank, shown
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.udfs.log_sheet.reading import PastedLog

_SHORTEST = 8  # rows above a seam; fewer may be in order by chance
_SORTED_BY = ("group", "family", "kind", "component")


@lru_cache(maxsize=2)
def leftovers(log: PastedLog) -> Message | None:
    draft = log.draft
    for why, find in (
        ("plant_left_shifted", _shifted),
        ("plant_left_repeated", _repeated),
        ("plant_left_order", _unsorted),
    ):
        if seam := find(draft):
            rows = draft.table.rows
            return Message("plant_leftovers", first=str(rows[seam]), last=str(rows[-1]), why=Message(why))
    return None


def _shifted(draft: Draft) -> int | None:
    """Where two columns or more change to another sort of content for good: one export has a column more."""
    seams = Counter(_change_of_sort(column.cells) for column in draft.table.columns)
    return min((seam for seam, columns in seams.items() if seam and columns > 1), default=None)


def _change_of_sort(cells: Sequence[object]) -> int | None:
    first, last = _sort_of(cells[0]), _sort_of(cells[-1])
    if first == last or "blank" in (first, last):
        return None
    sorts = [_sort_of(cell) for cell in cells]
    seam = sorts.index(last)
    return seam if seam >= _SHORTEST and first not in sorts[seam:] else None


def _sort_of(cell: object) -> str:
    if is_blank(cell):
        return "blank"
    if isinstance(cell, dt.time) or (isinstance(cell, str) and cell[:2].rstrip(":").isdigit() and ":" in cell[:3]):
        return "clock"
    if is_date(cell):
        return "date"
    return "number" if is_number(cell) else "text"


def _repeated(draft: Draft) -> int | None:
    """Where the last rows begin to repeat earlier ones, as when both exports cover the same months."""
    if any(column.cells.count(column.cells[-1]) == 1 for column in draft.table.columns):
        return None
    rows = list(zip(*(column.cells for column in draft.table.columns)))
    first_seen = {row: place for place, row in reversed(list(enumerate(rows)))}
    seam = len(rows)
    while first_seen[rows[seam - 1]] < seam - 1:
        seam -= 1
    # A last row that is entered twice running is a plain duplicate.
    return seam if any(row != rows[seam - 1] for row in rows[seam:]) else None


def _unsorted(draft: Draft) -> int | None:
    """Where an export that is in order of its numbers or dates starts again, once."""
    for keys in _sort_keys(draft):
        known = np.flatnonzero(np.isfinite(keys))
        steps = np.diff(keys[known])
        for against in (steps < 0, steps > 0):
            if against.sum() != 1:
                continue
            seam = int(known[against.argmax() + 1])
            if np.count_nonzero(steps[: against.argmax()]) >= _SHORTEST and not _starts_a_group(draft, seam):
                return seam
    return None


def _sort_keys(draft: Draft) -> list[Array]:
    keys = []
    for profile in draft.columns:
        if profile.named("order") and not profile.repeats and not profile.dated and not profile.named("text", "cost"):
            texts = map(shown, profile.column.cells)
            digits = [text if text.isdecimal() else "".join(filter(str.isdecimal, text)) for text in texts]
            keys.append(np.array([float(number or "nan") for number in digits]))
    if dated := draft.roles.get("failed-at"):
        try:
            keys += read_dates([dated.column], draft.date_order, True)[0]
        except InputError:  # the reading says what is wrong with them
            return keys
    return keys


def _starts_a_group(draft: Draft, seam: int) -> bool:
    """Whether the export is sorted by something else first, such as corrective orders and then planned ones."""
    columns = [draft.roles[role].column.cells for role in _SORTED_BY if role in draft.roles]
    return any(set(cells[:seam]).isdisjoint(cells[seam:]) for cells in columns)
