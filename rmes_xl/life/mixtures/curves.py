"""The curves of two populations, of competing modes and of a defective fraction, with known parameters."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import InputError
from rmes_xl.life.curves import Weibull
from rmes_xl.numerics import quiet

MODELS = ("mixture", "competing", "defective")


@dataclass(frozen=True)
class WeibullMix:
    """Two Weibulls, or one that only some units follow.

    Args:
        share: The part of the units that follow the first Weibull, from 0 to 1. `competing` ignores it.
        beta1: The first shape.
        alpha1: The first scale.
        beta2: The second shape. `defective` ignores it, as does a `mixture` with a share of 1.
        alpha2: The second scale, likewise.
        model: `mixture` (each unit follows one of the two), `competing` (each suffers both hazards)
            or `defective` (the other units never fail).

    Returns:
        A model with `reliability`, `density` and `hazard` at any times, `life` and `mean`.

    >>> round(float(WeibullMix(0.2, 2, 100, model="defective").reliability(100)), 4)
    0.8736
    """

    share: float | None
    beta1: float
    alpha1: float
    beta2: float | None = None
    alpha2: float | None = None
    model: str = "mixture"

    def __post_init__(self) -> None:
        checks.option(self.model, "model", MODELS)
        if self.model != "competing":
            if self.share is None:
                raise InputError("empty", name="share")
            if not 0 <= checks.number(self.share, "share") <= 1:
                raise InputError("mix_share", value=float(self.share))
        for name in ("beta1", "alpha1", "beta2", "alpha2")[: 4 if has_second(self.model, self.share) else 2]:
            if getattr(self, name) is None:
                raise InputError("mix_needs_second", name=name)
            checks.positive(getattr(self, name), name)

    def _populations(self) -> list[tuple[float, list[Weibull]]]:
        """The share of each population, and the modes that it fails by."""
        first, second = [Weibull(self.beta1, self.alpha1)], []
        if has_second(self.model, self.share) and self.beta2 and self.alpha2:
            second = [Weibull(self.beta2, self.alpha2)]
        if self.model == "competing" or self.share is None:
            return [(1.0, first + second)]
        return [(share, modes) for share, modes in ((self.share, first), (1 - self.share, second)) if share]

    def _log_alive(self, t: ArrayLike) -> Array:
        """For each population, the log of the part of all units that are in it and alive."""
        none = 0.0 * checks.non_negatives(t, "t")
        spent = [(share, sum((m.cumulative_hazard(t) for m in modes), none)) for share, modes in self._populations()]
        return np.array([math.log(share) - np.minimum(hazard, 1e300) for share, hazard in spent])

    def reliability(self, t: ArrayLike) -> Array:
        """The chance that a new unit survives each time."""
        return np.exp(self._log_alive(t)).sum(axis=0)

    def hazard(self, t: ArrayLike) -> Array:
        """Each population's hazard, weighted by its part of the survivors."""
        alive = self._log_alive(t)
        alive = np.exp(alive - alive.max(axis=0))
        rates = [sum((mode.hazard(t) for mode in modes), 0.0 * alive[0]) for _, modes in self._populations()]
        return (np.where(alive > 0, rates, 0.0) * alive).sum(axis=0) / alive.sum(axis=0)

    def density(self, t: ArrayLike) -> Array:
        """The probability density of failing at each time."""
        survival = self.reliability(t)
        return np.where(survival > 0, self.hazard(t), 0.0) * survival

    def life(self, reliability: float) -> float | None:
        """The time at which reliability has fallen to this; None if it never does."""
        return time_to(self.reliability, reliability)

    def mean(self) -> float | None:
        """The mean life; None if some units never fail."""
        populations = self._populations()
        if not all(modes for _, modes in populations):
            return None
        return sum(share * mean_of_first(modes) for share, modes in populations)


def has_second(model: str, share: float | None) -> bool:
    return model == "competing" or (model == "mixture" and share != 1)


def time_to(curve: Callable[[Array], Array], reliability: float) -> float | None:
    """Where a falling curve crosses a value, by ever finer grids of log time."""
    target, low, high = checks.probability(reliability, "reliability"), -230.0, 230.0
    for _ in range(6):
        y = np.linspace(low, high, 513)
        above = int(np.count_nonzero(curve(np.exp(y)) > target))
        if above in (0, y.size):
            return math.exp(low) if high - low < 1 else None
        low, high = y[above - 1], y[above]
    return math.exp(low)


def mean_of_first(modes: Sequence[Weibull]) -> float:
    """The mean time to whichever mode comes first: Gauss's rule in log time, cut finely where each one bends."""
    if len(modes) == 1:
        return modes[0].mean()
    betas, places = np.array([mode.beta for mode in modes]), np.log([mode.alpha for mode in modes])
    top = float((places + np.log(50 + 4 / betas) / betas).min())
    bottom = float((places - math.log(len(modes)) / betas).min()) - 36
    bends = places[:, None] + np.arange(-24.0, 6.0) / betas[:, None]
    cuts = np.unique(np.clip(np.append(np.linspace(bottom, top, 100), bends), bottom, top))
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(cuts)[:, None] / 2
    y = cuts[:-1, None] + half * (1 + nodes)
    with quiet():
        spent = sum(np.exp(beta * (y - place)) for beta, place in zip(betas, places))
        return float((np.exp(y - spent) * half * weights).sum())
