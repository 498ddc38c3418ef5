"""When each row of a log began and ended, from its dates, times of day and downtime."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.life.fleet import number_labels
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import BROKEN, DAY, read_dates, time_of_day
from rmes_xl.reading.cells.numbers import is_number
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.log_dates import downtime_unit
from rmes_xl.reading.meaning.profiles import is_open
from rmes_xl.reading.options import SECONDS_IN
from rmes_xl.reading.questions import ask_option


@dataclass(frozen=True, eq=False)
class Moments:
    """In seconds; NaN where a cell is blank. `order` is that of day and month, if any date needed one."""

    begins: Array
    ends: Array | None
    broken: Array
    order: str | None


def observation_limit(text: str | None, flag: str, order: str | None) -> float | None:
    """The moment that `--start` or `--end` names."""
    return None if text is None else float(read_dates([Column(flag, [text])], order)[0][0][0])


def without_placeholders(column: Column) -> Column:
    """With a blank for each NA, dash or 00.00.0000."""
    # Of texts that start with a digit, only a date of zeros is one. This spares a look at each date of a long log.
    suspects = {cell for cell in column.cells if not (isinstance(cell, str) and "01" <= cell < ":")}
    marks = {cell for cell in suspects if cell is not None and is_open(cell)}
    return replace(column, cells=[None if cell in marks else cell for cell in column.cells]) if marks else column


def read_moments(draft: Draft) -> Moments:
    roles = draft.roles
    dates = [without_placeholders(roles[role].column) for role in ("failed-at", "restored-at") if role in roles]
    days, order = read_dates(dates, draft.options.date_order, lenient=True)
    if order:
        draft.account.facts.append(Message(f"read_{order}"))
    ends = None
    with np.errstate(invalid="ignore"):  # BROKEN is infinite
        begins = days[0] + np.nan_to_num(_clock(draft, "failed-at-clock"), posinf=BROKEN)
        end_clock = _clock(draft, "restored-at-clock")
        if len(days) == 2:
            ends = days[1] + np.nan_to_num(end_clock, posinf=BROKEN)
            # A restore with no time of day, on the day of its failure, is not before it.
            ends = np.where((ends % DAY == 0) & (ends == begins - begins % DAY), begins, ends)
        elif "restored-at-clock" in roles:
            ends = days[0] + end_clock
            ends += DAY * (ends < begins)  # past midnight
        elif "downtime" in roles:
            ends = begins + _downtime(draft)
        if ends is not None:
            # A shift that ends at 13:59:59 touches the one that begins at 14:00.
            whole = np.ceil(ends / 1800) * 1800
            near = np.flatnonzero((whole - ends <= 60) & (ends > begins))
            touching = near[_begins_then(draft, begins, near, whole[near])]
            ends[touching] = whole[touching]
    broken = np.isinf(begins) if ends is None else np.isinf(begins) | np.isinf(ends)
    return Moments(begins, ends, broken, order)


def _begins_then(draft: Draft, begins: Array, rows: Array, moments: Array) -> Array:
    """For each of `rows`, whether another row of the same asset begins at its moment."""
    found = np.isin(moments, begins)
    if (asset := draft.roles.get("group")) and found.any():
        names = asset.column.cells
        starts = {(names[row], begins[row]) for row in np.flatnonzero(np.isin(begins, moments[found])).tolist()}
        found[found] = [(names[row], moment) in starts for row, moment in zip(rows[found], moments[found])]
    return found


def _clock(draft: Draft, role: str) -> Array:
    if role not in draft.roles:
        return np.full(len(draft.table.rows), np.nan)
    cells = draft.roles[role].column.cells
    seconds = {cell: np.nan if is_open(cell) else time_of_day(cell) for cell in set(cells)}
    return np.array([BROKEN if seconds[cell] is None else seconds[cell] for cell in cells])


def lenient_numbers(draft: Draft, column: Column) -> Array:
    """NaN for a blank, and BROKEN for what is no number."""
    column = without_placeholders(column)
    typos = {cell for cell in set(column.cells) if cell is not None and not is_number(cell)}
    values = draft.table.numbers(replace(column, cells=[None if cell in typos else cell for cell in column.cells]))
    values[[cell in typos for cell in column.cells]] = BROKEN
    return values


def _downtime(draft: Draft) -> Array:
    profile = draft.roles["downtime"]
    unit = draft.options.downtime_unit or downtime_unit(profile)
    if unit not in SECONDS_IN:
        draft.account.notes.append(Message("downtime_in_hours", column=profile.name))
    return lenient_numbers(draft, profile.column) * SECONDS_IN.get(unit, SECONDS_IN["h"])


def doubt_long_stoppages(draft: Draft, moments: Moments, failed: Array) -> None:
    """An order that stays open for weeks is no stoppage, and would swallow the failures that follow it."""
    if moments.ends is None or draft.asked("group") or "restored-at" in draft.options.columns:
        return
    asset = draft.roles.get("group")
    names = number_labels(map(str, asset.column.cells))[1] if asset else 0 * failed
    rows = np.flatnonzero(failed & np.isfinite(moments.begins) & np.isfinite(moments.ends))
    rows = rows[np.lexsort((moments.begins[rows], names[rows]))]
    begins, ends, same = moments.begins[rows], moments.ends[rows], np.diff(names[rows]) == 0
    swallowed = int((same & (begins[1:] - begins[:-1] >= DAY) & (begins[1:] < ends[:-1])).sum())
    if swallowed < max(3, 0.2 * same.sum()):
        return
    if (downtime := draft.roles.get("downtime")) is not None:
        if not draft.options.downtime_unit and not downtime_unit(downtime):
            doubt = Message("downtime_doubt", column=downtime.name)
            draft.questions.append(ask_option("downtime-unit", doubt, h="in_hours", min="in_minutes", s="in_seconds"))
    elif "restored-at" in draft.roles:
        end = draft.roles["restored-at"]
        draft.ask("restored-at", Message("restore_doubt", column=end.name, count=swallowed), [end], or_none=True)
