"""Solvers that work on many problems at once. scipy is imported on first use: it is slow to load."""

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
    return (left[..., None, :] @ right[..., None])[..., 0, 0]


def newton(f: Callable[[Array], tuple[Array, Array]], x: Array, low: Any, high: Any, tolerance: float = 1e-8) -> Array:
    """Where each falling function crosses zero; `f` gives values and slopes.

    Steps are at most 2 and fall back on bisection. With no root inside [low, high], that end is returned.
    """
    moved: Any = np.inf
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
        step = np.minimum(np.maximum(np.where(trusted, step, (low + high) / 2 - x), -2.0), 2.0)
        x, moved = x + step, np.abs(step)
        if moved.max() < tolerance:
            return x
    raise NoEstimateError("no_convergence")


def root(f: Callable[[float], float], low: float, high: float, tolerance: float = 1e-13) -> float:
    """Chandrupatla's method on a bracket: inverse quadratic interpolation where that is safe, else bisection.

    scipy has the like, but importing its solvers takes longer than any formula.
    """
    new, far = float(low), float(high)  # the root stays between these; `old` is the point last dropped
    f_new, f_far = float(f(new)), float(f(far))
    if f_new == 0 or f_far == 0:
        return new if f_new == 0 else far
    if not (f_new < 0 < f_far or f_far < 0 < f_new):
        raise NoEstimateError("no_convergence")
    share = 0.5
    for _ in range(500):
        x = new + share * (far - new)
        if math.isnan(value := float(f(x))):
            break
        if (value > 0) == (f_new > 0):
            old, f_old = new, f_new
        else:
            old, f_old, far, f_far = far, f_far, new, f_new
        new, f_new = x, value
        best = new if abs(f_new) < abs(f_far) else far
        margin = (tolerance + 1e-15 * abs(best)) / 2
        if value == 0 or abs(far - new) <= 2 * margin:
            return best
        place, height = (new - far) / (old - far), (f_new - f_far) / (f_old - f_far)
        share = 0.5
        if height * height < place and (1 - height) * (1 - height) < 1 - place:
            share = f_new / (f_far - f_new) * f_old / (f_far - f_old)
            share += (old - new) / (far - new) * f_new / (f_old - f_new) * f_far / (f_old - f_far)
        least = margin / abs(far - new)
        share = min(max(share, least), 1 - least)
    raise NoEstimateError("no_convergence")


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


def spline(x: Array, y: Array, at: Array) -> Array:
    """The not-a-knot cubic spline through each row of `y`, over a few evenly spaced `x`."""
    system = 4 * np.eye(x.size) + np.eye(x.size, k=1) + np.eye(x.size, k=-1)
    system[0, :3] = system[-1, -3:] = 1, -2, 1
    bends = np.linalg.solve(system, np.pad(np.diff(y, 2), ((0, 0), (1, 1))).T).T
    place = (at - x[0]) / (x[1] - x[0])
    k = np.minimum(place.astype(int), x.size - 2)
    u, v = place - k, k + 1 - place
    return v * y[:, k] + u * y[:, k + 1] + (v**3 - v) * bends[:, k] + (u**3 - u) * bends[:, k + 1]


def non_negative_least_squares(columns: Array, target: Array) -> Array:
    """The x ≥ 0 that brings columns @ x nearest to `target`, by Lawson and Hanson's method. Columns have length 1."""
    x, free = np.zeros(columns.shape[1]), np.zeros(columns.shape[1], dtype=bool)
    for _ in range(30 * len(columns) + 30):
        pull = np.where(free, 0.0, (target - columns @ x) @ columns)
        best = pull.argmax()
        if pull[best] <= 1e-14 * (1 + np.abs(target).sum() + x.sum()):
            break
        free[best] = True
        while True:
            trial = np.zeros(x.size)
            trial[free] = np.linalg.lstsq(columns[:, free], target, rcond=None)[0]
            if not (blocked := np.flatnonzero(trial < 0)).size:
                break
            shares = x[blocked] / (x[blocked] - trial[blocked])
            x += shares.min() * (trial - x)
            free[blocked[shares.argmin()]] = False
        x = trial
    return x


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
