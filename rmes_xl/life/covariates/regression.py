"""Life as a function of load, temperature or supplier: the accelerated failure time model."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.life.covariates.design import (
    Category,
    Factor,
    Point,
    Quantity,
    Table,
    Transforms,
    design,
    read_factors,
    values_at,
)
from rmes_xl.life.covariates.likelihood import FactorLikelihood
from rmes_xl.life.data import LifeData
from rmes_xl.life.families import ExtremeValue, Family, family_named
from rmes_xl.numerics import Interval, aicc, exp, finite, normal_score, quiet, special

if TYPE_CHECKING:
    from pandas import DataFrame

# Below these, Wald bounds cover too little; benchmarks/coverage_factors.py measures it.
ENOUGH_FAILURES = 40
ENOUGH_PER_PARAMETER = 15
ENOUGH_PER_LEVEL = 5


class Term(NamedTuple):
    """A coefficient of ln t (of t, for the normal), with Wald's bounds and two-sided p-value."""

    term: str
    coefficient: float
    se: float
    lower: float
    upper: float
    p: float


class Estimate(NamedTuple):
    """A value and its bounds. None is a number too large to hold."""

    value: float | None
    lower: float | None
    upper: float | None


@dataclass(frozen=True, eq=False, repr=False)
class LifeRegression:
    """The result of `life_regression`: ln t = coefficients · (1, terms) + sigma · error.

    A point `at` gives each factor's value in its own units, by name or in the order of the factors.

    >>> fit = life_regression([90, 110, 180, 220], {"supplier": list("AABB")}, distribution="exponential")
    >>> round(fit.mttf({"supplier": "B"}).value), round(fit.ratio("B", "A").value, 3)
    (200, 2.0)
    """

    family: Family
    factors: tuple[Factor, ...]
    data: LifeData
    coefficients: Array
    sigma: float
    loglik: float
    confidence: float
    _root: Array  # times its transpose, the covariance of the coefficients and ln sigma

    def __repr__(self) -> str:
        shown = ", ".join(f"{term.term}: {term.coefficient:.6g}" for term in self.terms)
        return f"LifeRegression({self.family.name}, {shown}, sigma: {self.sigma:.6g})"

    @property
    def beta(self) -> float | None:
        """The Weibull shape. The lognormal and the normal have none."""
        return 1 / self.sigma if isinstance(self.family.law, ExtremeValue) else None

    @property
    def failures(self) -> int:
        """How many units failed."""
        return self.data.failures

    @property
    def parameters(self) -> int:
        """How many were estimated, sigma included."""
        return self.coefficients.size + self.family.parameters - 1

    @property
    def aicc(self) -> float | None:
        """Akaike's criterion, corrected for small samples: less is better. None on too few units."""
        return aicc(self.loglik, self.parameters, self.data.units)

    @property
    def se_log_sigma(self) -> float:
        """The standard error of ln sigma."""
        return math.hypot(*self._root[-1])

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        """The intercept, then each factor. A category's baseline is its first level in alphabetical order."""
        names = ["intercept", *(term for factor in self.factors for term in factor.terms)]
        z, terms = normal_score(self.confidence), []
        for name, value, row in zip(names, self.coefficients.tolist(), self._root):
            se = math.hypot(*row)
            p = math.erfc(abs(value) / se / math.sqrt(2))
            terms.append(Term(name, value, se, value - z * se, value + z * se, p))
        return tuple(terms)

    @cached_property
    def loglik_null(self) -> float:
        """With no factor at all."""
        data, no_terms = self.data, np.empty((0, self.data.times.size))
        with quiet():
            return FactorLikelihood.of(self.family, no_terms, data.times, data.failed, data.weights).maximise()[1]

    @property
    def p_value(self) -> float:
        """Likelihood-ratio p-value of "no factor matters"."""
        return gain_p_value(self.loglik - self.loglik_null, self.coefficients.size - 1)

    def to_frame(self) -> DataFrame:
        """`terms` as a table."""
        import pandas as pd

        return pd.DataFrame(self.terms)

    def bounds(self, quantity: str) -> Interval:
        """Wald bounds on `beta` or `sigma`, on the log scale."""
        value = self.beta if checks.option(quantity, "quantity", ("beta", "sigma")) == "beta" else self.sigma
        if value is None or self.family.parameters == 1:
            return None, None
        widen = exp(normal_score(self.confidence) * self.se_log_sigma)
        return value / widen, finite(value * widen)

    def alpha(self, at: Point) -> Estimate:
        """The scale at a point. For the lognormal and the normal it is the median life."""
        return self._time(at, 0.0, 0.0)

    def life(self, reliability: float, at: Point) -> Estimate:
        """The age that this share of the units outlives: B10 for 0.9."""
        offset = self.sigma * float(self.family.law.survived_by(checks.probability(reliability, "reliability")))
        return self._time(at, offset, offset)

    def mttf(self, at: Point) -> Estimate:
        """The mean life at a point."""
        offset = float(self.family.mean_offset(self.sigma))
        slope = 2 * offset if self.beta is None else self.sigma * float(special.digamma(1 + self.sigma))
        return self._time(at, offset, slope)

    def reliability(self, t: float, at: Point) -> Estimate:
        """The chance of outliving `t` at a point."""
        row = self._row(at)
        z = (self.family.to_axis(checks.positive(t, "t")) - row @ self.coefficients) / self.sigma
        reach = self._reach(row / self.sigma, z)
        with quiet():
            return Estimate(*np.exp(self.family.law.log_survival(z + np.array([0, reach, -reach]))[0]).tolist())

    def ratio(self, at: Point, other: Point) -> Estimate:
        """How many times longer life is at one point than at the other: an acceleration factor."""
        if not self.family.logged:
            raise NoEstimateError("factor_no_ratio")
        row = self._row(at) - self._row(other)
        return self._estimate(float(row @ self.coefficients), self._reach(row, 0.0))

    @cached_property
    def notes(self) -> tuple[Message, ...]:
        """What to know before trusting this fit."""
        notes = [note for factor in self.factors if isinstance(factor, Quantity) for note in factor.assumptions()]
        needed = max(ENOUGH_FAILURES, ENOUGH_PER_PARAMETER * self.parameters)
        if self.failures < needed:
            notes.append(Message("factor_narrow_bounds", failures=self.failures, needed=needed))
        for factor in self.factors:
            if isinstance(factor, Category):
                scarce = _levels_below(ENOUGH_PER_LEVEL, factor, self.data)
                if scarce:
                    notes.append(Message("factor_scarce", factor=factor.name, levels=scarce, least=ENOUGH_PER_LEVEL))
            elif np.ptp(factor.values[self.data.failed]) == 0:
                notes.append(Message("factor_one_value", factor=factor.name))
        return tuple(notes)

    def notes_at(self, at: Point) -> tuple[Message, ...]:
        """`notes`, after a warning for each factor that the point takes far outside its tested range."""
        pairs = zip(self.factors, values_at(self.factors, at))
        notes = [note for factor, value in pairs for note in factor.extrapolation(value)]
        if not self.family.logged and (self.life(0.9, at).value or 0) < 0:
            notes.append(Message("factor_negative_life"))
        return (*notes, *self.notes)

    def _row(self, at: Point) -> Array:
        pairs = zip(self.factors, values_at(self.factors, at))
        return np.concatenate([[1.0], *(factor.coded(value) for factor, value in pairs)])

    def _time(self, at: Point, offset: float, slope: float) -> Estimate:
        """The time `offset` beyond the location. `slope` is that offset's derivative in ln sigma."""
        row = self._row(at)
        return self._estimate(float(row @ self.coefficients) + offset, self._reach(row, slope))

    def _reach(self, row: Array, slope: float) -> float:
        return normal_score(self.confidence) * math.hypot(*(np.append(row, slope) @ self._root))

    def _estimate(self, centre: float, reach: float) -> Estimate:
        ends = centre, centre - reach, centre + reach
        return Estimate(*(finite(exp(end) if self.family.logged else end) for end in ends))


