"""Solvers, most of which work on many problems at once. scipy is imported on first use: it is slow to load."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError

Interval = tuple[float | None, float | None]  # None for an open side


class _Special:
    def __getattr__(self, name: str) -> Any:
        import scipy.special

        function = getattr(scipy.special, name)
        setattr(self, name, function)
        return function


special = _Special()


def quiet() -> np.errstate:
    """For code that handles infinities itself."""
    return np.errstate(all="ignore")


def exp(x: float) -> float:
    return math.exp(x) if not x > 709.78 else math.inf


def log_gamma(x: Array) -> Array:
    """Of positive numbers. For the few thousand that a fit needs, a loop costs far less than importing scipy."""
    values = np.clip(x, 1e-300, 1e300)
    return np.fromiter(map(math.lgamma, values.ravel().tolist()), float, values.size).reshape(values.shape)


def finite(x: float) -> float | None:
    return float(x) if math.isfinite(x) else None


def normal_score(confidence: float) -> float:
    """The z of a two-sided interval."""
    from statistics import NormalDist

    return NormalDist().inv_cdf(0.5 + confidence / 2)


def ratio_p_value(gain: float) -> float:
    """Likelihood-ratio p-value, on one degree of freedom, of a gain in log-likelihood."""
    return math.erfc(math.sqrt(max(gain, 0.0)))


def aicc(loglik: float, parameters: int, size: int) -> float | None:
    spare = size - parameters - 1
    return finite(-2 * loglik + 2 * parameters * size / spare) if spare > 0 else None


def chunks(rows: int, width: int, cells: int = 60_000) -> Iterator[slice]:
    """Slices of a rows × width problem that keep its arrays in the processor's cache."""
    step = max(1, cells // max(width, 1))
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))


def dots(left: Array, right: Array) -> Array:
    """The dot product of each pair of rows, with no array in between."""
    if left.shape[-1] > 10_000:  # here `@` wakes a pool of threads, which can take longer than a whole fit
        return np.einsum("...i,...i", left, right)
    return (left[..., None, :] @ right[..., None])[..., 0, 0]


def newton(
    f: Callable[[Array], tuple[Array, Array]],
    x: Array,
    low: Array | float,
    high: Array | float,
    tolerance: float = 1e-8,
    reach: float = 2.0,
) -> Array:
    """Where each falling function crosses zero; `f` gives values and slopes.

    Steps are at most `reach`, and fall back on bisection. With no root inside [low, high], that end is returned.
    scipy's `newton` takes arrays too, but keeps no bracket.
    """
    moved = np.array(np.inf)
    for iteration in range(300):
        value, slope = f(x)
        step = -value / slope
        if -tolerance < step.min() and step.max() < tolerance and slope.max() < 0:
            return np.minimum(np.maximum(x + step, low), high)
        above = value > 0
        low, high = np.where(above, x, low), np.where(above, high, x)
        step = np.where(value == 0, 0.0, step)
        trusted = (x + step >= low) & (x + step <= high)
        if iteration > 8:
            trusted &= np.abs(step) < np.maximum(0.7 * moved, tolerance)
        step = np.minimum(np.maximum(np.where(trusted, step, (low + high) / 2 - x), -reach), reach)
        x, moved = x + step, np.abs(step)
        if moved.max() < tolerance:
            return x
    raise NoEstimateError("no_convergence")


def root(f: Callable[[float], float], low: float, high: float, tolerance: float = 1e-13) -> float:
    """Where `f` crosses zero, between two points at which its signs differ."""
    from scipy.optimize import brentq

    try:
        return brentq(f, low, high, xtol=tolerance, maxiter=500)
    except (ValueError, RuntimeError) as failure:
        raise NoEstimateError("no_convergence") from failure


def zoom(f: Callable[[Array], Array], low: Array, high: Array, rounds: int = 2) -> tuple[Array, Array]:
    """Place and height of the maximum in each bracket. `f` maps a row of points per bracket to heights.

    Shrinking grids find the peak, even at an end, and two parabolas polish it.
    """
    rows = np.arange(low.size)
    floor, ceiling = low, high
    for points in [11] * rounds + [3]:
        step = (high - low) / (points - 1)
        x = low[:, None] + step[:, None] * np.arange(points)
        x[:, -1] = high
        y = f(x)
        best = y.argmax(axis=1)
        middle = np.minimum(np.maximum(best, 1), points - 2)
        left, centre, right = y[rows, middle - 1], y[rows, middle], y[rows, middle + 1]
        bend = 2 * centre - left - right
        curved = (bend > 0) & np.isfinite(bend)
        shift = np.where(curved, np.minimum(np.maximum((right - left) / (2 * bend), -1), 1), best - middle)
        peak = np.where(np.abs(shift) == 1, x[rows, middle + shift.astype(int)], x[rows, middle] + shift * step)
        rounds -= 1
        reach = step if rounds > 0 else step / 20
        low, high = np.maximum(peak - reach, floor), np.minimum(peak + reach, ceiling)
    return peak, np.where(curved, centre + shift * (right - left - bend * shift) / 2, y[rows, best])


def poisson_masses(mean: float, size: int) -> Array:
    """P(N = 0), P(N = 1), … for at most `size` values, cut where they underflow."""
    k = np.arange(min(size, int(mean + 40 * math.sqrt(mean)) + 170))
    return np.exp(special.xlogy(k, mean) - mean - special.gammaln(k + 1))


def poisson_crossing(means: Array) -> tuple[Array, float]:
    """Follow a Poisson process N over checkpoints k = 1…n, at which its mean is `means[k - 1]`.

    Returns the chance that N < k for the first time at each k, and the chance that it never is and ends
    at exactly n. Every term is positive, so tiny chances keep their digits.
    """
    alive = np.zeros(means.size + 1)  # chances of N = k - 1 … n, not having fallen behind
    alive[0] = 1.0
    first = np.zeros(means.size)
    for k, gain in enumerate(np.diff(means, prepend=0.0)):
        if gain > 0:
            alive = np.convolve(alive, poisson_masses(gain, alive.size))[: alive.size]
            alive[alive < 1e-290] = 0.0  # subnormal numbers are very slow
        first[k], alive = alive[0], alive[1:]
    return first, float(alive[0])
