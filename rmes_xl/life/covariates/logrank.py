"""Lives in groups, and the log-rank test of whether the groups differ."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, NoEstimateError
from rmes_xl.life.covariates.design import label_text, numbered
from rmes_xl.life.covariates.regression import gain_p_value, rows_of
from rmes_xl.life.data import SAME, LifeData


class LogRank(NamedTuple):
    """`observed` and `expected` are failures by group, in order of first appearance."""

    chi2: float
    freedom: int
    p_value: float
    observed: Array
    expected: Array


@dataclass(frozen=True, eq=False)
class GroupedLives:
    """`codes` holds each row's place among `labels`. Rows that stand for no unit, or for no running, are gone."""

    labels: tuple[Hashable, ...]
    codes: Array
    data: LifeData

    @classmethod
    def of(
        cls, groups: Iterable[Hashable], times: ArrayLike, failed: ArrayLike | None, counts: ArrayLike | None
    ) -> GroupedLives:
        data = LifeData.of(times, failed, counts)
        labels, codes = numbered(groups, "groups")
        checks.beside(codes, "groups", data.times, "times")
        data.require_failure()
        present = np.unique(codes[data.weights > 0])
        if present.size < 2:
            raise InputError("compare_one_group", group=label_text(labels[present[0]]))
        limits.at_most(present.size, limits.TERMS, "limit_compared")
        limits.at_most((present.size - 1) * codes.size, limits.TERM_CELLS, "limit_term_cells")
        used = (data.weights > 0) & (data.times > 0)
        return cls(tuple(labels[k] for k in present), present.searchsorted(codes[used]), rows_of(data, used))

    def counted(self) -> tuple[Array, Array, Array]:
        """The distinct times; and the failures and the units at risk, with a row per group and a column per time."""
        times, place = np.unique(self.data.times, return_inverse=True)
        new = np.concatenate(([True], times[1:] * SAME > times[:-1]))
        shape = len(self.labels), int(new.sum())
        cell = self.codes * shape[1] + (new.cumsum() - 1)[place]
        failures, leaving = (
            np.bincount(cell, weights, shape[0] * shape[1]).reshape(shape)
            for weights in (self.data.weights * self.data.failed, self.data.weights)
        )
        return times[new], failures, leaving[:, ::-1].cumsum(axis=1)[:, ::-1]

    def logrank(self) -> LogRank:
        _, failures, at_risk = self.counted()
        failing, units = failures.sum(axis=0), at_risk.sum(axis=0)
        shares = at_risk / units
        observed, expected = failures.sum(axis=1), shares @ failing
        spread = failing * (units - failing) / np.maximum(units - 1, 1)  # hypergeometric
        covariance = np.diag(shares @ spread) - (shares * spread) @ shares.T
        # A group that is gone before the first failure adds nothing, and the rest add up to zero.
        informed = np.flatnonzero(shares @ spread > 0)[1:]
        if not informed.size:
            raise NoEstimateError("compare_no_overlap")
        excess = (observed - expected)[informed]
        chi2 = float(excess @ np.linalg.solve(covariance[np.ix_(informed, informed)], excess))
        return LogRank(chi2, informed.size, gain_p_value(chi2 / 2, informed.size), observed, expected)


def logrank_test(
    groups: Iterable[Hashable], times: ArrayLike, failed: ArrayLike | None = None, counts: ArrayLike | None = None
) -> LogRank:
    """Test whether two groups or more last alike, assuming no distribution. A group may have no failure.

    Args:
        groups: Each row's label.
        times: Each unit's age at failure or suspension.
        failed: False for a suspension. By default all failed.
        counts: How many units each row stands for.

    Returns:
        `chi2`, its degrees of `freedom`, `p_value`, and each group's `observed` and `expected` failures.

    >>> round(logrank_test(["A", "B"], [100, 200], [True, False]).chi2, 6)
    1.0
    """
    return GroupedLives.of(groups, times, failed, counts).logrank()
