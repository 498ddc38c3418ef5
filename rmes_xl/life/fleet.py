"""A Weibull fit for each of many groups."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.labels import number_labels
from rmes_xl.life.batch import BatchFits, fit_batch
from rmes_xl.life.data import LifeData
from rmes_xl.life.families import WEIBULL
from rmes_xl.life.fitting import fit_data, method_for
from rmes_xl.life.result import poor_line
from rmes_xl.numerics import quiet


class GroupFit(NamedTuple):
    """A group that allows no estimate has None for each, and the reason in `notes`."""

    group: Hashable
    failures: int
    suspensions: int
    beta: float | None = None
    alpha: float | None = None
    mttf: float | None = None
    b10: float | None = None
    r2: float | None = None
    notes: tuple[Message, ...] = ()


def fit_fleet(
    groups: Iterable[Hashable],
    times: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    *,
    method: str | None = None,
    entry: ArrayLike | None = None,
) -> list[GroupFit]:
    """Fit a Weibull to each of many groups.

    Args:
        groups: The group of each row.
        times: The running time of each row.
        failed: True for a failure and False for a suspension. By default all failed.
        counts: How many units each row stands for.
        method: As in `fit_weibull`. One positive entry age makes it `mle` for every group.
        entry: The age at which each row came under observation, 0 for a unit watched from new.

    Returns:
        A `GroupFit` per group, in order of first appearance: `group`, `failures`, `suspensions`, `beta`, `alpha`,
        `mttf`, `b10`, `r2` and `notes`. A group that allows no estimate has None, and the reason in `notes`.

    >>> fits = fit_fleet(["A", "A", "A", "B", "B"], [410, 620, 790, 90, 300])
    >>> [(fit.group, round(fit.beta, 2)) for fit in fits]
    [('A', 2.91), ('B', 1.06)]
    """
    data = LifeData.of(times, failed, counts, entry)
    method = method_for(WEIBULL, data, method)
    names, codes = number_labels(groups)
    checks.beside(codes, "groups", data.times, "times")
    order = codes.argsort(kind="stable")
    sizes = np.bincount(codes)
    ends = sizes.cumsum()
    estimates = np.full((5, len(names)), np.nan)
    if data.counts is None and data.entry is None:
        estimates = _figures(fit_batch(data.times[order], data.failed[order], sizes, method))
    failures = np.bincount(codes, data.weights * data.failed).astype(int).tolist()
    units = np.bincount(codes, data.weights).astype(int).tolist()
    few = [checks.few_failures(count) for count in range(checks.FEW + 1)]
    results = []
    for k, (name, r, n, beta, alpha, mttf, b10, r2) in enumerate(zip(names, failures, units, *estimates.tolist())):
        if r2 >= 0:
            notes = (*few[min(r, checks.FEW)], *poor_line(r2))
            results.append(GroupFit(name, r, n - r, beta, alpha, mttf, b10, r2, notes))
        else:
            rows = order[ends[k] - sizes[k] : ends[k]]
            weights = None if data.counts is None else data.counts[rows]
            ages = data.entry[rows] if data.entry is not None and data.entry[rows].any() else None
            results.append(_fit_alone(name, LifeData(data.times[rows], data.failed[rows], weights, r, n, ages), method))
    return results


def _figures(fits: BatchFits) -> Array:
    """Rows beta, alpha, mttf, b10 and r2."""
    with quiet():
        mttf = np.exp(fits.mu + WEIBULL.mean_offset(fits.sigma))
        b10 = np.exp(fits.mu + fits.sigma * WEIBULL.law.survived_by(0.9))
        return np.array([1 / fits.sigma, np.exp(fits.mu), mttf, b10, fits.r2])


def _fit_alone(name: Hashable, data: LifeData, method: str) -> GroupFit:
    try:
        data.require_failure()
        fit = fit_data(WEIBULL, data, method)
    except NoEstimateError as error:
        return GroupFit(name, data.failures, data.suspensions, notes=(error.message,))
    return GroupFit(name, fit.failures, fit.suspensions, fit.beta, fit.alpha, fit.mttf, fit.b10, fit.r2, fit.notes)
