"""The columns of a list of lives or of inspections."""

from __future__ import annotations

from functools import partial

import numpy as np

from rmes_xl.errors import InputError, Message
from rmes_xl.names import fold
from rmes_xl.reading.cells.headers import is_datum
from rmes_xl.reading.cells.status import limit_of, meaning
from rmes_xl.reading.cells.text import tokens
from rmes_xl.reading.meaning.draft import Draft, role_name
from rmes_xl.reading.meaning.joining import calendar_columns
from rmes_xl.reading.meaning.lives.changeouts import find_changeouts, find_limits_of_service, reason_as_status
from rmes_xl.reading.meaning.lives.groups import find_group
from rmes_xl.reading.meaning.logs.assets import mode_weight
from rmes_xl.reading.meaning.logs.dates import clock_owners
from rmes_xl.reading.meaning.profiles import Profile


def is_measure(profile: Profile) -> bool:
    """Numbers that could be running times."""
    named = profile.named
    if not profile.numeric or (profile.flags and named("status", "censor")) or _is_a_year(profile):
        return False
    return named("life") or not named("downtime", "count", "labour", "cost", "exposed")


def _is_a_year(profile: Profile) -> bool:
    return profile.named("calendar") and profile.years


def _is_an_entry(profile: Profile) -> bool:
    return profile.numeric and (profile.named("entry") or (profile.named("begins") and profile.named("time")))


def _time_weight(profile: Profile) -> float:
    named = profile.named
    if not is_measure(profile):
        # A column that is mostly typos is still the time, so that the first of them is named.
        spoilt = bool(profile.sample) and not profile.numeric and not profile.dated and not profile.flags
        return 0.5 * (spoilt and named("time", "life") and not named("downtime", "status", "censor", "calendar"))
    if profile.flags and len(profile.sample) > 2:
        return 1.0 * (profile.alone or named("time", "life"))
    if _is_an_entry(profile):
        return 1.0
    if named("life"):
        return 4.0
    if named("time"):
        # Beside another measure, an age is as often that of the patient, or of the stock.
        return 2.5 if named("age", "other", "reported") and not named("failure") else 3.5
    if profile.numbering or named("asset", "group", "other"):
        return 1.0 * profile.alone
    return 2.0


def status_weight(profile: Profile) -> float:
    named = profile.named
    if not profile.sample or profile.dated or (named("mode") and not profile.flags):
        return 0.0
    if not profile.flags:
        few = profile.distinct <= 12 and (not profile.numeric or profile.distinct <= 3)
        return 3.0 * (few and named("status", "censor") and not named("date", "index", "time", "count"))
    if named("mode"):
        return 0.0
    if named("status", "censor"):
        return 5.0
    if named("failure", "kind") and not named("count"):
        return 4.0 - 0.5 * (len(profile.words) > 1)
    all_ones = profile.values == ["1"] and profile.filled == 1 and not profile.column.header
    if named("count", "asset", "machine", "group", "other") or all_ones or _is_n(profile):
        return 0.0
    return 2.0 if any(meaning(value) == "failure" or limit_of(value) for value in profile.values) else 1.0


def _is_n(profile: Profile) -> bool:
    return fold(profile.column.header) == "n"


def limit_columns(draft: Draft) -> tuple[Profile, Profile] | None:
    """A pair of columns named as the two ends of an interval."""
    ends = []
    for end in ("lower", "upper"):
        named = [p for p in draft.free if p.named(end) and (p.numeric or not p.sample) and not p.named("other")]
        ends.append([p for p in named if not p.named("status", "censor", "entry") or not p.flags])
    lower = next((p for p in ends[0] if p not in ends[1]), None)
    upper = next((p for p in ends[1] if p is not lower), None)
    return (lower, upper) if lower and upper else None


def find_life_roles(draft: Draft) -> None:
    _find_time(draft)
    _find_status(draft)
    _find_count(draft)
    draft.take("mode", mode_weight)
    find_group(draft)
    if "time" in draft.roles and draft.options.layout != "events":
        _find_entry(draft, draft.roles["time"])
    if "time" in draft.roles and not draft.is_given("time") and not draft.asked("time"):
        _check_life(draft, draft.roles["time"])


