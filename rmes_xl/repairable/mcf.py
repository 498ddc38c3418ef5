"""The mean cumulative function: failures per machine, with no model assumed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.life.ties import TIED
from rmes_xl.numerics import normal_score, special
from rmes_xl.repairable.history import History, Labels

ENOUGH_MACHINES = 30  # to measure how unlike they are; see benchmarks/coverage_repair.py


@dataclass(frozen=True, eq=False)
class Mcf:
    """One element per distinct failure time. One machine has no spread to measure: its bounds are NaN.

    `mcf` is the failures per machine up to `time`, and `se` its Lawless-Nadeau standard error.
    """

    time: Array
    mcf: Array
    se: Array
    lower: Array
    upper: Array
    notes: tuple[Message, ...] = ()


def mean_cumulative(
    tbf: ArrayLike, failed: ArrayLike | None = None, system: Labels = None, *, confidence: float = checks.CONFIDENCE
) -> Mcf:
    """Nelson's estimate of the failures per machine up to each age.

    Args:
        tbf: The times between failures, each machine's in the order in which they happened.
        failed: False for a machine's last, open interval. By default each ends in a failure.
        system: Each row's machine. By default there is one.
        confidence: Of the two-sided bounds.

    Returns:
        Arrays of `time`, `mcf`, `se`, `lower` and `upper`, and `notes`. Each bound is the wider of Poisson's
        and the one from the spread between machines (Lawless-Nadeau, on the log scale).

    >>> curve = mean_cumulative([100, 200, 300, 150, 250, 200], [1, 1, 0, 1, 1, 0], list("AAABBB"))
    >>> [round(float(column[-1]), 1) for column in (curve.time, curve.mcf, curve.lower, curve.upper)]
    [400.0, 2.0, 0.7, 4.6]
    """
    confidence = checks.probability(confidence)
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
    if history.systems == 1:
        return Mcf(instants[shown], mcf, se, mcf * np.nan, mcf * np.nan, (Message("mcf_one_machine"),))
    widen = np.exp(normal_score(confidence) * se / mcf)
    # A few machines can agree by chance, and then their spread says nothing.
    lower, upper = _poisson_bounds(mcf, common[shown], confidence)
    few = instants[shown][watched[shown] < ENOUGH_MACHINES]
    notes = (Message("mcf_few_machines", least=ENOUGH_MACHINES, time=float(few[0])),) if few.size else ()
    return Mcf(instants[shown], mcf, se, np.minimum(mcf / widen, lower), np.maximum(mcf * widen, upper), notes)


def _poisson_bounds(mean: Array, variance: Array, confidence: float) -> tuple[Array, Array]:
    """Exact while no machine has left; after that, those of the scaled count with this mean and variance."""
    step, tail = variance / mean, (1 - confidence) / 2
    return step * special.gammaincinv(mean / step, tail), step * special.gammainccinv(mean / step + 1, tail)


def _instants(clock: Array) -> tuple[Array, Array]:
    """Distinct times and each row's place among them. Sums that differ by rounding alone are one time."""
    times, place = np.unique(clock, return_inverse=True)
    new = np.concatenate(([True], times[1:] * TIED > times[:-1]))
    return times[new], (new.cumsum() - 1)[place]
