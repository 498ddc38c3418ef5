"""The refits of a bootstrap."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.bootstrap.entry_samples import EnteredSamples
from rmes_xl.life.bootstrap.samples import CensoredSamples, StandardSample, standardised
from rmes_xl.life.bootstrap.threads import each_batch
from rmes_xl.life.data import Intervals, LifeData
from rmes_xl.life.estimation.fitted import Fitted
from rmes_xl.life.estimation.likelihood import Likelihood, has_maximum
from rmes_xl.life.estimation.location_rows import fit_three_rows
from rmes_xl.life.estimation.rows import fit_rows
from rmes_xl.life.families import WEIBULL, Family
from rmes_xl.numerics import chunks, quiet

R = TypeVar("R")

RUNS = 2000
_MOST_LOST = 0.1


def check_size(runs: float, seed: float, size: int) -> tuple[int, np.random.Generator]:
    count, rng = checks.simulation(runs, seed)
    limits.at_most(count * size, limits.RESAMPLED, "limit_resampled")
    return count, rng


def resampled(work: Callable[[StandardSample], R], samples: CensoredSamples, runs: int, seed: int) -> list[R]:
    """What `work` makes of `runs` samples, batch by batch."""
    draws = samples.draws(*check_size(runs, seed, samples.width))
    return each_batch(lambda drawn: work(samples.sample(drawn)), draws)


def require_most(kept: int, runs: int) -> None:
    if kept < runs / 4:
        raise NoEstimateError("bootstrap_failed")


def refit_errors(fit: Fitted, runs: int, seed: int) -> tuple[Array, Array]:
    """(mu* − mu)/sigma and sigma*/sigma over bootstrap refits."""
    family, data, method, mu, sigma = fit.family, fit.data, fit.method, fit.mu, fit.sigma
    with quiet():
        if isinstance(data, Intervals):
            refits = _refit_intervals(family, data, *check_size(runs, seed, data.counts.size))
            refits = np.array([refits[0] - mu, refits[1]]) / sigma
        elif data.entry is not None:
            entered = EnteredSamples(family, data.beyond(fit.gamma), mu, sigma)
            refits = entered.refits(*check_size(runs, seed, entered.width))
            # Samples without a maximum are one whole tail of the errors, so the rest would be too narrow.
            if np.isnan(refits[0]).mean() > _MOST_LOST:
                raise NoEstimateError("entry_no_bootstrap")
        else:
            # The moments of a Weibull life, unlike the other methods, depend on its shape.
            scale = sigma if method.endswith("moments") else 1.0
            own = standardised(family, data, mu, sigma, fit.gamma)

            def refit(sample: StandardSample) -> tuple[Array, Array]:
                return fit_rows(family, scale * sample.z, sample.failed, method, fit.positions, sample.weights)

            fits = resampled(refit, CensoredSamples(family, own, ordered=method != "mle"), runs, seed)
            refits = np.concatenate(fits, axis=1) / scale
    refits = refits[:, np.isfinite(refits).all(axis=0) & (refits[1] > 0)]
    require_most(refits.shape[1], runs)
    return refits[0], refits[1]


def refit_three(fit: Fitted, data: LifeData, runs: int, seed: int) -> Array:
    """Rows mu, sigma and gamma over refits of a Weibull that each estimate gamma anew."""
    mu, sigma, gamma = fit.mu, fit.sigma, fit.gamma
    alpha = np.exp(mu)
    least = -np.inf if fit.gamma_free else -gamma / alpha  # times are counted from gamma, in units of alpha

    def refit(sample: StandardSample) -> Array:
        z, failed, weights = sample
        if not (rows := failed.sum(axis=1) >= 3).any():
            return np.empty((3, 0))
        kept = None if weights is None else weights[rows]
        return fit_three_rows(np.exp(sigma * z[rows]), failed[rows], kept, fit.method, fit.positions, least)

    with quiet():
        samples = CensoredSamples(WEIBULL, standardised(WEIBULL, data, mu, sigma, gamma))
        refits = np.concatenate(resampled(refit, samples, runs, seed), axis=1)
    mus, sigmas, gammas = refits[:, np.isfinite(refits).all(axis=0) & (refits[1] > 0)]
    require_most(mus.size, runs)
    gammas = np.where(gammas < least * (1 - 1e-9) + 1e-12, 0.0, gamma + alpha * gammas)
    return np.array([mu + mus, sigmas, gammas])


def _refit_intervals(family: Family, data: Intervals, runs: int, rng: np.random.Generator) -> Array:
    """The schedule of inspections is unknown, so the units themselves are resampled."""
    fits = [np.empty((2, 0))]
    for rows in chunks(runs, data.counts.size):
        counts = rng.multinomial(data.units, data.counts / data.units, rows.stop - rows.start).astype(float)
        counts = counts[has_maximum(family, data, counts)]
        if counts.size:
            fits.append(np.array(Likelihood.of(family, data, counts).maximise(len(counts))))
    return np.concatenate(fits, axis=1)
