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


class Draws(NamedTuple):
    """The random part of a batch: a uniform number for each life and for each stop, and the crowds' places."""

    lives: Array
    stops: Array | None
    crowds: tuple[Array, Array, Array] | None


class CensoredSamples:
    """Rows of standard lives under the data's own censoring. Unless `ordered`, rows need not ascend.

    A suspended unit keeps its suspension time. A failed one would have been suspended at some later time,
    drawn from the Kaplan-Meier estimate of the suspension times.
    """

    def __init__(self, family: Family, data: StandardSample, ordered: bool = True) -> None:
        self.family, self.data, self.ordered = family, data, ordered
        weights = np.ones(data.z.size) if data.weights is None else data.weights
        self.alone = alone = weights == 1
        self.crowd_z, self.crowd_sizes = data.z[~alone], weights[~alone]
        self.stops = Stops(data.z, np.where(data.failed, 1.0, 1 - weights / at_risk(data)).cumprod())
        self.kept, self.kept_at = np.flatnonzero(~data.failed[alone]), data.z[alone & ~data.failed]

    @property
    def width(self) -> int:
        """About how many places a sample has."""
        return self.data.z.size + int(self.crowd_sizes @ _chance(self.family, self.crowd_z))

    def draws(self, runs: int, rng: np.random.Generator) -> Iterator[Draws]:
        """In batches. All that needs no random number is left to `sample`, which any thread may run."""
        for rows in chunks(runs, self.width):
            shape = (rows.stop - rows.start, int(self.alone.sum()))
            lives, stops, crowds = rng.random(shape), None, None
            if not self.data.failed.all():
                stops = rng.random(shape)
            if self.crowd_z.size:
                crowds = _crowds(self.family, self.crowd_z, self.crowd_sizes, shape[0], rng)
            yield Draws(lives, stops, crowds)

    def sample(self, draws: Draws) -> StandardSample:
        lives = self.family.law.survived_by(np.minimum(1 - draws.lives, _BELOW_ONE))  # quicker than `quantile`
        if draws.stops is None:
            if self.ordered:
                lives.sort(axis=1)
            return StandardSample(lives, np.ones(lives.shape, dtype=bool), None)
        stop = self.stops.after(self.alone, draws.stops)
        stop[:, self.kept] = self.kept_at
        seen, failed = np.minimum(lives, stop), lives <= stop
        if draws.crowds is not None:
            return _ascending(*(np.hstack(parts) for parts in zip((seen, failed, np.ones(seen.shape)), draws.crowds)))
        return _sorted(seen, failed) if self.ordered else StandardSample(seen, failed, None)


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
