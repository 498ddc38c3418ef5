"""The mean cumulative function: failures per machine, with no model assumed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.numerics import normal_score
from rmes_xl.repairable.history import History, Labels


@dataclass(frozen=True, eq=False)
class Mcf:
    """One element per distinct failure time. One machine has no spread to measure: its bounds are NaN."""

    time: Array
    mcf: Array
    se: Array
    lower: Array
    upper: Array


def mean_cumulative(
    tbf: ArrayLike, failed: ArrayLike | None = None, system: Labels = None, *, confidence: float = checks.CONFIDENCE
) -> Mcf:
    """Nelson's estimate with the Lawless-Nadeau variance, and bounds on the log scale."""
    z = normal_score(checks.probability(confidence))
    history = History.of(tbf, failed, system)
    history.require_failures(1)
    instants, tick = _instants(history.clock)
    size, last = instants.size, tick[history.is_last]

    def by(ticks: Array, values: Array | None = None) -> Array:
        return np.bincount(ticks, values, size + 1)[:size].cumsum()

    watched = history.systems - by(last + 1)
    step = history.failed / watched[tick]
    mcf, common = by(tick, step), by(tick, step / watched[tick])
    # Var = Σ (own − common)² over machines, where `own` sums a machine's steps and each term stops
    # changing when its machine leaves. Expanding the square turns it into running sums.
    own = np.concatenate([step[span].cumsum() for span in history.spans])
    final = own[history.is_last]
    squares = by(tick, step * (2 * own - step)) - by(last + 1, final**2)
    variance = squares - 2 * common * (mcf - by(last + 1, final)) + watched * common**2
    variance += by(last + 1, (final - common[last]) ** 2)
    shown = np.unique(tick[history.failed])
    mcf = mcf[shown]
    se = np.sqrt(np.where(variance[shown] > 1e-13 * mcf**2, variance[shown], 0.0))
    widen = np.exp(z * se / mcf) if history.systems > 1 else np.nan
    return Mcf(instants[shown], mcf, se, mcf / widen, mcf * widen)


def _instants(clock: Array) -> tuple[Array, Array]:
    """Distinct times and each row's place among them. Sums that differ by rounding alone are one time."""
    times, place = np.unique(clock, return_inverse=True)
    new = np.concatenate(([True], times[1:] > times[:-1] * (1 + 1e-12)))
    return times[new], (new.cumsum() - 1)[place]