def _check_life(draft: Draft, time: Profile) -> None:
    """A life is a column named as one, or the only number, or the user's choice."""
    spoilt = not time.named("life") and any(p.named("life") and _is_mostly_typos(p) for p in draft.free)
    if not time.column.header or (time.named("time", "life", "failure") and not spoilt):
        return
    others = [p for p in draft.free if (p.numeric and not p.flags and not p.numbering) or p.named("life")]
    if time.serials:
        draft.fail_check("time", Message("life_like_dates", column=time.name), [time])
    elif others:
        draft.fail_check("time", Message("life_unnamed", column=time.name), [time])


def _is_mostly_typos(profile: Profile) -> bool:
    return not profile.numeric and not profile.dated and profile.mostly(is_datum)


def find_interval_roles(draft: Draft) -> None:
    if draft.is_open("lower") and draft.is_open("upper") and (limits := limit_columns(draft)):
        draft.roles.update(zip(("lower", "upper"), limits))
    measures = [p for p in draft.free if is_measure(p) and not p.numbering]
    if not draft.roles.keys() & {"lower", "upper"} and ("time" in draft.roles or len(measures) == 1):
        return find_life_roles(draft)  # one time, with Left or Right beside it
    for end in ("lower", "upper"):
        if not draft.take(end, partial(_limit_weight, end)):
            raise InputError("no_times", names=[p.name for p in draft.profiles])
    draft.settle("status", interval_status_weight)
    _find_count(draft)
    find_group(draft)


def _limit_weight(end: str, profile: Profile) -> float:
    return 1.0 + profile.named(end) if profile.numeric and not profile.numbering else 0.0


def interval_status_weight(profile: Profile) -> float:
    """Beside two limits a status is rare, and small numbers under "Failures" are counts."""
    counts = profile.numeric and not (profile.flags and profile.named("status", "censor"))
    return 0.0 if counts or status_weight(profile) < 2 else status_weight(profile)


def _find_time(draft: Draft) -> None:
    clocks = clock_owners(draft)
    has_year = any(map(_is_a_year, draft.free))

    def weight(profile: Profile) -> float:
        # Beside a year, "month" and "day" are parts of a date.
        of_date = has_year and profile.named("calendar") and not profile.named("life")
        return 0.0 if of_date or profile in clocks else _time_weight(profile)

    if draft.is_open("time") and draft.is_open("entry") and (limits := limit_columns(draft)):
        draft.roles.update(zip(("entry", "time"), limits))
    dated = [p for p in draft.free if p.dated]
    timed = "time" in draft.roles or any(weight(p) > 2 for p in draft.free)
    if not draft.roles.keys() & {"time", "installed", "removed"} and not any(map(names_a_life, draft.free)):
        found = find_changeouts(draft)
        # Dates that are named for what they are keep their place before any meter.
        if found and draft.is_open("installed") and not any(p.named("installed") for p in dated):
            draft.roles.update(installed=found.installed, removed=found.removed)
    if draft.roles.keys() & {"installed", "removed"} or (
        not timed and dated and (len(dated) > 1 or dated[0].named("installed"))
    ):
        return find_limits_of_service(draft)
    time = draft.settle("time", weight, alike=lambda a, b: a.cells == b.cells)
    if time is None:
        raise InputError("no_times", names=[p.name for p in draft.profiles])
    if (
        len(months := calendar_columns(draft.free)) == 2
        and not time.named("time", "life")
        and not draft.is_given("time")
    ):
        raise InputError("only_months", names=[profile.name for profile in months])
    # In a table of orders with no status, a number that is not named as a life is the length or cost of a job.
    of_orders = any(p.named("order", "workflow") and not p.counts_rows for p in draft.free)
    has_status = any(p.flags and status_weight(p) >= 2 for p in draft.free)
    unnamed = not time.named("time", "life", "failure") or time.named("duration", "actual")
    if of_orders and unnamed and not has_status and not draft.options.layout and not draft.is_given("time"):
        raise InputError("orders_without_dates", column=time.name)


