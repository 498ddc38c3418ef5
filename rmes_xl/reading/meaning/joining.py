"""One role from several columns: a date from its parts, a sum of numbers, or a name of several words."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rmes_xl.errors import InputError
from rmes_xl.reading.cells.dates import month_number, time_of_day
from rmes_xl.reading.cells.headers import is_missing, unit_of
from rmes_xl.reading.cells.text import is_error, shown
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.grouping import filled_down
from rmes_xl.reading.meaning.profiles import Profile

_DATES = ("failed-at", "restored-at", "installed", "removed")
_AMOUNTS = ("time", "count", "entry", "lower", "upper", "downtime", "cost")
_NAMES_IN_ORDER = {"years": 0, "months": 1, "d": 2}


def joined(parts: Sequence[Profile], role: str, table: Table, month_first: bool = False) -> Profile:
    if len(parts) == 1:
        return parts[0]
    if role in _DATES:
        cells = _dates(parts, role, month_first)
    elif role in _AMOUNTS:
        cells = _sums(parts, role, table)
    else:
        columns = [filled_down(part.column, table.account) if role == "group" else part.column for part in parts]
        cells = _names([column.cells for column in columns])
    last = parts[-1]
    name, header = ("+".join(getattr(part.column, key) for part in parts) for key in ("name", "header"))
    column = replace(last.column, name=name, cells=cells, header=header.strip("+"))
    return Profile(last.index, column, parts=tuple(parts), span_ends=last.span_ends)


def _names(columns: Sequence[Sequence[object]]) -> list[object]:
    rows = list(zip(*columns))
    name = {row: " / ".join(shown(c) for c in row if not is_missing(c) and not is_error(c)) for row in set(rows)}
    return [name[row] or None for row in rows]


def _sums(parts: Sequence[Profile], role: str, table: Table) -> list[object]:
    if len({unit_of(part.column.header) for part in parts} - {""}) > 1:
        raise InputError("units_differ", flag=role, names=[part.name for part in parts])
    numbers = np.array([table.numbers(part.column) for part in parts])
    sums = np.where(np.isnan(numbers).all(axis=0), np.nan, np.nansum(numbers, axis=0))
    return [None if math.isnan(total) else total for total in sums.tolist()]


def _dates(parts: Sequence[Profile], role: str, month_first: bool) -> list[object]:
    """As texts, so that a day that does not exist is listed like any other date that cannot be read."""
    if len(parts) == 2 and parts[0].dated:
        days, clocks = [_day(cell) for cell in parts[0].column.cells], parts[1:]
    elif len(parts) in (3, 4):
        year, month, day = (part.column.cells for part in _year_month_day(parts[:3], month_first))
        days, clocks = list(map(_day_from, year, month, day)), parts[3:]
    else:
        raise InputError("not_parts_of_a_date", flag=role, names=[part.name for part in parts])
    if clocks:
        days = [day and f"{day} {_clock(cell)}".strip() for day, cell in zip(days, clocks[0].column.cells)]
    return [day or None for day in days]


def _year_month_day(parts: Sequence[Profile], month_first: bool) -> list[Profile]:
    """By their headers; or else the year first or last, and the month where its values or the user put it."""
    units = [unit_of(part.column.header) for part in parts]
    if set(units) == _NAMES_IN_ORDER.keys():
        return sorted(parts, key=lambda part: _NAMES_IN_ORDER[unit_of(part.column.header)])
    first, second, third = parts
    if first.years:
        return [first, second, third]
    if holds_months(first) and (month_first or not holds_months(second)):
        return [third, first, second]
    return [third, second, first]


def holds_months(profile: Profile) -> bool:
    if profile.whole:
        return bool(np.nanmin(profile.numbers) >= 1 and np.nanmax(profile.numbers) <= 12)
    return profile.mostly(lambda cell: month_number(shown(cell)))


def _day(cell: object) -> str:
    if isinstance(cell, dt.date):
        return f"{cell:%Y-%m-%d}"
    return "" if is_missing(cell) else shown(cell)


def _day_from(*cells: object) -> str:
    if all(map(is_missing, cells)):
        return ""
    year, month, day = (shown(cell).removesuffix(".0") for cell in cells)
    century = "20" if len(year) == 2 else ""
    return f"{century}{year}-{month_number(month) or month}-{day}"


def _clock(cell: object) -> str:
    if is_missing(cell):
        return ""
    if shown(cell).isdigit():  # the hour alone
        return f"{shown(cell)}:00"
    if (seconds := time_of_day(cell)) is None:
        return shown(cell)
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def _holds_days(profile: Profile) -> bool:
    return profile.whole and bool(np.nanmin(profile.numbers) >= 1 and np.nanmax(profile.numbers) <= 31)


def calendar_columns(profiles: Sequence[Profile]) -> list[Profile]:
    """A year, a month and a day: as many of them, in that order, as are named so, or all three side by side."""
    found = []
    for unit, fits in {"years": lambda profile: profile.years, "months": holds_months, "d": _holds_days}.items():
        named = [p for p in profiles if p.named("calendar") and unit_of(p.column.header) == unit and fits(p)]
        if not named:
            break
        found.append(named[0])
    for first, month, last in zip(profiles, profiles[1:], profiles[2:]) if len(found) < 3 else ():
        for year, day in ((first, last), (last, first)):
            if year.years and holds_months(month) and _holds_days(day) and day.distinct > 12:
                return [year, month, day]
    return found
