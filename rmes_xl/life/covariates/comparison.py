"""Does one supplier's part last longer? One Weibull for all, one shape for all, or a Weibull each."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.life.covariates.design import Category, label_text
from rmes_xl.life.covariates.logrank import GroupedLives, LogRank
from rmes_xl.life.covariates.regression import Estimate, LifeRegression, gain_p_value, regress, rows_of
from rmes_xl.life.families import WEIBULL
from rmes_xl.life.fitting import fit_data
from rmes_xl.numerics import quiet

if TYPE_CHECKING:
    from pandas import DataFrame

LEVEL = 0.05


class GroupLife(NamedTuple):
    """One group's own Weibull. Its figures are NaN if every failure is at the group's longest time."""

    group: Hashable
    failures: int
    suspensions: int
    beta: float
    alpha: float
    mttf: float
    b10: float
    loglik: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """The result of `compare_groups`. `groups` are fitted apart, and `common` with one shape.

    A small p-value speaks against what its name says.

    >>> result = compare_groups(list("AAABBB"), [90, 100, 120, 180, 200, 240])
    >>> [group.failures for group in result.groups], round(result.p_same_shape, 4)
    ([3, 3], 1.0)
    """

    groups: tuple[GroupLife, ...]
    common: LifeRegression
    lives: GroupedLives

    @property
    def p_same(self) -> float:
        """One Weibull fits every group."""
        return gain_p_value(self._apart - self.common.loglik_null, 2 * (len(self.groups) - 1))

    @property
    def p_same_shape(self) -> float:
        """The groups share a shape."""
        return gain_p_value(self._apart - self.common.loglik, len(self.groups) - 1)

    @property
    def p_same_scale(self) -> float:
        """They share a scale, given that they share a shape."""
        return self.common.p_value

    @cached_property
    def logrank(self) -> LogRank:
        """The log-rank test, which assumes no distribution."""
        return self.lives.logrank()

    @property
    def p_logrank(self) -> float:
        """They last alike, whatever the distribution."""
        return self.logrank.p_value

    @cached_property
    def ranking(self) -> list[Hashable]:
        """The labels, longest life first, under a common shape."""
        effects = np.append(0.0, self.common.coefficients[1:])
        return [self.groups[k].group for k in np.argsort(-effects, kind="stable")]

    @property
    def best(self) -> Hashable:
        """The label of the group that lasts longest, under a common shape."""
        return self.ranking[0]

    def ratio(self, group: Hashable, other: Hashable) -> Estimate:
        """How many times longer `group` lasts than `other`, under a common shape."""
        return self.common.ratio(label_text(group), label_text(other))

    @property
    def notes(self) -> tuple[Message, ...]:
        """What to know before trusting the comparison."""
        notes = [Message("compare_no_shape", group=label) for label in _shapeless(self.groups)]
        if scarce := [label_text(group.group) for group in self.groups if group.failures < checks.FEW]:
            notes.append(Message("compare_few", groups=scarce, least=checks.FEW))
        else:
            notes += self.common.notes
        if self.p_same_shape < LEVEL:
            notes.append(Message("compare_crossing"))
        return tuple(notes)

    @property
    def verdict(self) -> tuple[Message, ...]:
        """Which lasts longer and by how much, or that the data do not say, at 5 %."""
        if self.p_same_shape < LEVEL:
            return Message("compare_shapes"), self._leader("b10"), self._leader("mttf")
        second, last = self.ranking[1], self.ranking[-1]
        if self.p_same_scale >= LEVEL:
            return Message("compare_unproven"), self._lead("compare_seems", last)
        said = [self._lead("compare_longer", last)]
        if len(self.groups) > 2:
            clear = (self.ratio(self.best, second).lower or 0) > 1
            said.append(self._lead("compare_also" if clear else "compare_close", second))
        return tuple(said)

    def to_frame(self) -> DataFrame:
        """`groups` as a table."""
        import pandas as pd

        return pd.DataFrame(self.groups)

    def curves(self, points: int) -> tuple[Array, Array, Array]:
        """Even times; and by group, the fitted reliability and Kaplan-Meier's, which is NaN past its last unit."""
        times, failures, at_risk = self.lives.counted()
        t = np.linspace(0, times[-1], points)
        with quiet():
            fitted = np.array([np.exp(-((t / group.alpha) ** group.beta)) for group in self.groups])
        steps = np.cumprod(1 - failures / np.maximum(at_risk, 1), axis=1)
        seen = np.column_stack((np.ones(len(steps)), steps))[:, times.searchsorted(t, side="right")]
        watched = at_risk[:, times.searchsorted(t)] > 0
        return t, fitted, np.where(watched | (seen == 0), seen, np.nan)

    @property
    def _apart(self) -> float:
        return sum(group.loglik for group in self.groups)

    def _lead(self, key: str, other: Hashable) -> Message:
        ratio, lower, upper = map(_rounded, self.ratio(self.best, other))
        return Message(key, best=label_text(self.best), other=label_text(other), ratio=ratio, lower=lower, upper=upper)

    def _leader(self, measure: str) -> Message:
        *_, second, first = sorted(self.groups, key=lambda group: getattr(group, measure))
        ratio = _rounded(getattr(first, measure) / max(getattr(second, measure), math.ulp(0)))
        return Message(f"compare_{measure}", best=label_text(first.group), other=label_text(second.group), ratio=ratio)