def life_regression(
    times: ArrayLike,
    factors: Table,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    *,
    distribution: str = "weibull",
    transforms: Transforms = None,
    confidence: float = checks.CONFIDENCE,
) -> LifeRegression:
    """Fit lives whose scale depends on some factors and whose shape does not, by maximum likelihood.

    Args:
        times: Each unit's age at failure or suspension.
        factors: A DataFrame, a dict of columns, one column, or a row of values per unit.
            A column of text, of booleans or of pandas' type `category` is a category.
        failed: False for a suspension. By default all failed.
        counts: How many units each row stands for.
        distribution: `weibull`, `exponential`, `lognormal` or `normal`.
        transforms: `linear`, `log` or `arrhenius`: one for each factor, or a dict by name.
            A temperature is in °C, unless its name gives another scale, as "Temperature (K)" does.
        confidence: Of the two-sided bounds.

    Returns:
        The `terms`, `beta`, `sigma`, `loglik` and `notes`; and `alpha`, `mttf`, `life` and `reliability` at a point.

    Raises:
        NoEstimateError: A factor is constant or repeats others, or the failures cannot settle its effect.

    >>> times, load = [800, 1250, 100, 156.25], {"load": [10, 10, 20, 20]}
    >>> fit = life_regression(times, load, distribution="lognormal", transforms="log")
    >>> fit.terms[1].term, round(fit.terms[1].coefficient, 6), round(fit.alpha(5).value)
    ('log(load)', -3.0, 8000)
    """
    family, confidence = family_named(distribution), checks.probability(confidence)
    data = LifeData.of(times, failed, counts)
    used = data.weights > 0
    if family.logged:
        used &= data.times > 0  # a suspension at age 0 says nothing
    read = read_factors(factors, transforms, data.times, used)
    data.require_failure()
    return regress(family, read, rows_of(data, used), confidence)


def regress(family: Family, factors: Sequence[Factor], data: LifeData, confidence: float) -> LifeRegression:
    terms = design(factors)
    for factor in factors:
        if isinstance(factor, Category) and (idle := _levels_below(1, factor, data)):
            raise NoEstimateError("factor_no_failure", factor=factor.name, levels=idle)
    with quiet():
        likelihood = FactorLikelihood.of(family, terms, data.times, data.failed, data.weights)
        likelihood.require_maximum([factor.name for factor in factors for _ in factor.terms])
        theta, loglik, information = likelihood.maximise()
        coefficients, sigma, root = likelihood.natural(theta, information)
    return LifeRegression(family, tuple(factors), data, coefficients, sigma, loglik, confidence, root)


def rows_of(data: LifeData, rows: Array) -> LifeData:
    if rows.all():
        return data
    failed, weights = data.failed[rows], data.weights[rows]
    return LifeData(data.times[rows], failed, weights, int(weights[failed].sum()), int(weights.sum()))


def gain_p_value(gain: float, freedom: int) -> float:
    """Likelihood-ratio p-value of a gain in log-likelihood."""
    return float(special.gammaincc(freedom / 2, max(gain, 0.0)))


def _levels_below(least: int, factor: Category, data: LifeData) -> list[str]:
    failures = np.bincount(factor.values, data.weights * data.failed, len(factor.levels))
    return [level for level, count in zip(factor.levels, failures) if count < least]
