"""Change-outs: a row per part, with when it went in, when it came out, and why. By date, by year or by meter."""

from __future__ import annotations

from itertools import permutations
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.dates import DAY
from rmes_xl.reading.cells.kinds import kind_of
from rmes_xl.reading.meaning.draft import MOST_KINDS, Draft, role_name
from rmes_xl.reading.meaning.logs.assets import asset_weight, mode_weight
from rmes_xl.reading.meaning.logs.order_kinds import kind_weight
from rmes_xl.reading.meaning.profiles import Profile

_LONG = 5 * DAY  # a typical span, from which it is seldom a stoppage
_VERY_LONG = 45 * DAY  # and seldom the wait for an order to be closed


class Changeouts(NamedTuple):
    """`sure` says that the table cannot well be anything else."""

    installed: Profile
    removed: Profile
    reason: Profile | None
    sure: bool


def find_changeouts(draft: Draft) -> Changeouts | None:
    """By what the cells do: one part goes in where the last came out, and only those that came out have a reason."""
    dated = [p for p in draft.profiles if p.dated]
    actual = [profile for profile in dated if not profile.named("scheduled", "changed")]
    spans = [pair for pair in permutations(actual, 2) if _typical_span(*map(draft.moments, pair)) >= _LONG]
    if dated and not spans:
        return None
    measures = [p for p in draft.columns if p.numeric and not p.flags and not p.numbering and not p.named("cost")]
    if not dated and (years := _by_year(measures)):
        return Changeouts(*years, reason_for(draft, years[1]), sure=True)
    asset = meter_owner(draft)
    meters = [profile for profile in measures if not profile.repeats]  # the limits of inspections do repeat
    readings = [pair for pair in permutations(meters, 2) if _typical_span(pair[0].numbers, pair[1].numbers) > 0]
    of_orders = len(actual) > 2 or any(p.named("order") or kind_weight(p) > 4 for p in draft.columns)
    for installed, removed in (*readings, *spans):
        begins, ends = (draft.moments(p) if p.dated else p.numbers for p in (installed, removed))
        reason = reason_for(draft, removed)
        if reason is None or (asset is None and not dated):
            continue
        if _one_after_another(begins, ends, asset):
            return Changeouts(installed, removed, reason, sure=_filled_alike(reason, removed))
        if installed.dated:  # a machine's own date of installation comes again with each of its failures
            lasts = not installed.repeats and _typical_span(begins, ends) >= _VERY_LONG
        else:
            lasts = _beside_dates(installed, removed, spans)
        if lasts and _names_a_reason(reason) and not of_orders:
            return Changeouts(installed, removed, reason, sure=False)
    return None


def stoppages_are_long(draft: Draft) -> bool:
    if "restored-at" not in draft.roles:
        return False
    return _typical_span(draft.moments(draft.roles["failed-at"]), draft.moments(draft.roles["restored-at"])) >= _LONG


def meter_owner(draft: Draft) -> Profile | None:
    """The column of the machines that the parts are fitted to."""
    if "group" in draft.roles:
        return draft.roles["group"]
    return max((p for p in draft.columns if asset_weight(p) and p.repeats), key=asset_weight, default=None)


def reason_for(draft: Draft, removed: Profile) -> Profile | None:
    """The column that says why a part came out."""
    labels = [p for p in draft.columns if p.label and not p.numeric and p.distinct <= MOST_KINDS]
    labels = [p for p in labels if _names_a_reason(p) or _filled_alike(p, removed)]
    return max(labels, key=lambda p: (_names_a_reason(p), _filled_alike(p, removed), -p.distinct), default=None)


def _names_a_reason(profile: Profile) -> bool:
    return profile.named("symptom", "mode", "removed") and not profile.named("other")


def _filled_alike(first: Profile, second: Profile) -> bool:
    """Whether both have blanks, and on the same rows."""
    agreeing = sum(bool(a) == bool(b) for a, b in zip(first.keys, second.keys))
    return max(first.filled, second.filled) < 0.98 and agreeing >= 0.98 * len(first.keys)


def _typical_span(begins: Array, ends: Array) -> float:
    """0 unless nearly every row has a beginning, and an end that is either blank or later."""
    spans = (ends - begins)[np.isfinite(ends - begins)]
    if spans.size < 3 or np.isfinite(begins).mean() < 0.8 or (spans >= 0).mean() < 0.9:
        return 0.0
    return float(np.median(spans))


def _one_after_another(begins: Array, ends: Array, asset: Profile | None) -> bool:
    names = asset.keys if asset else [""] * begins.size
    starts = set(zip(names, begins.tolist()))
    followed = [(name, end) in starts for name, begin, end in zip(names, begins.tolist(), ends.tolist()) if end > begin]
    return sum(followed) >= max(3, 0.4 * len(followed))


def _beside_dates(installed: Profile, removed: Profile, spans: list[tuple[Profile, Profile]]) -> bool:
    """Whether each reading stands next to its date."""
    return any(installed.index - first.index == removed.index - last.index in (-1, 1) for first, last in spans)


def _by_year(measures: list[Profile]) -> tuple[Profile, Profile] | None:
    """A year for every unit, and a later one for some. The year of the survey is the same on every row."""
    if any(profile.named("life") for profile in measures):
        return None
    years = [p for p in measures if p.years and p.distinct > 1 and p.named("calendar", "installed", "removed")]
    pairs = [(a, b) for a, b in permutations(years, 2) if _typical_span(a.numbers, b.numbers) > 0]
    pairs = [(a, b) for a, b in pairs if b.filled < a.filled or b.named("removed", "failure")]
    return pairs[0] if len(pairs) == 1 else None


def find_limits_of_service(draft: Draft) -> None:
    """The columns of installation and removal, by their names. Both are dates, or both readings."""
    given = draft.roles.get("installed") or draft.roles.get("removed")
    by_reading = given is not None and given.numeric

    def fits(profile: Profile) -> bool:
        return profile.numeric and not profile.flags if by_reading else profile.dated

    def installed(profile: Profile) -> float:
        named = 2 * profile.named("installed") + profile.named("begins", "entry")
        return fits(profile) * (1.0 + named)

    def removed(profile: Profile) -> float:
        named = profile.named("removed", "failure", "ends")
        return 2.0 * named if fits(profile) or not profile.sample else 0.0

    for role, weigh in (("installed", installed), ("removed", removed)):
        if draft.settle(role, weigh):
            continue
        if not draft.is_open(role) or not (likely := list(filter(fits, draft.free))):
            raise InputError("no_times", names=[p.name for p in draft.profiles])
        draft.ask(role, Message("maybe_column", role=role_name(role)), likely)


def reason_as_status(draft: Draft) -> Profile | None:
    """Parts also come out to be rotated or serviced. Only a column of modes of failure says that all of them failed."""
    reason = reason_for(draft, draft.roles["removed"])
    if reason is None or draft.options.failure_kinds is not None:
        return reason
    all_fail = all(kind_of(value) == "failure" for value in reason.values)
    modes = mode_weight(reason) and draft.roles["removed"].dated and not any(map(_is_planned, reason.values))
    return None if all_fail or modes or reason.distinct < 2 else reason


def _is_planned(reason: str) -> bool:
    return kind_of(reason) in ("skipped", "renewal")
