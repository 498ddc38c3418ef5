"""Validated life data: exact times with suspensions, or inspection intervals."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.ties import TIED, tied

SAME = 1 - 1e-12  # times closer than this ratio differ by rounding alone
_ONE = np.uint64(1)
_NEAR = 2**21  # sorted keys further apart than this are no tie
SHORT = 50  # rows, up to which work on a list ends sooner than on an array


@dataclass(frozen=True, eq=False)
class LifeData:
    """One row per time, in the caller's order. `counts` is None when every row is one unit.

    `entry` is the age at which each row came under observation, and None when all were watched from new.
    """

    times: Array
    failed: Array
    counts: Array | None
    failures: int
    units: int
    entry: Array | None = None
    # The sort that looked for ties, kept for the ranks. A copy with other failures does not inherit it.
    _keys: Array | None = field(default=None, init=False, repr=False)

    @classmethod
    def of(
        cls,
        times: ArrayLike,
        failed: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> LifeData:
        values = checks.column(checks.floats(times, "times"), "times")
        flags = checks.failed_beside(failed, values, "times")
        weights = None if counts is None else checks.counts_beside(counts, values, "times")
        keys = None
        if values.size > SHORT or not in_range_and_untied(values.tolist()):
            _check_range(values, flags, weights)
            values, keys = _tied_with_keys(values, flags)
        ages = None if entry is None else _entry_ages(entry, values, flags, weights)
        if weights is None or (weights == 1).all():
            data = cls(values, flags, None, int(np.count_nonzero(flags)), values.size, ages)
            object.__setattr__(data, "_keys", keys)
            return data
        failures = int(weights[flags].sum())
        limits.at_most(failures, limits.FAILURES, "limit_failures")
        return cls(values, flags, weights, failures, int(weights.sum()), ages)

    @property
    def suspensions(self) -> int:
        return self.units - self.failures

    @property
    def weights(self) -> Array:
        return np.ones(self.times.size) if self.counts is None else self.counts

    def failure_places(self) -> tuple[Array, Array]:
        """Each failed unit's time, ascending, and how many units come before it."""
        if self._keys is not None:
            places = failed_of(self._keys).nonzero()[0]
            return times_of(self._keys[places]), places
        times, suspended = self.failure_times(), self.times[~self.failed]
        by_time = suspended.argsort()
        running = np.concatenate(([0.0], self.weights[~self.failed][by_time].cumsum()))
        return times, np.arange(times.size) + running[suspended[by_time].searchsorted(times)]

    def failure_times(self) -> Array:
        """One per failed unit, ascending."""
        times = self.times.compress(self.failed)  # quicker than indexing by the flags
        if self.counts is not None:
            times = np.repeat(times, self.counts[self.failed].astype(int))
        times.sort()
        return times

    def written_out(self) -> tuple[Array, Array]:
        """Times and failure flags, one per unit, by time, a failure before a suspension at the same time."""
        order = np.lexsort((~self.failed, self.times))
        if self.counts is not None:
            order = np.repeat(order, self.counts[order].astype(int))
        return self.times[order], self.failed[order]

    def beyond(self, gamma: float) -> LifeData:
        """Times since `gamma`, without the rows that add nothing to a likelihood."""
        if self.entry is not None:
            return self._watched_beyond(self.entry, gamma)
        times = self.times - gamma if gamma else self.times
        if self.counts is None and times[times.argmin()] > 0:
            return LifeData(times, self.failed, None, self.failures, self.units) if gamma else self
        keep = (times > 0) & (self.weights > 0)
        counts = self.weights[keep]
        return LifeData(times[keep], self.failed[keep], counts, self.failures, int(counts.sum()))

    def _watched_beyond(self, entry: Array, gamma: float) -> LifeData:
        times = self.times - gamma
        # No unit fails before gamma, so one that entered by then was as good as watched from new.
        entry = np.where(entry > 0, np.maximum(entry - gamma, 0.0), 0.0)
        keep = (times > entry) & (self.weights > 0)
        counts, ages = self.weights[keep], _unless_all_new(entry[keep])
        return LifeData(times[keep], self.failed[keep], counts, self.failures, int(counts.sum()), ages)

    def require_failure(self) -> None:
        if not self.failures:
            raise NoEstimateError("no_failures")

    def intervals(self) -> Intervals:
        keep = self.weights > 0
        entry = None
        if self.entry is not None:
            keep &= (self.entry == 0) | (self.entry < self.times)
            entry = _unless_all_new(self.entry[keep])
        times = self.times[keep]
        return Intervals(times, np.where(self.failed[keep], times, np.inf), self.weights[keep], entry)


