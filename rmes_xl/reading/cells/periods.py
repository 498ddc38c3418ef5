"""The labels of a Nevada chart as numbers of periods, counted from the first shipment."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rmes_xl.names import name_key
from rmes_xl.reading.cells.dates import DAY, EPOCH, date_readings, is_date, month_number
from rmes_xl.reading.cells.text import shown, tokens

_NUMBERED = re.compile(r"(\D+?)(\d+)")


class Periods(NamedTuple):
    """The period of each row and of each column. That of the first shipment is 0."""

    rows: list[int]
    columns: list[int]


def read_periods(rows: Sequence[object], columns: Sequence[object]) -> Periods | None:
    """None unless both sets of labels lie on one calendar. Of several readings, that with the fewest gaps wins."""
    found = []
    for marks in _readings([*rows, *columns], len(rows)):
        if periods := _counted(marks[: len(rows)], marks[len(rows) :]):
            found.append(periods)
    if found:
        return min(found, key=lambda periods: max(periods.rows + periods.columns) - min(0, *periods.columns))
    return _matched(rows, columns)


def _readings(labels: Sequence[object], rows: int) -> Iterator[list[int]]:
    """Each way to put all the labels on one scale: of days, of months, or of their own numbers."""
    if all(map(is_date, labels)):
        for seconds in zip(*map(date_readings, labels)):
            days = [int(moment // DAY) for moment in seconds if moment is not None and math.isfinite(moment)]
            if len(days) == len(labels) and min(days) >= 0:
                dates = [EPOCH + dt.timedelta(days=day) for day in days]
                yield days
                yield [12 * date.year + date.month for date in dates]
    texts = list(map(shown, labels))
    dated = [month for month in map(_month_and_year, texts) if month is not None]
    if len(dated) == len(labels):
        yield dated
    named = [month for month in map(month_number, texts) if month is not None]
    if len(named) == len(labels):
        shipped, returned = _through_years(named[:rows]), _through_years(named[rows:])
        # Returns start soon after the first shipment, but a calendar year's columns may start well before it.
        start = min(shipped) + (min(returned) - min(shipped) + 9) % 12 - 9
        yield shipped + [month - min(returned) + start for month in returned]
    numbered = [match for text in texts if (match := _NUMBERED.fullmatch(text))]  # "Week 7"
    if len(numbered) == len(labels) and len({name_key(match[1]) for match in numbered}) == 1:
        numbers = [int(match[2]) for match in numbered]
        in_order = all(part == sorted(part) for part in (numbers[:rows], numbers[rows:]))
        if in_order and abs(numbers[rows] - numbers[0]) <= 1:  # otherwise a new year may have restarted them
            yield numbers


def _month_and_year(text: str) -> int | None:
    """The months since year 0, of "Jun-25", "junio de 2025" or "2025-06"."""
    words = [word for word in tokens(text) if word != "de"]
    if len(words) != 2:
        return None
    for month, year in (words, words[::-1]):
        if not year.isdigit():
            continue
        if month.isdigit() and len(year) == 4 and 1 <= int(month) <= 12:
            return 12 * int(year) + int(month)
        if (number := month_number(month)) and len(year) in (2, 4):
            return 12 * (2000 + int(year) % 100) + number
    return None


def _through_years(months: list[int]) -> list[int]:
    """Each month is taken in the year that puts it nearest to the one before."""
    counted = months[:1]
    for before, month in pairwise(months):
        counted.append(counted[-1] + (month - before + 5) % 12 - 5)
    return counted


def _counted(rows: list[int], columns: list[int]) -> Periods | None:
    """The length of a period is the gap between the nearest columns, and every label must start one."""
    first = min(rows)
    step = math.gcd(*(mark - first for mark in rows + columns))
    gaps = [later - earlier for earlier, later in pairwise(sorted(columns))]
    if not step or min(gaps, default=step) != step:
        return None
    return Periods([(mark - first) // step for mark in rows], [(mark - first) // step for mark in columns])


def _matched(rows: Sequence[object], columns: Sequence[object]) -> Periods | None:
    """Labels of any other kind still tell when the columns start with the rows' own periods."""
    shipped, returned = ([name_key(shown(label)) for label in labels] for labels in (rows, columns))
    for first in (0, 1):
        shared = list(zip(shipped[first:], returned))
        if shared and all(row and row == column for row, column in shared):
            return Periods(list(range(len(rows))), list(range(first, first + len(columns))))
    return None
