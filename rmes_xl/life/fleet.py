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
from rmes_xl.life.data import LifeData, failed_of, sorted_keys, times_of
from rmes_xl.life.estimation.batch import line_rows, weibull_rows
from rmes_xl.life.estimation.contradiction import may_fall_short
from rmes_xl.life.families import WEIBULL
from rmes_xl.life.fitting import METHODS, fit_data, method_for
from rmes_xl.life.result import POOR_R2
from rmes_xl.numerics import log_gamma, quiet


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
    starts = sizes.cumsum() - sizes
    estimates = np.full((5, len(names)), np.nan)
    if data.counts is None and data.entry is None and method in METHODS:
        # Groups of about one size share a padded matrix.
        bucket = np.ceil(2 * np.log2(sizes))
        for value in np.unique(bucket):
            members = np.flatnonzero(bucket == value)
            estimates[:, members] = _fit_together(data, order, starts[members], sizes[members], method)
    failures = np.bincount(codes, data.weights * data.failed).astype(int).tolist()
    units = np.bincount(codes, data.weights).astype(int).tolist()
    few = [tuple(checks.few_failures(count)) for count in range(checks.FEW + 1)]
    results = []
    for k, (name, r, n, beta, alpha, mttf, b10, r2) in enumerate(zip(names, failures, units, *estimates.tolist())):
        if r2 >= 0:
            notes = few[min(r, checks.FEW)] + ((Message("poor_line", r2=r2),) if r2 < POOR_R2 else ())
            results.append(GroupFit(name, r, n - r, beta, alpha, mttf, b10, r2, notes))
        else:
            rows = order[starts[k] : starts[k] + sizes[k]]
            weights = None if data.counts is None else data.counts[rows]
            ages = data.entry[rows] if data.entry is not None and data.entry[rows].any() else None
            results.append(_fit_alone(name, LifeData(data.times[rows], data.failed[rows], weights, r, n, ages), method))
    return results


def _fit_alone(name: Hashable, data: LifeData, method: str) -> GroupFit:
    try:
        data.require_failure()
        fit = fit_data(WEIBULL, data, method)
    except NoEstimateError as error:
        return GroupFit(name, data.failures, data.suspensions, notes=(error.message,))
    return GroupFit(name, fit.failures, fit.suspensions, fit.beta, fit.alpha, fit.mttf, fit.b10, fit.r2, fit.notes)


def _fit_together(data: LifeData, order: Array, starts: Array, sizes: Array, method: str) -> Array:
    """Rows beta, alpha, mttf, b10 and r2; NaN for a group that must be fitted alone.

    That is one without two clearly different failure times, or one whose data may contradict its line.
    """
    column = np.arange(sizes.max())
    present = column < sizes[:, None]
    rows = order[starts[:, None] + np.minimum(column, sizes[:, None] - 1)]
    keys = sorted_keys(np.where(present, data.times[rows] + 0.0, np.inf), data.failed[rows] & present)
    times, failed = times_of(keys), failed_of(keys)
    result = np.full((5, sizes.size), np.nan)
    last = np.where(failed, times, 0.0).max(axis=1)
    plain = np.where(failed, times, np.inf).min(axis=1) < last * (1 - 1e-6)
    if plain.any():
        times, failed, last = times[plain], failed[plain], last[plain, None]
        counted = present[plain] & (times > 0)
        with quiet():
            y = np.log(np.where(counted, times, last) / last)
            mu, sigma, r2 = line_rows(WEIBULL, y, failed, sizes[plain], method, "benard")
            if method == "mle":
                mu, sigma = weibull_rows(y, counted, failed)
            else:
                z = (y - mu[:, None]) / sigma[:, None]
                r2[may_fall_short(z, counted, failed)] = np.nan
            alpha = last[:, 0] * np.exp(mu)
            mttf, b10 = alpha * np.exp(log_gamma(1 + sigma)), alpha * (-np.log(0.9)) ** sigma
            result[:, plain] = 1 / sigma, alpha, mttf, b10, r2
    return result
