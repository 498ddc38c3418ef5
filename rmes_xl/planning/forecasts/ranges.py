"""The range of a count: negative binomial, and as wide as the log's own past calls for."""

from __future__ import annotations

from itertools import product

import numpy as np

from rmes_xl.checks import CONFIDENCE, Array
from rmes_xl.numerics import special
from rmes_xl.planning.forecasts.choice import Choice, Estimate

_BURSTS = (1.0, 1.5, 2.5, 5.0)  # a count's variance over its mean, where the rate is known
_DRIFTS = (0.0, 0.03, 0.1, 0.3, 1.0)  # the variance of the coming rate over its square, beyond what is in doubt now
_OVERLAP = 2.0  # the trials' stretches overlap, so each failure is counted about twice
_TINY = 1e-9


def count_ranges(choice: Choice) -> tuple[Array, Array]:
    """Each asset's lower and upper count, which always hold its mean."""
    means, tail = choice.estimate.means, (1 - CONFIDENCE) / 2
    size, chance = _law(choice.estimate, *_spread(choice))
    lower, upper = quantile(size, chance, tail), quantile(size, chance, 1 - tail)
    return np.minimum(lower, np.floor(means)), np.maximum(upper, np.ceil(means))


def _law(estimate: Estimate, burst: float, drift: float) -> tuple[Array, Array]:
    """The negative binomial's two parameters, for a variance of burst·mean + (doubt + drift)·mean²."""
    means = np.maximum(estimate.means, _TINY)
    excess = np.maximum(burst - 1 + (estimate.doubt + drift) * means, _TINY)
    return means / excess, 1 / (1 + excess)


def _spread(choice: Choice) -> tuple[float, float]:
    """The burst and the drift, averaged by their likelihood on the trials."""
    pairs = np.array(list(product(_BURSTS, _DRIFTS)))
    logliks = np.zeros(len(pairs))
    for tried in choice.tried:
        estimate, actual = tried.estimate(choice.method), tried.trial.actual
        for k, (burst, drift) in enumerate(pairs):
            size, chance = _law(estimate, burst, drift)
            ways = special.gammaln(actual + size) - special.gammaln(size)
            logliks[k] += (ways + size * np.log(chance) + actual * np.log1p(-chance)).sum()
    weights = np.exp((logliks - logliks.max()) / _OVERLAP)
    burst, drift = weights @ pairs / weights.sum()
    return float(burst), float(drift)


def quantile(size: Array, chance: Array, share: float) -> Array:
    """The least count that the negative binomial stays within with a chance of `share`, by bisection."""
    mean = size * (1 - chance) / chance
    low = np.full(size.size, -1.0)
    high = np.ceil(mean + np.sqrt(mean / chance * share / (1 - share)))  # enough, by Cantelli's inequality
    for _ in range(int(high.max() + 1).bit_length()):
        middle = np.ceil((low + high) / 2)
        enough = special.betainc(size, middle + 1, chance) >= share
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high
