"""Reliability from inspection intervals, with no distribution assumed.

The likelihood is concave in the heights of the curve. Each round adds the steps that would raise it most, then
takes a Newton step that keeps every step positive (Wang's constrained Newton method), so it ends at the
exact maximum, where Turnbull's own iteration only creeps towards it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import limits
from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.data import Intervals
from rmes_xl.numerics import quiet

_DENSE = 300  # steps, past which a sparse solver repays its import


@dataclass(frozen=True, eq=False)
class Turnbull:
    """`R` is the chance of surviving past each `time`, the distinct finite upper limits."""

    time: Array
    R: Array
    loglik: float


def turnbull(lower: ArrayLike, upper: ArrayLike, counts: ArrayLike | None = None) -> Turnbull:
    """Turnbull's estimate of reliability: Kaplan-Meier's counterpart for inspections.

    Args:
        lower: The last time each unit was seen working; 0 if it failed before the first inspection.
        upper: The time it was found failed; inf if it is still running, and `lower` for an exact time.
        counts: How many units each row stands for.

    Returns:
        `time`, each finite upper limit; `R` there; and `loglik`. Between those times the data do not settle R.

    >>> curve = turnbull([0, 100, 0, 200], [100, 200, 200, float("inf")], [1, 2, 3, 4])
    >>> curve.time.tolist(), curve.R.round(3).tolist()
    ([100.0, 200.0], [0.8, 0.4])
    """
    data = Intervals.of(lower, upper, counts)
    if not data.failures:
        raise NoEstimateError("no_failures")
    ends, first, last = _innermost(data)
    spans, row = np.unique(first * (ends.size + 1) + last, return_inverse=True)
    first, last = np.divmod(spans, ends.size + 1)
    shares = np.bincount(row, data.counts) / data.units
    with quiet():
        mass = _likeliest(first, last, shares, ends.size)
    time = np.unique(data.upper[np.isfinite(data.upper)])
    beyond = np.append(mass[::-1].cumsum()[::-1], 0.0)
    loglik = data.units * float(shares @ np.log(_within(mass, first, last)))
    return Turnbull(time, np.minimum(beyond[ends.searchsorted(time, side="right")], 1.0), loglik)


def _innermost(data: Intervals) -> tuple[Array, Array, Array]:
    """The upper ends of the intervals that can hold failures, and the slice of them within each row."""
    times, place = np.unique(np.concatenate((data.lower, data.upper)), return_inverse=True)
    low, high = 2 * place.reshape(2, -1)  # an odd place lies between two times
    low = low + (data.lower < data.upper)
    highs = np.unique(high)
    ends = np.unique(highs[highs.searchsorted(low)])
    return times[ends // 2], ends.searchsorted(low), ends.searchsorted(high, side="right")


def _within(mass: Array, first: Array, last: Array) -> Array:
    total = np.append(0.0, mass.cumsum())
    return np.where(last - first == 1, mass[np.minimum(first, mass.size - 1)], total[last] - total[first])


def _covering(values: Array, first: Array, last: Array, size: int) -> Array:
    """For each interval, the sum of `values` over the rows that hold it."""
    return (np.bincount(first, values, size + 1) - np.bincount(last, values, size + 1)).cumsum()[:-1]


def _start(first: Array, last: Array, shares: Array, size: int) -> Array:
    """Mass on few intervals, yet on one within every row."""
    mass, latest = np.zeros(size), -1
    order = last.argsort(kind="stable")
    for begin, end, share in zip(first[order].tolist(), last[order].tolist(), shares[order].tolist()):
        if begin > latest:
            latest = end - 1
        mass[latest] += share
    for _ in range(5):  # Turnbull's iteration does its best work first
        mass *= _covering(shares / _within(mass, first, last), first, last, size)
    return mass


def _likeliest(first: Array, last: Array, shares: Array, size: int) -> Array:
    """The masses that maximise Σ share·ln(mass within the row) − Σ mass, which makes them sum to 1."""

    def height(mass: Array) -> float:
        return float(shares @ np.log(_within(mass, first, last)) - mass.sum())

    mass = _start(first, last, shares, size)
    for _ in range(200):
        within = _within(mass, first, last)
        slope = _covering(shares / within, first, last, size) - 1
        steps = np.flatnonzero((mass > 0) | _steepest(slope, mass > 0))
        target = np.zeros(size)
        rows = steps.searchsorted(first), steps.searchsorted(last)
        target[steps] = _newton_target(mass[steps], slope[steps], *rows, shares / within**2)
        if np.abs((target - mass).cumsum()).max() < 1e-9 and slope.max() < 1e-5:
            return target / target.sum()
        length, now = 1.0, height(mass)
        while length > 1e-12 and not height(mass + length * (target - mass)) >= now - 1e-13:
            length /= 2
        mass = mass + length * (target - mass)
    raise NoEstimateError("no_convergence")


def _steepest(slope: Array, used: Array) -> Array:
    """Between each two intervals in use, the one whose mass would raise the likelihood most."""
    stretch = used.cumsum()
    order = np.lexsort((np.where(used, -np.inf, slope), stretch))
    best = np.zeros(slope.size, dtype=bool)
    best[order[np.append(np.diff(stretch) > 0, True)]] = True
    return best & (slope > 1e-10)


def _newton_target(mass: Array, slope: Array, first: Array, last: Array, bend: Array) -> Array:
    """The top of the likelihood's parabola with no mass below 0: each that reaches 0 on the way stays there."""
    free, point = np.ones(mass.size, dtype=bool), mass
    # The parabola's slope where every mass is 0.
    pull = slope + _covering(bend * _within(mass, first, last), first, last, mass.size)
    while True:
        place = np.append(0, free.cumsum())
        target = np.zeros(mass.size)
        target[free] = _solve(place[first], place[last], bend, pull[free])
        if not (below := target < 0).any():
            return target
        reach = np.where(below, point / (point - target), np.inf)
        point = np.maximum(point + reach.min() * (target - point), 0.0)
        free &= reach > reach.min()


def _solve(first: Array, last: Array, bend: Array, pull: Array) -> Array:
    """Masses from their running totals, in which each row ties just two unknowns together."""
    size, right = pull.size + 1, -np.diff(pull, append=0.0)
    first, last, bend = (column[first < last] for column in (first, last, bend))
    rows, columns = np.concatenate((first, last, first, last)), np.concatenate((first, last, last, first))
    values = np.concatenate((bend, bend, -bend, -bend))
    if size <= _DENSE:
        matrix = np.bincount(rows * size + columns, values, size * size).reshape(size, size)
        return np.diff(np.linalg.solve(matrix[1:, 1:], right), prepend=0.0)
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    overlapping = (last - first > 1) & (first > 0) & (last < size - 1)
    limits.at_most(min(size, int(overlapping.sum())), limits.TURNBULL_STEPS, "limit_turnbull")
    sparse = csc_array((values, (rows, columns)), shape=(size, size))[1:, 1:]
    factors = splu(sparse, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    return np.diff(factors.solve(right), prepend=0.0)
