"""Lewis-Robinson's test against any renewal process, calibrated for short and unfinished histories.

On a history that ends in a failure, its statistic is the correlation between the gaps and their order,
times a constant. Under renewal every order of a machine's complete gaps is as likely as any other,
whenever observation ends, and that gives the correlation its variance whatever the law of the gaps.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.numerics import special
from rmes_xl.repairable.history import History

_ROUNDING = 1e-9  # gaps that differ by less than this share of their mean are equal


class Drift(NamedTuple):
    """`z` is positive when the gaps shrink, and `p` is two-sided. Both are None if no gaps differ."""

    z: float | None
    p: float | None


def variation(history: History) -> float | None:
    """The coefficient of variation of the complete gaps within machines. None if no gaps differ."""
    machine = history.machine[history.failed]
    sizes = np.bincount(machine)
    deviations = _deviations(history.gaps[history.failed], machine, sizes)
    if np.abs(deviations).max() < _ROUNDING:
        return None
    return math.sqrt(deviations @ deviations / (machine.size - np.count_nonzero(sizes)))


def drift(history: History) -> Drift:
    """The correlation of the gaps with their order, summed over machines and judged by Student's t."""
    counted = _counted(history)
    machine = history.machine[counted]
    sizes = np.bincount(machine)
    deviations = _deviations(history.gaps[counted], machine, sizes)
    if np.abs(deviations).max() < _ROUNDING:
        return Drift(None, None)
    middles = sizes.cumsum() - (sizes + 1) / 2
    earliness = middles[machine] - np.arange(machine.size)
    variance = np.bincount(machine, deviations**2) @ (sizes * (sizes + 1.0)) / 12
    z = float(earliness @ deviations) / math.sqrt(variance)
    freedom = machine.size - int(np.count_nonzero(sizes))
    if freedom < 2:
        return Drift(z, 1.0)
    p = float(special.betainc((freedom - 1) / 2, 0.5, max(1 - z * z / freedom, 0.0)))
    # Three gaps in a perfect line prove nothing: no order is rarer than one among all the orders.
    rarest = 2 * math.exp(-special.gammaln(sizes + 1).sum())
    return Drift(z, max(p, rarest))


def _counted(history: History) -> Array:
    """The complete gaps, and a lone machine's open interval once it has outlasted their mean.

    A long silence speaks against worsening. But observation tends to end within a long gap,
    and over many machines that bias would add up to a false improvement.
    """
    if history.systems == 1 and history.gaps[-1] > history.gaps.mean():
        return np.ones(history.gaps.size, dtype=bool)
    if history.systems > 1 and not history.gaps[history.failed].all():
        # Only a first gap cannot be zero, and over many machines that would look like worsening.
        return history.failed & ~history.is_first
    return history.failed


def _deviations(gaps: Array, machine: Array, sizes: Array) -> Array:
    """Each gap's distance from its machine's mean, as a share of that mean, so that unlike rates compare."""
    means = np.bincount(machine, gaps)[machine] / sizes[machine]
    return (gaps - means) / np.where(means > 0, means, 1.0)
