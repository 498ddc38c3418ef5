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
    """Expected failures by time t are rate·t^beta, or (t/alpha)^beta. "Now" is the oldest machine's age.

    The result of `fit_nhpp`. `as_grp` is the same fit as a generalized renewal process with q = 1.
    """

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
        """One over the failure rate at the oldest machine's age."""
        return exp(self._log_mtbf(np.log(self.beta), np.log(self.alpha)).item())

    @property
    def mtbf_cumulative(self) -> float:
        """All the running time, divided by the number of failures."""
        return float(self.as_grp.history.gaps.sum()) / self.failures

    @property
    def beta_unbiased(self) -> float | None:
        """Beta without the upward bias of maximum likelihood. None with too few failures."""
        shares = free_failures(self.as_grp.history)[0]
        total = -float(np.log(shares).sum())
        return (shares.size - 1) / total if shares.size > 1 and total > 0 else None

    @property
    def bounds_notes(self) -> tuple[Message, ...]:
        """Why the bounds hold the truth less often than their confidence says, if they do."""
        return self.as_grp.bounds_notes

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
    """Fit the power-law process by maximum likelihood.

    Args:
        tbf: The times between failures, each machine's in the order in which they happened.
        failed: False for a machine's last, open interval. By default each ends in a failure.
        system: Each row's machine. By default there is one.
        confidence: Of the two-sided bounds.

    Returns:
        `beta` (above 1, failures come ever faster), `alpha`, `rate` and `mtbf_now` with their `bounds`, and `notes`.

    >>> fit = fit_nhpp([100, 100, 200])
    >>> round(fit.beta, 4), round(fit.mtbf_cumulative, 1)  # 3 / (ln 4 + ln 2), and 400 / 3
    (1.4427, 133.3)
    """
    fit = fit_history(History.of(tbf, failed, system), "kijima1", 1.0, 1.0, confidence)
    return NhppFit(fit.beta, fit.alpha, fit.loglik, fit.failures, fit.notes, fit)
