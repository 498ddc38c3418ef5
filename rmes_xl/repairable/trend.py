"""Are failures coming faster, or slower?"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.numerics import special
from rmes_xl.repairable.history import History, Labels

LEVEL = 0.05


@dataclass(frozen=True)
class Trend:
    """Both p-values are two-sided. `trend` is `worsening`, `improving` or `none`, by Laplace at 5 %."""

    laplace: float
    p_laplace: float
    chi2: float
    p_chi2: float
    trend: str
    notes: tuple[Message, ...]


def free_failures(history: History) -> tuple[Array, Array]:
    """Each failure's share of its machine's observed time, and that time.

    A failure that ends the observation is left out: it was not free to fall anywhere.
    """
    free = history.failed & ~history.is_last
    observed = history.clock[history.is_last][history.machine[free]]
    return history.clock[free] / observed, observed


def trend_test(tbf: ArrayLike, failed: ArrayLike | None = None, system: Labels = None) -> Trend:
    """The Laplace test, and MIL-HDBK-189's chi-square test, against a constant failure rate."""
    history = History.of(tbf, failed, system)
    history.require_failures(1)
    history.refuse_failure_at_zero()
    shares, observed = free_failures(history)
    if not shares.size:
        raise NoEstimateError("needs_failures", least=history.failures + 1, failures=history.failures)
    weights = observed / observed.max()
    laplace = float((shares - 0.5) @ weights / math.sqrt(weights @ weights / 12))
    p_laplace = math.erfc(abs(laplace) / math.sqrt(2))
    half = -float(np.log(shares).sum())
    p_chi2 = 2 * float(min(special.gammainc(shares.size, half), special.gammaincc(shares.size, half)))
    trend = "none" if p_laplace >= LEVEL else "worsening" if laplace > 0 else "improving"
    notes = history.order_notes() + checks.few_failures(history.failures)
    if (p_chi2 < LEVEL) != (p_laplace < LEVEL):
        notes.append(Message("trend_tests_differ"))
    return Trend(laplace, p_laplace, 2 * half, p_chi2, trend, tuple(notes))
