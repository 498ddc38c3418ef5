"""How many parts a fleet will use up, when each is renewed at failure or at a set age and may then fail again."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.decisions.replacement import mean_time_in_service, time_in_service
from rmes_xl.life.curves import Weibull
from rmes_xl.numerics import chunks, normal_score, quiet, special

_STEPS = 256
_AGES = 400  # distinct ages, beyond which the result is interpolated between some of them
_COUNTS = 256  # of parts, whose chances `law_of_demand` follows one by one
FEW_COUNTS_VARIANCE = 150  # up to which they reach ten standard deviations each way
_SIZE = 4 * _STEPS
# Damping keeps a power series' far terms from wrapping round in the Fourier transform.
_DAMPING = 1e-12 ** (np.arange(_STEPS + 1) / _SIZE)


@dataclass(frozen=True)
class Demand:
    """What a fleet will use up. The demands of independent fleets can be added.

    Attributes:
        failures: The mean number of them.
        parts: The mean of all parts used, planned replacements included.
        variance: Of the parts used.

    >>> (Demand(1, 1, 1) + Demand(1, 1, 1)).spares(0.9)
    4
    """

    failures: float = 0.0
    parts: float = 0.0
    variance: float = 0.0

    def __add__(self, other: Demand) -> Demand:
        return Demand(self.failures + other.failures, self.parts + other.parts, self.variance + other.variance)

    def spares(self, cover: float) -> int:
        """The stock that suffices with that chance, by the count's law that has this mean and variance."""
        mean, variance = self.parts, max(self.variance, 1e-9)
        if mean > 1e4:
            return math.ceil(mean + normal_score(2 * cover - 1) * math.sqrt(variance))
        if mean < 1 - cover:
            return 0
        k, ratio = np.arange(int(mean + 8 * math.sqrt(variance)) + 3), variance / mean
        if abs(ratio - 1) < 1e-3:
            covered = special.pdtr(k, mean)
        elif ratio > 1:
            covered = special.betainc(mean / (ratio - 1), k + 1, 1 / ratio)  # negative binomial
        else:
            trials = mean / (1 - ratio)
            covered = np.where(k < trials, special.betainc(np.maximum(trials - k, 1e-9), k + 1, ratio), 1.0)
        return int(np.argmax(covered >= cover))


def demand(life: Weibull, horizon: float, ages: Array, counts: Array | None = None, limit: float = math.inf) -> Demand:
    """The demand from units of known age. One that is already past the `limit` is replaced at once.

    Args:
        life: Of each part.
        horizon: The running time ahead.
        ages: The present age of each unit.
        counts: How many units each age stands for.
        limit: The age of planned replacement; none by default.

    Returns:
        The mean `failures`, and the mean and `variance` of the `parts` used.

    >>> round(demand(Weibull(1, 100), 200, np.array([0.0, 50.0])).failures, 2)
    4.0
    """
    if not ages.size or horizon <= 0:
        return Demand()
    grid = np.linspace(0.0, horizon, _STEPS + 1)
    some = np.unique(ages)
    if some.size > _AGES:
        some = some[np.linspace(0, some.size - 1, _AGES).astype(int)]
    with quiet():
        from_new = _from_new(life, grid, limit)
        renewal = _FirstRenewal(life, grid, some, limit)
        failures, parts, squares = map(renewal.then, from_new)
    first = renewal.failed + renewal.planned
    mean = first + parts
    per_age = renewal.failed + failures, mean, first + 2 * parts + squares - mean * mean
    weights = np.ones(ages.size) if counts is None else counts
    return Demand(*(max(float(np.interp(ages, some, values) @ weights), 0.0) for values in per_age))