def compare_groups(
    groups: Iterable[Hashable], times: ArrayLike, failed: ArrayLike | None = None, counts: ArrayLike | None = None
) -> Comparison:
    """Compare the lives of two groups or more, by likelihood ratios of Weibull fits and by the log-rank test.

    Args:
        groups: Each row's label, such as its supplier.
        times: Each unit's age at failure or suspension.
        failed: False for a suspension. By default all failed.
        counts: How many units each row stands for.

    Returns:
        `p_same`, `p_same_shape`, `p_same_scale` and `p_logrank`; each group's fit in `groups`; the `best` group,
        the `ratio` of any two lives with 90 % bounds, a `verdict` in words, and `notes`.

    Raises:
        NoEstimateError: A group has no failure, or none allows a shape. `logrank_test` needs neither.

    >>> result = compare_groups(list("AAABBB"), [90, 100, 120, 180, 200, 240])
    >>> result.best, round(result.ratio("B", "A").value, 3), result.p_same < 0.05
    ('B', 2.0, True)
    """
    lives = GroupedLives.of(groups, times, failed, counts)
    apart = tuple(_fit_alone(lives, k) for k in range(len(lives.labels)))
    if len(_shapeless(apart)) == len(apart):
        raise NoEstimateError("compare_no_shapes")
    factor = Category("groups", lives.codes, tuple(map(label_text, lives.labels)))
    return Comparison(apart, regress(WEIBULL, [factor], lives.data, checks.CONFIDENCE), lives)


def _fit_alone(lives: GroupedLives, code: int) -> GroupLife:
    label, data = lives.labels[code], rows_of(lives.data, lives.codes == code)
    if not data.failures:
        raise NoEstimateError("compare_no_failure", group=label_text(label))
    try:
        fit = fit_data(WEIBULL, data, "mle")
    except NoEstimateError:  # it still has a scale under the shape of the others
        return GroupLife(label, data.failures, data.units - data.failures, *[math.nan] * 5)
    return GroupLife(label, fit.failures, fit.suspensions, fit.beta, fit.alpha, fit.mttf, fit.b10, fit.loglik)


def _shapeless(groups: Iterable[GroupLife]) -> list[str]:
    return [label_text(group.group) for group in groups if math.isnan(group.beta)]


def _rounded(ratio: float | None) -> float:
    return math.inf if ratio is None else float(f"{ratio:.3g}")
