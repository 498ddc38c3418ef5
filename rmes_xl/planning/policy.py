"""The one rule for replacing: from a fit and the costs to what to do. Components, groups and sheets all ask it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from rmes_xl.checks import CONFIDENCE, Array
from rmes_xl.decisions.replacement import Replacement, cost_rates, optimal_replacement
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.result import LifeFit
from rmes_xl.planning.evidence import Evidence
from rmes_xl.planning.options import ENOUGH
from rmes_xl.records.costs import Costs

T = TypeVar("T", float, Array)

PAYS = 0.01  # the least saving over running to failure that is worth a policy
_MIGHT_PAY = 0.05  # at the upper bound of beta; below it, wear that would pay is ruled out
_MIGHT_PAY_LITTLE = 0.15  # likewise; below it, an interval that surely costs more than none is dropped
_AGES = np.geomspace(1e-4, 10, 500)  # in units of the scale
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
    """`action` is `replace`, `keep`, `run_to_failure`, `investigate` or `more_data`; `reason` says why, as a key.

    `saving` is the share that `replace_at` saves over running to failure; 0 where no age could save anything.
    """

    action: str
    reason: str
    replace_at: float | None = None
    saving: float | None = None


TOO_FEW = Policy("more_data", "few")


def renewing_scale(alpha: T, beta: T, patched: float) -> T:
    """The failures that renew a part are a random share of them all, so its life to one is a longer Weibull."""
    return alpha * (1 - patched) ** (-1 / beta) if patched else alpha


def _per_renewal(costs: Costs, patched: float) -> Costs:
    """Each failure that renews the part also pays for those that were patched."""
    return Costs(costs.planned, costs.failure / (1 - patched))


def _cheapest(costs: Costs, beta: float, alpha: float, patched: float) -> Replacement:
    return optimal_replacement(*_per_renewal(costs, patched), beta, renewing_scale(alpha, beta, patched))


def shown_by(fit: LifeFit, confidence: float = CONFIDENCE) -> str:
    """What the lives prove, whatever the costs: `contradicted`, `more_data`, `early`, `random` or `wear-out`."""
    if fit.contradicted:
        return "contradicted"
    if fit.failures < ENOUGH:
        return "more_data"
    return fit.phase(confidence)


def decide(
    fit: LifeFit, evidence: Evidence | None, costs: Costs | None, reliability: float, confidence: float = CONFIDENCE
) -> Policy:
    """An age is given only where it is advised. `evidence` is None where the lives are not known one by one."""
    try:
        shown = shown_by(fit, confidence)
    except NoEstimateError:  # the likelihood has no maximum, so it proves nothing
        shown = "random"
    if shown == "contradicted":
        return Policy("keep" if fit.failures >= ENOUGH else "more_data", "contradicted")
    best = _cheapest(costs, fit.beta, fit.alpha, evidence.patched if evidence else 0.0) if costs else None
    no_saving = 0.0 if best and best.time is None else None
    if shown == "more_data":
        return replace(TOO_FEW, saving=no_saving)
    if shown == "early":
        return Policy("investigate", "early", saving=no_saving)
    if shown == "random":
        return Policy("keep", "no_wear", saving=no_saving)

    if best is None:
        advised = Policy("replace", "target", float(fit.life(reliability)))
    elif best.time is not None and (best.saving or 0.0) >= PAYS:
        advised = Policy("replace", "cheapest", best.time, best.saving)
    else:
        return Policy("keep", "does_not_pay", saving=no_saving)
    if evidence and evidence.fails_too_often_before(advised.replace_at or 0.0):
        return Policy("keep", "mixed")
    return advised


def _most_saved(costs: Costs, beta: float, patched: float) -> float:
    """The share that the best age saves, whatever the scale. A threshold needs no more than a grid of ages."""
    costs = _per_renewal(costs, patched)
    return float(1 - cost_rates(_AGES, *costs, beta, 1.0).min() / cost_rates(None, *costs, beta, 1.0))


def beside_practice(policy: Policy, evidence: Evidence | None, costs: Costs | None, present: float | None) -> Policy:
    """For a part that may already be replaced at the age `present`. That is kept until the data rule out its use."""
    if policy.action not in ("keep", "more_data"):
        return policy
    if evidence is None or policy.reason not in ("no_wear", "does_not_pay"):
        return replace(policy, replace_at=present)
    _, steepest = evidence.beta_bounds()
    at_best = _most_saved(costs or _DEAR_FAILURE, steepest, evidence.patched)
    if at_best < _MIGHT_PAY:
        return replace(policy, action="run_to_failure")
    if costs and present and at_best < _MIGHT_PAY_LITTLE and saving_of(evidence, costs, None, present).lower > 0:
        return replace(policy, action="run_to_failure")
    return Policy("keep", "unsure", present)


def saving_of(evidence: Evidence, costs: Costs, advised: float | None, present: float | None) -> Saving:
    """What replacing at one age saves over another; None is running to failure."""
    fit, others, patched = evidence.fit, evidence.plausible, evidence.patched
    costs, alpha = _per_renewal(costs, patched), renewing_scale(fit.alpha, fit.beta, patched)
    alphas = renewing_scale(others.alphas, others.betas, patched)
    new, old = (float(cost_rates(age, *costs, fit.beta, alpha)) for age in (advised, present))
    ratios = np.divide(*(cost_rates(age, *costs, others.betas, alphas) for age in (advised, present)))
    known = np.isfinite(ratios)
    in_turn = ratios[known].argsort()
    reached = others.weights[known][in_turn].cumsum() / others.weights[known].sum()
    least, most = np.interp([0.5 - CONFIDENCE / 2, 0.5 + CONFIDENCE / 2], reached, ratios[known][in_turn])
    share = 1 - new / old
    return Saving(share, min(1 - float(most), share), max(1 - float(least), share), old - new)
