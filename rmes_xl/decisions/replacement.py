"""Preventive replacement of a part with a Weibull life."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.life.curves import Weibull
from rmes_xl.numerics import exp, finite, newton, quiet, root, special

POLICIES = ("age", "minimal")


@dataclass(frozen=True)
class Replacement:
    """What `optimal_replacement` returns.

    Attributes:
        time: The cheapest age. None where running to failure is best.
        cost_rate: Its long-run cost per unit of time.
        cost_rate_no_pm: That of running to failure. None where it has no finite value.
        saving: As a share of `cost_rate_no_pm`.
        notes: What to know before trusting the numbers; `str` puts each in words.

    >>> best = optimal_replacement(1, 5, 0.8, 1000)
    >>> best.time, best.saving
    (None, 0.0)
    """

    time: float | None
    cost_rate: float | None
    cost_rate_no_pm: float | None
    saving: float | None
    notes: tuple[Message, ...] = ()


def replacement_time(
    reliability: ArrayLike, beta: float, alpha: float, *, gamma: float = 0.0, age: float = 0.0
) -> Array:
    """The running time at which the reliability of a unit now aged `age` falls to the target.

    Args:
        reliability: The target, or several.
        beta: The Weibull shape.
        alpha: The Weibull scale.
        gamma: The location, or guaranteed life.
        age: The age to which the unit has survived.

    Returns:
        The further running time, for each target.

    >>> round(float(replacement_time(0.9, 2, 1000)), 1)
    324.6
    """
    time = Weibull(beta, alpha, gamma).time_to(reliability, age)
    if np.any(time < 0):
        raise NoEstimateError("target_already_missed")
    return time


def replacement_cost_rate(
    t: ArrayLike,
    cost_planned: float,
    cost_failure: float,
    beta: float,
    alpha: float,
    *,
    gamma: float = 0.0,
    policy: str = "age",
) -> Array:
    """Long-run cost per unit of time when replacing at each age `t`.

    Args:
        t: An age, or several.
        cost_planned: The cost of a planned replacement.
        cost_failure: The whole cost of a failure, its repair included.
        beta: The Weibull shape.
        alpha: The Weibull scale.
        gamma: The location, or guaranteed life.
        policy: `age`, where a failure renews the part, or `minimal`, where it is only patched.

    Returns:
        The cost rate at each age.

    >>> round(float(replacement_cost_rate(50, 1, 4, 2, 100, policy="minimal")), 4)
    0.04
    """
    life, times = Weibull(beta, alpha, gamma), checks.positives(t, "t")
    planned, failure = _costs(cost_planned, cost_failure)
    if checks.option(policy, "policy", POLICIES) == "age":
        return cost_rates(times, planned, failure, life.beta, life.alpha, gamma=life.gamma)
    with quiet():
        return (planned + failure * life.cumulative_hazard(times)) / times


def cost_rates(
    age: Array | float | None,
    cost_planned: float,
    cost_failure: float,
    betas: Array | float,
    alphas: Array | float,
    *,
    gamma: float = 0.0,
) -> Array:
    """The long-run cost per unit of time of replacing at failure or at `age`, for many lives at once.

    Nothing is checked, and arrays broadcast.

    Args:
        age: That of planned replacement. None is running to failure.
        cost_planned: Of a planned replacement.
        cost_failure: The whole cost of a failure.
        betas: Each life's shape.
        alphas: Its scale.
        gamma: The location, or guaranteed life.

    Returns:
        The cost rate of each life.

    >>> cost_rates(None, 1, 5, np.ones(2), np.array([100.0, 50.0])).round(6).tolist()
    [0.05, 0.1]
    """
    with quiet():
        if age is None:
            return cost_failure / _mean_cycle(math.inf, betas, alphas, gamma)
        used = (np.maximum(age - gamma, 0.0) / alphas) ** betas
        return _cycle_cost(used, cost_planned, cost_failure) / time_in_service(age, used, betas, alphas, gamma)


def mean_time_in_service(life: Weibull, limit: Array | float) -> Array:
    """The mean time in service of a part that is replaced at failure or at a set age.

    Args:
        life: Of the part.
        limit: That age, or several.

    Returns:
        The area under the reliability up to each age.

    >>> round(float(mean_time_in_service(Weibull(1, 100), 100)), 1)
    63.2
    """
    with quiet():
        return time_in_service(limit, life.cumulative_hazard(limit), life.beta, life.alpha, life.gamma)


def time_in_service(
    limit: Array | float, used: Array, betas: Array | float, alphas: Array | float, gamma: float = 0.0
) -> Array:
    """`mean_time_in_service` for many lives at once, with nothing checked.

    Args:
        limit: The age of planned replacement.
        used: Each life's cumulative hazard at that age.
        betas: Its shape.
        alphas: Its scale.
        gamma: The location, or guaranteed life.

    Returns:
        The area under each reliability up to that age.

    >>> time_in_service(100, np.ones(1), 1, 100).round(1).tolist()
    [63.2]
    """
    return np.where(used > 1e-12, _mean_cycle(used, betas, alphas, gamma), limit)


def optimal_replacement(
    cost_planned: float, cost_failure: float, beta: float, alpha: float, *, gamma: float = 0.0, policy: str = "age"
) -> Replacement:
    """The replacement age with the lowest long-run cost per unit of time.

    Args:
        cost_planned: The cost of a planned replacement.
        cost_failure: The whole cost of a failure, its repair included.
        beta: The Weibull shape.
        alpha: The Weibull scale.
        gamma: The location, or guaranteed life.
        policy: `age`, where a failure renews the part, or `minimal`, where it is only patched.

    Returns:
        The `time`, or None where running to failure is best; `cost_rate`, `cost_rate_no_pm`, `saving` and `notes`.

    >>> round(optimal_replacement(1, 5, 2.5, 1000).time)
    493
    """
    life, (planned, failure) = Weibull(beta, alpha, gamma), _costs(cost_planned, cost_failure)
    if checks.option(policy, "policy", POLICIES) == "minimal":
        return _minimal(life, planned, failure)
    with quiet():
        return _at_age(life, planned, failure)


def _at_age(life: Weibull, planned: float, failure: float) -> Replacement:
    def mean_cycle(used: Array | float) -> float:
        return float(_mean_cycle(used, life.beta, life.alpha, life.gamma))

    mean = mean_cycle(math.inf)
    if not 0 < mean < math.inf:
        raise NoEstimateError("out_of_range")
    no_pm = failure / mean

    def run_to_failure(reason: str) -> Replacement:
        return Replacement(time=None, cost_rate=no_pm, cost_rate_no_pm=no_pm, saving=0.0, notes=(Message(reason),))

    if planned >= failure:
        return run_to_failure("run_to_failure_costs")
    if life.beta <= 1:
        # The hazard never rises after gamma, so the one candidate is the end of the guaranteed life.
        if life.gamma > 0 and planned / life.gamma < no_pm:
            return _at_gamma(life.gamma, planned, no_pm)
        return run_to_failure("run_to_failure_beta")

    ratio, rise = planned / (failure - planned), 1 - 1 / life.beta

    def shortfall(log_used: Array) -> tuple[Array, Array]:
        """At the optimum, F(T) + ratio equals h(T)·∫R. The log of the first over their mean, and its slope."""
        used = np.exp(log_used)
        spent, failing = ratio - np.expm1(-used), used * np.exp(-used)
        risk = life.beta / life.alpha * np.exp(rise * log_used) * mean_cycle(used)
        return np.log(2 * spent / (spent + risk)), failing / spent - (2 * failing + rise * risk) / (spent + risk)

    latest = np.log(700.0)  # beyond it no part survives, to the precision of a float
    earliest = life.beta * math.log(-life.gamma / life.alpha) if life.gamma < 0 else -700.0
    if earliest >= latest or shortfall(latest)[0] >= 0:
        return run_to_failure("run_to_failure_flat")
    earliest = max(earliest, -700.0)
    guess = np.clip(np.log(ratio / (life.beta - 1)), earliest, latest)  # exact for a cheap part
    log_used = float(newton(shortfall, guess, earliest, latest, reach=50.0))
    used = math.exp(log_used)
    rate = float(_cycle_cost(used, planned, failure) / mean_cycle(used))
    saving = max(1 - rate / no_pm, 0.0)
    if saving < 1e-12:
        return run_to_failure("run_to_failure_flat")
    notes = (Message("small_saving"),) if saving < 0.01 else ()
    time = life.gamma + life.alpha * math.exp(log_used / life.beta)
    return Replacement(time=time, cost_rate=rate, cost_rate_no_pm=no_pm, saving=saving, notes=notes)


def _at_gamma(gamma: float, planned: float, no_pm: float) -> Replacement:
    """Replacing at the end of the guaranteed life."""
    rate, notes = planned / gamma, (Message("replace_at_gamma"),)
    return Replacement(time=gamma, cost_rate=rate, cost_rate_no_pm=no_pm, saving=1 - rate / no_pm, notes=notes)


def _costs(planned: float, failure: float) -> tuple[float, float]:
    return checks.positive(planned, "cost_planned"), checks.non_negative(failure, "cost_failure")


def _cycle_cost(used: Array | float, planned: float, failure: float) -> Array:
    """The mean cost of a part that is replaced at failure, or when its cumulative hazard is `used`."""
    return planned - (failure - planned) * np.expm1(-used)


def _mean_cycle(used: Array | float, betas: Array | float, alphas: Array | float, gamma: float) -> Array:
    """∫R from 0 to the time at which the cumulative hazard is `used`."""
    shape = 1 / betas
    whole = alphas * special.gamma(1 + shape)
    from_gamma = gamma + whole * special.gammainc(shape, used)
    if gamma >= 0:
        return from_gamma
    at_zero = np.power(-gamma / alphas, betas)
    from_zero = whole * (special.gammaincc(shape, at_zero) - special.gammaincc(shape, used))
    return np.where(at_zero < 1e-12, from_gamma, from_zero)  # `from_zero` would lose so little to underflow


def _minimal(life: Weibull, planned: float, failure: float) -> Replacement:
    beta, alpha, gamma = life.beta, life.alpha, life.gamma
    if beta <= 1 or failure == 0:
        endless = failure / alpha if beta == 1 else 0.0
        if gamma > 0 and planned / gamma < endless:
            return _at_gamma(gamma, planned, endless)
        note = Message("run_to_failure_beta" if failure else "run_to_failure_costs")
        no_pm = endless or None
        return Replacement(time=None, cost_rate=no_pm, cost_rate_no_pm=no_pm, saving=0.0, notes=(note,))
    log_ratio = math.log(planned / failure)
    log_x = (log_ratio - math.log(beta - 1)) / beta  # x = (T − gamma)/alpha; exact when gamma is 0
    if gamma:

        def excess(log_x: float) -> float:
            inner = (beta - 1) * math.exp(log_x) + beta * gamma / alpha
            return (beta - 1) * log_x + math.log(max(inner, 1e-300)) - log_ratio

        least = math.log(-beta * gamma / alpha / (beta - 1)) if gamma < 0 else -700.0
        least += 1e-12
        log_x = least if excess(least) >= 0 else root(excess, least, max(log_x, least) + 1)
    time = gamma + alpha * exp(log_x)
    rate = (planned + failure * exp(beta * log_x)) / time
    notes = (Message("minimal_no_baseline"),)
    return Replacement(time=finite(time), cost_rate=finite(rate), cost_rate_no_pm=None, saving=None, notes=notes)
