"""From when to when a log is observed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.reading.cells.dates import DAY
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.logs.moments import Moments, observation_limit
from rmes_xl.reading.meaning.remembered import forget
from rmes_xl.records.orders import to_datetime
from rmes_xl.records.running import is_long_silence

_FAR = 120 * DAY  # longer than a plant's shutdown
_FEW, _FEW_OF_MANY = 5, 0.02  # strays at one end: so many rows, or this share of a long log
_MOST_STRAYS = 0.05  # of the rows; a short log cannot tell a stray date from a long run
_A_YEAR_OFF = 300 * DAY


@dataclass(frozen=True, eq=False)
class Observation:
    """`start` is None for each asset's first failure, and `end` for each asset's last row.

    `strays` marks the rows dated so far from the rest that they are left out.
    """

    start: float | None
    end: float | None
    end_given: bool
    strays: Array

    def excludes(self, moments: Array) -> Array:
        early = moments < (-np.inf if self.start is None else self.start)
        return early | (moments > (np.inf if self.end is None else self.end))


def observation(draft: Draft, moments: Moments, sound: Array, known: tuple[float, float] | None) -> Observation:
    """`known` is the period of another table of the same log, in which no date is stray."""
    early, late = _stray_rows(moments.begins, sound, known)
    start, end = _given_limits(draft, moments.begins[sound & ~early & ~late])
    # A limit that was given says which rows count.
    strays = (early & (start is None)) | (late & (end is None))
    begins = moments.begins[sound & ~strays]
    last = _last_moment(draft, moments, sound & ~strays)
    draft.period = float(begins.min(where=begins >= (start or -np.inf), initial=last)), last
    observed = Observation(start, last if draft.options.end is None else end, end is not None, strays)

    column = draft.roles["failed-at"].column
    if strays.any():
        place = column.place(int(strays.argmax()))
        draft.account.warnings.append(Message("strays_left_out", count=int(strays.sum()), place=place))
    doubted = (early | late | _lone_dates(moments.begins, sound)) & ~strays & ~observed.excludes(moments.begins)
    for row in np.flatnonzero(doubted)[:2].tolist():
        draft.account.notes.append(Message("stray_date", place=column.place(row)))
    return observed


def _given_limits(draft: Draft, begins: Array) -> tuple[float | None, float | None]:
    start = observation_limit(draft.options.start, "--start", draft.date_order)
    end = None if draft.options.own_ends else observation_limit(draft.options.end, "--end", draft.date_order)
    if period := draft.options.earlier.period:
        first = begins.min(where=begins >= (start or -np.inf), initial=begins.max())
        # They belonged to the earlier export: its end would cut off the new rows, and its start add months unseen.
        if start is not None and draft.options.is_remembered("start") and start < period[1] and first > period[0] + DAY:
            forget(draft, "start")
            start = None
        if end is not None and draft.options.is_remembered("end") and begins.max() > max(end, period[1]):
            forget(draft, "end")
            end = None
    return start, end


def _stray_rows(at: Array, sound: Array, known: tuple[float, float] | None) -> tuple[Array, Array]:
    """The few rows far before all the others, and the few far after: a mistyped year stretches every history."""
    dates = np.sort(at[sound])
    few = int(min(max(_FEW, _FEW_OF_MANY * dates.size), _MOST_STRAYS * dates.size))
    gaps = np.diff(dates)
    usual = gaps[few : gaps.size - few]
    far = [k for k in np.flatnonzero(gaps >= _FAR).tolist() if is_long_silence(gaps[k], usual)]
    first = max((dates[k + 1] for k in far if k < few), default=dates[0])
    last = min((dates[k] for k in far if k >= gaps.size - few), default=dates[-1])
    if known:
        first, last = min(first, known[0]), max(last, known[1])
    return sound & (at < first), sound & (at > last)


def _lone_dates(at: Array, sound: Array) -> Array:
    """The first or the last row, if it is farther from the next than all the others span."""
    rows, lone = np.flatnonzero(sound)[at[sound].argsort()], np.zeros(sound.size, dtype=bool)
    if rows.size > 5:
        for edge, inner, far in (rows[[-1, -2, 0]], rows[[0, 1, -1]]):
            lone[edge] = abs(at[edge] - at[inner]) > max(abs(at[inner] - at[far]), _A_YEAR_OFF)
    return lone


def _last_moment(draft: Draft, moments: Moments, rows: Array) -> float:
    """The last date of these rows, but for a restore whose year seems mistyped."""
    begins = moments.begins[rows]
    if moments.ends is None:
        return float(begins.max())
    seen = np.fmax(moments.begins, moments.ends)
    stray = rows & (seen > begins.max() + _FAR) & (seen > moments.begins + _A_YEAR_OFF)
    if "restored-at" not in draft.roles or not 0 < stray.sum() <= _MOST_STRAYS * begins.size:
        return float(seen[rows].max())
    place = draft.roles["restored-at"].column.place(int(stray.argmax()))
    draft.account.warnings.append(Message("stray_date", place=place))
    return float(max(begins.max(), seen[rows & ~stray].max()))


def note_limits(draft: Draft, observed: Observation, begins: Array, failed: Array, sound: Array) -> None:
    """Point out the given limits that may not mean what the user thinks."""
    start, end = observed.start, observed.end
    if end is None:
        return
    if observed.end_given and end % DAY == 0:
        later = int((failed & sound & (begins > end) & (begins < end + DAY)).sum())
        if later:
            draft.account.notes.append(Message("later_that_day", count=later, day=f"{to_datetime(end):%Y-%m-%d}"))
    first, last = float(begins[sound].min()), float(begins[sound].max())
    if start is not None and (start > last or end < first):
        days = {"first": f"{to_datetime(first):%Y-%m-%d}", "last": f"{to_datetime(last):%Y-%m-%d}"}
        draft.account.warnings.append(Message("observed_beyond_log", **days))
