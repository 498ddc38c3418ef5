"""When to stop repairing a machine and renew it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rmes_xl import checks, limits
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.numerics import exp, quiet
from rmes_xl.repairable.mean_curve import Curve, panels
from rmes_xl.repairable.simulation import Process

RUNS = 4000
_LEAST_GAIN = 2e-3  # over a steady failure rate; less is within the noise of a simulation, and worth nothing
_SETTLED = 42  # failures, after which a renewal process has shown its best time


@dataclass(frozen=True)
class Overhaul:
    """What `optimal_overhaul` returns.

    Attributes:
        time: The running time between overhauls. None where one never pays.
        cost_rate: The long-run cost per unit of time.
        failures: Those expected in one cycle.
        notes: What to know before trusting the numbers; `str` puts each in words.

    >>> optimal_overhaul(1, 4, 0.8, 100, 1).time is None
    True
    """

    time: float | None
    cost_rate: float | None
    failures: float | None
    notes: tuple[Message, ...] = ()


def optimal_overhaul(
    cost_repair: float,
    cost_overhaul: float,
    beta: float,
    alpha: float,
    q: float,
    *,
    model: str = "kijima1",
    runs: int = RUNS,
    seed: int = checks.SEED,
) -> Overhaul:
    """Minimise (cost_overhaul + cost_repair·M(T))/T, with M the failures expected from new.

    Args:
        cost_repair: The cost of one repair.
        cost_overhaul: That of an overhaul, which leaves the machine as new.
        beta: The Weibull shape.
        alpha: The Weibull scale.
        q: The share of the ageing that a repair leaves: 0 as good as new, 1 as bad as old.
        model: `kijima1`, where a repair acts on the last interval, or `kijima2`, on the whole age.
        runs: How many are simulated, for `kijima2`.
        seed: Of that simulation.

    Returns:
        The best `time`, its `cost_rate`, the `failures` in a cycle, and `notes`.

    >>> best = optimal_overhaul(1, 4, 2, 100, 1)
    >>> best.time, best.cost_rate
    (200.0, 0.04)
    """
    process, alpha = Process.of(beta, q, model), checks.positive(alpha, "alpha")
    repair, renewal = checks.non_negative(cost_repair, "cost_repair"), checks.positive(cost_overhaul, "cost_overhaul")
    runs, rng = checks.simulation(runs, seed)
    beta, q = process.beta, process.q
    if repair == 0:
        return Overhaul(None, 0.0, None, (Message("never_overhaul"),))
    ratio = renewal / repair
    renewal_rate = exp(-math.lgamma(1 + 1 / beta))
    if beta <= 1:
        endless = repair * renewal_rate / alpha if beta == 1 or q == 0 else None
        return Overhaul(None, endless, None, (Message("run_to_failure_beta"),))
    failures = ratio / (beta - 1)
    time = failures ** (1 / beta)
    if q == 0 and ratio >= 1:  # Lorden's inequality: M(T) > T/mean − 1
        return Overhaul(None, repair * renewal_rate / alpha, None, (Message("never_overhaul"),))
    if q != 1:
        with quiet():
            found = _solve(process, ratio, renewal_rate) if process.solvable else None
            if found is None:
                found = _search(process, ratio, min(time, 1e-3 ** (1 / beta)) / 2, runs, rng)
        if isinstance(found, float):
            endless = repair * (renewal_rate if q == 0 else found) / alpha
            return Overhaul(None, endless, None, (Message("never_overhaul"),))
        time, failures = found
    return Overhaul(alpha * time, (renewal + repair * failures) / (alpha * time), failures)


def _solve(process: Process, ratio: float, renewal_rate: float) -> tuple[float, float] | float | None:
    """As `_search`, from the solved curve. None where the solver gives up."""
    pieces, best = [], math.inf
    for piece in panels(process.beta, process.q):
        pieces.append(piece)
        costs, failures = (ratio + piece.failures) / piece.time, piece.failures[-1]
        best = min(best, costs.min())
        if costs[-1] > best * (1.01 if failures > 15 else 2) or (process.q == 0 and failures > _SETTLED):
            break
        if failures > limits.FAILURES_PER_RUN:
            if costs[-1] > best:
                break
            raise NoEstimateError("overhaul_too_far", failures=limits.FAILURES_PER_RUN)
    else:
        return None
    if process.q == 0 and best > renewal_rate * (1 - _LEAST_GAIN):
        return renewal_rate
    curve = Curve.joined(pieces)
    k = int(((ratio + curve.failures) / curve.time).argmin())
    if k == 0:  # so early that no second failure comes, and the kind of repair does not matter
        failures = ratio / (process.beta - 1)
        return failures ** (1 / process.beta), failures
    # At the optimum T·M'(T) − M(T) = ratio, which is far sharper than the flat minimum itself.
    near = slice(k - 1, k + 2)
    time = np.interp(ratio, curve.time[near] * curve.rate[near] - curve.failures[near], curve.time[near])
    return float(time), float(curve.failures_at(np.array([time]))[0])


def _search(
    process: Process, ratio: float, start: float, runs: int, rng: np.random.Generator
) -> tuple[float, float] | float:
    """The best time and its failures, or else the steady failure rate that no overhaul beats."""
    q = process.q
    # Where repairs keep the virtual age bounded, the failure rate settles after this many failures.
    settles = q == 0 or (process.model == "kijima2" and q < 1)
    enough = 30 + 12 / (1 - q) if settles else math.inf
    path, best = [], math.inf
    for time, failures, intensity in _march(process, start, runs, rng):
        path.append((time, failures, intensity))
        cost = (ratio + failures) / time
        best = min(best, cost)
        if failures > enough or cost > best * (1.01 if failures > 15 else 2):
            break
    times, counts, intensities = np.array(path).T
    k = int(((ratio + counts) / times).argmin())
    if counts[-1] > enough:
        half = int(counts.searchsorted(counts[-1] / 2))
        steady = float((counts[-1] - counts[half]) / (times[-1] - times[half]))
        if best > steady * (1 - _LEAST_GAIN):
            return steady
    # At the optimum T·M'(T) − M(T) = ratio, which is far sharper than the flat minimum itself.
    excess = times * intensities - counts - ratio
    rising = np.flatnonzero((excess[:-1] <= 0) & (excess[1:] > 0) & np.isfinite(excess[1:]))
    if rising.size and abs((j := int(rising[np.abs(rising - k).argmin()])) - k) <= 5:
        share = excess[j] / (excess[j] - excess[j + 1])
        time, count = (column[j] * (column[j + 1] / column[j]) ** share for column in (times, counts))
        if (ratio + count) / time < best * 1.002:
            return float(time), float(count)
    return float(times[k]), float(counts[k])


def _march(process: Process, time: float, runs: int, rng: np.random.Generator) -> Iterator[tuple[float, float, float]]:
    """Time, expected failures and failure intensity along a geometric grid.

    Averaging each run's cumulative hazard, rather than its count, makes the curve smooth.
    """
    beta, growth = process.beta, 1 + max(0.1 / max(process.beta, 3), 1e-3)
    age, repaired_at, spent = np.zeros(runs), np.zeros(runs), np.zeros(runs)
    spend = rng.standard_exponential(runs)
    gap = process.gap(age, spend)
    rounds, drawn = 0, 0
    while True:
        due, streak = np.flatnonzero(repaired_at + gap <= time), 0
        while due.size:
            rounds, drawn, streak = rounds + 1, drawn + due.size, streak + 1
            if process.q > 1 and process.model == "kijima2" and streak > 500:
                # Failures now come ever faster without end, so the cost is infinite from here on.
                yield time, math.inf, math.inf
            if rounds > 2 * limits.FAILURES_PER_RUN or drawn > limits.SIMULATED_FAILURES / 4:
                raise NoEstimateError("overhaul_too_far", failures=drawn // runs)
            repaired_at[due] += gap[due]
            spent[due] += spend[due]
            age[due] = process.repaired(age[due], gap[due])
            spend[due] = rng.standard_exponential(due.size)
            gap[due] = process.gap(age[due], spend[due])
            due = due[repaired_at[due] + gap[due] <= time]
        now = age + (time - repaired_at)
        used = now**beta
        yield time, float(np.mean(spent + used - age**beta)), beta * float(np.mean(used / now))
        time *= growth
