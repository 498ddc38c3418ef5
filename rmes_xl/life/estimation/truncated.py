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
from rmes_xl.life.estimation.likelihood import Likelihood, has_maximum
from rmes_xl.life.families import Family
from rmes_xl.numerics import newton, quiet

_LEAST_LOG_B = -18.0
# A peak this close to b = 0 cannot be told from none, and its scale of life would overflow.
_MOST_LOG_SCALE = math.log(limits.LARGEST)


def maximum(family: Family, data: Intervals) -> tuple[float, float]:
    """(mu, sigma) of a family with two parameters."""
    if not data.failures:
        raise NoEstimateError("no_failures")
    if not has_maximum(family, data, data.counts):
        raise NoEstimateError("no_maximum")
    likelihood = Likelihood.of(family, data)
    with quiet():
        mu, sigma = likelihood.natural(*_highest_peak(likelihood))
    if family.logged:
        require_scale(mu - likelihood.centre)
    return float(mu), float(sigma)


def require_scale(log_scale: float) -> None:
    """`log_scale` is ln of the fitted scale over the longest time."""
    if abs(log_scale) > _MOST_LOG_SCALE:
        raise NoEstimateError("entry_no_maximum")


def scan(likelihood: Likelihood) -> tuple[Array, Array, Array]:
    """ln b, the best a and the height along the whole profile, ascending in steps of 1."""
    points = []
    a = np.zeros(1)
    for log_b in np.arange(_most_log_b(likelihood), _LEAST_LOG_B, -1.0):
        b = np.exp([log_b])
        a = likelihood.best_a(b, a)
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
        a = likelihood.best_a(b, a)
        _, _, gb, aa, ab, bb = likelihood.terms(a, b)
        return gb * b, gb * b + (bb - ab * ab / aa) * b * b

    b = np.exp(newton(score, log_bs[[top]], log_bs[top] - 1, log_bs[top] + 1, 1e-7))
    return likelihood.best_a(b, a)[0], b[0]