def law_of_demand(
    life: Weibull, horizon: float, ages: Array, counts: Array, limit: float
) -> tuple[Array, Array] | None:
    """The whole law of the parts used. Where few counts are likely, its mean and variance alone misjudge its tail.

    Args:
        life: Of each part.
        horizon: The running time ahead.
        ages: The present age of each unit.
        counts: How many units each age stands for.
        limit: The age of planned replacement, or infinity. One that falls just at the horizon is not counted.

    Returns:
        Counts of parts in order, and the chance of each. None for many ages or many likely counts: `demand` serves.

    >>> law_of_demand(Weibull(1, 100), 100, np.zeros(1), np.ones(1), math.inf)[1][:3].round(3).tolist()
    [0.368, 0.368, 0.184]
    """
    ages, row = np.unique(ages, return_inverse=True)
    if ages.size > _AGES or horizon <= 0:
        return None
    counts, used = np.bincount(row, counts), np.arange(_COUNTS)
    with quiet():
        at_least = _at_least(life, np.linspace(0.0, horizon, _STEPS + 1), ages, limit)
    chances = -np.diff(at_least)  # for each age, of using 0, 1, … parts
    means = chances @ used
    variance = (chances @ used**2 - means**2) @ counts
    if not (at_least[:, -1].max() < 1e-9 and variance < FEW_COUNTS_VARIANCE and counts.sum() < 1e6):
        return None
    # The transform gives the fleet's total modulo _COUNTS, and the mean says in which turn it lies.
    total = np.fft.irfft((np.fft.rfft(chances) ** counts[:, None]).prod(axis=0), _COUNTS)
    least = max(round(float(means @ counts)) - _COUNTS // 2, 0)
    return least + used, np.roll(total, -least)


def _at_least(life: Weibull, grid: Array, ages: Array, limit: float) -> Array:
    """For each age, the chance of using at least 0, 1, … `_COUNTS` parts."""
    first, cycle = _FirstRenewal(life, grid, ages, limit), _cycle(life, grid, limit)
    at_least = np.zeros((ages.size, _COUNTS + 1))
    at_least[:, 0], at_least[:, 1] = 1.0, first.failed + first.planned
    cycles = np.fft.rfft(np.array([cycle, _planned(life, grid, limit)]) * _DAMPING, _SIZE)
    lasts = float(life.reliability(limit)) if limit < math.inf else 0.0
    repeated = np.ones_like(cycles)
    for more in range(1, _COUNTS):
        repeated *= cycles
        renewed, all_planned = _totals(repeated)
        if renewed[-1] < 1e-13:
            break
        # The grid blurs the date of a run of planned replacements, which is known: put the true one in its place.
        exact = lasts**more * (more * limit < first.after_limit - 1e-9 * grid[-1])
        blurred = np.interp(first.after_limit, grid, all_planned)
        at_least[:, more + 1] = first.then(renewed) + first.planned * (exact - blurred)
    return at_least


def steady_demand(life: Weibull, horizon: float, units: int, limit: float = math.inf) -> Demand:
    """The demand from units of unknown age, at the long-run rate.

    Args:
        life: Of each part.
        horizon: The running time ahead.
        units: How many are in service.
        limit: The age of planned replacement; none by default.

    Returns:
        The mean `failures`, and the mean and `variance` of the `parts` used.

    >>> round(steady_demand(Weibull(1, 100), 200, 3).parts, 2)
    6.0
    """
    cycle = life.mean() if limit == math.inf else float(mean_time_in_service(life, limit))
    parts = units * horizon / cycle
    return Demand(parts * (1.0 if limit == math.inf else float(life.unreliability(limit))), parts, parts)


def failures_of_each(betas: Array, alphas: Array, ages: Array, horizon: float) -> Array:
    """The `failures` of `demand` for many units at once, each with a Weibull of its own and no planned replacement.

    Args:
        betas: Each unit's shape.
        alphas: Its scale.
        ages: Its present age.
        horizon: The running time ahead.

    Returns:
        Each unit's expected failures; NaN or infinite where a figure leaves the range of a float.

    >>> failures_of_each(np.ones(2), np.array([100.0, 50.0]), np.zeros(2), 200).round(2).tolist()
    [2.0, 4.0]
    """
    times = np.arange(_STEPS + 2) * (horizon / _STEPS)
    failures = np.empty(ages.size)
    for rows in chunks(ages.size, _SIZE):
        beta, alpha, age = betas[rows, None], alphas[rows, None], ages[rows, None]
        with quiet():
            served = time_in_service(times, (times / alpha) ** beta, beta, alpha)
            cycles = np.fft.rfft(-np.diff(np.diff(served) / times[1], prepend=1.0) * _DAMPING, _SIZE)
            from_new = _totals(cycles / (1 - cycles))
            # As in `Weibull.cumulative_hazard`, a form that does not cancel for an old unit.
            ahead = times[1:-1]
            hazard = ((age + ahead) / alpha) ** beta * -np.expm1(-beta * np.log1p(ahead / age))
            fails_in = -np.diff(np.exp(-hazard), prepend=1.0)
            failures[rows] = (fails_in * (1 + (from_new[:, :0:-1] + from_new[:, -2::-1]) / 2)).sum(axis=1)
    return failures


def renewal_function(life: Weibull, horizon: float) -> tuple[Array, Array]:
    """The mean failures of one position that starts with a new part, and is renewed at failure only.

    Args:
        life: Of each part.
        horizon: The last running time wanted.

    Returns:
        Evenly spaced times from 0 to `horizon`, and the failures by each.

    >>> round(float(renewal_function(Weibull(1, 100), 200)[1][-1]), 2)
    2.0
    """
    grid = np.linspace(0.0, horizon, _STEPS + 1)
    with quiet():
        return grid, _from_new(life, grid, math.inf)[0]


class _FirstRenewal:
    """For units of some ages: a failure in some step of the grid, or the planned replacement.

    `failed` and `planned` are the chances of each within the horizon, and `after_limit` the time then left.
    """

    def __init__(self, life: Weibull, grid: Array, ages: Array, limit: float) -> None:
        to_limit = np.maximum(limit - ages, 0.0)
        alive = life.reliability(np.minimum(grid, to_limit[:, None]), ages[:, None])
        self.failed = 1 - alive[:, -1]
        self.planned = np.where(to_limit < grid[-1], alive[:, -1], 0.0)
        self._fails_in = alive[:, :-1] - alive[:, 1:]
        self._grid, self.after_limit = grid, grid[-1] - to_limit

    def then(self, curve: Array) -> Array:
        """For each age, the mean of a curve at the time that is left after that renewal."""
        after_failure = self._fails_in @ (curve[:0:-1] + curve[-2::-1]) / 2
        return after_failure + self.planned * np.interp(self.after_limit, self._grid, curve)


def _cycle(life: Weibull, grid: Array, limit: float) -> Array:
    """The law of a cycle's length. Each is shared between the two nearest steps, which keeps its mean on any grid."""
    step = grid[1]
    served = mean_time_in_service(life, np.minimum(np.append(grid, grid[-1] + step), limit))
    return -np.diff(np.diff(served) / step, prepend=1.0)


def _planned(life: Weibull, grid: Array, limit: float) -> Array:
    """The part of that law in which the cycle ends by plan."""
    if limit == math.inf:
        return np.zeros(grid.size)
    return life.reliability(limit) * np.maximum(1 - np.abs(grid - limit) / grid[1], 0.0)


def _from_new(life: Weibull, grid: Array, limit: float) -> tuple[Array, Array, Array]:
    """By each time after a renewal: the mean failures, and the mean and mean square of all renewals."""
    cycle = _cycle(life, grid, limit)
    failing = cycle - _planned(life, grid, limit)
    cycles, failings = np.fft.rfft(np.array([cycle, failing]) * _DAMPING, _SIZE)
    renewals = cycles / (1 - cycles)
    totals = _totals(np.array([failings / (1 - cycles), renewals, renewals + 2 * renewals**2]))
    return totals[0], totals[1], totals[2]


def _totals(series: Array) -> Array:
    """The running totals by each step, from rows of damped Fourier transforms."""
    masses = np.fft.irfft(series, _SIZE)[:, : _STEPS + 1] / _DAMPING
    totals = masses.cumsum(axis=1) - masses / 2
    totals[:, 0] = 0.0
    return totals
