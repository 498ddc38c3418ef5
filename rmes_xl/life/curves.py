"""A Weibull with known parameters."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.numerics import exp, quiet, special


@dataclass(frozen=True)
class Weibull:
    """A Weibull with known parameters.

    `reliability`, `unreliability`, `hazard`, `cumulative_hazard` and `density` take `t` and `age`, and return a value
    for each `t`: the next `t` of a unit that has survived to `age`, where 0 is new. See also `mean` and `time_to`.

    Args:
        beta: The shape.
        alpha: The scale.
        gamma: The location, or guaranteed life.

    >>> part = Weibull(2, 100)
    >>> round(float(part.reliability(50)), 4), round(float(part.reliability(50, age=100)), 4)
    (0.7788, 0.2865)
    """

    beta: float
    alpha: float
    gamma: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "beta", checks.positive(self.beta, "beta"))
        object.__setattr__(self, "alpha", checks.positive(self.alpha, "alpha"))
        object.__setattr__(self, "gamma", checks.number(self.gamma, "gamma"))

    def cumulative_hazard(self, t: ArrayLike, age: ArrayLike = 0.0) -> Array:
        """The hazard summed over the next `t`."""
        span, start = checks.non_negatives(t, "t"), checks.non_negatives(age, "age")
        worn = np.where(start > 0, np.maximum(start - self.gamma, 0.0), 0.0)
        with quiet():
            log_end = self.beta * np.log(np.maximum(start - self.gamma + span, 0.0) / self.alpha)
            if not worn.any():
                return np.exp(log_end)
            # H(end)·(1 − H(age)/H(end)), which does not cancel for an old unit.
            share = np.where(worn > 0, -np.expm1(-self.beta * np.log1p(span / worn)), 1.0)
            root = np.exp(log_end / 2)  # H(end) itself may overflow
            return np.where(share > 0, root * share * root, 0.0)[()]

    def reliability(self, t: ArrayLike, age: ArrayLike = 0.0) -> Array:
        """The chance of surviving the next `t`."""
        return np.exp(-self.cumulative_hazard(t, age))

    def unreliability(self, t: ArrayLike, age: ArrayLike = 0.0) -> Array:
        """The chance of failing within the next `t`."""
        return -np.expm1(-self.cumulative_hazard(t, age))

    def hazard(self, t: ArrayLike, age: ArrayLike = 0.0) -> Array:
        """The failure rate after a further `t`. Infinite at gamma when beta < 1."""
        since = checks.non_negatives(t, "t") + checks.non_negatives(age, "age") - self.gamma
        with quiet():
            rate = self.beta / self.alpha * (np.maximum(since, 0.0) / self.alpha) ** (self.beta - 1)
        return np.where(since < 0, 0.0, rate)[()]

    def density(self, t: ArrayLike, age: ArrayLike = 0.0) -> Array:
        """The probability density of failing after a further `t`."""
        survival = self.reliability(t, age)
        return np.where(survival > 0, self.hazard(t, age), 0.0) * survival

    def mean(self, age: float = 0.0) -> float:
        """Mean life, or mean remaining life."""
        age, shape = checks.non_negative(age, "age"), 1 / self.beta
        if age == 0 or age <= self.gamma:
            return self.gamma - age + self.alpha * exp(math.lgamma(1 + shape))
        log_used = self.beta * math.log((age - self.gamma) / self.alpha)
        if log_used < -600:
            return self.gamma - age + self.alpha * exp(math.lgamma(1 + shape))
        used = exp(log_used)
        if used < 500 + 2 * shape:
            tail = float(special.gammaincc(shape, used))
            return self.alpha * exp(math.lgamma(1 + shape) + used + math.log(tail or math.nan))
        # The incomplete gamma function underflows here; its asymptotic series is exact to rounding.
        series = 1 + float(np.cumprod((shape - np.arange(1, 60)) / used).sum())
        return (age - self.gamma) * shape / used * series

    def time_to(self, reliability: ArrayLike, age: float = 0.0) -> Array:
        """The further running time at which reliability has fallen to each value."""
        spend = -np.log(checks.probabilities(reliability, "reliability"))
        age = checks.non_negative(age, "age")
        with quiet():
            if age == 0 or age <= self.gamma:
                return self.gamma - age + self.alpha * spend ** (1 / self.beta)
            worn = age - self.gamma
            log_ratio = np.log(spend) - self.beta * math.log(worn / self.alpha)
            return worn * np.expm1(np.logaddexp(0.0, log_ratio) / self.beta)
