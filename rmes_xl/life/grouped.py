"""Failures counted in classes, and the scan for a guaranteed life."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, NoEstimateError
from rmes_xl.life.data import SAME
from rmes_xl.life.estimation.rank_regression import r_squared
from rmes_xl.life.families import WEIBULL
from rmes_xl.life.nonparametric.ranks import plotting_position
from rmes_xl.life.ties import tied
from rmes_xl.numerics import quiet


@dataclass(frozen=True, eq=False)
class ClassTable:
    """One element per class (lower, upper]."""

    lower: Array
    upper: Array
    count: Array
    cumulative: Array


@dataclass(frozen=True, eq=False)
class GammaScan:
    """NaN for a candidate that is not below the first class with failures."""

    gamma: Array
    r2: Array
    r2_loglog: Array
    best: float


def class_table(times: ArrayLike, classes: int | None = None) -> ClassTable:
    """Count times in equal classes (lower, upper], from the shortest to the longest.

    Args:
        times: The times to count.
        classes: How many classes. By default Sturges' rule.

    Returns:
        `lower`, `upper`, `count` and `cumulative`, one element per class.

    >>> class_table([10, 12, 19, 25, 30], 2).count.tolist()
    [3, 2]
    """
    values = checks.column(checks.non_negatives(times, "times"), "times")
    sturges = math.floor(1.5 + 3.3 * math.log10(values.size))
    size = sturges if classes is None else checks.whole(classes, "classes", 1)
    limits.at_most(size, limits.CLASSES, "limit_classes")
    low, high = values.min(), values.max()
    if low >= high * SAME:
        raise NoEstimateError("classes_need_spread")
    edges = np.linspace(low, high, size + 1)
    # A time on an edge stays in the lower class, whichever way its rounding fell.
    index = np.ceil((values - low) / (high - low) * size - 1e-9).astype(int) - 1
    count = np.bincount(np.clip(index, 0, size - 1), minlength=size)
    return ClassTable(edges[:-1], edges[1:], count, count.cumsum())


def gamma_scan(upper: ArrayLike, counts: ArrayLike, candidates: ArrayLike) -> GammaScan:
    """How straight the cumulative failures lie against (upper − gamma), for each candidate gamma.

    Args:
        upper: The upper limit of each class.
        counts: The failures in each class.
        candidates: The values of gamma to try.

    Returns:
        `gamma`, `r2` on Weibull paper and `r2_loglog`, one element per candidate; and the `best` by `r2`.

    >>> gamma_scan([200, 300, 400, 500], [4, 12, 9, 3], [0, 100, 150]).best
    150.0
    """
    ends = checks.column(checks.positives(upper, "upper"), "upper")
    weights = checks.counts_beside(counts, ends, "upper")
    gammas = checks.column(checks.numbers(candidates, "candidates"), "candidates")
    limits.at_most(ends.size * gammas.size, limits.SCAN_WORK, "limit_scan")
    ends, row = np.unique(tied(ends), return_inverse=True)
    cumulative = np.bincount(row, weights).cumsum()
    ends, cumulative = ends[cumulative > 0], cumulative[cumulative > 0]
    if np.unique(cumulative).size < 3:
        raise NoEstimateError("scan_needs_three")
    if gammas.min() >= ends[0]:
        raise InputError("scan_candidates", first=float(ends[0]))
    with quiet():
        x = np.log(ends - np.where(gammas < ends[0], gammas, np.nan)[:, None])
        r2 = r_squared(x, WEIBULL.law.quantile(plotting_position(cumulative, cumulative[-1], "benard")))
        if np.isnan(r2).all():
            raise InputError("scan_candidates", first=float(ends[0]))
        return GammaScan(gammas, r2, r_squared(x, np.log(cumulative)), float(gammas[np.nanargmax(r2)]))
