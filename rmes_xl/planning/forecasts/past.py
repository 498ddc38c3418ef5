"""What a log knew of its failures at some moment. Times are calendar seconds."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.labels import number_labels
from rmes_xl.planning.options import ENOUGH
from rmes_xl.records.meters import HOUR
from rmes_xl.records.orders import Orders

STRAY = 100  # one failure in this many, at either end of a log, may have a stray date
_LEAD = 3  # mean gaps before the first failure, beyond which failures were probably not being recorded
_WEARS, _MOST_REGULAR = 1.3, 8.0  # Weibull shapes


@dataclass(frozen=True, eq=False)
class Past:
    """`asset` and `times` have one element per failure, by asset and then by time.

    The other arrays have one per asset that has failed, and `places` finds it among the log's assets.
    """

    asset: Array
    times: Array
    places: Array
    family: Array
    last_seen: Array
    until: Array
    start: float

    @property
    def end(self) -> float:
        return float(self.until.max())

    @property
    def span(self) -> float:
        return self.end - self.start

    @property
    def plain_rate(self) -> float:
        """Of the average asset."""
        return self.times.size / self.places.size / self.span

    @cached_property
    def counts(self) -> Array:
        return np.bincount(self.asset)

    @cached_property
    def _starts(self) -> Array:
        """The place of each asset's first failure."""
        return self.counts.cumsum() - self.counts

    def by_asset(self, values: Array) -> Array:
        """Each asset's sum of one value per failure."""
        return np.add.reduceat(values, self._starts)

    @cached_property
    def first(self) -> Array:
        return self.times[self._starts]

    @cached_property
    def last(self) -> Array:
        return self.times[self.counts.cumsum() - 1]

    @cached_property
    def elapsed(self) -> Array:
        """From each failure to the end of its asset's observation."""
        return self.until[self.asset] - self.times

    @cached_property
    def wear(self) -> float | None:
        """The Weibull shape of the gaps, if they are regular. Within assets, ln gap has a variance of π²/6β²."""
        freedom = int(np.maximum(self.counts - 2, 0).sum())
        if freedom < ENOUGH:
            return None
        gaps, gap_counts = np.diff(self.times, prepend=0.0), np.maximum(self.counts - 1, 1)
        usual = (self.last - self.first + 1) / gap_counts
        logs = np.log(np.maximum(gaps / usual[self.asset], 0.01))  # a log of days has gaps of zero
        logs[self._starts] = 0.0  # a first failure ends no gap
        squares = self.by_asset(logs**2) - self.by_asset(logs) ** 2 / gap_counts
        variance = max(float(squares.sum()), 0.0) / freedom
        beta = math.pi / math.sqrt(6 * variance + 1e-12)
        return min(beta, _MOST_REGULAR) if beta >= _WEARS else None

    def between(self, start: float, end: float, rows: Array) -> Past:
        """The log that holds only the failures that `rows` marks, and was observed from `start` to `end`."""
        counts = self.by_asset(rows)
        seen, times = counts > 0, self.times[rows]
        asset = np.repeat(np.arange(seen.sum()), counts[seen])
        last = times[counts[seen].cumsum() - 1]
        return Past(asset, times, self.places[seen], self.family[seen], last, np.minimum(self.until[seen], end), start)


@dataclass(frozen=True, eq=False)
class Trial:
    """A log cut short. Each asset seen so far was then observed for `ahead`, and had `actual` failures."""

    past: Past
    cut: float
    ahead: Array
    actual: Array


@lru_cache(maxsize=1)  # a sheet plans its components one by one
def past_of(orders: Orders) -> Past:
    failed = {place: asset.stoppages.begins for place, asset in enumerate(orders.assets) if asset.stoppages}
    assets = [orders.assets[place] for place in failed]
    times = np.concatenate(list(failed.values()))
    until = np.array([asset.until for asset in assets])
    start = orders.start
    if start is None:
        start = max(orders.first_moment, _recorded_since(np.sort(times), float(until.max())))
    return Past(
        asset=np.repeat(np.arange(len(assets)), [begins.size for begins in failed.values()]),
        times=times,
        places=np.array(list(failed)),
        family=number_labels([asset.family for asset in assets])[1],
        last_seen=np.minimum([asset.last_seen for asset in assets], until),
        until=until,
        start=start,
    )


def _recorded_since(times: Array, end: float) -> float:
    """Neither a stray date nor years of planned work alone may stretch the time in which failures were recorded."""
    times = times[times.size // STRAY :]
    if times.size > 5 and times[1] - times[0] > end - times[1]:
        times = times[1:]
    if times.size == 1:
        return -np.inf
    return float(times[0] - _LEAD * (end - times[0]) / (times.size - 1))


def trial_at(past: Past, cut: float, length: float) -> Trial | None:
    """None if no asset that had failed by `cut` was observed after it."""
    known = past.times <= cut
    if cut <= past.start or not known.any():
        return None
    seen = past.first <= cut
    ahead = np.clip(past.until[seen] - cut, 0.0, length)
    if not ahead.any():
        return None
    coming = ~known & (past.times <= cut + length)
    actual = past.by_asset(coming)[seen]
    return Trial(past.between(past.start, cut, known), cut, ahead, actual)


def calendar_time(orders: Orders, horizon: float) -> Array:
    """The time that each of the log's assets takes to run `horizon` hours."""
    if orders.meter is None:
        return horizon * HOUR / orders.uses
    # The rates are per calendar time over the whole log, so they go with the use over the whole log.
    return horizon * HOUR / np.array([orders.meter.dial(asset.name).mean_use for asset in orders.assets])
