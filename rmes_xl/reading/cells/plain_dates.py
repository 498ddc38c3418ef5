"""Dates in figures alone, as systems export them, read a column at a time. `dates.py` reads all the others."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.labels import number_labels
from rmes_xl.records.orders import EPOCH

_DAY = 86_400.0
_WIDTH = 27  # of the longest, which has microseconds
_ZERO = ord("0")
# A cell's pattern has a 0 for each digit, so that a column holds few of them.
_PATTERN = re.compile(
    rb"(?P<first>0{1,4})([-/.])(?P<second>00?)\2(?P<third>0{1,4})"
    rb"(?:[ T](?P<hour>00?):(?P<minute>00)(?::(?P<seconds>00)(?:\.0+)?)?)?"
)
_YEARS = range(1900, 2200)
# The day on which each month of those years begins, and the one after the last.
_MONTH_STARTS = np.arange("1900-01", "2200-02", dtype="datetime64[M]").astype("datetime64[D]")
_MONTH_STARTS = (_MONTH_STARTS - np.datetime64(EPOCH, "D")).astype(int)


def read_plain_dates(cells: Sequence[object]) -> Array:
    """Rows: seconds from Excel's day 0 if the day comes first, and if the month does. NaN where that is no date."""
    texts = [cell if isinstance(cell, str) and len(cell) <= _WIDTH and cell.isascii() else "" for cell in cells]
    codes = np.array(texts, dtype=f"S{_WIDTH}").view(np.uint8).reshape(-1, _WIDTH)
    digits = codes - np.uint8(_ZERO)  # any other character wraps round to more than 9
    patterns, kinds = _number_patterns((codes - digits * (digits < 10)).view(f"S{_WIDTH}").ravel())
    seconds = np.full((2, len(texts)), np.nan)
    for kind, pattern in enumerate(patterns):
        if match := _PATTERN.fullmatch(pattern):
            rows = np.flatnonzero(kinds == kind)
            seconds[:, rows] = _read_alike(digits[rows], match)
    return seconds


def _number_patterns(patterns: Array) -> tuple[list[bytes], Array]:
    """As `number_labels`, but quicker where most rows repeat the one before."""
    changes = np.ones(patterns.size, dtype=bool)
    changes[1:] = patterns[1:] != patterns[:-1]
    distinct, kinds = number_labels(patterns[changes])
    return distinct, kinds[changes.cumsum() - 1]


def _read_alike(digits: Array, pattern: re.Match[bytes]) -> Array:
    def field(name: str) -> Array:
        value = np.zeros(len(digits), dtype=int)
        for place in range(*pattern.span(name)):
            value = 10 * value + digits[:, place]
        return value

    first, second, third = field("first"), field("second"), field("third")
    if len(pattern["first"]) == 4:
        days = [_days(first, second, third)] * 2
    elif len(pattern["third"]) in (2, 4):
        days = [_days(third, second, first), _days(third, first, second)]
    else:
        return np.full((2, len(digits)), np.nan)
    minute, seconds = field("minute"), field("seconds")
    clock = 3600 * field("hour") + 60 * minute + seconds
    return np.where((minute < 60) & (seconds < 60) & (clock <= _DAY), np.array(days) * _DAY + clock, np.nan)


def _days(year: Array, month: Array, day: Array) -> Array:
    year = year + np.where(year >= 100, 0, np.where(year < 69, 2000, 1900))
    known = (year >= _YEARS.start) & (year < _YEARS.stop) & (month >= 1) & (month <= 12)
    place = np.where(known, 12 * (year - _YEARS.start) + month - 1, 0)
    days = _MONTH_STARTS[place] + day - 1
    return np.where(known & (day >= 1) & (days < _MONTH_STARTS[place + 1]), days, np.nan)
