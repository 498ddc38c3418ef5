"""Rank regression: a straight line on probability paper."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.data import SAME, SHORT, LifeData
from rmes_xl.life.families import Family
from rmes_xl.life.nonparametric.ranks import failure_ranks, plotting_position
from rmes_xl.numerics import dots


class Line(NamedTuple):
    mu: float
    sigma: float
    r2: float | None
    r2_pearson: float | None
    dropped_last: bool


def paper_points(data: LifeData, positions: str) -> tuple[Array, Array]:
    """Time and F of each failure that can be plotted."""
    data.require_failure()
    times, rank = failure_ranks(data)
    chance = plotting_position(rank, data.units, positions)
    return (times, chance) if chance.item(-1) < 1 else (times[:-1], chance[:-1])


def fit_line(family: Family, data: LifeData, method: str, positions: str, gamma: float = 0.0) -> Line:
    """Least squares of y on x (`rry`) or of x on y (`rrx`)."""
    times, chance = paper_points(data, positions)
    dropped = times.size < data.failures
    spread = times.size > 1 and times.item(0) < times.item(-1) * SAME
    if family.parameters == 1 and times.size:
        return _through_origin(times, chance, method, spread, dropped)
    if not spread:
        raise NoEstimateError("one_point")
    x, y = family.to_axis(times - gamma if gamma else times), family.law.quantile(chance)
    x_mean, y_mean, xx, xy, yy = _moments(x, y)
    if not xx > 0:
        raise NoEstimateError("one_point")
    sigma = xy / yy if method == "rrx" else xx / xy
    r2 = min(xy / xx * xy / yy, 1.0)
    return Line(x_mean - sigma * y_mean, sigma, r2, r2, dropped)


def r_squared(x: Array, y: Array) -> Array:
    """Pearson's R² of each row of `x` against `y`."""
    x, y = x - x.mean(axis=-1, keepdims=True), y - y.mean()
    return (x @ y) ** 2 / (np.einsum("...i,...i", x, x) * (y @ y))


def _short_moments(xs: list[float], ys: list[float]) -> tuple[float, float, float, float, float]:
    """`_moments` on lists, for the fast path of WEIBULL_FIT."""
    x_mean, y_mean = sum(xs) / len(xs), sum(ys) / len(ys)
    xx = xy = yy = 0.0
    for x, y in zip(xs, ys):
        x, y = x - x_mean, y - y_mean
        xx, xy, yy = xx + x * x, xy + x * y, yy + y * y
    return x_mean, y_mean, xx, xy, yy


def _moments(x: Array, y: Array) -> tuple[float, float, float, float, float]:
    if x.size <= SHORT:
        return _short_moments(x.tolist(), y.tolist())
    x_mean, y_mean = float(np.add.reduce(x)) / x.size, float(np.add.reduce(y)) / y.size
    x, y = x - x_mean, y - y_mean
    return x_mean, y_mean, float(dots(x, x)), float(dots(x, y)), float(dots(y, y))


def _through_origin(times: Array, chance: Array, method: str, spread: bool, dropped: bool) -> Line:
    x, y = times / times[-1], -np.log1p(-chance)
    rate = float(y @ y / (x @ y) if method == "rrx" else x @ y / (x @ x))
    mu = math.log(times[-1] / rate)
    if not spread:
        return Line(mu, 1.0, None, None, dropped)
    r2 = 1 - float(np.sum((y - rate * x) ** 2) / np.sum((y - y.mean()) ** 2))
    return Line(mu, 1.0, r2, float(r_squared(x, y)), dropped)
