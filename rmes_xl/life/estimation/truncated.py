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
from rmes_xl.life.data import SAME, Intervals
from rmes_xl.life.estimation.likelihood import Likelihood, has_maximum
from rmes_xl.life.families import WEIBULL, Family
from rmes_xl.numerics import newton, quiet

_LEAST_LOG_B = -18.0
# A peak this close to b = 0 cannot be told from none, and its scale of life would overflow.
_MOST_LOG_SCALE = math.log(limits.LARGEST)


def maximum(family: Family, data: Intervals) -> tuple[float, float]:
    """(mu, sigma) of a family with two parameters."""
    if family is WEIBULL and data.entry is not None:
        return weibull_maximum(data.lower, np.isfinite(data.upper), data.counts, data.entry)
    if not data.failures:
        raise NoEstimateError("no_failures")
    if not has_maximum(family, data, data.counts):
        raise NoEstimateError("no_maximum")
    likelihood = Likelihood.of(family, data)
    with quiet():
        mu, sigma = likelihood.natural(*_highest_peak(likelihood))
    if family.logged and abs(mu - likelihood.centre) > _MOST_LOG_SCALE:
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


def weibull_maximum(times: Array, failed: Array, counts: Array, entry: Array) -> tuple[float, float]:
    """(mu, sigma) of rows that were each watched for some time. This is the hot path of WEIBULL_FIT with entry ages.

    A Weibull needs no scan: alpha has a closed form, and the profile is concave in beta. The peak is where
    the failures' mean y equals the mean y of the time watched, weighted by exp(beta·y).
    """
    failures = counts * failed
    if not (count := float(failures.sum())):
        raise NoEstimateError("no_failures")
    top = float(times.max())
    y = np.log(times / top)
    if y[failed].min() >= SAME - 1:
        raise NoEstimateError("no_maximum")
    mean = float(y.dot(failures)) / count
    with quiet():
        watched = np.log(times / entry)  # infinite for a unit watched from new
    if entry.all() and mean * counts.dot(watched) <= (y - watched / 2).dot(counts * watched):
        raise NoEstimateError("entry_no_maximum")
    low, high, beta = 0.0, math.inf, -1.5 / mean
    for _ in range(300):
        # Within a row, beta·(time's y − y) is a unit exponential cut off at `span`.
        scaled, span = beta * y, np.minimum(beta * watched, 700.0)
        kept = -np.expm1(-span)
        hazards, cut = counts * np.exp(scaled) * kept, span * np.exp(-span) / kept
        total = float(hazards.sum())
        scaled += cut
        centre = float(hazards.dot(scaled)) / total
        scaled -= centre
        variance = 1 + float(hazards.dot(scaled * scaled - cut * (cut + span))) / total
        score = mean - (centre - 1) / beta
        step = score * beta * beta / max(variance, 1e-300)
        if abs(step) < 1e-7 * beta or high - low < 1e-9 * beta:  # the next error is the square of this
            step = step if abs(step) < 1e-7 * beta else 0.0
            rise = (math.log(total / count) + step * centre / beta) / (beta + step)
            if abs(rise) > _MOST_LOG_SCALE:
                break
            return math.log(top) + rise, 1 / (beta + step)
        low, high = (beta, high) if score > 0 else (low, beta)
        beta = min(beta + step, 8 * beta) if low < beta + step < high else (low + high) / 2
    raise NoEstimateError("entry_no_maximum")
