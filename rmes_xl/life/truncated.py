"""The maximum of a likelihood with entry ages, where z = b·y − a as in `likelihood`.

It is concave in a for each b, so the search is along the profile in b. When every unit entered late, that
profile levels off as b falls to 0, towards a failure rate that is constant in y, and may have no peak.
"""

from __future__ import annotations

import math

import numpy as np

from rmes_xl import limits
from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.data import Intervals
from rmes_xl.life.families import WEIBULL, Family
from rmes_xl.life.likelihood import Likelihood, has_maximum
from rmes_xl.numerics import newton, quiet

_LEAST_LOG_B = -18.0


def maximum(family: Family, data: Intervals) -> tuple[float, float]:
    """(mu, sigma) of a family with two parameters."""
    if not data.failures:
        raise NoEstimateError("no_failures")
    if not has_maximum(family, data, data.counts):
        raise NoEstimateError("no_maximum")
    likelihood = Likelihood.of(family, data)
    with quiet():
        a, b = _weibull_peak(likelihood, data) if family is WEIBULL else _highest_peak(likelihood)
        mu, sigma = likelihood.natural(a, b)
    # A peak this close to b = 0 cannot be told from none, and its scale of life would overflow.
    if family.logged and abs(mu - likelihood.centre) > math.log(limits.LARGEST):
        raise NoEstimateError("entry_no_maximum")
    return float(mu), float(sigma)


def best_a(likelihood: Likelihood, b: Array, start: Array) -> Array:
    """The likeliest a for each b."""

    def score(scaled: Array) -> tuple[Array, Array]:
        _, slope, _, bend, _, _ = likelihood.terms(np.sinh(scaled), b)
        return slope, bend * np.cosh(scaled)

    return np.sinh(newton(score, np.arcsinh(start), -60.0, 60.0, 1e-6))


def scan(likelihood: Likelihood) -> tuple[Array, Array, Array]:
    """ln b, the best a and the height along the whole profile, ascending in steps of 1."""
    points = []
    a = np.zeros(1)
    for log_b in np.arange(_most_log_b(likelihood), _LEAST_LOG_B, -1.0):
        b = np.exp([log_b])
        a = best_a(likelihood, b, a)
        points.append((log_b, a[0], likelihood.terms(a, b)[0, 0]))
        if _levelled_off(likelihood, a, b):
            break
    log_bs, best, heights = np.array(points[::-1]).T
    return log_bs, best, heights


def _most_log_b(likelihood: Likelihood) -> float:
    """Far past any peak or bound: here the first failure is all but impossible beside the longest life."""
    y, failures = likelihood.exact
    return math.log(failures.sum() / -y.min()) + 5


def _levelled_off(likelihood: Likelihood, a: Array, b: Array) -> bool:
    """Whether the data lie so far in the tail that a smaller b would change nothing but the rounding."""
    log_survival, slope, bend = likelihood.family.law.log_survival(-b - a)  # at the shortest time, y = −1
    hazard_growth = b * bend / slope
    return bool(log_survival[0] < -1e4 and hazard_growth[0] < 1e-3)


def _highest_peak(likelihood: Likelihood) -> tuple[float, float]:
    log_bs, best, heights = scan(likelihood)
    top = int(np.nanargmax(heights))
    if top == 0:
        raise NoEstimateError("entry_no_maximum")
    a = best[[top]]

    def score(log_b: Array) -> tuple[Array, Array]:
        nonlocal a
        b = np.exp(log_b)
        a = best_a(likelihood, b, a)
        _, _, gb, aa, ab, bb = likelihood.terms(a, b)
        return gb * b, gb * b + (bb - ab * ab / aa) * b * b

    b = np.exp(newton(score, log_bs[[top]], log_bs[top] - 1, log_bs[top] + 1, 1e-7))
    return best_a(likelihood, b, a)[0], b[0]


def _weibull_peak(likelihood: Likelihood, data: Intervals) -> tuple[float, float]:
    """A Weibull needs no scan: a has a closed form, and the profile is concave in b.

    The peak is where the failures' mean y equals the mean y of the time watched, weighted by exp(b·y).
    """
    assert data.entry is not None
    y = np.log(data.lower / data.lower.max()) / likelihood.spread
    watched = np.log(data.lower / data.entry) / likelihood.spread  # infinite for a unit watched from new
    failures_mean = np.average(likelihood.exact[0], weights=likelihood.exact[1])
    if data.entry.all() and failures_mean <= np.average(y - watched / 2, weights=data.counts * watched):
        raise NoEstimateError("entry_no_maximum")

    def hazards(b: Array) -> Array:
        """H(time) − H(entry) of each row, at a = 0."""
        return data.counts * np.exp(b * y) * -np.expm1(-b * watched)

    def score(log_b: Array) -> tuple[Array, Array]:
        b = np.exp(log_b)
        # Within a row, b·(time's y − y) is a unit exponential cut off at `span`.
        span = np.minimum(b * watched, 700.0)
        cut = span / np.expm1(span)
        means, variances = b * y - (1 - cut), 1 - cut * (cut + span)
        weights = hazards(b)
        mean = np.average(means, weights=weights)
        variance = np.average(variances + (means - mean) ** 2, weights=weights)
        return failures_mean - mean / b, -variance / b

    start = np.log([-1.5 / failures_mean])
    b = np.exp(newton(score, start, _LEAST_LOG_B, _most_log_b(likelihood), 1e-7))
    return math.log(hazards(b).sum() / data.failures), b[0]
