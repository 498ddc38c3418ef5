"""The distributions, each as location `mu` and scale `sigma` of the time or of its logarithm.

A law states its log-density and log-survival here, with their derivatives, and the likelihoods are sums of those.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.numerics import log_gamma, special

Real = TypeVar("Real", float, Array)
Curve = tuple[Array, Array, Array | float]  # a function of z and its first two derivatives


class ExtremeValue:
    """The standard smallest-extreme-value law: the logarithm of a Weibull life."""

    def log_survival(self, z: Array) -> Curve:
        minus_hazard = self.log_reliability(z)
        return minus_hazard, minus_hazard, minus_hazard

    @staticmethod
    def log_reliability(z: Array) -> Array:
        """`log_survival` without its derivatives."""
        return -np.exp(np.minimum(z, 300.0))

    @staticmethod
    def hazard(z: Array) -> tuple[Array, Array]:
        """The hazard and its derivative."""
        hazard = np.exp(np.minimum(z, 300.0))
        return hazard, hazard

    @staticmethod
    def log_hazard(z: Array) -> tuple[Array, float]:
        """With its slope, which is constant."""
        return z, 1.0

    def log_density(self, z: Array) -> Curve:
        log_hazard, rise = self.log_hazard(z)
        value, slope, bend = self.log_survival(z)
        return log_hazard + value, rise + slope, bend

    def log_between(self, low: Array, high: Array) -> Array:
        gained = self.log_survival(high)[0] * -np.expm1(low - high)
        return self.log_survival(low)[0] + np.where(high < -600, high, np.log(-np.expm1(gained)))

    @staticmethod
    def quantile(p: Real) -> Real:
        return np.log(-np.log1p(-p))

    @staticmethod
    def survived_by(share: Real) -> Real:
        return np.log(-np.log(share))

    @staticmethod
    def log_mean_exp(sigma: Real) -> Real:
        """ln E[exp(sigma·Z)]."""
        return math.lgamma(1 + sigma) if isinstance(sigma, float) else log_gamma(1 + sigma)


class Gaussian:
    """The standard normal law."""

    def log_survival(self, z: Array) -> Curve:
        hazard, growth = self.hazard(z)
        return self.log_reliability(z), -hazard, -growth

    @staticmethod
    def log_reliability(z: Array) -> Array:
        return special.log_ndtr(-z)

    @staticmethod
    def hazard(z: Array) -> tuple[Array, Array]:
        hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
        return hazard, hazard * (hazard - z)

    @staticmethod
    def log_density(z: Array) -> Curve:
        return -0.5 * (z * z + math.log(2 * math.pi)), -z, -1.0

    @staticmethod
    def log_between(low: Array, high: Array) -> Array:
        flip = low > 0  # work in the tail that keeps its digits
        near = special.log_ndtr(np.where(flip, -low, high))
        far = special.log_ndtr(np.where(flip, -high, low))
        return near + np.log(-np.expm1(far - near))

    @staticmethod
    def quantile(p: Real) -> Real:
        return special.ndtri(p)

    @staticmethod
    def survived_by(share: Real) -> Real:
        return -special.ndtri(share)

    @staticmethod
    def log_mean_exp(sigma: Real) -> Real:
        return sigma * sigma / 2


@dataclass(frozen=True)
class Family:
    name: str
    law: ExtremeValue | Gaussian
    logged: bool
    parameters: int  # with one, sigma is fixed at 1

    def to_axis(self, time: Real) -> Real:
        return np.log(time) if self.logged else time

    def to_time(self, y: Real) -> Real:
        return np.exp(y) if self.logged else y

    def mean_offset(self, sigma: Real) -> Real:
        """Where the mean life lies on the axis, counted from `mu`."""
        return self.law.log_mean_exp(sigma) if self.logged else 0.0 * sigma


WEIBULL = Family("weibull", ExtremeValue(), logged=True, parameters=2)
EXPONENTIAL = Family("exponential", ExtremeValue(), logged=True, parameters=1)
LOGNORMAL = Family("lognormal", Gaussian(), logged=True, parameters=2)
NORMAL = Family("normal", Gaussian(), logged=False, parameters=2)
FAMILIES = {family.name: family for family in (WEIBULL, EXPONENTIAL, LOGNORMAL, NORMAL)}


def family_named(name: str, argument: str = "distribution") -> Family:
    return FAMILIES[checks.option(name, argument, FAMILIES)]
