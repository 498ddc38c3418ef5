"""Rank regression: a straight line on probability paper."""

from __future__ import annotations

import math
from bisect import bisect_left
from itertools import compress
from operator import not_
from typing import NamedTuple, TypeAlias

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.data import SAME, SHORT, LifeData
from rmes_xl.life.families import WEIBULL, Family
from rmes_xl.life.nonparametric.ranks import failure_ranks, plotting_position
from rmes_xl.numerics import dots

Moments: TypeAlias = tuple[float, float, float, float, float]  # the means of x and y; the sums xx, xy, yy about them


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
    usual = family is WEIBULL and positions == "benard" and data.counts is None and not gamma
    if usual and data.units <= SHORT and (line := short_line(data.times.tolist(), data.failed.tolist(), method)):
        return line
    times, chance = paper_points(data, positions)
    dropped = times.size < data.failures
    spread = times.size > 1 and times.item(0) < times.item(-1) * SAME
    if family.parameters == 1 and times.size:
        return _through_origin(times, chance, method, spread, dropped)
    if not spread:
        raise NoEstimateError("one_point")
    x, y = family.to_axis(times - gamma if gamma else times), family.law.quantile(chance)
    return _least_squares(_moments(x, y), method, dropped)


def _least_squares(moments: Moments, method: str, dropped: bool) -> Line:
    x_mean, y_mean, xx, xy, yy = moments
    if not xx > 0:
        raise NoEstimateError("one_point")
    sigma = xy / yy if method == "rrx" else xx / xy
    r2 = min(xy / xx * xy / yy, 1.0)
    return Line(x_mean - sigma * y_mean, sigma, r2, r2, dropped)


def r_squared(x: Array, y: Array) -> Array:
    """Pearson's R² of each row of `x` against `y`."""
    x, y = x - x.mean(axis=-1, keepdims=True), y - y.mean()
    return (x @ y) ** 2 / (np.einsum("...i,...i", x, x) * (y @ y))


def short_line(times: list[float], failed: list[bool], method: str) -> Line | None:
    """`fit_line` of a few single units on Weibull paper, by Benard's positions; None if they need its checks."""
    failures, suspensions = sorted(compress(times, failed)), sorted(compress(times, map(not_, failed)))
    if not failures or failures[0] >= failures[-1] * SAME:
        return None
    units, count, last = len(times), len(failures), failures[-1]
    rank = x_sum = y_sum = xx = xy = yy = 0.0
    for earlier, time in enumerate(failures):
        at_risk = units - earlier - bisect_left(suspensions, time)
        rank += (units + 1 - rank) / (at_risk + 1)
        x = math.log(time / last)  # counted from the last failure, so that the sums below do not cancel
        y = math.log(-math.log1p((0.3 - rank) / (units + 0.4)))
        x_sum, y_sum = x_sum + x, y_sum + y
        xx, xy, yy = xx + x * x, xy + x * y, yy + y * y
    x_mean, y_mean = x_sum / count, y_sum / count
    xx, xy, yy = xx - x_sum * x_mean, xy - x_sum * y_mean, yy - y_sum * y_mean
    return _least_squares((x_mean + math.log(last), y_mean, xx, xy, yy), method, dropped=False)


def _moments(x: Array, y: Array) -> Moments:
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
