"""The test for wear: is the likeliest Weibull clearly likelier than the likeliest exponential?"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rmes_xl.life.data import Intervals, LifeData
from rmes_xl.life.estimation.likelihood import Likelihood, maximum_likelihood
from rmes_xl.life.estimation.maximum import weibull_maximum
from rmes_xl.life.estimation.profile import WeibullProfile
from rmes_xl.life.families import EXPONENTIAL, WEIBULL
from rmes_xl.numerics import ratio_p_value


def small_sample_factor(failures: int) -> float:
    """A likelihood ratio runs high on few failures. Dividing by this Bartlett-type factor keeps chance in its place."""
    return 1 + 2 / failures


class WearTest(NamedTuple):
    """`beta` is the likeliest Weibull's, and `gain` its lead in ln L over the likeliest exponential."""

    failures: int
    beta: float
    gain: float

    @classmethod
    def of(cls, data: LifeData | Intervals, gamma: float) -> WearTest:
        if isinstance(data, Intervals):
            likelihood = Likelihood.of(WEIBULL, data)
            mu, sigma = maximum_likelihood(WEIBULL, data)
            best, flat = likelihood.value(mu, sigma), likelihood.value(*maximum_likelihood(EXPONENTIAL, data))
        else:
            profile = WeibullProfile.of(data.beyond(gamma))
            mu, sigma = weibull_maximum(profile)
            best, flat = profile.at(np.array([1 / sigma, 1.0])).height.tolist()
        return cls(data.failures, beta=1 / sigma, gain=best - flat)

    def phase(self, confidence: float, fitted_beta: float) -> str:
        """`random` unless the test rejects beta = 1, on the side of 1 where the user's own fit lies."""
        doubt = ratio_p_value(self.gain / small_sample_factor(self.failures))
        if doubt >= 1 - confidence or (self.beta > 1) != (fitted_beta > 1):
            return "random"
        return "wear-out" if self.beta > 1 else "early"
