"""Which of a log's dates is the failure and which the restore, with their times of day or the downtime."""

from __future__ import annotations

import datetime as dt

import numpy as np

from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.dates import DAY, time_of_day
from rmes_xl.reading.cells.headers import unit_of
from rmes_xl.reading.cells.text import shown, tokens
from rmes_xl.reading.cells.vocabulary import listed
from rmes_xl.reading.meaning.draft import Draft, role_name
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.options import SECONDS_IN

_OUTRIGHT = 6.0  # the weight of a header that names the failure itself
_PLANNED = 0.5
_QUALIFIERS = frozenset({"failure", "stoppage", "reported", "actual", "scheduled", "basic", "begins", "ends"})


def _is_an_end(profile: Profile) -> bool:
    if profile.named("begins"):
        return False
    # "Stop" ends a span beside "start", and begins one beside "restart".
    return profile.named("ends", "removed") or profile.words in (["stop"], ["stop", "time"])


def _start_weight(profile: Profile) -> float:
    named = profile.named
    if not profile.dated or named("installed"):
        return 0.0
    if named("changed") and not named("begins"):
        return 0.25
    if named("scheduled"):
        return _PLANNED
    if named("ends"):
        weight = 3.0 if named("begins") else 2.0 - 0.25 * named("closed", "basic")
    elif named("failure") or (named("stoppage") and not _is_an_end(profile)):
        weight = _OUTRIGHT + named("failure") - 1.5 * (named("reported") and not named("begins"))
    elif named("begins") and not named("basic"):
        weight = 4.5
    else:
        weight = 3.5 if named("basic") or _is_an_end(profile) else 4.0
    return weight - 1.75 * (profile.distinct == 1 and len(profile.keys) > 3)


def _lag(draft: Draft, first: Profile, second: Profile) -> np.ndarray:
    """How much later `second` is, in the rows that have both. A date with no time counts as the whole day."""
    a, b = draft.moments(first), draft.moments(second)
    both = np.isfinite(a) & np.isfinite(b)
    a, b = a[both], b[both]
    if not (a % DAY).any() or not (b % DAY).any():
        a, b = a - a % DAY, b - b % DAY
    return b - a


def _share(rows: np.ndarray) -> float:
    return float(rows.mean()) if rows.size else 0.0


def find_dates(draft: Draft) -> None:
    clocks = clock_owners(draft)
    start = draft.roles.get("failed-at") or _find_start(draft)
    if draft.is_open("restored-at") and "downtime" not in draft.roles:
        _find_end(draft, start)
    for role in ("failed-at", "restored-at"):
        own = [clock for clock, date in clocks.items() if date is draft.roles.get(role) and clock in draft.free]
        if own and draft.is_open(f"{role}-clock"):
            # Several may stand beside one date: that of a call, filled now and then, is not that of the work.
            draft.roles[f"{role}-clock"] = min(own, key=lambda clock: (_is_an_end(clock), clock.filled < 0.5))
    _find_unnamed_clock(draft, start)
    if "restored-at" in draft.roles or draft.is_given("restored-at"):
        return
    if "failed-at-clock" in draft.roles and "downtime" not in draft.roles:  # one date, from one hour to another
        draft.take("restored-at-clock", lambda p: float(clocks.get(p) is start and _is_an_end(p)))
    if "restored-at-clock" not in draft.roles:
        draft.take("downtime", lambda p: 0.0 if p in clocks else downtime_weight(p, start))
    hours_only = "failed-at-clock" in draft.roles and "downtime" not in draft.roles
    if hours_only and draft.is_open("restored-at-clock") and (unnamed := _unnamed_clocks(draft)):
        draft.ask("restored-at-clock", Message("maybe_column", role=role_name("restored-at-clock")), unnamed)


def _unnamed_clocks(draft: Draft) -> list[Profile]:
    """Times of day under a header that means nothing to us. Durations are mostly shorter than the morning is late."""

    def is_late(cell: object) -> bool:
        return (time_of_day(cell) or 0.0) >= DAY / 4

    return [p for p in draft.free if not p.senses and p.clock and p.filled > 0.5 and p.mostly(is_late)]


def _find_unnamed_clock(draft: Draft, start: Profile) -> None:
    role = "failed-at-clock"
    if draft.is_given(role) or draft.options.is_remembered(role) or np.nan_to_num(draft.moments(start) % DAY).any():
        return
    if (role in draft.roles and draft.roles[role].filled > 0.5) or not (unnamed := _unnamed_clocks(draft)):
        return
    if len(unnamed) == 1:
        draft.roles[role] = unnamed[0]
    else:
        draft.ask(role, Message("ambiguous_columns", role=role_name(role)), unnamed)


