"""An estimate and how it was made: all that its bounds and its bootstrap need to know."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from rmes_xl.life.data import Intervals, LifeData
from rmes_xl.life.estimation.likelihood import Likelihood
from rmes_xl.life.families import Family, Real
from rmes_xl.numerics import quiet


@dataclass(frozen=True, eq=False, repr=False)
class Fitted:
    family: Family
    method: str
    mu: float
    sigma: float
    data: LifeData | Intervals
    gamma: float = 0.0
    gamma_estimated: bool = False
    positions: str = "benard"
    gamma_free: bool = False  # whether the search for gamma could go below 0

    @cached_property
    def likelihood(self) -> Likelihood:
        """The likelihood of `observed`, as a function of mu and sigma."""
        return Likelihood.of(self.family, self.observed)

    @cached_property
    def observed(self) -> Intervals:
        """The rows that enter the likelihood, with their times counted from `gamma`."""
        if isinstance(self.data, Intervals):
            return self.data
        return (self.data.beyond(self.gamma) if self.family.logged else self.data).intervals()

    def time_at(self, place: Real) -> Real:
        """The time at a place on the axis of `mu`."""
        with quiet():
            return self.gamma + self.family.to_time(place)
