"""From when to when a log is observed."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.reading.cells.dates import DAY
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.logs.moments import Moments, observation_limit
from rmes_xl.reading.meaning.remembered import forget


def observation(draft: Draft, moments: Moments, sound: Array) -> tuple[float | None, float | None]:
    """Its start, or None for each asset's first failure; and its end, or None for each asset's last row."""
    begins = moments.begins[sound]
    last = float((begins if moments.ends is None else np.fmax(begins, moments.ends[sound])).max())
    start = observation_limit(draft.options.start, "--start", draft.date_order)
    end = None if draft.options.own_ends else observation_limit(draft.options.end, "--end", draft.date_order)
    first = float(begins.min(where=begins >= (start or -np.inf), initial=last))
    if period := draft.options.earlier.period:
        # They belonged to the earlier export: its end would cut off the new rows, and its start add months unseen.
        if start is not None and draft.options.is_remembered("start") and start < period[1] and first > period[0] + DAY:
            forget(draft, "start")
            start, first = None, float(begins.min())
        if end is not None and draft.options.is_remembered("end") and begins.max() > max(end, period[1]):
            forget(draft, "end")
    draft.period = first, last
    _note_stray_dates(draft, moments.begins, sound)
    return start, last if draft.options.end is None else end


def _note_stray_dates(draft: Draft, at: Array, sound: Array) -> None:
    """A mistyped year at either end would stretch every asset's history."""
    rows = np.flatnonzero(sound)[at[sound].argsort()]
    for edge, inner, far in (rows[[-1, -2, 0]], rows[[0, 1, -1]]) if rows.size > 5 else ():
        if abs(at[edge] - at[inner]) > max(abs(at[inner] - at[far]), 300 * DAY):
            draft.account.notes.append(Message("stray_date", place=draft.roles["failed-at"].column.place(int(edge))))
