"""Tables that have dates and assets, and are no log of failures."""

from __future__ import annotations

from rmes_xl.errors import InputError, Message
from rmes_xl.names import fold
from rmes_xl.reading.cells.kinds import progress_of, said_by
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.cells.vocabulary import listed
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.logs.order_kinds import Kinds


def refuse_a_schedule(draft: Draft, kinds: Kinds) -> None:
    """A list of work to be done is refused, unless the user has said that it is a log, or which rows failed."""
    if kinds and not {"failure", None} & set(kinds.values()):
        raise InputError("only_planned_work", column=draft.roles["kind"].name)
    options = draft.options
    told = options.layout or draft.is_given("failed-at") or options.failure_kinds is not None
    if not told and (sign := _sign_of_a_plan(draft, kinds)):
        raise InputError(sign.key, **sign.facts)


def _sign_of_a_plan(draft: Draft, kinds: Kinds) -> Message | None:
    start = draft.roles["failed-at"]
    if start.named("failure", "stoppage"):
        return None
    for state in (p for p in draft.free if p.named("status") and p.label and p.filled > 0.9):
        if len(state.keys) > 2 and all(progress_of(value) == "pending" for value in state.values):
            return Message("a_backlog", column=state.name)
    if "mode" in draft.roles or any("failure" in said_by(value) for value in kinds):
        return None
    for profile in draft.free:
        periods = profile.mostly(lambda cell: fold(shown(cell)).startswith(listed("words", "periods")))
        if profile.filled > 0.8 and not profile.dated and (profile.named("periodic") or periods):
            return Message("a_schedule", column=profile.name)
    return Message("only_planned_dates", column=start.name) if start.named("scheduled") else None


def refuse_tallies(draft: Draft) -> None:
    """A table of failures per month."""
    for profile in draft.free if draft.is_open("count") else ():
        if not profile.named("failure") or not profile.senses <= {"failure", "count", "index"} or not profile.whole:
            continue
        if set(profile.words) & {"code", "codigo", "cod", "id"}:
            continue
        if (profile.repeats and "0" in profile.values) or (profile.named("count") and profile.values != ["1"]):
            raise InputError("failures_tallied", column=profile.name)
