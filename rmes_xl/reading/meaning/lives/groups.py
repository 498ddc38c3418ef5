"""The groups of a list of times, and the signs that they are machines with a history each."""

from __future__ import annotations

from itertools import pairwise

from rmes_xl.names import fold
from rmes_xl.reading.cells.status import limit_of, meaning
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.profiles import Profile


def find_group(draft: Draft) -> None:
    status = draft.roles.get("status")
    histories = status is not None and has_end_rows(status)

    def weight(profile: Profile) -> float:
        named = profile.named
        if not profile.sample or profile.dated:
            return 0.0
        if histories and status is not None and _ends_once(profile, status):
            return 4.0 + named("asset", "machine")
        # In a list of lives, a column that never repeats names the units and not their groups.
        if not profile.repeats and fold(profile.column.header) not in ("group", "grupo") and len(profile.keys) > 1:
            return 0.0
        if named("asset") and not named("kind", "status"):
            return 3.0
        if named("asset", "machine", "group") or "location" in profile.words or "ubicacion" in profile.words:
            return 2.0 * (profile.label and not named("time", "count"))
        return float(not profile.column.header and not profile.numeric)

    draft.take("group", weight)
    if "group" not in draft.roles and draft.is_open("group") and status is not None and "time" in draft.roles:
        draft.take("group", lambda p: float(p.named("index") and rises_to_an_end(p, draft.roles["time"], status)))


def has_end_rows(status: Profile) -> bool:
    """Histories as system, time, event: a word such as End closes each one."""
    said = {limit_of(value) or meaning(value) for value in status.values}
    return "end" in said and said <= {"end", "repair", "failure"}


def _ends_once(profile: Profile, status: Profile) -> bool:
    ended = [key for key, cell in zip(profile.keys, status.cells) if limit_of(cell) == "end"]
    return profile.label and len(ended) == len(set(ended)) >= 0.9 * profile.distinct


def rises_to_an_end(group: Profile, time: Profile, status: Profile) -> bool:
    """Whether each of several groups has rising times with one status, closed by one row with another."""
    histories: dict[str, list[tuple[float, str]]] = {}
    for name, age, state in zip(group.keys, time.numbers.tolist(), status.keys):
        histories.setdefault(name, []).append((age, state))
    steps = [(a, b) for rows in histories.values() for a, b in pairwise(rows)]
    last, before = {rows[-1][1] for rows in histories.values()}, {a[1] for a, _ in steps}
    rising = len(steps) >= 6 and all(a[0] <= b[0] for a, b in steps)
    return len(histories) >= 3 and rising and len(last) == 1 and not last & before
