"""Whether the data contradict a fit that did not come from their likelihood.

A line through the failures alone can be straight and still deny the units that ran far beyond them.
"""

from __future__ import annotations

import math

import numpy as np

from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.life.data import LifeData
from rmes_xl.life.estimation.fitted import Fitted
from rmes_xl.life.estimation.maximum import likeliest, weibull_maximum
from rmes_xl.life.estimation.profile import WeibullProfile
from rmes_xl.life.families import WEIBULL
from rmes_xl.numerics import quiet

# How far ln L may fall short of its maximum, from benchmarks/contradicted.py. A few failures often
# lie close together by chance, and the steep line through them then falls short by a vast amount.
_LIMIT = 20.0
_LIMIT_FOR_FEW = {1: 1e40, 2: 1e40, 3: 1e7, 4: 2000.0, 5: 200.0, 6: 50.0}
# In a large sample a harmless misfit adds up. This much is a failure rate wrong by about half.
_LIMIT_PER_FAILURE = 0.1


def shortfall_limit(failures: int) -> float:
    """The most by which a sound fit's log-likelihood lies below the maximum."""
    return max(_LIMIT_FOR_FEW.get(failures, _LIMIT), _LIMIT_PER_FAILURE * failures)


def is_contradicted(fit: Fitted, data: LifeData) -> bool:
    """Whether the likelihood is far below its maximum for this family and gamma. False if it has none."""
    try:
        with quiet():
            if fit.family is WEIBULL:
                profile = WeibullProfile.of(data.beyond(fit.gamma))
                mus, sigmas = np.transpose([weibull_maximum(profile), (fit.mu, fit.sigma)])
                best, own = profile.height_off_profile(mus, sigmas).tolist()
            else:
                best = fit.likelihood.value(*likeliest(fit.family, data, fit.gamma))
                own = fit.likelihood.value(fit.mu, fit.sigma)
    except NoEstimateError:
        return False
    return best - own > shortfall_limit(data.failures)


def contradiction_note(fit: Fitted, data: LifeData) -> Message:
    """Names the age at which the fit is furthest from Kaplan-Meier, with the percent alive by each."""
    rows = data.weights > 0
    times, row = np.unique(data.times[rows], return_inverse=True)
    at_risk = np.bincount(row, data.weights[rows])[::-1].cumsum()[::-1]
    failures = np.bincount(row, (data.weights * data.failed)[rows])
    reached = np.append(1.0, (1 - failures / at_risk).cumprod()[:-1])
    with quiet():
        z = (fit.family.to_axis(np.maximum(times - fit.gamma, 0.0)) - fit.mu) / fit.sigma
        fitted = np.exp(fit.family.law.log_reliability(z))
    worst = np.abs(reached - fitted).argmax()
    survived, left = 100 * float(reached[worst]), 100 * float(fitted[worst])
    # Enough decimals to tell 99.9 % from 99.2 %.
    decimals = max(0, 1 - math.floor(math.log10(max(abs(survived - left), 1e-6))))
    return Message(
        "contradicted_fit", time=float(times[worst]), survived=round(survived, decimals), fitted=round(left, decimals)
    )
