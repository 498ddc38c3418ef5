"""Goodness of fit that stays valid with suspensions and estimated parameters."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.life.bootstrap import resampling
from rmes_xl.life.bootstrap.samples import CensoredSamples, StandardSample, at_risk, standardised
from rmes_xl.life.data import LifeData
from rmes_xl.life.estimation.rows import fit_rows
from rmes_xl.life.families import Family, family_named
from rmes_xl.life.fitting import fit_data
from rmes_xl.life.nonparametric.ranks import plotting_position
from rmes_xl.numerics import dots, quiet

TESTS = ("ad", "ks", "fictitious")
RUNS = 1000


@dataclass(frozen=True)
class FitTest:
    """The result of `fit_test`. A small `p_value` rejects the distribution."""

    statistic: float
    p_value: float
    notes: tuple[Message, ...]


def fit_test(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    *,
    distribution: str = "weibull",
    test: str = "ad",
    runs: int = RUNS,
    seed: int = checks.SEED,
) -> FitTest:
    """Test a distribution by its distance from Kaplan-Meier, with a bootstrap p-value.

    Args:
        times: The running time of each row.
        failed: True for a failure and False for a suspension. By default all failed.
        counts: How many units each row stands for.
        distribution: `weibull`, `exponential`, `lognormal` or `normal`.
        test: `ad` (Anderson-Darling), `ks` (Kolmogorov-Smirnov) or `fictitious`, which accepts any data.
        runs: How many samples are simulated.
        seed: The seed of the simulation.

    Returns:
        `statistic`, `p_value` and `notes`. A small `p_value` rejects the distribution.

    >>> fit_test([95, 98, 100, 101, 104, 107], distribution="exponential").p_value < 0.01
    True
    """
    family, data = family_named(distribution), LifeData.of(times, failed, counts)
    if checks.option(test, "test", TESTS) == "fictitious":
        return _fictitious(family, data)
    checks.simulation(runs, seed)
    fit = fit_data(family, data, "mle")
    if data.failures <= family.parameters:
        raise NoEstimateError("test_needs_failures", least=family.parameters + 1)
    own = standardised(family, data, fit.mu, fit.sigma, 0.0)

    def refitted_distances(sample: StandardSample) -> Array:
        mu, sigma = fit_rows(family, sample.z, sample.failed, "mle", "benard", sample.weights)
        distance = _distance(family, sample._replace(z=(sample.z - mu[:, None]) / sigma[:, None]), test)
        return distance[np.isfinite(mu) & (sample.failed.sum(axis=1) > family.parameters)]

    with quiet():
        observed = float(_distance(family, own._replace(z=own.z[None, :], failed=own.failed[None, :]), test)[0])
        distances = np.concatenate(resampling.resampled(refitted_distances, CensoredSamples(family, own), runs, seed))
    resampling.require_most(distances.size, runs)
    notes = [Message("test_weak", failures=data.failures)] if data.failures < 15 else []
    if np.unique(data.failure_times()).size < data.failures / 2:
        notes.append(Message("test_ties"))
    return FitTest(observed, float(1 + np.sum(distances >= observed)) / (1 + distances.size), tuple(notes))


def _distance(family: Family, sample: StandardSample, test: str) -> Array:
    """Between each ascending row's Kaplan-Meier curve and the model, up to its last observation.

    Each stretch is weighted by the share of units not yet suspended. Otherwise the noisy tail of the curve
    rules the statistic, and the test rejects too seldom. Complete data have weight 1 throughout.
    """
    z, failed, reaching = sample.z, sample.failed, at_risk(sample)
    n = reaching.flat[0]
    after = 1 - (1 - failed / reaching).cumprod(axis=1)
    before = np.concatenate((np.zeros((len(z), 1)), after[:, :-1]), axis=1)
    alive = 1 - before
    watched = reaching / n / alive
    log_r = family.law.log_reliability(z)
    chance = -np.expm1(log_r)
    if test == "ks":
        return (np.sqrt(watched) * np.maximum(np.abs(after - chance), np.abs(before - chance))).max(axis=1)
    # n∫(G − F)²/(F(1 − F)) dF in closed form; on complete data this is the textbook A².
    log_f = np.log(np.maximum(chance, 1e-300))
    total = _against_steps(watched * before**2, log_f) - _against_steps(watched * alive**2, log_r)
    total -= _against_steps(watched, chance)
    tail = np.where(failed[:, -1], chance[:, -1] - 1 - log_f[:, -1], 0.0)
    return n * (total + watched[:, -1] * tail)


def _against_steps(weights: Array, curve: Array) -> Array:
    """Each row's weighted sum of the steps of a curve that starts from 0."""
    return weights[:, 0] * curve[:, 0] + dots(weights[:, 1:], curve[:, 1:] - curve[:, :-1])


def _fictitious(family: Family, data: LifeData) -> FitTest:
    """The fictitious times sit at Benard's positions on the fitted line, whatever the data were."""
    n = fit_data(family, data, "rry").failures
    order = np.arange(1.0, n + 1)
    chance = plotting_position(order, n, "benard")
    statistic = float(np.maximum(order / n - chance, chance - (order - 1) / n).max())
    # The statistic is under 1/n, where Kolmogorov's distribution is n!·(2D − 1/n)^n (Ruben and Gambino).
    below = math.exp(math.lgamma(n + 1) + n * math.log(max(2 * statistic - 1 / n, 1e-300)))
    return FitTest(statistic, 1 - below, (Message("test_fictitious"),))