def in_range_and_untied(times: list[float]) -> bool:
    """Whether `_check_range` and `_tied_with_keys` would have nothing to do. A NaN spoils the sum."""
    times.sort()
    for before, after in pairwise(times):
        if after * TIED <= before < after:
            return False
    return times[0] >= 1 / limits.LARGEST and sum(times) <= limits.LARGEST


def _check_range(times: Array, failed: Array, weights: Array | None) -> None:
    if not (times.min() >= 1 / limits.LARGEST and times.max() <= limits.LARGEST):
        checks.non_negatives(times, "times")
        counted = failed if weights is None else failed & (weights > 0)
        checks.refuse_rows(counted & (times < 1 / limits.LARGEST), "failure_at_zero", "times", times)


def _tied_with_keys(times: Array, failed: Array) -> tuple[Array, Array]:
    keys = sorted_keys(times, failed)
    if times.size > 1 and (keys[1:] - keys[:-1]).min() < _NEAR:
        joined = tied(times, times_of(keys))
        if joined is not times:
            return joined, sorted_keys(joined, failed)
    return times, keys


def sorted_keys(times: Array, failed: Array) -> Array:
    """Positive floats sort as their bits do; the spare last bit puts a failure before a suspension.

    Each row of a matrix is sorted alone.
    """
    keys = times.view(np.uint64) << _ONE
    keys |= ~failed
    keys.sort()
    return keys


def times_of(keys: Array) -> Array:
    return (keys >> _ONE).view(float)


def failed_of(keys: Array) -> Array:
    return (keys & _ONE) == 0


def _entry_ages(entry: ArrayLike, times: Array, failed: Array, weights: Array | None) -> Array | None:
    ages = checks.beside(checks.non_negatives(entry, "entry"), "entry", times, "times")
    checks.refuse_rows(ages * TIED > times, "entry_above_time", "entry", ages)
    counted = failed if weights is None else failed & (weights > 0)
    at_entry = ages >= times * TIED
    checks.refuse_rows(counted & at_entry, "failure_at_entry", "entry", ages)
    return _unless_all_new(np.where(at_entry, times, ages))


def _unless_all_new(entry: Array) -> Array | None:
    return entry if entry.any() else None


@dataclass(frozen=True, eq=False)
class Intervals:
    """Each unit failed in (lower, upper]. Equal ends are an exact time; an infinite `upper` is a survivor."""

    lower: Array
    upper: Array
    counts: Array
    entry: Array | None = None  # as in LifeData

    @classmethod
    def of(cls, lower: ArrayLike, upper: ArrayLike, counts: ArrayLike | None = None) -> Intervals:
        low = checks.column(checks.non_negatives(lower, "lower"), "lower")
        high = checks.beside(checks.floats(upper, "upper"), "upper", low, "lower")
        checks.non_negatives(np.where(high == np.inf, 0, high), "upper")
        low, high = tied(np.concatenate((low, high))).reshape(2, -1)
        checks.refuse_rows(high < low, "upper_below_lower", "upper", high)
        checks.refuse_rows(high < 1 / limits.LARGEST, "failure_at_zero", "upper", high)
        weights = checks.counts_beside(counts, low, "lower")
        # Merged and sorted, so that a resampling depends on neither row order nor repeated rows.
        ends, row = np.unique(low + 1j * np.minimum(high, 2 * limits.LARGEST), return_inverse=True)
        weights = np.bincount(row, weights)
        ends, weights = ends[weights > 0], weights[weights > 0]
        return cls(ends.real, np.where(ends.imag > limits.LARGEST, np.inf, ends.imag), weights)

    @property
    def units(self) -> int:
        return int(self.counts.sum())

    @property
    def failures(self) -> int:
        return int(self.counts[np.isfinite(self.upper)].sum())

    @property
    def suspensions(self) -> int:
        return self.units - self.failures
