"""The check that a component or a mode names something: it is no amount, no flag, and no reason for cancelling."""

from __future__ import annotations

import numpy as np

from rmes_xl.errors import Message
from rmes_xl.reading.cells.kinds import progress_of
from rmes_xl.reading.cells.status import meaning
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.meaning.draft import Draft, role_name
from rmes_xl.reading.meaning.profiles import Profile


def check_labels(draft: Draft) -> None:
    """A column that fails is never guessed, so only the user's choice is left to warn of."""
    for role in ("component", "mode"):
        if role in draft.roles and (fault := fault_as_a_label(draft, draft.roles[role])):
            draft.warn(Message("no_label", column=draft.roles[role].name, role=role_name(role), fault=fault))


def fault_as_a_label(draft: Draft, profile: Profile) -> Message | None:
    if _holds_amounts(profile):
        return Message("holds_amounts")
    if profile.distinct == 2 and any(_is_a_mark(value) for value in profile.values):
        return Message("holds_a_flag", values=profile.values[:2])
    if says_cancelled(profile) or any(_filled_only_if_undone(profile, state) for state in draft.columns):
        return Message("holds_cancellations")
    if _is_blank_on_failures(draft, profile):
        return Message("holds_no_failure")
    return None


def _holds_amounts(profile: Profile) -> bool:
    """Numbers may be codes. Those are whole, never 0, and either few and small or all of one length."""
    if not profile.numeric or (profile.whole and profile.named("index")):
        return False
    numbers = profile.numbers[np.isfinite(profile.numbers)]
    if not profile.whole or profile.named("cost", "scheduled", "count") or not numbers.all():
        return True
    one_length = len({len(shown(cell)) for cell in profile.sample}) == 1
    return not one_length and numbers.max() > 3 * profile.distinct


def _is_blank_on_failures(draft: Draft, profile: Profile) -> bool:
    if not draft.kinds or None in draft.kinds.values():
        return False
    kind = draft.roles["kind"]
    on_failures = [key for key, cell in zip(profile.keys, kind.cells) if draft.kinds[kind.value_of[cell]] == "failure"]
    return len(on_failures) >= 20 and not any(on_failures)


def _is_a_mark(value: str) -> bool:
    """A lone letter or figure may be a code, as of parts A and C, or 1 and 2."""
    return len(value) > 1 and meaning(value) in ("yes", "no", "suspension")


def says_cancelled(profile: Profile) -> bool:
    """Whether it is blank on many rows, and speaks of cancelling on the others."""
    if not profile.label or profile.filled > 0.9:
        return False
    in_header = any(word.startswith(("cancel", "anula")) for word in profile.words)
    return in_header or profile.mostly(lambda cell: progress_of(shown(cell)) == "cancelled")


def _filled_only_if_undone(profile: Profile, state: Profile) -> bool:
    if state is profile or not state.named("status") or not 0 < profile.filled < 0.9:
        return False
    beside = {shown(cell) for cell, key in zip(state.cells, profile.keys) if key}
    return all(progress_of(value) == "cancelled" for value in beside)
