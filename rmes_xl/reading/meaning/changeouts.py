"""Change-outs: a row per part, with when it went in, when it came out, and why. By date, by year or by meter."""

from __future__ import annotations

from itertools import permutations
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.reading.cells.dates import DAY
from rmes_xl.reading.meaning.assets import asset_weight
from rmes_xl.reading.meaning.draft import MOST_KINDS, Draft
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
    dated = [p for p in draft.columns if p.dated and not p.named("scheduled", "changed")]
    spans = [pair for pair in permutations(dated, 2) if _typical_span(*map(draft.moments, pair)) >= _LONG]
    if dated and not spans:
        return None
    measures = [p for p in draft.columns if p.numeric and not p.flags and not p.numbering and not p.named("cost")]
    if not dated and (years := _by_year(measures)):
        return Changeouts(*years, reason_for(draft, years[1]), sure=True)
    asset = meter_owner(draft)
    readings = [pair for pair in permutations(measures, 2) if _typical_span(pair[0].numbers, pair[1].numbers) > 0]
    for installed, removed in (*readings, *spans):
        begins, ends = (draft.moments(p) if p.dated else p.numbers for p in (installed, removed))
        reason = reason_for(draft, removed)
        if reason is None or (asset is None and not dated):
            continue
        if _one_after_another(begins, ends, asset):
            return Changeouts(installed, removed, reason, sure=_filled_alike(reason, removed))
        metered = not installed.dated and _beside_dates(installed, removed, spans)
        if _names_a_reason(reason) and (metered or (installed.dated and _typical_span(begins, ends) >= _VERY_LONG)):
            return Changeouts(installed, removed, reason, sure=False)
    return None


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
