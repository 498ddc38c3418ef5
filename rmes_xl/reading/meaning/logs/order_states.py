"""Orders that were cancelled, or are still to be done."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.reading.cells.kinds import progress_of
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.logs.label_checks import says_cancelled
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.meaning.values import BLANK


def _states(draft: Draft, wanted: str) -> list[tuple[Profile, Array]]:
    """Each column of orders' states, and its rows that say `wanted`."""
    columns = [p for p in draft.free if p.named("status") and p.label and p.distinct <= 200]
    return [(p, p.holds(value for value in p.values if progress_of(value) == wanted)) for p in columns]


def _cancelled(draft: Draft) -> list[tuple[Profile, Array]]:
    """By the order's state, or by a column of reasons for cancelling."""
    reasons = [p for p in draft.free if p.named("symptom", "mode") and says_cancelled(p)]
    return _states(draft, "cancelled") + [(p, p.holds(p.values)) for p in reasons]


def undone(draft: Draft) -> Array:
    """Whether each order is cancelled or pending."""
    rows = np.zeros(len(draft.table.rows), dtype=bool)
    for _, said in (*_cancelled(draft), *_states(draft, "pending")[:1]):
        rows |= said
    return rows


def note_cancelled(draft: Draft, counted: Array) -> None:
    """They stay in: the machine may have failed all the same, and "cancelada" can mean paid."""
    for profile, rows in _cancelled(draft):
        if (rows := np.flatnonzero(rows & counted)).size:
            values = ",".join(dict.fromkeys(shown(profile.column.cells[row]) for row in rows.tolist()))
            condition = f"{profile.reference}!={values}" if profile.named("status") else f"{profile.reference}={BLANK}"
            place = profile.column.place(int(rows[0]))
            draft.account.notes.append(Message("cancelled_orders", count=rows.size, place=place, condition=condition))
            return
