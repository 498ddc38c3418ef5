"""Samples like the user's own, drawn from a fitted distribution on its standard axis."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.data import LifeData
from rmes_xl.life.families import Family
from rmes_xl.numerics import chunks, quiet

_NEVER = -700.0  # suspended before gamma, so before any possible failure
_BELOW_ONE = 1 - 2.0**-53
CROWD = 16  # from this many units suspended at one time, we draw how many fail, not each life


class StandardSample(NamedTuple):
    """Ascending along the last axis. A failure is always one unit; `weights` is None when every place is."""

    z: Array
    failed: Array
    weights: Array | None


class Stops:
    """When a unit that failed would have been suspended: `unsuspended` is the chance of passing each of `times`."""

    def __init__(self, times: Array, unsuspended: Array) -> None:
        self.times, self.unsuspended = np.append(times, np.inf), unsuspended
        # A binary search for each draw is slow. Most fall in a slot of this table with one answer; others are NaN.
        self.slots = 2 ** min(times.size.bit_length() + 4, 18)
        edges = self._search(np.arange(self.slots + 1) / self.slots)
        self.table = np.append(np.where(edges[:-1] == edges[1:], edges[1:], np.nan), np.nan)

    def after(self, places: Array, uniform: Array) -> Array:
        """A time beyond each of `places`, for each row of uniform draws."""
        chance = uniform * self.unsuspended[places]
        stops = self.table.take((chance * self.slots).astype(np.intp))
        unsure = np.flatnonzero(np.isnan(stops))
        stops.put(unsure, self._search(chance.take(unsure)))
        return stops

    def _search(self, chance: Array) -> Array:
        return self.times[np.searchsorted(-self.unsuspended, -chance)]


def standardised(family: Family, data: LifeData, mu: float, sigma: float, gamma: float) -> StandardSample:
    """The data on the standard axis: the same whether they came as counts or as repeated rows."""
    suspended, row = np.unique(data.times[~data.failed], return_inverse=True)
    counts = np.bincount(row, data.weights[~data.failed], suspended.size).astype(int)
    crowd = counts >= CROWD
    places = np.where(crowd, 1, counts)
    times = np.concatenate((data.failure_times(), suspended.repeat(places)))
    weights = np.concatenate((np.ones(data.failures), np.where(crowd, counts, 1).repeat(places)))
    order = times.argsort(kind="stable")
    with quiet():
        z = (family.to_axis(times[order] - gamma) - mu) / sigma
    return StandardSample(
        np.where(np.isfinite(z), z, _NEVER), order < data.failures, weights[order] if crowd.any() else None
    )


def at_risk(sample: StandardSample) -> Array:
    """How many units reach each place."""
    if sample.weights is None:
        return np.arange(sample.z.shape[-1], 0, -1)
    return sample.weights[..., ::-1].cumsum(axis=-1)[..., ::-1]


def width(family: Family, data: StandardSample) -> int:
    """About how many places a sample drawn from `data` has."""
    if data.weights is None:
        return data.z.size
    crowd = data.weights > 1
    return data.z.size + int(data.weights[crowd] @ _chance(family, data.z[crowd]))


def censored_samples(
    family: Family, data: StandardSample, runs: int, rng: np.random.Generator, ordered: bool = True
) -> Iterator[StandardSample]:
    """Rows of standard lives under the data's own censoring.

    A suspended unit keeps its suspension time. A failed one would have been suspended at some later time,
    drawn from the Kaplan-Meier estimate of the suspension times. Unless `ordered`, rows need not ascend.
    """
    weights = np.ones(data.z.size) if data.weights is None else data.weights
    alone = weights == 1
    unsuspended = np.where(data.failed, 1.0, 1 - weights / at_risk(data)).cumprod()
    stops = Stops(data.z, unsuspended)
    kept, kept_at = np.flatnonzero(~data.failed[alone]), data.z[alone & ~data.failed]
    for rows in chunks(runs, width(family, data)):
        shape = (rows.stop - rows.start, int(alone.sum()))
        lives = family.law.survived_by(np.minimum(1 - rng.random(shape), _BELOW_ONE))  # quicker than `quantile`
        if data.failed.all():
            if ordered:
                lives.sort(axis=1)
            yield StandardSample(lives, np.ones(shape, dtype=bool), None)
            continue
        stop = stops.after(alone, rng.random(shape))
        stop[:, kept] = kept_at
        seen, failed = np.minimum(lives, stop), lives <= stop
        if data.weights is None:
            yield _sorted(seen, failed) if ordered else StandardSample(seen, failed, None)
        else:
            crowds = _crowds(family, data.z[~alone], weights[~alone], len(seen), rng)
            yield _ascending(*(np.hstack(parts) for parts in zip((seen, failed, np.ones(shape)), crowds)))


def _sorted(z: Array, failed: Array) -> StandardSample:
    """Sorts `z` in place. Each flag rides in the last bit of its z, which is several times faster than argsort."""
    bits = z.view(np.int64)
    bits &= -2
    bits |= failed
    z.sort(axis=1)
    return StandardSample(z, (bits & 1).astype(bool), None)


def crowd_failures(counts: Array, chance: Array, runs: int, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """For each run, the survivors of each crowd and a padded row of failure flags; then each failure's crowd."""
    failures = rng.binomial(counts.astype(np.int64), chance, (runs, counts.size)).astype(np.intp)
    totals = failures.sum(axis=1)
    source = np.tile(np.arange(counts.size), runs).repeat(failures.ravel())
    return counts - failures, np.arange(totals.max()) < totals[:, None], source


def _chance(family: Family, z: Array) -> Array:
    return -np.expm1(family.law.log_reliability(z))


def _crowds(family: Family, z: Array, counts: Array, runs: int, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """z, failure flags and weights: a place for each crowd's survivors, then one for each of its failures."""
    chance = _chance(family, z)
    survivors, failed, source = crowd_failures(counts, chance, runs, rng)
    limit = chance[source]
    lives = np.zeros(failed.shape)
    lives[failed] = family.law.quantile(np.maximum(limit * rng.random(limit.size), 1e-300))
    return (
        np.hstack((np.broadcast_to(z, survivors.shape), lives)),
        np.hstack((np.zeros(survivors.shape, dtype=bool), failed)),
        np.hstack((survivors, failed)),
    )


def _ascending(z: Array, failed: Array, weights: Array) -> StandardSample:
    """Empty places go first, at the row's least z, where they change no sum and no extreme."""
    order = np.where(weights > 0, z, -np.inf).argsort(axis=1)
    z = np.where(weights > 0, z, np.where(weights > 0, z, np.inf).min(axis=1, keepdims=True))
    return StandardSample(*(np.take_along_axis(part, order, 1) for part in (z, failed, weights)))
