"""The power-law process (Crow-AMSAA): every repair leaves the machine as bad as old."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.numerics import Interval, exp
from rmes_xl.repairable.grp import GrpFit, fit_history
from rmes_xl.repairable.history import History, Labels
from rmes_xl.repairable.trend import free_failures


@dataclass(frozen=True)
class NhppFit:
    """Expected failures by time t are rate·t^beta, or (t/alpha)^beta. "Now" is the oldest machine's age."""

    beta: float
    alpha: float
    loglik: float
    failures: int
    notes: tuple[Message, ...]
    as_grp: GrpFit

    @property
    def rate(self) -> float:
        """Crow's lambda."""
        return exp(self._log_rate(np.log(self.beta), np.log(self.alpha)).item())

    @property
    def mtbf_now(self) -> float:
        return exp(self._log_mtbf(np.log(self.beta), np.log(self.alpha)).item())

    @property
    def mtbf_cumulative(self) -> float:
        return float(self.as_grp.history.gaps.sum()) / self.failures

    @property
    def beta_unbiased(self) -> float | None:
        shares = free_failures(self.as_grp.history)[0]
        total = -float(np.log(shares).sum())
        return (shares.size - 1) / total if shares.size > 1 and total > 0 else None

    def bounds(self, quantity: str) -> Interval:
        """Profile-likelihood bounds on `beta`, `alpha`, `rate` or `mtbf_now`."""
        if checks.option(quantity, "quantity", ("beta", "alpha", "rate", "mtbf_now")) in ("beta", "alpha"):
            return self.as_grp.bounds(quantity)
        return self.as_grp.bounds_on(self._log_rate if quantity == "rate" else self._log_mtbf)

    @staticmethod
    def _log_rate(log_beta: Array, log_alpha: Array) -> Array:
        return -np.exp(log_beta) * log_alpha

    def _log_mtbf(self, log_beta: Array, log_alpha: Array) -> Array:
        now = math.log(self.as_grp.history.clock.max())
        return now - log_beta - np.exp(log_beta) * (now - log_alpha)


def fit_nhpp(
    tbf: ArrayLike, failed: ArrayLike | None = None, system: Labels = None, *, confidence: float = checks.CONFIDENCE
) -> NhppFit:
    fit = fit_history(History.of(tbf, failed, system), "kijima1", 1.0, 1.0, confidence)
    return NhppFit(fit.beta, fit.alpha, fit.loglik, fit.failures, fit.notes, fit)
