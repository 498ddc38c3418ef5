"""The third Weibull parameter. The search runs over the distance from gamma to the first failure."""

from __future__ import annotations

import math

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.data import LifeData
from rmes_xl.life.estimation.profile import WeibullProfile
from rmes_xl.life.estimation.rank_regression import paper_points, r_squared
from rmes_xl.life.families import WEIBULL
from rmes_xl.numerics import chunks, quiet, zoom

_FARTHEST = 1e4  # ranges of the data below the first failure; beyond, the fit no longer changes


def estimate_gamma(data: LifeData, method: str, positions: str, free: bool) -> float:
    """Gamma below the first failure, and from 0 unless `free`."""
    data.require_failure()
    times, chance = paper_points(data, "benard" if method == "mle" else positions)
    distinct = np.unique(times)
    if distinct.size < 3:
        raise NoEstimateError("gamma_needs_three")
    first = float(times[0])
    farthest = _FARTHEST * float(times[-1] - first) if free else first
    nearest = max(1e-5 * min(float(distinct[1] - first), farthest), 1e-13 * first)
    if not nearest < farthest:
        raise NoEstimateError("gamma_needs_three")
    grid = np.linspace(math.log(nearest), math.log(farthest), int(1.5 * math.log(farthest / nearest)) + 8)
    with quiet():
        if method == "mle":
            best = _likeliest(data, first, grid, free)
        else:
            best = _straightest(times - first, WEIBULL.law.quantile(chance), grid)
    if best < grid[0] + 1e-6:
        raise NoEstimateError("gamma_no_maximum")
    if best > grid[-1] - (0.1 if free else 1e-9):
        if free:
            raise NoEstimateError("gamma_unbounded_below")
        return 0.0
    return first - math.exp(best)


def _straightest(since_first: Array, y: Array, grid: Array) -> float:
    def r2(log_distance: Array) -> Array:
        scale = np.exp(-log_distance.reshape(-1, 1))
        parts = [r_squared(np.log1p(since_first * scale[rows]), y) for rows in chunks(scale.size, y.size)]
        return np.concatenate(parts).reshape(log_distance.shape)

    best = int(r2(grid).argmax())
    return float(zoom(r2, grid[[max(best - 1, 0)]], grid[[min(best + 1, grid.size - 1)]], 3)[0][0])


class _GammaProfile:
    """The likelihood, at its best beta and alpha, along the log distance."""

    def __init__(self, data: LifeData, first: float) -> None:
        keep = data.weights > 0
        self.since_first, self.weights = data.times[keep] - first, data.weights[keep]
        self.failures, self.count = self.weights * data.failed[keep], data.failures

    def __call__(self, log_distance: Array, start: Array | None = None) -> Array:
        """Rows: the height, its slope, and ln beta."""
        parts = [
            self._rows(log_distance[rows], None if start is None else start[rows])
            for rows in chunks(log_distance.size, self.weights.size)
        ]
        return np.concatenate(parts, axis=1)

    def _rows(self, log_distance: Array, start: Array | None) -> Array:
        ratio = self.since_first * np.exp(-log_distance)[:, None]
        begun = ratio > -1  # a unit suspended before gamma tells nothing
        ratio *= begun
        y, weights = np.log1p(ratio), self.weights * begun
        beta, mu, height = WeibullProfile.of_rows(y, weights, self.failures).peaks(start)
        height -= y @ self.failures + self.count * log_distance  # from densities of y to densities of time
        hazard = WEIBULL.law.hazard((y - mu[:, None]) * beta[:, None])[0]
        share = 1 / (1 + ratio)
        slope = (beta - 1) * (share @ self.failures) - beta * (hazard * weights * share).sum(axis=1)
        return np.array([height, slope, np.log(beta)])


def _likeliest(data: LifeData, first: float, grid: Array, free: bool) -> float:
    """The highest local maximum. The spike at the first failure is not one: it has no top."""
    profile = _GammaProfile(data, first)
    values = profile(grid)
    # A shallow peak shows only as a turn of the slope short of zero; look closer there.
    size = np.abs(values[1])
    turns = 1 + np.flatnonzero((size[1:-1] < size[:-2]) & (size[1:-1] < size[2:]))
    turns = turns[values[1, turns - 1] * values[1, turns + 1] > 0]
    if turns.size:
        extra = np.linspace(grid[turns - 1], grid[turns + 1], 18)[1:-1].ravel()
        values = np.concatenate((values, profile(extra, np.interp(extra, grid, values[2]))), axis=1)
        order = np.concatenate((grid, extra)).argsort()
        grid, values = np.concatenate((grid, extra))[order], values[:, order]
    height, slope, log_beta = values
    peaks = [
        _polish(profile, grid[k : k + 2], slope[k : k + 2], log_beta[k : k + 2])
        for k in np.flatnonzero((slope[:-1] > 0) & (slope[1:] <= 0))
    ]
    if slope[-1] > 0 and not (free and peaks):
        peaks.append((height[-1], grid[-1]))
    return float(max(peaks)[1]) if peaks else float(grid[0])


def _polish(profile: _GammaProfile, x: Array, slope: Array, log_beta: Array) -> tuple[float, float]:
    """Narrow a bracket on the zero of the slope, with points crowded round the secant's guess."""
    height = 0.0
    offsets = np.array([-0.5, -0.1, -0.02, -0.002, 0.0, 0.002, 0.02, 0.1, 0.5])
    while True:
        guess = x[0] + (x[1] - x[0]) * slope[0] / (slope[0] - slope[1])
        if x[1] - x[0] < 1e-4 and height:
            return height, float(guess)
        inner = guess + offsets * np.where(offsets < 0, guess - x[0], x[1] - guess)
        values = profile(inner, np.interp(inner, x, log_beta))
        height = float(values[0].max()) or 1e-300
        x, slope, log_beta = (
            np.concatenate((ends[:1], middle, ends[1:]))
            for ends, middle in ((x, inner), (slope, values[1]), (log_beta, values[2]))
        )
        k = int(np.argmax(~(slope > 0))) - 1
        x, slope, log_beta = x[k : k + 2], slope[k : k + 2], log_beta[k : k + 2]
