"""The plan for each component of a log."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import CONFIDENCE, Array
from rmes_xl.decisions.renewals import Demand, demand, steady_demand
from rmes_xl.errors import Message, RmesError
from rmes_xl.life.curves import Weibull
from rmes_xl.life.data import LifeData
from rmes_xl.names import name_key
from rmes_xl.planning.evidence import Evidence
from rmes_xl.planning.lives import Lives, Part, find_parts
from rmes_xl.planning.modes import WearingMode, commonest_modes, wearing_mode
from rmes_xl.planning.options import ENOUGH, PlanOptions
from rmes_xl.planning.policy import TOO_FEW, Policy, Saving, beside_practice, decide, saving_of
from rmes_xl.planning.signals import bad_actors, lives_shorten
from rmes_xl.records.costs import Costs
from rmes_xl.records.orders import HOUR, Orders

_A_PRACTICE = 3  # planned replacements, below which no saving is claimed against their interval


class Due(NamedTuple):
    """An installed part: its age in running hours, and the moment at which it reaches the age to work to."""

    asset: str
    age: float
    moment: float
    overdue: bool


@dataclass(frozen=True, eq=False)
class Component:
    """None marks whatever is unknown. `present` is `current_interval` if the plant really keeps to it."""

    part: Part
    evidence: Evidence | None
    costs: Costs | None
    current_interval: float | None
    present: float | None
    policy: Policy
    saving: Saving | None
    wearing: WearingMode | None
    demand: Demand | None
    in_service: int
    due: list[Due]
    notes: tuple[Message, ...]

    @property
    def failures(self) -> int:
        return int(self.part.lives.failed.sum())

    @property
    def suspensions(self) -> int:
        lives = self.part.lives
        return int((~lives.failed & (lives.times > 0)).sum())

    @property
    def assets(self) -> int:
        return int(np.unique(self.part.lives.asset).size)

    @property
    def spares(self) -> int | None:
        return None if self.demand is None else self.demand.spares(CONFIDENCE)

    @property
    def scheduled(self) -> bool:
        """Whether its dates rest on wear or on a practice, and not on a planned replacement or two."""
        return bool(self.due) and (self.policy.action == "replace" or self.part.lives.planned.sum() >= _A_PRACTICE)

    def money_saved(self, horizon: float) -> float | None:
        return None if self.saving is None else self.saving.per_hour * horizon * self.in_service


def plan_components(orders: Orders, options: PlanOptions, horizon: float) -> list[Component]:
    table = {(name_key(family), name_key(name)): costs for (family, name), costs in options.cost_table.items()}
    return [_plan(part, orders, options, table, horizon) for part in find_parts(orders)]


def total_saving(components: Sequence[Component], horizon: float) -> float:
    return sum(max(component.money_saved(horizon) or 0.0, 0.0) for component in components)


def by_importance(components: Sequence[Component], horizon: float) -> list[Component]:
    """Those that save most; then other changes of practice; then those whose failures cost most."""

    def importance(component: Component) -> tuple[float, ...]:
        action, saved = component.policy.action, component.money_saved(horizon) or 0.0
        losses = component.part.cost_of_failures, component.part.event_failed.sum()
        return max(saved, 0.0), action == "replace", action != "more_data", *losses

    return sorted(components, key=importance, reverse=True)


def _plan(
    part: Part, orders: Orders, options: PlanOptions, table: Mapping[tuple[str, str], Costs], horizon: float
) -> Component:
    lives = part.lives
    evidence, notes = _weigh(lives, options.method or "mle")
    costs, cost_notes = _costs(part, options, table)
    interval, followed = _present_practice(lives)
    present = interval if followed else None
    policy = decide(evidence.fit, evidence, costs, options.reliability) if evidence else TOO_FEW
    policy = beside_practice(policy, evidence, costs, present)
    if policy.action not in ("keep", "more_data") and lives.planned.sum() < _A_PRACTICE:
        present = None

    wearing = None
    if evidence and orders.modes is not None and policy.action not in ("replace", "more_data"):
        modes, _ = commonest_modes(np.where(lives.failed, orders.modes[lives.order], ""), lives.failed)
        wearing = wearing_mode(evidence.data, modes, "mle", options.reliability)
    if policy.action == "run_to_failure" and wearing:
        policy = Policy("keep", "one_mode_wears", present)
    elif policy.action == "run_to_failure" and part.doubtful:
        policy = Policy("keep", "doubtful", present)
    saving = None
    if evidence and costs and policy.action not in ("keep", "more_data") and (policy.replace_at or present):
        saving = saving_of(evidence, costs, policy.replace_at, present)

    if policy.action == "replace" or (policy.action == "run_to_failure" and costs):
        notes += cost_notes
    if policy.action == "replace" and policy.replace_at and policy.replace_at > lives.times.max():
        notes.append(Message("beyond_every_life", longest=float(lives.times.max())))
    if interval is not None and not followed:
        notes.append(Message("interval_not_followed", count=int(lives.planned.sum())))
    if part.doubtful:
        notes.append(Message("doubtful_orders", count=part.doubtful))
    notes += _unlike_lives(part, orders, evidence)

    installed = lives.where(lives.installed & ~orders.silent[lives.asset])
    needed, in_service = _forecast(part, orders, evidence, policy, installed.times, horizon)
    return Component(
        part=part,
        evidence=evidence,
        costs=costs,
        current_interval=interval,
        present=present,
        policy=policy,
        saving=saving,
        wearing=wearing,
        demand=needed,
        in_service=in_service,
        due=_due(installed, orders, policy.replace_at),
        notes=tuple(notes),
    )


def _weigh(lives: Lives, method: str) -> tuple[Evidence | None, list[Message]]:
    if lives.failed.sum() < 2:
        return None, []
    try:
        evidence = Evidence(LifeData.of(lives.times, lives.failed), method)
        evidence.beta_bounds()
    except RmesError as error:
        return None, [error.message] if lives.failed.sum() >= ENOUGH else []
    return evidence, list(evidence.fit.notes[:1]) if evidence.fit.contradicted else []


def _costs(
    part: Part, options: PlanOptions, table: Mapping[tuple[str, str], Costs]
) -> tuple[Costs | None, list[Message]]:
    """From the table, or else the two flags, or else the mean of the orders that state one."""
    family, name = name_key(part.family), name_key(part.name)
    if given := table.get((family, name)) or table.get(("", name)) or table.get((family, "")) or options.costs:
        return given, []
    priced = part.event_costs > 0
    planned, failed = (part.event_costs[priced & rows] for rows in (~part.event_failed, part.event_failed))
    if planned.size and failed.size:
        costs = Costs(float(planned.mean()), float(failed.mean()))
        facts = {"planned": float(f"{costs.planned:.4g}"), "failure": float(f"{costs.failure:.4g}")}
        if costs.failure <= costs.planned:  # they price unlike jobs, or leave out what a failure costs
            return None, [Message("costs_upside_down", **facts)]
        return costs, [Message("costs_from_orders", **facts)]
    return None, [Message("no_planned_cost" if failed.size else "no_costs")]


def _present_practice(lives: Lives) -> tuple[float | None, bool]:
    """The median age at planned replacement, and whether it is a rule and not a few occasions."""
    if not lives.planned.any():
        return None, False
    ages = lives.times[lives.planned]
    low, interval, high = np.quantile(ages, [0.25, 0.5, 0.75]).tolist()
    overran = int((lives.times > 1.5 * interval).sum())
    return interval, overran <= max(2, ages.size / 2) and high - low < interval


def _unlike_lives(part: Part, orders: Orders, evidence: Evidence | None) -> Iterator[Message]:
    lives = part.lives
    assets, member = np.unique(lives.asset, return_inverse=True)
    for k, ratio in bad_actors(np.bincount(member, lives.failed), np.bincount(member, lives.times)):
        yield Message("bad_actor", asset=orders.assets[assets[k]].name, ratio=round(ratio, 1))
    if evidence and lives_shorten(lives, evidence.fit):
        yield Message("lives_shorten")


def _forecast(
    part: Part, orders: Orders, evidence: Evidence | None, policy: Policy, ages: Array, horizon: float
) -> tuple[Demand | None, int]:
    """The parts to be used, and on how many assets."""
    limit = policy.replace_at or math.inf
    unseen = [orders.assets[k] for k in np.setdiff1d(part.members, part.lives.asset).tolist()]
    unseen = [asset for asset in unseen if not asset.silent]  # their parts are of unknown age
    if evidence and policy.reason not in ("few", "contradicted") and evidence.fit.beta > 1:
        life = Weibull(evidence.fit.beta, evidence.fit.alpha)
        # An asset that should have had several orders for the part by now, and has had none, lacks it.
        rate = steady_demand(life, orders.usage / HOUR, 1, limit).parts
        unseen = [asset for asset in unseen if rate * (asset.until - orders.first_moment) < 3]
    elif part.failure_rate or policy.replace_at:
        # With a shape that is unknown or below 1, the rate so far forecasts better than a fitted tail.
        life = Weibull(1.0, 1 / (part.failure_rate or 1e-12))
    else:
        return None, ages.size
    needed = demand(life, horizon, ages, limit=limit) + steady_demand(life, horizon, len(unseen), limit)
    return needed, ages.size + len(unseen)


def _due(installed: Lives, orders: Orders, age_limit: float | None) -> list[Due]:
    if age_limit is None:
        return []
    due = []
    for k, age in zip(installed.asset.tolist(), installed.times.tolist()):
        asset = orders.assets[k]
        due.append(Due(asset.name, age, asset.until + (age_limit - age) * HOUR / orders.usage, age >= age_limit))
    return sorted(due, key=lambda one: (one.moment, one.asset))
