"""The spares to hold when every part that is used is replaced: from the units' ages, or from a constant rate."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.decisions import renewals
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.life.curves import Weibull
from rmes_xl.numerics import special

_MANY_RENEWALS = 50  # of one unit; beyond them the steps of the renewal equation overstate the variance


@dataclass(frozen=True)
class Stock:
    """What `spares_needed` returns.

    Attributes:
        spares: The parts that suffice with the confidence asked for.
        failures: The mean number of failures, those of the new parts included.
        planned: The mean number of planned replacements.
        notes: What to know before trusting the numbers; `str` puts each in words.

    >>> round(spares_needed(200, [0, 50], 1, 100).failures, 2)
    4.0
    """

    spares: int
    failures: float
    planned: float
    notes: tuple[Message, ...]


def spares_needed(
    horizon: float,
    ages: ArrayLike,
    beta: float,
    alpha: float,
    replace_at: float | None = None,
    *,
    confidence: float = checks.CONFIDENCE,
    counts: ArrayLike | None = None,
    gamma: float = 0.0,
) -> Stock:
    """The parts that suffice for units of known age, when each failure and each planned change takes a new one.

    Args:
        horizon: The running time ahead.
        ages: The present age of each unit.
        beta: The Weibull shape.
        alpha: The Weibull scale.
        replace_at: The age of planned replacement; none by default. An older unit is replaced at once.
        confidence: The one-sided chance that the spares suffice.
        counts: How many units each age stands for.
        gamma: The location, or guaranteed life.

    Returns:
        `spares`, the mean `failures` and `planned` replacements, and `notes`.

    >>> spares_needed(200, [0, 50], 1, 100).spares
    7
    """
    life, horizon = Weibull(beta, alpha, gamma), checks.non_negative(horizon, "horizon")
    cover = checks.probability(confidence)
    limit = math.inf if replace_at is None else checks.positive(replace_at, "replace_at")
    values = checks.column(checks.non_negatives(ages, "ages"), "ages")
    weights = checks.counts_beside(counts, values, "ages")
    used = renewals.demand(life, horizon, values, weights, limit)
    if not math.isfinite(used.failures + used.parts + used.variance):
        raise NoEstimateError("out_of_range")
    if max(used.parts, math.sqrt(used.variance)) > limits.UNITS:
        raise NoEstimateError("spares_too_many", most=limits.UNITS)
    notes = []
    if overdue := int(weights[values >= limit].sum()):
        notes.append(Message("spares_overdue", count=overdue))
    if used.parts > _MANY_RENEWALS * weights.sum():
        notes.append(Message("spares_long_horizon", most=_MANY_RENEWALS))
    spares, parts = max(used.spares(cover), 0), used.parts
    few_counts = used.variance < renewals.FEW_COUNTS_VARIANCE
    if few_counts and (law := renewals.law_of_demand(life, horizon, values, weights, limit)):
        totals, chances = law
        spares, parts = int(totals[np.argmax(chances.cumsum() >= cover - 1e-9)]), float(totals @ chances)
    planned = 0.0 if replace_at is None else max(parts - used.failures, 0.0)
    return Stock(spares, used.failures, planned, tuple(notes))


def spares_from_rate(failures: float, hours: float, demand: float, *, confidence: float = checks.CONFIDENCE) -> int:
    """The parts that suffice at a constant failure rate, allowing for how little the failures so far say of it.

    With Jeffreys' prior the rate is Gamma(failures + 1/2, hours), so the failures to come are negative binomial.

    Args:
        failures: Those seen so far; 0 is allowed.
        hours: The unit-hours in which they were seen.
        demand: The unit-hours to cover, such as the units in service times a lead time.
        confidence: The one-sided chance that the spares suffice.

    Returns:
        The fewest spares that do.

    >>> spares_from_rate(3, 50_000, 20_000)
    3
    """
    shape, hours = checks.whole(failures, "failures") + 0.5, checks.positive(hours, "hours")
    demand, cover = checks.non_negative(demand, "demand"), checks.probability(confidence)
    limits.at_most(shape, limits.UNITS, "limit_failures_seen")

    def suffice(spares: int) -> bool:
        return bool(special.betainc(shape, spares + 1, hours / (hours + demand)) >= cover)

    too_few, enough = -1, limits.UNITS
    if not suffice(enough):
        raise NoEstimateError("spares_too_many", most=limits.UNITS)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if suffice(middle):
            enough = middle
        else:
            too_few = middle
    return enough