def _find_start(draft: Draft) -> Profile:
    ranked = draft.ranked(_start_weight)
    if not ranked or not draft.is_open("failed-at"):
        raise InputError("no_times", names=[p.name for p in draft.profiles])
    most, best = ranked[0]
    rivals, has_end = [], any(p.dated and _is_an_end(p) for p in draft.free)
    for weight, other in ranked[1:]:
        lag = _lag(draft, best, other)
        if best.filled < 0.5 * other.filled and weight > _PLANNED:
            rivals.append(other)  # most rows would be lost
        elif most - weight >= 1.25 or (most >= _OUTRIGHT and most > weight) or not lag.any():
            continue
        elif _share(lag >= 0) > 0.9 and (most > weight or _is_an_end(other) or not has_end):
            continue  # written up or finished afterwards
        elif most == weight or _share(np.abs(lag) >= DAY) > 0.1:
            rivals.append(other)
    draft.roles["failed-at"] = best
    if rivals:
        draft.ask("failed-at", Message("ambiguous_columns", role=role_name("failed-at")), [best, *rivals])
    return best


def _find_end(draft: Draft, start: Profile) -> None:
    def follows(profile: Profile) -> bool:
        lag = _lag(draft, start, profile)
        return profile.dated and (_share(lag >= 0) >= 0.5 or (not lag.size and bool(profile.sample)))

    def weight(profile: Profile) -> float:
        named = profile.named
        if not _is_an_end(profile) or named("scheduled", "changed") or not follows(profile):
            return 0.0
        if (named("failure", "stoppage") and named("ends")) or profile.words[-1:] == start.words[-1:] == ["service"]:
            return 6.0
        if named("closed") and any(downtime_weight(p, start) >= 2 and p.filled > 0.9 for p in draft.free):
            return 0.0  # the paperwork may end weeks after the stoppage
        return 2.0 if named("closed") or (named("basic") and not start.named("basic")) else 4.0

    if draft.settle("restored-at", weight, alike=lambda a, b: not _lag(draft, a, b).any()):
        return
    # A later date of unknown meaning is the restore, or else the day on which the row was written.
    known = ("scheduled", "changed", "installed", "reported", "begins", "basic", "failure")
    later = [p for p in draft.free if p.dated and not p.named(*known) and p.distinct > 1 and follows(p)]
    later = [p for p in later if _lag(draft, start, p).any()]
    if later and not draft.asked("failed-at") and not any(downtime_weight(p, start) for p in draft.free):
        draft.ask("restored-at", Message("maybe_column", role=role_name("restored-at")), later)


def downtime_unit(profile: Profile) -> str:
    """A key of SECONDS_IN where the header or the cells name one; otherwise the header's own unit, or ""."""
    if profile.mostly(lambda cell: isinstance(cell, dt.time | dt.timedelta) or ":" in shown(cell)):
        return "h"
    if set(tokens(profile.column.header)) & set(listed("words", "seconds")):
        return "s"
    return unit_of(profile.column.header) or (unit_of(shown(profile.sample[0])) if profile.sample else "")


def downtime_weight(profile: Profile, start: Profile) -> float:
    named = profile.named
    if not profile.numeric or named("labour", "cost", "scheduled", "life", "count", "index", "kind"):
        return 0.0
    if not named("downtime", "duration"):
        return 0.0
    if (profile.yes_no and not named("time")) or downtime_unit(profile) not in ("", *SECONDS_IN):
        return 0.0
    if named("downtime"):
        return 3.0 if named("stoppage") or not named("ends") else 2.0
    # A duration counted from an order's closing date would fall after the repair.
    return float(not _is_an_end(start))


def clock_owners(draft: Draft) -> dict[Profile, Profile]:
    """For each column of times of day, the column of dates that it completes."""
    dates = [p for p in draft.profiles if p.dated and not np.nan_to_num(draft.moments(p) % DAY).any()]
    owners = {}
    for clock in draft.profiles:
        if clock.dated or not clock.clock or _is_a_duration(clock):
            continue
        ties = [(_tie(clock, date), date) for date in dates]
        most, date = max(ties, key=lambda pair: pair[0], default=(0.0, None))
        if date is not None and most > 0:
            owners[clock] = date
    return owners


def _is_a_duration(profile: Profile) -> bool:
    named = profile.named
    if named("duration", "labour", "life") or set(profile.words) & set(listed("words", "spans")):
        return True
    return named("downtime") and not ("hora" in profile.words or named("begins") or set(profile.words) & {"fin", "end"})


def _tie(clock: Profile, date: Profile) -> float:
    """The evidence that a time of day belongs to a date: their names, and standing side by side."""
    ours, theirs = clock.senses & _QUALIFIERS, date.senses & _QUALIFIERS
    if clock.column.header and not ours and not clock.named("clock"):
        return 0.0
    distance = clock.index - date.index
    near = 1.5 if distance == 1 else 1.0 / (2 + abs(distance) + (distance < 0))
    opposed = bool(ours) and _is_an_end(clock) != _is_an_end(date)
    return 1.0 + near + 2 * len(ours & theirs) / max(len(ours | theirs), 1) - 0.9 * opposed
