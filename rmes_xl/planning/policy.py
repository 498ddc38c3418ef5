"""From the evidence on a part to what to do about it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rmes_xl.checks import CONFIDENCE
from rmes_xl.decisions.replacement import optimal_replacement
from rmes_xl.numerics import special
from rmes_xl.planning.evidence import Evidence
from rmes_xl.planning.options import ENOUGH
from rmes_xl.records.costs import Costs

PAYS = 0.01  # the least saving over running to failure that is worth a policy
_MIGHT_PAY = 0.05  # at the upper bound of beta; below it, wear that would pay is ruled out
_DEAR_FAILURE = Costs(1.0, 10.0)  # stands in for unknown costs, only to rule out wear that would pay


@dataclass(frozen=True)
class Saving:
    """A share of the cost of the present practice, with its range; `per_hour` is in money, for one unit."""

    share: float
    lower: float
    upper: float
    per_hour: float


@dataclass(frozen=True)
class Policy:
    """`action` is `replace`, `keep`, `run_to_failure`, `investigate` or `more_data`; `reason` says why, as a key."""

    action: str
    reason: str
    replace_at: float | None = None


def decide(evidence: Evidence | None, costs: Costs | None, present: float | None, reliability: float) -> Policy:
    """`present` is the age at which the part is replaced now, if it is."""
    if evidence is None or evidence.data.failures < ENOUGH:
        return Policy("more_data", "few", present)
    fit, (lower, upper) = evidence.fit, evidence.beta_bounds()
    if fit.contradicted:
        return Policy("keep", "contradicted", present)
    if upper < 1:
        return Policy("investigate", "early")
    wears = lower > 1 and fit.beta > 1
    if wears:
        best = optimal_replacement(*costs, fit.beta, fit.alpha) if costs else None
        age = float(fit.life(reliability)) if best is None else best.time if (best.saving or 0) >= PAYS else None
        if age is not None and evidence.fails_too_often_before(age):
            return Policy("keep", "mixed", present)
        if age is not None:
            return Policy("replace", "cheapest" if costs else "target", age)
    at_best = optimal_replacement(*(costs or _DEAR_FAILURE), upper, fit.alpha).saving or 0.0
    # Slight wear may remain in doubt, and the present interval still cost more than it could ever save.
    wasteful = costs and present and at_best < 3 * _MIGHT_PAY and saving_of(evidence, costs, None, present).lower > 0
    if at_best < _MIGHT_PAY or wasteful:
        return Policy("run_to_failure", "does_not_pay" if wears else "no_wear")
    return Policy("keep", "unsure", present)


def _cost_rate(age: float | None, costs: Costs, beta: Any, alpha: Any) -> Any:
    used = math.inf if age is None else (age / alpha) ** beta
    cycle = alpha * special.gamma(1 + 1 / beta) * special.gammainc(1 / beta, used)
    cycle = np.where(used < 1e-12, age or 0.0, cycle)
    return (costs.planned - (costs.failure - costs.planned) * np.expm1(-used)) / cycle


def saving_of(evidence: Evidence, costs: Costs, advised: float | None, present: float | None) -> Saving:
    """What replacing at one age saves over another; None is running to failure."""
    fit, others = evidence.fit, evidence.plausible
    new, old = (float(_cost_rate(age, costs, fit.beta, fit.alpha)) for age in (advised, present))
    ratios = np.divide(*(_cost_rate(age, costs, others.betas, others.alphas) for age in (advised, present)))
    known = np.isfinite(ratios)
    in_turn = ratios[known].argsort()
    reached = others.weights[known][in_turn].cumsum() / others.weights[known].sum()
    least, most = np.interp([0.5 - CONFIDENCE / 2, 0.5 + CONFIDENCE / 2], reached, ratios[known][in_turn])
    share = 1 - new / old
    return Saving(share, min(1 - float(most), share), max(1 - float(least), share), old - new)
