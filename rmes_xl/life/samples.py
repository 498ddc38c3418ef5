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
_CROWD = 16  # from this many units suspended at one time, we draw how many fail, not each life


class Sample(NamedTuple):
    """Ascending along the last axis. A failure is always one unit; `weights` is None when every place is."""

    z: Array
    failed: Array
    weights: Array | None


def standardised(family: Family, data: LifeData, mu: float, sigma: float, gamma: float) -> Sample:
    """The data on the standard axis: the same whether they came as counts or as repeated rows."""
    suspended, row = np.unique(data.times[~data.failed], return_inverse=True)
    counts = np.bincount(row, data.weights[~data.failed], suspended.size).astype(int)
    crowd = counts >= _CROWD
    places = np.where(crowd, 1, counts)
    times = np.concatenate((data.failure_times(), suspended.repeat(places)))
    weights = np.concatenate((np.ones(data.failures), np.where(crowd, counts, 1).repeat(places)))
    order = times.argsort(kind="stable")
    with quiet():
        z = (family.to_axis(times[order] - gamma) - mu) / sigma
    return Sample(np.where(np.isfinite(z), z, _NEVER), order < data.failures, weights[order] if crowd.any() else None)


def at_risk(sample: Sample) -> Array:
    """How many units reach each place."""
    if sample.weights is None:
        return np.arange(sample.z.shape[-1], 0, -1)
    return sample.weights[..., ::-1].cumsum(axis=-1)[..., ::-1]


def width(family: Family, data: Sample) -> int:
    """About how many places a sample drawn from `data` has."""
    if data.weights is None:
        return data.z.size
    crowd = data.weights > 1
    return data.z.size + int(data.weights[crowd] @ _chance(family, data.z[crowd]))


def censored_samples(family: Family, data: Sample, runs: int, rng: np.random.Generator) -> Iterator[Sample]:
    """Rows of standard lives under the data's own censoring.

    A suspended unit keeps its suspension time. A failed one would have been suspended at some later time,
    drawn from the Kaplan-Meier estimate of the suspension times.
    """
    weights = np.ones(data.z.size) if data.weights is None else data.weights
    alone = weights == 1
    unsuspended = np.where(data.failed, 1.0, 1 - weights / at_risk(data)).cumprod()
    stops = np.append(data.z, np.inf)
    for rows in chunks(runs, width(family, data)):
        shape = (rows.stop - rows.start, int(alone.sum()))
        lives = family.law.quantile(np.maximum(rng.random(shape), 1e-300))
        if data.failed.all():
            lives.sort(axis=1)
            yield Sample(lives, np.ones(shape, dtype=bool), None)
            continue
        later = stops[np.searchsorted(-unsuspended, -unsuspended[alone] * rng.random(shape), side="left")]
        stop = np.where(data.failed[alone], later, data.z[alone])
        seen, failed = np.minimum(lives, stop), lives <= stop
        if data.weights is None:
            order = seen.argsort(axis=1)
            yield Sample(np.take_along_axis(seen, order, 1), np.take_along_axis(failed, order, 1), None)
        else:
            crowds = _crowds(family, data.z[~alone], weights[~alone], len(seen), rng)
            yield _ascending(*(np.hstack(parts) for parts in zip((seen, failed, np.ones(shape)), crowds)))


def _chance(family: Family, z: Array) -> Array:
    return -np.expm1(family.law.log_survival(z)[0])


def _crowds(family: Family, z: Array, counts: Array, runs: int, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """z, failure flags and weights: a place for each crowd's survivors, then one for each of its failures."""
    chance = _chance(family, z)
    failures = rng.binomial(counts.astype(np.int64), chance, (runs, z.size))
    totals = failures.sum(axis=1)
    failed = np.arange(totals.max()) < totals[:, None]
    limit = np.tile(chance, runs).repeat(failures.ravel())
    lives = np.zeros(failed.shape)
    lives[failed] = family.law.quantile(np.maximum(limit * rng.random(limit.size), 1e-300))
    return (
        np.hstack((np.broadcast_to(z, failures.shape), lives)),
        np.hstack((np.zeros(failures.shape, dtype=bool), failed)),
        np.hstack((counts - failures, failed)),
    )


def _ascending(z: Array, failed: Array, weights: Array) -> Sample:
    """Empty places go first, at the row's least z, where they change no sum and no extreme."""
    order = np.where(weights > 0, z, -np.inf).argsort(axis=1)
    z = np.where(weights > 0, z, np.where(weights > 0, z, np.inf).min(axis=1, keepdims=True))
    return Sample(*(np.take_along_axis(part, order, 1) for part in (z, failed, weights)))
