"""Failures among the units now in service, and the spares that cover them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.decisions.renewals import demand
from rmes_xl.errors import Message
from rmes_xl.life.curves import Weibull
from rmes_xl.numerics import quiet


@dataclass(frozen=True, eq=False)
class Forecast:
    """What `failure_forecast` returns.

    Attributes:
        mean: The failures expected among the units now in service.
        chances: That of failing, for each age given.
        counts: The units of each age.
        confidence: Of `spares`.
        notes: What to know before trusting the numbers; `str` puts each in words.
        with_replacements: The mean, if each failed unit is replaced and the new one is followed too.

    >>> failure_forecast(100, [0, 50], 1, 100).chances.round(3).tolist()
    [0.632, 0.632]
    """

    mean: float
    chances: Array
    counts: Array
    confidence: float
    notes: tuple[Message, ...]
    with_replacements: float

    @property
    def spares(self) -> int:
        """The fewest spares that cover demand with the one-sided confidence."""
        return _quantile(self.chances, self.counts, self.confidence)


def failure_forecast(
    t: float,
    ages: ArrayLike,
    beta: float,
    alpha: float,
    counts: ArrayLike | None = None,
    *,
    gamma: float = 0.0,
    confidence: float = checks.CONFIDENCE,
) -> Forecast:
    """Forecast the failures among the units in service. Each fails at most once; its replacement is not followed.

    Args:
        t: The running time ahead.
        ages: The present age of each unit.
        beta: The Weibull shape.
        alpha: The Weibull scale.
        counts: How many units each age stands for.
        gamma: The location, or guaranteed life.
        confidence: The one-sided chance that the spares suffice.

    Returns:
        `mean`, `spares`, `with_replacements` and `notes`.

    >>> ahead = failure_forecast(100, [0], 1, 100, [10])
    >>> round(ahead.mean, 2), ahead.spares
    (6.32, 8)
    """
    life, t = Weibull(beta, alpha, gamma), checks.non_negative(t, "t")
    values = checks.column(checks.non_negatives(ages, "ages"), "ages")
    weights = checks.counts_beside(counts, values, "ages")
    chances = life.unreliability(t, values)
    followed = demand(life, t, values, weights).failures
    notes = (
        (Message("replacements_not_counted", failures=float(f"{followed:.3g}")),) if life.unreliability(t) > 0.1 else ()
    )
    return Forecast(float(chances @ weights), chances, weights, checks.probability(confidence), notes, followed)


def _quantile(chances: Array, counts: Array, level: float) -> int:
    """Of a sum of binomials, exactly: invert its characteristic function on a window round the mean."""
    chances, row = np.unique(chances, return_inverse=True)
    counts = np.bincount(row, counts)
    mean, variance = float(chances @ counts), float((chances * (1 - chances)) @ counts)
    reach = int(10 * math.sqrt(variance)) + 30
    first = max(int(mean) - reach, 0)
    size = 2 * reach + 1
    angles = 2 * np.pi * np.arange(reach + 1) / size
    transform = np.zeros(angles.size, dtype=complex)
    with quiet():
        # Its modulus is below exp(−variance·(1 − cos)), so few angles matter however large the fleet.
        for k in np.flatnonzero(variance * (1 - np.cos(angles)) < 40):
            real, imaginary = -2 * chances * math.sin(angles[k] / 2) ** 2, chances * math.sin(angles[k])
            modulus = np.log1p(2 * real * (1 - chances)) @ counts / 2
            phase = np.arctan2(imaginary, 1 + real) @ counts - first * angles[k]
            transform[k] = math.exp(modulus) * complex(math.cos(phase), -math.sin(phase))
    covered = np.fft.irfft(transform, size).cumsum() >= level - 1e-12
    return min(first + int(covered.argmax() if covered.any() else size), int(counts.sum()))
