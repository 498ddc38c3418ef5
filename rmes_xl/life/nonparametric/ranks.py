"""Johnson's adjusted ranks and the plotting positions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.life.data import LifeData
from rmes_xl.life.families import WEIBULL
from rmes_xl.numerics import quiet, special

POSITIONS = ("benard", "exact", "hazen", "mean", "simple", "by_size")
PLOTTED = 2000


@dataclass(frozen=True, eq=False)
class Ranks:
    """One value per row; NaN beside a suspension, and in `x` and `y` where F = 1 cannot be plotted."""

    times: Array
    failed: Array
    rank: Array
    F: Array
    x: Array
    y: Array


def plotting_position(rank: Array, units: Array | float, positions: str) -> Array:
    match checks.option(positions, "positions", POSITIONS):
        case "benard":
            return (rank - 0.3) / (units + 0.4)
        case "exact":
            return special.betaincinv(rank, units + 1 - rank, 0.5)
        case "hazen":
            return (rank - 0.5) / units
        case "mean":
            return rank / (units + 1)
        case "simple":
            return rank / units
    small, middle, large = (plotting_position(rank, units, name) for name in ("benard", "mean", "simple"))
    return np.where(units <= 20, small, np.where(units < 50, middle, large))


def failure_ranks(data: LifeData) -> tuple[Array, Array]:
    """The time and adjusted rank of each failed unit, ascending."""
    times, before = data.failure_places()
    if not data.suspensions or not times.size:
        return times, before + 1.0
    # Each step of rank is the step before times this ratio, which is exactly 1 unless units were
    # suspended in between; so complete data get whole ranks.
    beyond = data.units + 1.0 - before
    ratio = np.empty(times.size)
    ratio[0], ratio[1:] = data.units + 1, beyond[:-1] - 1
    ratio /= beyond
    return times, ratio.cumprod().cumsum()


def adjusted_ranks(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    *,
    positions: str = "benard",
) -> Ranks:
    """Johnson's adjusted ranks, in the rows' own order.

    Args:
        times: The running time of each row.
        failed: True for a failure and False for a suspension. By default all failed.
        counts: How many units each row stands for. A row of several failures gets the rank of its last.
        positions: The plotting positions: `benard`, `exact`, `hazen`, `mean`, `simple` or `by_size`.

    Returns:
        `rank`, `F`, and the point `x`, `y` on Weibull paper, beside `times` and `failed`. NaN for a suspension.

    >>> adjusted_ranks([100, 200, 300], [1, 0, 1]).rank.tolist()
    [1.0, nan, 2.5]
    """
    data = LifeData.of(times, failed, counts)
    rows = np.flatnonzero(data.failed & (data.weights > 0))
    rows = rows[data.times[rows].argsort(kind="stable")]
    rank = np.full(data.times.size, np.nan)
    rank[rows] = failure_ranks(data)[1][data.weights[rows].cumsum().astype(int) - 1]
    return _with_positions(data.times, data.failed, rank, data.units, positions)


def rank_table(data: LifeData, positions: str = "benard") -> Ranks:
    """The working table: every unit, sorted."""
    limits.at_most(data.units + 1, limits.ROWS, "limit_rows")
    return adjusted_ranks(*data.written_out(), positions=positions)


def plot_points(data: LifeData, positions: str = "benard", most: int = PLOTTED) -> Ranks:
    """The points of a probability plot, evenly thinned where there are more than `most`."""
    times, rank = failure_ranks(data)
    keep = np.unique(np.linspace(0, times.size - 1, min(most, times.size)).round().astype(int))
    keep = keep[plotting_position(rank[keep], data.units, positions) < 1]
    return _with_positions(times[keep], np.ones(keep.size, dtype=bool), rank[keep], data.units, positions)


def _with_positions(times: Array, failed: Array, rank: Array, units: int, positions: str) -> Ranks:
    chance = plotting_position(rank, units, positions)
    with quiet():
        x, y = (np.where(chance < 1, axis, np.nan) for axis in (np.log(times), WEIBULL.law.quantile(chance)))
    return Ranks(times, failed, rank, chance, x, y)


def fictitious_times(n: int, beta: float, alpha: float, *, positions: str = "benard") -> Array:
    """Uncensored times that lie exactly on a Weibull line.

    Args:
        n: How many times.
        beta: The shape.
        alpha: The scale.
        positions: The plotting positions: `benard`, `exact`, `hazen`, `mean`, `simple` or `by_size`.

    Returns:
        The times, ascending.

    >>> fictitious_times(3, 1, 100).round(1).tolist()
    [23.1, 69.3, 158.0]
    """
    n = checks.whole(n, "n", 1)
    limits.at_most(n, limits.ROWS, "limit_rows")
    beta, alpha = checks.positive(beta, "beta"), checks.positive(alpha, "alpha")
    chance = plotting_position(np.arange(1.0, n + 1), n, positions)
    # The regression leaves out a point at F = 1, so any later time serves there.
    chance = np.where(chance < 1, chance, 1 - 0.5 / n)
    with quiet():
        return alpha * (-np.log1p(-chance)) ** (1 / beta)
