"""What some lives say about wear: the fit, how sure it is, and where the data disagree with it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rmes_xl.checks import CONFIDENCE, Array
from rmes_xl.life.data import LifeData
from rmes_xl.life.estimation.profile import ProfilePoint, WeibullProfile
from rmes_xl.life.estimation.wear import small_sample_factor
from rmes_xl.life.families import WEIBULL
from rmes_xl.life.fitting import fit_data
from rmes_xl.life.result import LifeFit
from rmes_xl.numerics import chunks, normal_score, special

_SHAPES = np.linspace(-1, 1, 41)  # ln beta about its estimate, as a share of the reach
_SCALES = (np.arange(15) + 0.5) / 15
_RARE = 0.005  # the chance below which a disagreement with the fit is believed


@dataclass(frozen=True, eq=False)
class Plausible:
    """Pairs of beta and alpha, each weighted by how well it explains the lives."""

    betas: Array
    alphas: Array
    weights: Array


class Evidence:
    """`fit` is by the method asked for. How sure it is comes from the likelihood, whatever the method."""

    def __init__(self, data: LifeData, method: str | None, fit: LifeFit | None = None) -> None:
        """`fit` is that of these data by this method, where a batch has already made it."""
        self.data, self._method, self._given = data, method, fit

    @cached_property
    def fit(self) -> LifeFit:
        return self._given or fit_data(WEIBULL, self.data, self._method)

    @cached_property
    def _grid(self) -> ProfilePoint:
        """The profile on a grid of shapes about the likeliest, with heights counted from the highest."""
        betas = self.fit.wear.beta * np.exp(_SHAPES * min(7 / math.sqrt(self.data.failures), 6.0))
        profile = WeibullProfile.of(self.data.beyond(0.0))
        _, mus, heights = np.hstack([profile.at(betas[part]) for part in chunks(betas.size, profile.y.size)])
        return ProfilePoint(betas, mus, heights - heights.max())

    def beta_bounds(self, confidence: float = CONFIDENCE) -> tuple[float, float]:
        """Likelihood-ratio bounds, widened on few failures as the test for wear is, so that the two agree."""
        falls = -self._grid.height / small_sample_factor(self.data.failures)
        scores = np.sign(_SHAPES) * np.sqrt(2 * falls)  # nearly linear in ln beta
        z = normal_score(confidence)
        lower, upper = np.exp(np.interp([-z, z], scores, np.log(self._grid.beta)))
        return float(lower), float(upper)

    @cached_property
    def plausible(self) -> Plausible:
        """Conditional inference: given beta, Σ (t/alpha)^beta has a gamma law. Exact on complete samples."""
        likely = self._grid.height > -12
        betas, mus, heights = (values[likely, None] for values in self._grid)
        spent = special.gammaincinv(self.data.failures, _SCALES) / self.data.failures  # 1 at the best alpha
        alphas = np.exp(mus - np.log(spent) / betas)
        shapes, weights = np.broadcast_arrays(betas, np.exp(heights) / betas, alphas)[:2]
        return Plausible(shapes.ravel(), alphas.ravel(), weights.ravel() / weights.sum())

    def fails_too_often_before(self, age: float) -> bool:
        """Whether far more lives failed before an age than the fit allows, as when early failures mix with wear."""
        data, fit = self.data, self.fit
        used = (np.minimum(data.times, age) / fit.alpha) ** fit.beta
        if data.entry is not None:
            used -= (np.minimum(data.entry, age) / fit.alpha) ** fit.beta
        expected, seen = float(used @ data.weights), float((data.failed & (data.times <= age)) @ data.weights)
        return seen > 2 * expected and float(special.pdtrc(seen - 1, expected)) < _RARE
