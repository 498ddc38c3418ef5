"""Failures to come under a generalized renewal process."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError
from rmes_xl.life.curves import Weibull
from rmes_xl.numerics import quiet, special
from rmes_xl.repairable.grp import check_q
from rmes_xl.repairable.likelihood import MODELS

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

    def repaired(self, age: Any, gap: Array) -> Array:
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


@dataclass(frozen=True, eq=False)
class Expected:
    """Each has the shape of `t`. `se` is the mean's simulation error; the limits predict the count."""

    mean: Any
    se: Any
    lower: Any
    upper: Any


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
        runs: How many histories to simulate. At q = 1 or beta = 1 the answer is exact.
        seed: Of the simulation.

    Returns:
        The `mean`, its simulation error `se`, and the limits `lower` and `upper`, each in the shape of `t`.

    >>> round(float(expected_failures(1000, beta=2, alpha=100, q=1).mean), 6)
    100.0
    """
    process, life = Process.of(beta, q, model), Weibull(beta, alpha)
    times, tail = checks.non_negatives(t, "t"), (1 - checks.probability(confidence)) / 2
    age, running = checks.non_negative(virtual_age, "virtual_age"), checks.non_negative(running, "running")
    runs, rng = checks.simulation(runs, seed)
    most = min(limits.FAILURES_PER_RUN, limits.SIMULATED_FAILURES // max(runs, times.size))
    first = life.cumulative_hazard(times, age + running)
    if process.q == 1 or process.beta == 1:  # a Poisson process
        if not np.all(first <= limits.FAILURES_PER_RUN):
            raise InputError("too_many_failures", most=limits.FAILURES_PER_RUN)
        lower, upper = (np.ceil(special.pdtrik(p, first)) * (np.exp(-first) < p) for p in (tail, 1 - tail))
        return Expected(first, 0.0 * first, np.nan_to_num(lower), np.nan_to_num(upper))

    horizon, start = times.reshape(-1) / life.alpha, (age / life.alpha, running / life.alpha)
    end = float(horizon.max())
    with quiet():
        # A few runs find an absurd horizon sooner than all would. Repair no worse than minimal, on a
        # wearing machine, gives no more failures than the cumulative hazard, so that may settle it.
        if not (process.beta > 1 and process.q < 1 and np.max(first) < most / 10):
            pilot = process.arrivals(*start, _PILOT, np.random.default_rng(0), end)
            deque(_reached(pilot, np.array([end]), most), maxlen=0)
        # P(N ≥ 1) is known exactly, which keeps a short horizon's small mean accurate.
        chance = -np.expm1(-np.reshape(first, -1))
        later, squares = np.zeros(horizon.size), np.zeros(horizon.size)
        lower, upper = 1.0 * (chance > 1 - tail), 1.0 * (chance > tail)
        for k, count in enumerate(_reached(process.arrivals(*start, runs, rng, end), horizon, most)):
            if k:
                share = count / runs
                later += share
                squares += (2 * k - 1) * share
                lower += share > 1 - tail
                upper += share > tail
    se = np.sqrt(np.maximum(squares - later**2, 0.0) / (runs - 1))
    return Expected(*(part.reshape(times.shape)[()] for part in (chance + later, se, lower, upper)))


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
