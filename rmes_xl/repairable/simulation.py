"""Failures to come under a generalized renewal process."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError
from rmes_xl.life.curves import Weibull
from rmes_xl.numerics import quiet, special
from rmes_xl.repairable.grp import check_q
from rmes_xl.repairable.likelihood import MODELS
from rmes_xl.repairable.mean_curve import Curve, panels

RUNS = 10_000
_PILOT = 16  # runs of the trial that finds an absurd horizon early


@dataclass(frozen=True)
class Process:
    """A GRP with time in units of alpha."""

    beta: float
    q: float
    model: str

    @classmethod
    def of(cls, beta: float, q: float, model: str) -> Process:
        return cls(checks.positive(beta, "beta"), check_q(q), checks.option(model, "model", MODELS))

    @property
    def solvable(self) -> bool:
        """Whether the age after a repair depends only on when it came, so that the mean needs no simulation."""
        return self.model == "kijima1" or self.q == 0

    def gap(self, age: Array, spend: Array) -> Array:
        """The running time in which the cumulative hazard grows by `spend`."""
        if self.q == 0 and not age.any():
            return _power(spend, 1 / self.beta)
        used = _power(age, self.beta)
        if used.max() < 1e6:
            used += spend
            return np.maximum(_power(used, 1 / self.beta) - age, 0.0)
        # The difference above would cancel. An age that has overflowed fails at once, or never.
        gap = age * np.expm1(np.log1p(spend / used) / self.beta)
        gap = np.where(used < 1, _power(used + spend, 1 / self.beta) - age, gap)
        return np.where(np.isfinite(used), gap, 0.0 if self.beta > 1 else np.inf)

    def repaired(self, age: Array | float, gap: Array) -> Array:
        """The virtual age after a repair, `gap` after the one that left `age`."""
        return age + self.q * gap if self.model == "kijima1" else self.q * (age + gap)

    def arrivals(self, age: float, running: float, runs: int, rng: np.random.Generator, end: float) -> Iterator[Array]:
        """The time of the first failure from now in each run, then of the second, and so on.

        Runs past `end` drop out, but every step draws for all, so the draws do not depend on the horizon.
        """
        clock = self.gap(np.full(runs, age + running), rng.standard_exponential(runs))
        ages = self.repaired(age, running + clock)
        rows: Array | slice = slice(None)
        while True:
            yield clock
            if np.count_nonzero(inside := clock < end) < 0.8 * clock.size:
                keep = np.flatnonzero(inside)
                rows, clock, ages = np.arange(runs)[rows][keep], clock[keep], ages[keep]
            gap = self.gap(ages, rng.standard_exponential(runs)[rows])
            clock += gap
            ages = self.repaired(ages, gap)


def _power(x: Array, exponent: float) -> Array:
    # numpy has shortcuts for these exponents; for the rest its exp and log are faster than its pow.
    if exponent in (0.5, 1, 2):
        return x**exponent
    logs = np.log(x)
    logs *= exponent
    return np.exp(logs, out=logs)


class _Counts(NamedTuple):
    mean: Array
    se: Array
    lower: Array
    upper: Array


@dataclass(frozen=True, eq=False)
class Expected:
    """Each has the shape of `t`. The limits predict the count, and are worked out when first asked for.

    `se` is the error of the mean: the standard error where it was simulated, else the solver's estimate.
    """

    mean: Array
    se: Array
    _find_limits: Callable[[], tuple[Array, Array]] = field(repr=False)

    @cached_property
    def _limits(self) -> tuple[Array, Array]:
        return self._find_limits()

    @property
    def lower(self) -> Array:
        """The lower prediction limit of the count."""
        return self._limits[0]

    @property
    def upper(self) -> Array:
        """The upper prediction limit of the count."""
        return self._limits[1]


def expected_failures(
    t: ArrayLike,
    beta: float,
    alpha: float,
    q: float,
    *,
    model: str = "kijima1",
    virtual_age: float = 0.0,
    running: float = 0.0,
    confidence: float = checks.CONFIDENCE,
    runs: int = RUNS,
    seed: int = checks.SEED,
) -> Expected:
    """Failures in the next `t`, from `virtual_age` after the last repair and `running` since.

    Args:
        t: A horizon, or several.
        beta: The shape of the time to the first failure.
        alpha: Its scale.
        q: The share of the ageing that a repair leaves.
        model: `kijima1` or `kijima2`, as in `fit_grp`.
        virtual_age: The age that the last repair left.
        running: The time run since then.
        confidence: Of the two-sided limits on the count.
        runs: How many histories to simulate, for the limits and for the mean of `kijima2`.
        seed: Of the simulation.

    Returns:
        The `mean`, its error `se`, and the limits `lower` and `upper`, each in the shape of `t`.

    >>> round(float(expected_failures(1000, beta=2, alpha=100, q=1).mean), 6)
    100.0
    """
    process, life = Process.of(beta, q, model), Weibull(beta, alpha)
    times, tail = checks.non_negatives(t, "t"), (1 - checks.probability(confidence)) / 2
    age, running = checks.non_negative(virtual_age, "virtual_age"), checks.non_negative(running, "running")
    runs, rng = checks.simulation(runs, seed)
    first = life.cumulative_hazard(times, age + running)
    if process.q == 1 or process.beta == 1:  # a Poisson process
        if not np.all(first <= limits.FAILURES_PER_RUN):
            raise InputError("too_many_failures", most=limits.FAILURES_PER_RUN)
        return Expected(first, 0.0 * first, lambda: (_poisson_limit(first, tail), _poisson_limit(first, 1 - tail)))

    horizon, start = times.reshape(-1) / life.alpha, (age / life.alpha, running / life.alpha)
    first = np.reshape(first, -1)

    def shaped(values: Array) -> Array:
        return values.reshape(times.shape)[()]

    @cache
    def simulated() -> _Counts:
        return _Counts(*map(shaped, _simulate(process, start, horizon, first, tail, runs, rng)))

    solved = _solve(process, start, horizon, first) if process.solvable else None
    mean, se = map(shaped, solved) if solved else (simulated().mean, simulated().se)
    return Expected(mean, se, lambda: (simulated().lower, simulated().upper))


def _poisson_limit(mean: Array, chance: float) -> Array:
    return np.nan_to_num(np.ceil(special.pdtrik(chance, mean)) * (np.exp(-mean) < chance))


def _solve(process: Process, start: tuple[float, float], horizon: Array, first: Array) -> tuple[Array, Array] | None:
    """The mean and its error, or None where the solver gives up. `first` is the hazard of the first failure."""
    end, pieces = horizon.max(), []
    with quiet():
        for piece in panels(process.beta, process.q, *start):
            pieces.append(piece)
            if len(pieces) > 1 and piece.time[-1] >= end:
                break
            if piece.failures[-1] > limits.FAILURES_PER_RUN:
                raise InputError("too_many_failures", most=limits.FAILURES_PER_RUN)
        else:
            return None
        curve = Curve.joined(pieces)
        early = horizon <= curve.time[0]
        mean = np.where(early, -np.expm1(-first), curve.failures_at(horizon))
    if mean.max() > limits.FAILURES_PER_RUN:
        raise InputError("too_many_failures", most=limits.FAILURES_PER_RUN)
    return mean, mean * (curve.error / curve.failures)[curve.time.searchsorted(horizon)]


def _simulate(
    process: Process,
    start: tuple[float, float],
    horizon: Array,
    first: Array,
    tail: float,
    runs: int,
    rng: np.random.Generator,
) -> _Counts:
    end, most = float(horizon.max()), min(limits.FAILURES_PER_RUN, limits.SIMULATED_FAILURES // max(runs, horizon.size))
    with quiet():
        # A few runs find an absurd horizon sooner than all would. Repair no worse than minimal, on a
        # wearing machine, gives no more failures than the cumulative hazard, so that may settle it.
        if not (process.beta > 1 and process.q < 1 and first.max() < most / 10):
            pilot = process.arrivals(*start, _PILOT, np.random.default_rng(0), end)
            deque(_reached(pilot, np.array([end]), most), maxlen=0)
        # P(N ≥ 1) is known exactly, which keeps a short horizon's small mean accurate.
        chance = -np.expm1(-first)
        later, squares = np.zeros(horizon.size), np.zeros(horizon.size)
        lower, upper = 1.0 * (chance > 1 - tail), 1.0 * (chance > tail)
        for k, count in enumerate(_reached(process.arrivals(*start, runs, rng, end), horizon, most)):
            if k:
                share = count / runs
                later += share
                squares += (2 * k - 1) * share
                lower += share > 1 - tail
                upper += share > tail
    return _Counts(chance + later, np.sqrt(np.maximum(squares - later**2, 0.0) / (runs - 1)), lower, upper)


def _reached(arrivals: Iterator[Array], horizon: Array, most: int) -> Iterator[Array]:
    """How many runs have had their first, second, … failure before each horizon, until none has."""
    for k, clock in enumerate(arrivals):
        if horizon.size <= 8:
            count = np.array([np.count_nonzero(clock < end) for end in horizon])
        else:
            count = np.sort(clock).searchsorted(horizon)
        if not count.any():
            return
        if k >= most:
            raise InputError("too_many_failures", most=most)
        yield count
