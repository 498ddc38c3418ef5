"""Are failures coming faster, or slower?"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.numerics import special
from rmes_xl.repairable.history import History, Labels
from rmes_xl.repairable.mann import mann_p_value
from rmes_xl.repairable.renewal import drift, variation

LEVEL = 0.05


@dataclass(frozen=True)
class Trend:
    """`trend` is `worsening`, `improving` or `none`, by `p_trend` at 5 %. Every p-value is two-sided.

    `lewis_robinson` is the textbook statistic, and `z_trend` the calibrated one that gives the verdict.
    Like `laplace`, they are positive when failures come faster. They are None if no gaps differ.
    """

    laplace: float
    p_laplace: float
    chi2: float
    p_chi2: float
    trend: str
    notes: tuple[Message, ...]
    lewis_robinson: float | None = None
    p_lewis_robinson: float | None = None
    z_trend: float | None = None
    p_trend: float | None = None
    _history: History | None = field(default=None, repr=False, compare=False)

    @cached_property
    def p_mann(self) -> float | None:
        """Mann's rank test on the complete gaps."""
        if self._history is None:
            return None
        complete = self._history.failed
        return mann_p_value(self._history.gaps[complete], self._history.machine[complete])


def free_failures(history: History) -> tuple[Array, Array]:
    """Each failure's share of its machine's observed time, and that time.

    A failure that ends the observation is left out: it was not free to fall anywhere.
    """
    free = history.failed & ~history.is_last
    observed = history.clock[history.is_last][history.machine[free]]
    return history.clock[free] / observed, observed


def trend_test(tbf: ArrayLike, failed: ArrayLike | None = None, system: Labels = None) -> Trend:
    """Test the times between failures, in the order in which they happened, for a trend.

    Laplace and MIL-HDBK-189's chi-square test against a constant failure rate. Lewis-Robinson
    tests against any renewal process, and gives the verdict.

    Args:
        tbf: The times between failures, each machine's in the order in which they happened.
        failed: False for a machine's last, open interval. By default each ends in a failure.
        system: Each row's machine. By default there is one.

    Returns:
        The verdict `trend`, which is `worsening`, `improving` or `none`; each statistic and p-value; and `notes`.

    >>> trend_test([1000, 700, 820, 560, 640, 470, 520, 410, 440, 350, 390, 330]).trend
    'worsening'
    """
    history = History.of(tbf, failed, system)
    history.require_failures(1)
    history.refuse_failure_at_zero()
    shares, observed = free_failures(history)
    if not shares.size:
        raise NoEstimateError("needs_failures", least=history.failures + 1, failures=history.failures)
    weights = observed / observed.max()
    laplace = float((shares - 0.5) @ weights / math.sqrt(weights @ weights / 12))
    p_laplace = _normal_p_value(laplace)
    half = -float(np.log(shares).sum())
    p_chi2 = 2 * float(min(special.gammainc(shares.size, half), special.gammaincc(shares.size, half)))
    cv = variation(history)
    z_trend, p_trend = drift(history)
    trend = _verdict(z_trend, p_trend)
    notes = history.order_notes() + checks.few_failures(history.failures)
    notes += _disagreement(trend, p_laplace, p_chi2, cv)
    return Trend(
        laplace=laplace,
        p_laplace=p_laplace,
        chi2=2 * half,
        p_chi2=p_chi2,
        trend=trend,
        notes=tuple(notes),
        lewis_robinson=laplace / cv if cv else None,
        p_lewis_robinson=_normal_p_value(laplace / cv) if cv else None,
        z_trend=z_trend,
        p_trend=p_trend,
        _history=history,
    )


def trend_of(history: History) -> str:
    """The verdict of `trend_test` alone, for a history of several failures that is already checked."""
    history.refuse_failure_at_zero()
    return _verdict(*drift(history))


def _normal_p_value(z: float) -> float:
    return math.erfc(abs(z) / math.sqrt(2))


def _verdict(z: float | None, p: float | None) -> str:
    if z is None or p is None or p >= LEVEL:
        return "none"
    return "worsening" if z > 0 else "improving"


def _disagreement(trend: str, p_laplace: float, p_chi2: float, cv: float | None) -> list[Message]:
    """Why a test against a constant rate differs from the verdict. Under such a rate, `cv` is 1."""
    uneven = cv is not None and cv > 1
    if trend != "none":
        return [Message("trend_regular")] if p_laplace >= LEVEL and not uneven else []
    if p_laplace < LEVEL:
        return [Message("trend_clustered" if uneven else "trend_unproven")]
    return [Message("trend_chi2_alone")] if p_chi2 < LEVEL else []
