"""Demonstration tests, by the exact binomial: a test passes when at most `failures` of its units fail."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, NoEstimateError
from rmes_xl.numerics import exp, quiet, special

_ROUNDING = 1e-13  # so that a plan which meets the confidence exactly needs no further unit


def demonstration_units(
    reliability: ArrayLike,
    confidence: float,
    failures: int = 0,
    beta: float | None = None,
    mission: float | None = None,
    duration: float | None = None,
) -> int | Array:
    """The fewest units that demonstrate a reliability.

    Args:
        reliability: The target at the end of the mission, or several targets.
        confidence: One-sided.
        failures: The most units that may fail in a test that passes.
        beta: The known Weibull shape. Needed where `duration` differs from `mission`.
        mission: The running time at which the target applies.
        duration: How long each unit is tested. By default, one mission.

    Returns:
        A whole number for each target.

    >>> demonstration_units(0.95, 0.95)
    59
    >>> demonstration_units(0.9, 0.95, beta=1.5, mission=100, duration=48)
    86
    """
    targets, level, allowed = _targets(reliability), checks.probability(confidence), _allowed(failures)
    failing = -np.expm1(np.log(targets) * _severity(beta, mission, duration))

    def suffices(survivors: Array) -> Array:
        return special.betainc(allowed + 1, survivors, failing) >= level * (1 - _ROUNDING)

    too_few, enough = np.zeros(targets.shape), np.full(targets.shape, float(limits.UNITS))
    if not suffices(enough).all():
        raise NoEstimateError("test_too_large", limit=limits.UNITS)
    while (enough - too_few > 1).any():
        middle = np.ceil((too_few + enough) / 2)
        passes = suffices(middle)
        too_few, enough = np.where(passes, too_few, middle), np.where(passes, middle, enough)
    units = np.asarray(enough + allowed).astype(np.int64)
    return units if units.ndim else int(units)


def demonstration_time(
    reliability: ArrayLike, confidence: float, units: int, beta: float, mission: float, failures: int = 0
) -> float | Array:
    """How long each unit must run to demonstrate a reliability.

    Args:
        reliability: The target at the end of the mission, or several targets.
        confidence: One-sided.
        units: How many are tested.
        beta: The known Weibull shape.
        mission: The running time at which the target applies.
        failures: The most units that may fail in a test that passes.

    Returns:
        A time for each target, in the unit of `mission`.

    >>> round(demonstration_time(0.9, 0.95, 20, 1.5, 100), 1)
    126.4
    """
    targets, shown = _targets(reliability), demonstrated_reliability(units, confidence, failures)
    beta, mission = checks.positive(beta, "beta"), checks.positive(mission, "mission")
    with quiet():
        times = mission * (np.log(shown) / np.log(targets)) ** (1 / beta)
    if not np.all((times > 0) & np.isfinite(times)):
        raise NoEstimateError("out_of_range")
    return times if targets.ndim else float(times)


def demonstrated_reliability(units: int, confidence: float, failures: int = 0) -> float:
    """The reliability that a finished test demonstrates, over its own duration.

    Args:
        units: How many were tested.
        confidence: One-sided.
        failures: How many of them failed.

    Returns:
        The lower bound on reliability (Clopper and Pearson's).

    >>> round(demonstrated_reliability(11, 0.9, failures=1), 4)
    0.6898
    """
    survivors, failed = _outcome(units, failures)
    return float(special.betaincinv(survivors, failed + 1, 1 - checks.probability(confidence)))


def demonstrated_confidence(
    reliability: float,
    units: int,
    failures: int = 0,
    beta: float | None = None,
    mission: float | None = None,
    duration: float | None = None,
) -> float:
    """The confidence with which a finished test demonstrates a reliability.

    Args:
        reliability: The target at the end of the mission.
        units: How many were tested.
        failures: How many of them failed.
        beta: The known Weibull shape. Needed where `duration` differs from `mission`.
        mission: The running time at which the target applies.
        duration: How long each unit was tested. By default, one mission.

    Returns:
        The chance that units no better than the target would have done worse.

    >>> round(demonstrated_confidence(0.9, 20, failures=1), 4)
    0.6083
    """
    survivors, failed = _outcome(units, failures)
    hazard = -np.log(checks.probability(reliability, "reliability")) * _severity(beta, mission, duration)
    return float(special.betainc(failed + 1, survivors, -np.expm1(-hazard)))


def _targets(reliability: ArrayLike) -> Array:
    targets = checks.probabilities(reliability, "reliability")
    limits.at_most(targets.size, limits.TARGETS, "limit_targets")
    return targets


def _allowed(failures: int) -> int:
    allowed = checks.whole(failures, "failures")
    limits.at_most(allowed, limits.FAILURES, "limit_test_failures")
    return allowed


def _outcome(units: int, failures: int) -> tuple[int, int]:
    """Survivors and failures."""
    tested, failed = checks.whole(units, "units", 1), _allowed(failures)
    limits.at_most(tested, limits.UNITS, "limit_test_units")
    if failed >= tested:
        raise InputError("test_all_may_fail", name="units", units=tested, failures=failed)
    return tested - failed, failed


def _severity(beta: float | None, mission: float | None, duration: float | None) -> float:
    """How many missions' worth of cumulative hazard a unit takes in the test."""
    beta = None if beta is None else checks.positive(beta, "beta")
    mission = None if mission is None else checks.positive(mission, "mission")
    if duration is None or (duration := checks.positive(duration, "duration")) == mission:
        return 1.0
    if mission is None:
        raise InputError("test_needs_mission")
    if beta is None:
        raise InputError("test_needs_beta")
    return exp(beta * float(np.log(duration / mission)))
