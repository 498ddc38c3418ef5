"""The Weibull likelihood of exact times and suspensions, at the best scale for each shape.

With y the log time, let T(beta) = Σ weight·exp(beta·y), less the same at the entry ages. The best scale makes the
cumulative hazards add up to the failures, so beta·mu = ln(T/failures). What is left is concave in beta.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from itertools import compress
from typing import NamedTuple, SupportsFloat

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.data import SAME, LifeData
from rmes_xl.numerics import dots, newton, quiet

_LONG = 10_000  # rows, from which the search starts on every 32nd


class ProfilePoint(NamedTuple):
    """`mu` is the best for this `beta`, and `height` the log-likelihood of the log times there."""

    beta: Array
    mu: Array
    height: Array


class WeibullProfile:
    """Of one sample, or of a sample in each row.

    Log times `y` are counted from the longest, which is at `top`; `mean` is that of the failures.
    `watched` is ln(time/entry age), infinite for a unit watched from new, and only one sample may have it.
    """

    def __init__(
        self,
        y: Array,
        weights: Array | float,
        failures: Array | float,
        mean: Array | float,
        top: Array | float,
        watched: Array | None = None,
    ) -> None:
        self.y, self.failures, self.mean, self.top, self.watched = y, failures, mean, top, watched
        self._powers = powers = np.empty((3, *y.shape))  # the weights times 1, y and y²
        powers[0] = weights
        np.multiply(powers[0], y, out=powers[1])
        np.multiply(powers[1], y, out=powers[2])

    @classmethod
    def of(cls, data: LifeData) -> WeibullProfile:
        """Of data as `LifeData.beyond` leaves them. Refuses those whose likelihood has no maximum."""
        data.require_failure()
        longest = float(data.times.max())
        y = np.log(data.times / longest)
        at_failures = y.compress(data.failed)
        if at_failures.min() >= SAME - 1:
            raise NoEstimateError("no_maximum")
        if data.counts is None:
            weights: Array | float = 1.0
            mean = float(at_failures.sum()) / data.failures
        else:
            weights = data.counts
            mean = float(at_failures.dot(data.counts[data.failed])) / data.failures
        watched = None
        if data.entry is not None:
            with quiet():
                watched = np.log(data.times / data.entry)
            # Unless the failures lie later than the middle of the time watched, the profile rises all the way to 0.
            if data.entry.all() and mean * data.weights.dot(watched) <= (y - watched / 2).dot(weights * watched):
                raise NoEstimateError("entry_no_maximum")
        return cls(y, weights, data.failures, mean, top=math.log(longest), watched=watched)

    @classmethod
    def of_rows(cls, y: Array, weights: Array, failures: Array) -> WeibullProfile:
        """Of rows of log times. `failures` holds the weights of those failed."""
        top = y.max(axis=1)
        y = y - top[:, None]
        count = failures.sum(axis=-1)
        return cls(y, weights, count, mean=(y * failures).sum(axis=1) / count, top=top)

    def at(self, beta: Array) -> ProfilePoint:
        """At a shape for each row, or at many shapes of one sample."""
        return self._point(beta, np.log(self._total(beta)[0] / self.failures))

    def height_off_profile(self, mu: Array, sigma: Array) -> Array:
        """The log-likelihood at a scale that need not be the best."""
        best = self.at(1 / sigma)
        excess = (best.mu - mu) / sigma  # ln of the cumulative hazards over the failures
        return best.height - self.failures * (np.expm1(excess) - excess)

    def peaks(self, start: Array | None = None, tolerance: float = 1e-6) -> ProfilePoint:
        """The maximum of each row. `start` is a guess at ln beta."""
        last: tuple[Array, ...] = ()

        def score(log_beta: Array) -> tuple[Array, Array]:
            nonlocal last
            beta = np.exp(log_beta)
            total, first, second = self._total(beta)
            last = beta, total, first, second
            lead = beta * (self.mean - first)
            return 1 + lead, lead - beta * beta * second

        least = -np.log(-self.mean)  # the profile still rises here
        if start is None:
            start = least + 0.4
        beta = np.exp(newton(score, start, least, least + 40, tolerance))
        # The last, small step is carried into the sum by its Taylor series instead of being evaluated.
        tried, total, first, second = last
        step = beta - tried
        return self._point(beta, np.log(total / self.failures) + step * (first + step * second / 2))

    def maximum(self) -> tuple[float, float]:
        """(mu, sigma) of one sample."""
        mean, start = float(self.mean), None
        if self.watched is None and self.y.size >= _LONG:
            some = np.append(np.arange(0, self.y.size, 32), self.y.argmax())
            start = 1 / WeibullProfile(self.y[some], self._powers[0, some], 1.0, mean, top=0.0).maximum()[1]
        mu, sigma = _climb(self._total, float(self.failures), mean, start, entered=self.watched is not None)
        return float(self.top) + mu, sigma

    def _point(self, beta: Array, log_scale: Array) -> ProfilePoint:
        """`log_scale` is ln(T/failures)."""
        height = self.failures * (np.log(beta) + beta * self.mean - log_scale - 1)
        return ProfilePoint(beta, self.top + log_scale / beta, height)

    def _total(self, beta: Array | float) -> tuple[Array, Array, Array]:
        """T, and the first two derivatives of ln T."""
        if self.watched is not None:
            return self._total_watched(np.asarray(beta), self.watched)
        if isinstance(beta, float):
            terms = beta * self.y
            total, first, second = self._powers.dot(np.exp(terms, terms)).tolist()
        else:
            terms = beta[:, None] * self.y
            total, first, second = (self._powers.swapaxes(0, -2) @ np.exp(terms, terms)[..., None])[..., 0].T
        first = first / total
        return total, first, second / total - first * first

    def _total_watched(self, beta: Array, watched: Array) -> tuple[Array, Array, Array]:
        """The same with entry ages, in a form that does not cancel for a unit that was watched briefly."""
        span = np.minimum(beta[..., None] * watched, 700.0)
        kept = -np.expm1(-span)  # the share of each cumulative hazard that was watched
        cut = span * np.exp(-span) / kept
        scaled = beta[..., None] * self.y
        hazards = self._powers[0] * np.exp(scaled) * kept
        total = hazards.sum(axis=-1)
        scaled += cut
        centre = dots(hazards, scaled) / total
        scaled -= centre[..., None]
        return total, centre / beta, dots(hazards, scaled * scaled - cut * (cut + span)) / total / beta**2


def short_maximum(times: list[float], failed: list[bool]) -> tuple[float, float] | None:
    """`WeibullProfile.maximum` of a few single units watched from new; None if they need its checks."""
    if not any(failed) or min(times) <= 0:
        return None
    longest, failures = max(times), sum(failed)
    logs = [math.log(time / longest) for time in times]
    mean = sum(compress(logs, failed)) / failures
    if mean >= SAME - 1:
        return None

    def total_at(beta: float) -> tuple[float, float, float]:
        total = first = second = 0.0
        for y in logs:
            term = math.exp(beta * y)
            total += term
            first += term * y
            second += term * y * y
        first /= total
        return total, first, second / total - first * first

    mu, sigma = _climb(total_at, failures, mean)
    return math.log(longest) + mu, sigma


def _climb(
    total_at: Callable[[float], Iterable[SupportsFloat]],
    failures: float,
    mean: float,
    start: float | None = None,
    entered: bool = False,
) -> tuple[float, float]:
    """Newton's method on one profile, in plain floats. `mu` is counted from the longest time."""
    low, high = 0.0 if entered else -1 / mean, math.inf
    beta = start or -2 / mean
    for _ in range(300):
        total, first, second = map(float, total_at(beta))
        score = 1 / beta + mean - first
        step = score / max(1 / beta**2 + second, 1e-300)
        if high - low < 1e-9 * beta and abs(step) >= 1e-7 * beta:  # so flat that rounding rules the step
            step = 0.0
        if abs(step) < 1e-7 * beta:  # the next error is the square of this
            beta += step
            return (math.log(total / failures) + step * first) / beta, 1 / beta
        if score > 0:
            low = beta
        else:
            high = beta
        ahead = beta * math.exp(min(max(step / beta, -2), 2))  # the score is straighter in ln beta
        beta = ahead if low < ahead < high else (low + high) / 2
    raise NoEstimateError("entry_no_maximum" if entered else "no_convergence")