def names_a_life(profile: Profile) -> bool:
    return profile.named("life") and is_measure(profile)


def _find_status(draft: Draft) -> None:
    if not draft.is_open("status"):
        return
    ranked = draft.ranked(status_weight)
    doubt = Message("maybe_column", role=role_name("status"))
    if "removed" in draft.roles and not (ranked and ranked[0][0] > 1) and (reason := reason_as_status(draft)):
        draft.roles["status"] = reason
    elif ranked and ranked[0][0] <= 1 and ranked[0][1].column.header and len(draft.free) > 1:
        # Ones and zeros under an unknown name may as well be a treatment.
        draft.ask("status", doubt, [p for _, p in ranked])
    elif ranked:
        draft.settle("status", status_weight, alike=lambda a, b: a.keys == b.keys or _agree(a, b))
    elif hints := [p for p in draft.free if not mode_weight(p) and _hints_at_a_status(p)]:
        draft.ask("status", doubt, hints)


def _agree(first: Profile, second: Profile) -> bool:
    """A flag beside its own words, or "failed" beside "censored"."""
    return first.same_labels(second) and first.flags and second.flags


def _hints_at_a_status(profile: Profile) -> bool:
    if not profile.label or profile.distinct > 12 or profile.numeric or profile.named("asset", "group"):
        return False
    words = {word for value in profile.values for word in (value, *tokens(value)) if len(word) > 2}
    return any(meaning(word) == "suspension" for word in words)


def _find_count(draft: Draft) -> None:
    def weight(profile: Profile) -> float:
        named = profile.named
        if not profile.numeric or (named("censor", "exposed") and not profile.flags):
            return 0.0
        if named("count"):
            return 3.0 + named("failure")
        if (_is_n(profile) and not profile.numbering) or named("failure"):
            return 2.0 * (profile.whole and not named("time", "life"))
        return float(not profile.column.header and not profile.numbering and "time" not in draft.roles)

    count = draft.settle("count", weight)
    if count is None and not draft.is_open("count"):
        return
    for profile in draft.free:
        if profile.whole and not profile.flags and profile.named("censor", "exposed") and not profile.named("time"):
            raise InputError("survivors_in_a_column", column=profile.name)
    unknown = [p for p in draft.free if _could_count(p)]
    if unknown and count is None and not draft.asked("time"):
        draft.ask("count", Message("maybe_column", role=role_name("count")), unknown)


def _could_count(profile: Profile) -> bool:
    if not profile.numeric or profile.counts_rows or profile.values == ["1"]:
        return False
    if not profile.column.header:
        return True
    if not profile.whole or profile.flags or profile.tally["1"] <= len(profile.column.cells) / 3:
        return False
    # With many ones, "Number" numbers nothing; nor does a column that skips from 2 to 40.
    if profile.senses == {"index"}:
        return not set(profile.words) & {"id", "code", "codigo"}
    return not profile.senses and np.nanmax(profile.numbers) > 2 * profile.distinct


def _find_entry(draft: Draft, time: Profile) -> None:
    if not draft.is_open("entry") or draft.asked("time"):
        return

    def could_be(profile: Profile) -> bool:
        return profile.numeric and not profile.flags and not (profile.numbers > time.numbers).any()

    def named(profile: Profile) -> float:
        exact = profile.named("entry") and not profile.named("other", "date")
        return 2.0 * (exact and profile.numeric) or float(_is_an_entry(profile) and could_be(profile))

    if draft.settle("entry", named):
        return
    typical = np.nanmedian(time.numbers) if np.isfinite(time.numbers).any() else np.inf
    unknown = [p for p in draft.free if p.senses <= {"time", "age", "begins", "lower"} and p.column.header]
    unknown = [p for p in unknown if could_be(p) and not p.numbering and np.nanmax(p.numbers) > typical / 2]
    if unknown and len(time.keys) >= 5:
        draft.ask("entry", Message("maybe_column", role=role_name("entry")), unknown)
