"""Failure modes that are known: each is fitted with the others as suspensions, and the unit needs to escape all."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message, NoEstimateError
from rmes_xl.labels import number_labels
from rmes_xl.life.curves import Weibull
from rmes_xl.life.data import LifeData
from rmes_xl.life.families import WEIBULL
from rmes_xl.life.fitting import METHODS, fit_data
from rmes_xl.life.mixtures.curves import mean_of_first, time_to
from rmes_xl.life.result import LifeFit


@dataclass(frozen=True, eq=False)
class ModeFit:
    """`fit` is None where this mode allows no estimate; its notes then say why."""

    mode: Hashable
    failures: int
    fit: LifeFit | None
    notes: tuple[Message, ...]


@dataclass(frozen=True, eq=False)
class ModesFit:
    """`modes` is in order of first appearance. The rest describes the whole unit, and needs a fit of every mode."""

    modes: list[ModeFit]

    def _fits(self) -> list[LifeFit]:
        if lacking := [str(mode.mode) for mode in self.modes if mode.fit is None]:
            raise NoEstimateError("modes_incomplete", modes=lacking)
        return [mode.fit for mode in self.modes if mode.fit]

    def _curves(self) -> list[Weibull]:
        return [Weibull(fit.beta, fit.alpha) for fit in self._fits()]

    def reliability(self, t: ArrayLike) -> Array:
        """The chance that a new unit survives every mode to each time."""
        return np.exp(-sum(curve.cumulative_hazard(t) for curve in self._curves()))

    @property
    def mttf(self) -> float:
        """The mean time to the first failure by any mode."""
        return mean_of_first(self._curves())

    @property
    def b10(self) -> float | None:
        """The time by which 10 % fail, by any mode."""
        return time_to(self.reliability, 0.9)

    @property
    def loglik(self) -> float:
        """The sum of the modes' log-likelihoods."""
        return sum(fit.loglik for fit in self._fits())


def fit_modes(
    times: ArrayLike, modes: Iterable[Hashable], counts: ArrayLike | None = None, *, method: str = "mle"
) -> ModesFit:
    """Fit a Weibull to each failure mode, taking the modes as independent.

    Args:
        times: The life of each row.
        modes: What each row failed by. None, a missing value or an empty text marks a suspension.
        counts: How many units each row stands for.
        method: `mle`, `rry` or `rrx`.

    Returns:
        `modes`, each with its `mode`, `failures`, `fit` and `notes`; and the whole unit's `mttf`, `b10`,
        `loglik` and `reliability(t)`.

    >>> unit = fit_modes([10, 25, 60, 90, 100, 120], ["seal", "seal", None, "shaft", "shaft", None])
    >>> [(one.mode, one.failures) for one in unit.modes]
    [('seal', 2), ('shaft', 2)]
    """
    checks.option(method, "method", METHODS)
    names, codes = number_labels(None if _is_blank(mode) else mode for mode in modes)
    checks.beside(codes, "modes", checks.column(checks.floats(times, "times"), "times"), "times")
    failed = np.array([name is not None for name in names])[codes]
    data = LifeData.of(times, failed, counts)
    data.require_failure()
    failures = np.bincount(codes, data.weights * failed).astype(int)
    present = np.flatnonzero(failures)
    if present.size > limits.MODES:
        raise InputError("modes_too_many", count=present.size, limit=limits.MODES)
    limits.at_most(present.size * codes.size, limits.SCAN_WORK, "limit_modes")
    alone = {names[k]: replace(data, failed=codes == k, failures=int(failures[k])) for k in present}
    return ModesFit([_fit_mode(name, own, method) for name, own in alone.items()])


def _is_blank(mode: Hashable) -> bool:
    if isinstance(mode, str):
        return not mode.strip()
    return mode is None or (isinstance(mode, float) and math.isnan(mode)) or type(mode).__name__ == "NAType"


def _fit_mode(name: Hashable, data: LifeData, method: str) -> ModeFit:
    try:
        fit = fit_data(WEIBULL, data, method)
    except NoEstimateError as error:
        return ModeFit(name, data.failures, None, (error.message,))
    return ModeFit(name, data.failures, fit, fit.notes)
