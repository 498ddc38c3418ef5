"""Samples like the user's own, drawn from a fitted distribution."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.batch import fit_rows
from rmes_xl.life.data import Intervals, LifeData
from rmes_xl.life.families import Family
from rmes_xl.life.likelihood import Likelihood, has_maximum
from rmes_xl.numerics import chunks, quiet

RUNS = 2000
_NEVER = -700.0  # on the standard axis: suspended before gamma, so before any possible failure


def standardised(family: Family, data: LifeData, mu: float, sigma: float, gamma: float) -> tuple[Array, Array]:
    """Every unit's z and failure flag, ascending."""
    times, failed = data.written_out()
    with quiet():
        z = (family.to_axis(times - gamma) - mu) / sigma
    return np.where(np.isfinite(z), z, _NEVER), failed


def censored_samples(
    family: Family, z: Array, failed: Array, runs: int, rng: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """Ascending rows of standard lives under the data's own censoring.

    A suspended unit keeps its suspension time. A failed one would have been suspended at some later time,
    drawn from the Kaplan-Meier estimate of the suspension times.
    """
    n = z.size
    unsuspended = np.where(failed, 1.0, 1 - 1 / np.arange(n, 0, -1)).cumprod()
    stops = np.append(z, np.inf)
    for rows in chunks(runs, n):
        shape = (rows.stop - rows.start, n)
        lives = family.law.quantile(np.maximum(rng.random(shape), 1e-300))
        if failed.all():
            lives.sort(axis=1)
            yield lives, np.ones(shape, dtype=bool)
            continue
        later = stops[np.searchsorted(-unsuspended, -unsuspended * rng.random(shape), side="left")]
        stop = np.where(failed, later, z)
        seen = np.minimum(lives, stop)
        order = seen.argsort(axis=1)
        yield np.take_along_axis(seen, order, 1), np.take_along_axis(lives <= stop, order, 1)


def check_size(runs: float, seed: float, size: int) -> tuple[int, np.random.Generator]:
    count, rng = checks.simulation(runs, seed)
    limits.at_most(count * size, limits.RESAMPLED, "limit_resampled")
    return count, rng


def require_most(kept: int, runs: int) -> None:
    if kept < runs / 4:
        raise NoEstimateError("bootstrap_failed")


def refit_errors(
    family: Family,
    data: LifeData | Intervals,
    estimate: tuple[float, float, float],
    method: str,
    positions: str,
    runs: int,
    seed: int,
) -> tuple[Array, Array]:
    """(mu* − mu)/sigma and sigma*/sigma over bootstrap refits of the `estimate` (mu, sigma, gamma)."""
    mu, sigma, _ = estimate
    runs, rng = check_size(runs, seed, data.units if isinstance(data, LifeData) else data.counts.size)
    with quiet():
        if isinstance(data, Intervals):
            refits = _refit_intervals(family, data, runs, rng)
            refits = np.array([refits[0] - mu, refits[1]]) / sigma
        else:
            # The moments of a Weibull life, unlike the other methods, depend on its shape.
            scale = sigma if method.endswith("moments") else 1.0
            samples = censored_samples(family, *standardised(family, data, *estimate), runs, rng)
            fits = [fit_rows(family, scale * z, failed, method, positions) for z, failed in samples]
            refits = np.concatenate(fits, axis=1) / scale
    refits = refits[:, np.isfinite(refits).all(axis=0) & (refits[1] > 0)]
    require_most(refits.shape[1], runs)
    return refits[0], refits[1]


def _refit_intervals(family: Family, data: Intervals, runs: int, rng: np.random.Generator) -> Array:
    """The schedule of inspections is unknown, so the units themselves are resampled."""
    fits = [np.empty((2, 0))]
    for rows in chunks(runs, data.counts.size):
        counts = rng.multinomial(data.units, data.counts / data.units, rows.stop - rows.start).astype(float)
        counts = counts[has_maximum(family, data, counts)]
        if counts.size:
            fits.append(np.array(Likelihood.of(family, data, counts).maximise(len(counts))))
    return np.concatenate(fits, axis=1)
