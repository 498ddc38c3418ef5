"""Whether the data contradict a fit that did not come from their likelihood.

A line through the failures alone can be straight and still deny the units that ran far beyond them.
"""

from __future__ import annotations

import math

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.life.data import LifeData
from rmes_xl.life.families import Family
from rmes_xl.numerics import quiet

# How far ln L may fall short of its maximum, from benchmarks/contradicted.py. A few failures often
# lie close together by chance, and the steep line through them then falls short by a vast amount.
_LIMIT = 20.0
_LIMIT_FOR_FEW = {1: 1e40, 2: 1e40, 3: 1e7, 4: 2000.0, 5: 200.0, 6: 50.0}
# In a large sample a harmless misfit adds up. This much is a failure rate wrong by about half.
_LIMIT_PER_FAILURE = 0.1
_SCREEN = _LIMIT / 4  # leaves room for the error of the approximation in `may_fall_short`


def shortfall_limit(failures: int) -> float:
    """The most by which a sound fit's log-likelihood lies below the maximum."""
    return max(_LIMIT_FOR_FEW.get(failures, _LIMIT), _LIMIT_PER_FAILURE * failures)


def may_fall_short(z: Array, weights: Array, failures: Array) -> Array:
    """Whether a Weibull fit is doubtful enough to be worth a maximisation, for each row.

    `z` is the log of each unit's cumulative hazard, and `failures` holds the weights of those failed.
    The gain from the best alpha is exact; that from the best beta is what one Newton step expects.
    """
    with quiet():
        count = failures.sum(axis=-1)
        hazard = np.exp(z) * weights
        total = hazard.sum(axis=-1)
        mean = np.einsum("...i,...i", hazard, z) / total
        variance = np.einsum("...i,...i,...i", hazard, z, z) / total - mean**2
        score = 1 + (z * failures).sum(axis=-1) / count - mean
        from_alpha = total - count - count * np.log(total / count)
        from_beta = count * score**2 / (2 * (1 + variance))
        return ~(from_alpha + from_beta < _SCREEN)  # an overflow is doubtful too


def contradiction_note(family: Family, data: LifeData, mu: float, sigma: float, gamma: float) -> Message:
    """Names the age at which the fit is furthest from Kaplan-Meier, with the percent alive by each."""
    rows = data.weights > 0
    times, row = np.unique(data.times[rows], return_inverse=True)
    at_risk = np.bincount(row, data.weights[rows])[::-1].cumsum()[::-1]
    failures = np.bincount(row, (data.weights * data.failed)[rows])
    reached = np.append(1.0, (1 - failures / at_risk).cumprod()[:-1])
    with quiet():
        z = (family.to_axis(np.maximum(times - gamma, 0.0)) - mu) / sigma
        fitted = np.exp(family.law.log_survival(z)[0])
    worst = np.abs(reached - fitted).argmax()
    survived, left = 100 * float(reached[worst]), 100 * float(fitted[worst])
    # Enough decimals to tell 99.9 % from 99.2 %.
    decimals = max(0, 1 - math.floor(math.log10(max(abs(survived - left), 1e-6))))
    return Message(
        "contradicted_fit", time=float(times[worst]), survived=round(survived, decimals), fitted=round(left, decimals)
    )
