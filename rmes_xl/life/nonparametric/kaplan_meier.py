"""Reliability with no distribution assumed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.life.data import LifeData
from rmes_xl.life.ties import tied
from rmes_xl.numerics import normal_score, quiet


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """One element per distinct failure time. Where R is 0, `se` and the bounds are NaN.

    So is `lower` after ages at which no unit was watched: any share could have failed there.
    """

    time: Array
    at_risk: Array
    failures: Array
    R: Array
    se: Array
    lower: Array
    upper: Array
    notes: tuple[Message, ...] = ()


def kaplan_meier(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    *,
    confidence: float = checks.CONFIDENCE,
    entry: ArrayLike | None = None,
    start: float = 0.0,
) -> KaplanMeier:
    """Kaplan-Meier's curve, with Greenwood's variance and bounds on ln(−ln R), which stay within 0 and 1.

    Args:
        times: The running time of each row.
        failed: True for a failure and False for a suspension. By default all failed.
        counts: How many units each row stands for.
        confidence: The two-sided level of the bounds.
        entry: The age at which each row came under observation, 0 for a unit watched from new.
            A unit is at risk after that age, and the curve is that of units that reach the earliest one.
        start: Gives the curve of the units that survive past this age.

    Returns:
        `time`, `at_risk`, `failures`, `R`, `se`, `lower` and `upper`, one element per failure time;
        and `notes`, which say when no unit was left at risk before others entered.

    >>> kaplan_meier([410, 620, 790, 980, 1200], [1, 1, 1, 1, 0]).R.round(2).tolist()
    [0.8, 0.6, 0.4, 0.2]
    """
    z = normal_score(checks.probability(confidence))
    data = LifeData.of(times, failed, counts, entry)
    data.require_failure()
    left, entered = data.times, np.zeros(data.times.size) if data.entry is None else data.entry
    if (start := checks.non_negative(start, "start")) or data.entry is not None:
        left, entered = tied(np.concatenate((left, np.maximum(entered, start)))).reshape(2, -1)
    watched = (left > entered) & (data.weights > 0)
    left, entered, weights, flags = (column[watched] for column in (left, entered, data.weights, data.failed))
    if not flags.any():
        raise InputError("start_after_failures", value=start)
    ages, place = np.unique(np.concatenate((left, entered)), return_inverse=True)
    running = np.bincount(place, np.concatenate((-weights, weights))).cumsum()  # just after each age
    failures = np.bincount(place[: left.size], weights * flags, ages.size)
    steps = np.flatnonzero(failures)
    time, at_risk, failures = ages[steps], running[steps - 1], failures[steps]
    survival = (1 - failures / at_risk).cumprod()
    with quiet():
        error = np.sqrt((failures / (at_risk * (at_risk - failures))).cumsum())
        widen = np.exp(-z * error / np.log(survival))
        lower, upper, se = survival**widen, survival ** (1 / widen), survival * error
    notes = []
    if (gaps := np.flatnonzero(running[:-1] == 0)).size:
        gap = gaps[0]
        age, until = ages[gap : gap + 2].tolist()
        lower[steps > gap] = np.nan
        all_failed = (survival[steps <= gap] == 0).any()
        notes.append(Message("risk_set_failed" if all_failed else "risk_set_empty", age=age, until=until))
    return KaplanMeier(time, at_risk, failures, survival, se, lower, upper, tuple(notes))
