"""When each row of a log began and ended, from its dates, times of day and downtime."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import BROKEN, DAY, date_readings, read_dates, time_of_day
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.lenient import lenient_numbers
from rmes_xl.reading.meaning.logs.dates import downtime_unit
from rmes_xl.reading.meaning.profiles import is_open
from rmes_xl.reading.options import NONE, SECONDS_IN


@dataclass(frozen=True, eq=False)
class Moments:
    """In seconds; NaN where a cell is blank."""

    begins: Array
    ends: Array | None
    broken: Array

    @property
    def lengths(self) -> Array | None:
        with np.errstate(invalid="ignore"):  # BROKEN is infinite
            return None if self.ends is None else self.ends - self.begins


def observation_limit(text: str | None, flag: str, order: str | None) -> float | None:
    """The moment that `--start` or `--end` names."""
    return None if text is None else float(read_dates([Column(flag, [text])], order)[0][0][0])


def read_log_dates(draft: Draft, columns: list[Column], lenient: bool) -> list[Array]:
    """An earlier report's order of day and month serves only where these dates leave it open."""
    options = draft.options
    try:
        order = None if options.is_remembered("date-order") else options.date_order
        days, draft.date_order = read_dates(columns, order, lenient)
    except InputError as error:
        if not options.date_order or not error.message.key.startswith("ambiguous_dates"):
            raise
        days, draft.date_order = read_dates(columns, options.date_order, lenient)
    return days


def take_durations(draft: Draft) -> None:
    """Hours of repair that were given as the date of the restore are the downtime."""
    profile = draft.roles.get("restored-at")
    if profile is None or not (profile.numeric or profile.clock) or profile.mostly(_is_a_moment):
        return
    # 2:30 may be a time of day, and a spreadsheet gives it as 0.104.
    if profile.clock or "downtime" in draft.roles or not (profile.numbers >= 1).any():
        raise InputError("restores_are_no_dates", column=profile.name)
    draft.roles["downtime"] = draft.roles.pop("restored-at")
    draft.options = draft.options.given("restored-at", NONE).given("downtime", profile.reference)
    draft.account.notes.append(Message("restores_are_durations", column=profile.name))


def _is_a_moment(cell: object) -> bool:
    return time_of_day(cell) is None and any(np.isfinite(reading or np.nan) for reading in date_readings(cell))


def read_moments(draft: Draft) -> Moments:
    roles = draft.roles
    dates = [roles[role].column for role in ("failed-at", "restored-at") if role in roles]
    days = read_log_dates(draft, dates, lenient=True)
    # An NA or a dash is a blank. `without_placeholders` would look for them in every row of a long log.
    for column, seconds in zip(dates, days):
        unread = np.flatnonzero(seconds == BROKEN).tolist()
        seconds[[row for row in unread if is_open(column.cells[row])]] = np.nan
    if draft.date_order:
        draft.account.facts.append(Message(f"read_{draft.date_order}"))
    with np.errstate(invalid="ignore"):  # BROKEN is infinite
        clock = _clock(roles["failed-at-clock"].column.cells) if "failed-at-clock" in roles else None
        begins = days[0] if clock is None else _at(days[0], clock)
        ends = _ends(draft, days, begins, clock)
        if ends is not None:
            # A shift that ends at 13:59:59 touches the one that begins at 14:00.
            whole = np.ceil(ends / 1800) * 1800
            near = np.flatnonzero((whole - ends <= 60) & (ends > begins))
            touching = near[_begins_then(draft, begins, near, whole[near])]
            ends[touching] = whole[touching]
    broken = np.isinf(begins) if ends is None else np.isinf(begins) | np.isinf(ends)
    return Moments(begins, ends, broken)


def _at(days: Array, clock: Array) -> Array:
    """Those days at that time. Where it is blank, the date keeps its own."""
    midnight = np.where(np.isfinite(days), days - days % DAY, days)
    return np.where(np.isnan(clock), days, midnight + clock)


def _ends(draft: Draft, days: list[Array], begins: Array, start_clock: Array | None) -> Array | None:
    roles = draft.roles
    clocks = roles["restored-at-clock"].column.cells if "restored-at-clock" in roles else None
    if len(days) == 2:
        ends = days[1] if clocks is None else _at(days[1], _clock(clocks))
        # A restore with no time of day, on the day of its failure, is not before it.
        return np.where((ends % DAY == 0) & (ends == begins - begins % DAY), begins, ends)
    if clocks is None and "downtime" in roles:
        return begins + _downtime(draft)
    clocks = clocks or roles.get("failed-at-clock", roles["failed-at"]).span_ends
    if clocks is None:
        return None
    clock = _clock(clocks)
    ends = np.where(np.isnan(clock), np.nan, _at(days[0], clock))
    if start_clock is not None:  # with no hour of its start, it did not stand still since midnight
        ends = np.where(np.isnan(start_clock) & np.isfinite(ends), begins, ends)
    return ends + DAY * (ends < begins)  # past midnight


def _begins_then(draft: Draft, begins: Array, rows: Array, moments: Array) -> Array:
    """For each of `rows`, whether another row of the same asset begins at its moment."""
    found = np.isin(moments, begins)
    if (asset := draft.roles.get("group")) and found.any():
        names = asset.column.cells
        starts = {(names[row], begins[row]) for row in np.flatnonzero(np.isin(begins, moments[found])).tolist()}
        found[found] = [(names[row], moment) in starts for row, moment in zip(rows[found], moments[found])]
    return found


def _clock(cells: Sequence[object]) -> Array:
    seconds = {cell: np.nan if is_open(cell) else time_of_day(cell) for cell in set(cells)}
    return np.array([BROKEN if seconds[cell] is None else seconds[cell] for cell in cells])


def _downtime(draft: Draft) -> Array:
    profile = draft.roles["downtime"]
    unit = draft.options.downtime_unit or downtime_unit(profile)
    if unit not in SECONDS_IN:
        draft.account.notes.append(Message("downtime_in_hours", column=profile.name))
    return lenient_numbers(draft.table, profile.column) * SECONDS_IN.get(unit, SECONDS_IN["h"])
