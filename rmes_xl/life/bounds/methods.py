"""Confidence bounds for any distribution.

Every quantity is sigma, or a place mu + offset(sigma) on the family's axis (mu itself, a quantile, the mean),
or the score z = (y − mu)/sigma of a given place y, which sets the reliability there. Each kind of bounds
answers those three questions, and NaN where it cannot.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.estimation.likelihood import Likelihood
from rmes_xl.numerics import newton, normal_score

KINDS = ("fisher", "lr", "bootstrap")

Offset = Callable[[Array], Array]  # of sigma; the last axis runs over the quantities asked for
_SIDES = np.array([[-1.0], [1.0]])
_STEP = 1e-4  # of ln sigma, for the derivatives of an offset
_FAR = 16.0  # ln of the standard errors beyond which a bound does not exist


class Fisher:
    """Normal approximation from the observed information, on the log scale for positive quantities."""

    def __init__(self, likelihood: Likelihood, mu: float, sigma: float, confidence: float) -> None:
        self.likelihood, self.mu, self.sigma, self.z = likelihood, mu, sigma, normal_score(confidence)
        self.a, self.b = likelihood.working(mu, sigma)
        self.top, _, _, aa, ab, bb = likelihood.terms(self.a, self.b)[:, 0]
        if likelihood.family.parameters == 1:
            self.covariance = (-1 / aa, 0.0, 0.0)
        else:
            det = aa * bb - ab * ab
            self.covariance = (-bb / det, ab / det, -aa / det)

    def of_sigma(self) -> Array:
        return self.sigma * np.exp(_SIDES[:, 0] * self.z * self._log_sigma_error())

    def of_place(self, offset: Offset) -> Array:
        return self._place(offset) + _SIDES * self.z * self._place_error(offset)

    def of_score(self, y: Array) -> Array:
        return (y - self.mu) / self.sigma + _SIDES * self.z * self._score_error(y)

    def _score_error(self, y: Array) -> Array:
        db = (y - self.likelihood.centre) / self.likelihood.spread
        aa, ab, bb = self.covariance
        return np.sqrt(aa - 2 * db * ab + db * db * bb)

    def _place(self, offset: Offset) -> Array:
        return self.mu + offset(np.array([self.sigma]))

    def _log_sigma_error(self) -> Array:
        return np.sqrt(self.covariance[2]) / self.b

    def _place_error(self, offset: Offset) -> Array:
        up, down = (offset(np.array([self.sigma * np.exp(step)])) for step in (_STEP, -_STEP))
        da = self.sigma
        db = -(self.sigma * self.a + (up - down) / (2 * np.sinh(_STEP))) / self.b
        aa, ab, bb = self.covariance
        return np.sqrt(da * da * aa + 2 * da * db * ab + db * db * bb)


class LikelihoodRatio(Fisher):
    """Where the profile likelihood has fallen by z²/2. The Fisher bounds are the starting point."""

    def of_sigma(self) -> Array:
        a, error = np.repeat(self.a, 2), self._log_sigma_error()

        def profile(shift: Array) -> tuple[Array, Array]:
            nonlocal a
            b = self.b * np.exp(np.clip(-shift * error, -40, 40))
            a = self.likelihood.best_a(b, start=a, tolerance=1e-8)
            terms = self.likelihood.terms(a, b)
            return terms[0], -terms[2] * b * error

        return self.sigma * np.exp(self._crossings(profile, 1)[:, 0] * error)

    def of_place(self, offset: Offset) -> Array:
        likelihood, place, error = self.likelihood, self._place(offset), self._place_error(offset)
        start = float(np.log(self.b[0]))
        log_b = np.full(2 * place.size, start)

        def profile(shift: Array) -> tuple[Array, Array]:
            nonlocal log_b
            target = place + shift.reshape(2, -1) * error - likelihood.centre

            def a_at(log_b: Array) -> Array:
                sigma = likelihood.spread * np.exp(-log_b).reshape(2, -1)
                return ((target - offset(sigma)) / sigma).ravel()

            def score(log_b: Array) -> tuple[Array, Array]:
                down, a, up, b = a_at(log_b - _STEP), a_at(log_b), a_at(log_b + _STEP), np.exp(log_b)
                da, dda = (up - down) / (2 * np.sinh(_STEP)), (up - 2 * a + down) / _STEP**2
                _, ga, gb, aa, ab, bb = likelihood.terms(a, b)
                return ga * da + gb * b, aa * da * da + 2 * ab * da * b + bb * b * b + ga * dda + gb * b

            if likelihood.family.parameters == 2:
                log_b = newton(score, log_b, start - 30, start + 30, 1e-6)
            terms = likelihood.terms(a_at(log_b), np.exp(log_b))
            return terms[0], terms[1] * np.exp(log_b) / likelihood.spread * np.tile(error, 2)

        return place + self._crossings(profile, place.size) * error

    def of_score(self, y: Array) -> Array:
        likelihood, z, error = self.likelihood, (y - self.mu) / self.sigma, self._score_error(y)
        x, errors = np.tile((y - likelihood.centre) / likelihood.spread, 2), np.tile(error, 2)
        start = float(np.log(self.b[0]))
        log_b = np.full(x.size, start)

        def profile(shift: Array) -> tuple[Array, Array]:
            nonlocal log_b
            target = np.tile(z, 2) + shift * errors

            def score(log_b: Array) -> tuple[Array, Array]:
                b = np.exp(log_b)
                _, ga, gb, aa, ab, bb = likelihood.terms(b * x - target, b)
                slope = (ga * x + gb) * b
                return slope, (aa * x * x + 2 * ab * x + bb) * b * b + slope

            if likelihood.family.parameters == 2:
                log_b = newton(score, log_b, start - 30, start + 30, 1e-8)
            terms = likelihood.terms(np.exp(log_b) * x - target, np.exp(log_b))
            return terms[0], -terms[1] * errors

        return z + self._crossings(profile, y.size) * error

    def _crossings(self, profile: Callable[[Array], tuple[Array, Array]], count: int) -> Array:
        """Lower and upper shifts, in standard errors. `profile` gives its height and slope at a shift."""
        sides = np.repeat(_SIDES[:, 0], count)

        def shortfall(log_shift: Array) -> tuple[Array, Array]:
            shift = sides * np.exp(log_shift)
            height, slope = profile(shift)
            drop = np.maximum(self.top - height, 1e-300)
            return np.log(self.z**2 / 2 / drop), slope * shift / drop

        found = newton(shortfall, np.full(2 * count, np.log(self.z)), -40.0, _FAR, 1e-6)
        return np.where(found < _FAR - 0.01, sides * np.exp(found), np.nan).reshape(2, -1)


class Bootstrap:
    """Studentised bootstrap: (mu* − mu)/sigma* and sigma*/sigma stand in for the estimate's own errors.

    Those two are pivots for a complete sample, where the bounds are exact up to simulation noise.
    """

    def __init__(self, errors: tuple[Array, Array], mu: float, sigma: float, confidence: float) -> None:
        shift, ratio = errors
        self.sigmas = sigma / ratio
        self.mus = mu - shift * self.sigmas
        self.tails = [(1 - confidence) / 2, (1 + confidence) / 2]

    def of_sigma(self) -> Array:
        return np.quantile(self.sigmas, self.tails)

    def of_place(self, offset: Offset) -> Array:
        return np.quantile(self.mus[:, None] + offset(self.sigmas[:, None]), self.tails, axis=0)

    def of_score(self, y: Array) -> Array:
        return np.quantile((y - self.mus[:, None]) / self.sigmas[:, None], self.tails, axis=0)
