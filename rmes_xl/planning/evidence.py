"""What some lives say about wear: the fit, how sure it is, and where the data disagree with it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rmes_xl.checks import CONFIDENCE, Array
from rmes_xl.life.data import LifeData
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

    def __init__(self, data: LifeData, method: str | None) -> None:
        self.data, self._method = data, method

    @cached_property
    def fit(self) -> LifeFit:
        return fit_data(WEIBULL, self.data, self._method)

    @cached_property
    def _best(self) -> LifeFit:
        return self.fit if self.fit.method == "mle" else fit_data(WEIBULL, self.data, "mle")

    @cached_property
    def _profile(self) -> tuple[Array, Array, Array]:
        """On a grid of shapes: each beta, its log-likelihood at the best alpha, and ln Σ (t/longest)^beta."""
        data, failures = self.data.beyond(0.0), self.data.failures
        y = np.log(data.times / self.data.times.max())
        betas = self._best.beta * np.exp(_SHAPES * min(7 / math.sqrt(failures), 6.0))
        totals = np.zeros(betas.size)
        for rows in chunks(y.size, betas.size):
            powers = np.exp(np.outer(betas, y[rows]))
            if data.entry is not None:
                powers -= (data.entry[rows] / self.data.times.max()) ** betas[:, None]
            totals += powers @ data.weights[rows]
        heights = failures * np.log(betas / totals) + betas * (y @ (data.weights * data.failed))
        return betas, heights - heights.max(), np.log(totals)

    def beta_bounds(self, confidence: float = CONFIDENCE) -> tuple[float, float]:
        """Likelihood-ratio bounds, widened on few failures as `LifeFit.phase` is, so that the two agree."""
        betas, heights, _ = self._profile
        scores = np.sign(_SHAPES) * np.sqrt(-2 * heights / (1 + 2 / self.data.failures))  # nearly linear in ln beta
        z = normal_score(confidence)
        lower, upper = np.exp(np.interp([-z, z], scores, np.log(betas)))
        return float(lower), float(upper)

    @cached_property
    def plausible(self) -> Plausible:
        """Conditional inference: given beta, Σ (t/alpha)^beta has a gamma law. Exact on complete samples."""
        betas, heights, log_totals = self._profile
        likely = heights > -12
        betas, log_totals, weights = betas[likely, None], log_totals[likely, None], np.exp(heights[likely, None])
        spent = special.gammaincinv(self.data.failures, _SCALES)
        alphas = self.data.times.max() * np.exp((log_totals - np.log(spent)) / betas)
        shapes, weights = np.broadcast_arrays(betas, weights / betas, alphas)[:2]
        return Plausible(shapes.ravel(), alphas.ravel(), weights.ravel() / weights.sum())

    def fails_too_often_before(self, age: float) -> bool:
        """Whether far more lives failed before an age than the fit allows, as when early failures mix with wear."""
        data, fit = self.data, self.fit
        used = (np.minimum(data.times, age) / fit.alpha) ** fit.beta
        if data.entry is not None:
            used -= (np.minimum(data.entry, age) / fit.alpha) ** fit.beta
        expected, seen = float(used @ data.weights), float((data.failed & (data.times <= age)) @ data.weights)
        return seen > 2 * expected and float(special.pdtrc(seen - 1, expected)) < _RARE
