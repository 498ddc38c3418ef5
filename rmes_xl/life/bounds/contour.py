"""Likelihood-ratio bounds with entry ages.

The profile of a life may have several peaks there, or never fall far enough. So the edge of the whole
confidence region is traced once, and every bound is an extreme along it.
"""

from __future__ import annotations

import math

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.bounds.methods import Offset
from rmes_xl.life.estimation.likelihood import Likelihood
from rmes_xl.life.estimation.truncated import scan
from rmes_xl.numerics import chunks, newton, normal_score, root

# Angles round half the edge: their cosines crowd at the two tips, where it turns fastest.
_SOLVED = np.linspace(0, math.pi, 65)
_INTERPOLATED = np.linspace(0, math.pi, 1001)


class Contour:
    """Where the likelihood has fallen by z²/2. The region is `open` if it reaches an infinite sigma."""

    def __init__(self, likelihood: Likelihood, mu: float, sigma: float, confidence: float) -> None:
        from scipy.interpolate import CubicSpline  # slow to load

        self.likelihood = likelihood
        a, b = likelihood.working(mu, sigma)
        top = likelihood.terms(a, b)[0, 0]
        self.level = top - normal_score(confidence) ** 2 / 2
        log_bs, best, heights = scan(likelihood)
        # A narrow region can lie between two points of the scan, so the peak joins them.
        peak = int(np.searchsorted(log_bs, math.log(b[0])))
        self.log_bs, self.best = np.insert(log_bs, peak, math.log(b[0])), np.insert(best, peak, a[0])
        inside = np.flatnonzero(np.insert(heights, peak, top) >= self.level)
        self.open = inside[0] == 0
        low = self.log_bs[0] if self.open else self._crossing(inside[0] - 1)
        high = self._crossing(inside[-1])

        def log_b_at(angle: Array) -> Array:
            return (high + low) / 2 - (high - low) / 2 * np.cos(angle)

        rows = likelihood.exact[0].size + likelihood.running[0].size
        solved = np.hstack([self._sides(log_b_at(_SOLVED[part])) for part in chunks(_SOLVED.size, rows)])
        sides = np.sinh(CubicSpline(_SOLVED, np.arcsinh(solved), axis=1)(_INTERPOLATED))
        self.mus, self.sigmas = likelihood.natural(sides, np.exp(log_b_at(_INTERPOLATED)))

    def of_sigma(self) -> Array:
        return np.array([self.sigmas[-1], np.nan if self.open else self.sigmas[0]])

    def of_place(self, offset: Offset) -> Array:
        lower, upper = self.mus[:, :, None] + offset(self.sigmas[:, None])
        ends = np.array([lower.min(axis=0), upper.max(axis=0)])
        if self.open:  # an extreme at the open tip goes on without limit
            ends[ends == np.array([lower[0], upper[0]])] = np.nan
        return ends

    def of_score(self, y: Array) -> Array:
        upper, lower = (y - self.mus[:, :, None]) / self.sigmas[:, None]
        # Towards an open tip the chance of surviving to any age falls to 0.
        return np.array([lower.min(axis=0), np.full(y.size, np.nan) if self.open else upper.max(axis=0)])

    def _ridge(self, log_b: Array) -> tuple[Array, Array]:
        """The best a for each ln b, and the likelihood's terms there."""
        b = np.exp(log_b)
        a = self.likelihood.best_a(b, np.interp(log_b, self.log_bs, self.best))
        return a, self.likelihood.terms(a, b)

    def _crossing(self, before: int) -> float:
        """The ln b at which the profile passes the level, between a point of the scan and the next."""

        def above(log_b: float) -> float:
            _, terms = self._ridge(np.array([log_b]))
            return float(terms[0, 0] - self.level)

        return root(above, self.log_bs[before], self.log_bs[before + 1], 1e-11)

    def _sides(self, log_b: Array) -> Array:
        """The least and the greatest a in the region, for each ln b."""
        ridge, (height, _, _, bend, _, _) = self._ridge(log_b)
        sides = np.array([ridge, ridge])
        wide = height - self.level > 1e-9  # at a tip the two sides meet on the ridge
        if not wide.any():
            return sides
        start, b = np.tile(ridge[wide], 2), np.tile(np.exp(log_b[wide]), 2)
        reach = np.sqrt(2 * (height - self.level)[wide] / -bend[wide])  # exact for a parabola
        reach = np.concatenate((-reach, reach))

        def above(stretch: Array) -> tuple[Array, Array]:
            height, slope, *_ = self.likelihood.terms(start + stretch * reach, b)
            return height - self.level, slope * reach

        stretch = newton(above, np.ones(reach.size), 0.0, 500.0, 1e-5)
        sides[:, wide] = (start + stretch * reach).reshape(2, -1)
        return sides
