"""Bootstrap bounds of a Weibull whose gamma was estimated.

No pivot exists, since the errors depend on the shape. The refits' own percentiles repeat the estimate's bias,
and their mirror image about the estimate misses the skew, so each bound is the wider of the two.
Each refit has its own gamma and so its own axis: lives and scores are asked for in time.
"""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.bounds.methods import Offset
from rmes_xl.life.families import WEIBULL

_B10, _MEDIAN, _B90 = WEIBULL.law.survived_by(np.array([0.9, 0.5, 0.1]))
_UNBORN = -700.0  # the score before gamma: finite, so that two can be averaged


class ThreeParameterBootstrap:
    """`estimate` and `refits` are mu, sigma and gamma. Gamma is known to lie within `allowed`."""

    def __init__(self, estimate: Array, refits: Array, allowed: tuple[float, float], confidence: float) -> None:
        self.mus, self.sigmas, self.gammas = np.stack((refits, _mirrored(estimate, refits)), axis=1)[..., None]
        self.allowed, self.tails = allowed, [(1 - confidence) / 2, (1 + confidence) / 2]

    def of_sigma(self) -> Array:
        return self._ends(self.sigmas)[:, 0]

    def of_gamma(self) -> Array:
        return np.clip(self._ends(self.gammas)[:, 0], *self.allowed)

    def of_place(self, offset: Offset) -> Array:
        return self._ends(self.mus + offset(self.sigmas))

    def of_life(self, offset: Offset) -> Array:
        return np.maximum(self._ends(self.gammas + np.exp(self.mus + offset(self.sigmas))), self.allowed[0])

    def of_score_at(self, times: Array) -> Array:
        z = (np.log(np.maximum(times - self.gammas, 0.0)) - self.mus) / self.sigmas
        return np.where(times > self.allowed[0], self._ends(np.maximum(z, _UNBORN)), _UNBORN)

    def _ends(self, values: Array) -> Array:
        lower, upper = np.quantile(values, self.tails, axis=1)
        return np.array([lower.min(axis=0), upper.max(axis=0)])


def _mirrored(estimate: Array, refits: Array) -> Array:
    """For each refit, the Weibull from which the estimate would have the same errors of shape, spread and median."""
    (median, spread), (medians, spreads) = _median_and_spread(*estimate), _median_and_spread(*refits)
    shrink = spread / spreads
    sigmas = estimate[1] ** 2 / refits[1]
    unit_medians, unit_spreads = _median_and_spread(np.zeros(1), sigmas, np.zeros(1))
    alphas = spread * shrink / unit_spreads
    return np.array([np.log(alphas), sigmas, median - (medians - median) * shrink - alphas * unit_medians])


def _median_and_spread(mu: Array, sigma: Array, gamma: Array) -> tuple[Array, Array]:
    return gamma + np.exp(mu + sigma * _MEDIAN), np.exp(mu + sigma * _B90) - np.exp(mu + sigma * _B10)
