"""The Weibull scale when the shape is known."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.life.data import LifeData
from rmes_xl.numerics import exp, special


@dataclass(frozen=True)
class Weibayes:
    """With no failure there is only `alpha_lower`, and it is one-sided."""

    beta: float
    alpha: float | None
    alpha_lower: float
    alpha_upper: float | None
    failures: int
    notes: tuple[Message, ...]

    def life(self, reliability: float) -> tuple[float | None, ...]:
        """The time to a reliability: estimate, lower and upper."""
        factor = exp(math.log(-math.log(checks.probability(reliability, "reliability"))) / self.beta)
        return tuple(None if a is None else a * factor for a in (self.alpha, self.alpha_lower, self.alpha_upper))


def weibayes(
    times: ArrayLike,
    beta: float,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    *,
    confidence: float = checks.CONFIDENCE,
) -> Weibayes:
    """The Weibull scale for a known shape, even with no failure.

    t^beta is exponential, so its total has the usual chi-square bounds of a time-terminated test.

    Args:
        times: The running time of each row.
        beta: The known shape.
        failed: True for a failure and False for a suspension. By default all failed.
        counts: How many units each row stands for.
        confidence: The two-sided level of the bounds. With no failure it is one-sided.

    Returns:
        `alpha`, `alpha_lower`, `alpha_upper`, `failures`, `notes`, and `life(reliability)`.
        With no failure there is only `alpha_lower`.

    >>> round(weibayes([1000], 2, [False], [10]).alpha_lower)
    2084
    """
    beta, confidence = checks.positive(beta, "beta"), checks.probability(confidence)
    data = LifeData.of(times, failed, counts).beyond(0.0)
    if not data.units:
        raise NoEstimateError("no_running_time")
    top = float(data.times.max())
    total = float(np.sum(data.weights * (data.times / top) ** beta))

    def scale(expected: float) -> float:
        return top * exp(math.log(total / expected) / beta)

    if not (r := data.failures):
        note = Message("weibayes_no_failures", percent=100 * confidence)
        return Weibayes(beta, None, scale(-math.log1p(-confidence)), None, 0, (note,))
    tail = (1 - confidence) / 2
    lower, upper = scale(special.gammaincinv(r + 1, 1 - tail)), scale(special.gammaincinv(r, tail))
    return Weibayes(beta, scale(r), lower, upper, r, tuple(checks.few_failures(r)))
