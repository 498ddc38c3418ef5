"""Bayesian sequential life testing with a known shape: R = exp(−w·t^beta), and w ~ Gamma(shape, rate)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.life.data import LifeData
from rmes_xl.numerics import poisson_crossing, quiet, special

METHODS = ("gamma", "montecarlo", "exact")
RUNS = 100_000
_UNLIKELY = 0.025  # in either tail


@dataclass(frozen=True, eq=False)
class SequentialTest:
    """What `sequential_test` returns. The arrays hold the state after each trial.

    Attributes:
        n: The failures so far.
        shape: Of the gamma posterior of w.
        rate: Of that posterior.
        beta: As given.
        cost: As given.
        time_unit: As given.
        notes: What to know before trusting the numbers; `str` puts each in words.

    >>> sequential_test([1, 2], 1, 1, 1, 0.005).w.tolist()
    [1.0, 0.75]
    """

    n: Array
    shape: Array
    rate: Array
    beta: float
    cost: float
    time_unit: float
    notes: tuple[Message, ...]

    @property
    def w(self) -> Array:
        """The posterior mean of w."""
        return self.shape / self.rate

    @property
    def alpha(self) -> Array:
        """The scale at that w, in the unit of the times given."""
        return self._alpha(self.w)

    @property
    def variance(self) -> Array:
        """The posterior variance of w."""
        return self.w / self.rate

    @property
    def risk(self) -> Array:
        """What one more trial would take off the variance."""
        return self.variance / (self.shape + 2)

    @property
    def total_cost(self) -> Array:
        """The variance, plus the cost of the trials so far."""
        return self.variance + self.cost * np.arange(1, self.n.size + 1)

    @property
    def holds(self) -> Array:
        """Whether a further trial would cost more than it teaches."""
        return self.risk <= self.cost

    @property
    def stop(self) -> bool:
        """Whether the rule holds after the last trial."""
        return bool(self.holds[-1])

    @property
    def stop_at(self) -> int | None:
        """The first trial at which it held, counting from 1; None if it has not."""
        return int(self.holds.argmax()) + 1 if self.holds.any() else None

    def bounds(self, quantity: str, confidence: float = checks.CONFIDENCE) -> tuple[float, float]:
        """Credible bounds on `w` or `alpha` after the last trial."""
        tail = (1 - checks.probability(confidence)) / 2
        ends = special.gammaincinv(self.shape[-1], [tail, 1 - tail]) / self.rate[-1]
        ends = ends if checks.option(quantity, "quantity", ("w", "alpha")) == "w" else self._alpha(ends[::-1])
        return float(ends[0]), float(ends[1])

    def _alpha(self, w: Array) -> Array:
        with quiet():
            return self.time_unit * w ** (-1 / self.beta)


@dataclass(frozen=True)
class FixedPlan:
    """What `fixed_plan` returns.

    Attributes:
        n: How many trials to run.
        risk: The variance of w expected after them.
        total_cost: That risk, plus their cost.
        notes: What to know before trusting the numbers; `str` puts each in words.

    >>> round(fixed_plan(0.5, 3, 0.005).total_cost, 4)
    0.0335
    """

    n: int
    risk: float
    total_cost: float
    notes: tuple[Message, ...]


def _prior(shape: float, rate: float, cost: float) -> tuple[float, float, float]:
    return checks.positive(shape, "prior_shape"), checks.positive(rate, "prior_rate"), checks.positive(cost, "cost")


def sequential_test(
    times: ArrayLike,
    beta: float,
    prior_shape: float,
    prior_rate: float,
    cost: float,
    failed: ArrayLike | None = None,
    *,
    time_unit: float = 1.0,
) -> SequentialTest:
    """Update the prior trial by trial. Stop once a further trial costs more than it can teach.

    Args:
        times: The life of each trial, in the order run.
        beta: The known Weibull shape.
        prior_shape: The shape a of the gamma prior of w = alpha^−beta.
        prior_rate: Its rate b.
        cost: Of one trial, in units of w².
        failed: True for a failure, False for a suspension. By default all failed.
        time_unit: The times are divided by this, and the prior and the cost are in that unit.

    Returns:
        `stop`, `stop_at`, `notes`, and after each trial `w`, `alpha`, `risk` and `total_cost`.

    >>> sequential_test([1, 2, 3], 1, 1, 1, 0.02).stop_at
    3
    """
    data, beta = LifeData.of(times, failed), checks.positive(beta, "beta")
    (a, b, cost), unit = _prior(prior_shape, prior_rate, cost), checks.positive(time_unit, "time_unit")
    with quiet():
        exposure = ((data.times / unit) ** beta).cumsum()
    rate = b + exposure
    if not rate[-1] < 1e150:
        raise NoEstimateError("use_time_unit")
    n = data.failed.cumsum()
    holds = (n + a) / (n + a + 2) / rate / rate <= cost
    notes = _prior_conflict(int(n[-1]), float(exposure[-1]), a, b, beta, unit)
    if a / (a + 2) / b / b <= cost:
        notes.append(Message("stop_before_any"))
    elif holds[0]:
        notes.append(Message("stop_at_once"))
    if holds.any() and not holds[-1]:
        notes.append(Message("risk_rose_again"))
    return SequentialTest(n, n + a, rate, beta, cost, unit, tuple(notes))


def _prior_conflict(failures: int, exposure: float, a: float, b: float, beta: float, unit: float) -> list[Message]:
    """A note where the prior makes the data unlikely, and holds the estimate on its own side.

    Under the prior, exposure/(b + exposure) at the nth failure follows Beta(n, a).
    """
    share = exposure / (b + exposure)
    too_short = failures > 0 and b > exposure and special.betainc(failures, a, share) < _UNLIKELY
    too_long = a > failures and special.betainc(failures + 1, a, share) > 1 - _UNLIKELY
    if not (too_short or too_long):
        return []
    with quiet():
        prior, alone = (unit * np.array([b / a, exposure / max(failures, 1)]) ** (1 / beta)).tolist()
    if not failures:
        return [Message("prior_outweighs_survivors", prior=prior)]
    return [Message("prior_outweighs_trials", prior=prior, data=alone)]


def stop_probability(
    n: ArrayLike,
    w: float,
    prior_shape: float,
    prior_rate: float,
    cost: float,
    *,
    method: str = "gamma",
    runs: int = RUNS,
    seed: int = checks.SEED,
) -> Array:
    """The chance that a sequential test stops at, or by, a trial.

    Args:
        n: A trial number, or several.
        w: The true value of alpha^−beta.
        prior_shape: The shape a of the gamma prior of w = alpha^−beta.
        prior_rate: Its rate b.
        cost: Of one trial, in units of w².
        method: `gamma` for the chance that the rule holds at trial n; `exact` or `montecarlo`, that it has by then.
        runs: How many are simulated, where the answer needs simulation.
        seed: Of that simulation.

    Returns:
        A probability for each n.

    >>> round(float(stop_probability(10, 0.8, 0.5, 3, 0.005)), 3)
    0.72
    """
    trials, w = checks.wholes(n, "n"), checks.positive(w, "w")
    checks.refuse_rows(trials < 1, "not_positive", "n", trials)
    a, b, cost = _prior(prior_shape, prior_rate, cost)
    runs, rng = checks.simulation(runs, seed)

    def needed(k: Array) -> Array:
        """The w·Σt^beta at which the rule holds; it rises with k."""
        return w * np.maximum(np.sqrt((k + a) / (k + a + 2) / cost) - b, 0.0)

    if checks.option(method, "method", METHODS) == "gamma":
        return special.gammaincc(trials, needed(trials))
    last = int(trials.max(initial=1))
    limits.at_most(last, limits.TRIALS, "limit_trials")
    levels = needed(np.arange(1.0, last + 1))
    if method == "exact":
        # The k-th failure comes after level k when a Poisson count there is still below k.
        stopped = poisson_crossing(levels)[0].cumsum()
    else:
        limits.at_most(runs * min(last, levels[-1] + 1), limits.SIMULATED_FAILURES, "limit_trial_runs")
        stopped, totals = np.ones(last), np.zeros(runs)
        for k, level in enumerate(levels):
            totals += rng.standard_exponential(totals.size)
            totals = totals[totals < level]
            stopped[k] = 1 - totals.size / runs
            if not totals.size:
                break
    return np.minimum(stopped, 1.0)[trials.astype(int) - 1]


def fixed_plan(prior_shape: float, prior_rate: float, cost: float) -> FixedPlan:
    """The cheapest number of trials when it must be chosen in advance.

    Args:
        prior_shape: The shape a of the gamma prior of w = alpha^−beta.
        prior_rate: Its rate b.
        cost: Of one trial, in units of w².

    Returns:
        That number `n`, its `risk` and `total_cost`, and `notes`.

    >>> fixed_plan(0.5, 3, 0.005).n
    3
    """
    a, b, cost = _prior(prior_shape, prior_rate, cost)
    spread = a * (a + 1) / b / b
    ideal = math.sqrt(spread / cost) - a - 1
    if not ideal < 1e15:
        raise NoEstimateError("use_time_unit")
    below = max(math.floor(ideal), 0)
    total, n = min((spread / (k + a + 1) + k * cost, k) for k in (below, below + 1))
    return FixedPlan(n, spread / (n + a + 1), total, () if n else (Message("stop_before_any"),))
