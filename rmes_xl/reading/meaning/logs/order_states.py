"""Orders that were cancelled, or are still to be done."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.reading.cells.kinds import progress_of
from rmes_xl.reading.cells.text import shown, tokens
from rmes_xl.reading.cells.vocabulary import index
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.logs.label_checks import says_cancelled
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.meaning.values import BLANK

_A_HABIT = 0.8  # of the orders


def _state_columns(draft: Draft) -> list[Profile]:
    return [p for p in draft.free if p.named("status") and p.label and p.distinct <= 200]


def _states(draft: Draft, wanted: str) -> list[tuple[Profile, Array]]:
    """Each column of orders' states, and its rows that say `wanted`."""
    columns = _state_columns(draft)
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


def still_open(draft: Draft, sound: Array) -> Array | None:
    """Whether each sound order is known not to be closed. None where no column gives their states."""
    if not (columns := _state_columns(draft)):
        return None
    states = [(p, {value: _stage(value) for value in p.values}) for p in columns]

    def rows_at(stage: str) -> Array:
        said = [p.holds(value for value in stages if stages[value] == stage) for p, stages in states]
        return np.any(said, axis=0)[sound]

    opened, confirmed, closed = rows_at("open"), rows_at("confirmed"), rows_at("closed")
    # Some sites confirm the work and never close the order. Theirs is a whole history all the same.
    if confirmed.mean() >= _A_HABIT:
        return opened & ~confirmed & ~closed
    return (opened | confirmed) & ~closed


def _stage(state: str) -> str | None:
    """`closed`, `open`, or `confirmed` for an open order whose hours have been booked."""
    meanings = [set(index("progress").get(word, ())) for word in tokens(state)]
    if any(said & {"done", "cancelled"} and "confirmed" not in said for said in meanings):
        return "closed"
    if not any("open" in said for said in meanings):
        return "closed" if progress_of(state) == "done" else None
    return "confirmed" if any("confirmed" in said for said in meanings) else "open"


def note_cancelled(draft: Draft, counted: Array) -> None:
    """They stay in: the machine may have failed all the same, and "cancelada" can mean paid."""
    for profile, rows in _cancelled(draft):
        if (rows := np.flatnonzero(rows & counted)).size:
            values = ",".join(dict.fromkeys(shown(profile.column.cells[row]) for row in rows.tolist()))
            condition = f"{profile.reference}!={values}" if profile.named("status") else f"{profile.reference}={BLANK}"
            place = profile.column.place(int(rows[0]))
            draft.account.notes.append(Message("cancelled_orders", count=rows.size, place=place, condition=condition))
            return
