"""The plan for each component of a log."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import CONFIDENCE, Array
from rmes_xl.decisions.renewals import Demand, demand, steady_demand
from rmes_xl.errors import Message, RmesError
from rmes_xl.life.curves import Weibull
from rmes_xl.life.data import LifeData
from rmes_xl.planning.evidence import Evidence
from rmes_xl.planning.forecasts.support import why_no_forecast
from rmes_xl.planning.lives import Lives, Part, find_parts
from rmes_xl.planning.modes import WearingMode, commonest_modes, wearing_mode
from rmes_xl.planning.options import ENOUGH, PlanOptions
from rmes_xl.planning.policy import TOO_FEW, Policy, Saving, beside_practice, decide, renewing_scale, saving_of
from rmes_xl.planning.signals import Repeats, bad_actors, lives_shorten, quick_repeats
from rmes_xl.records.costs import Costs
from rmes_xl.records.meters import HOUR, Clock
from rmes_xl.records.orders import YEAR, Orders

_A_PRACTICE = 3  # planned replacements, below which no saving is claimed against their interval


class Due(NamedTuple):
    """An installed part: its age on the log's clock, and the moment at which it reaches the age to work to."""

    asset: str
    age: float
    moment: float
    overdue: bool
    position: str = ""


@dataclass(frozen=True, eq=False)
class Component:
    """None marks whatever is unknown. `present` is `current_interval` if the plant really keeps to it."""

    part: Part
    clock: Clock
    evidence: Evidence | None
    costs: Costs | None
    current_interval: float | None
    present: float | None
    policy: Policy
    saving: Saving | None
    wearing: WearingMode | None
    demand: Demand | None
    repeats: Repeats | None
    uses: Array  # how far each unit in service runs in a calendar hour
    due: list[Due]
    notes: tuple[Message, ...]

    @property
    def failures(self) -> int:
        return int(self.part.lives.failed.sum())

    @property
    def suspensions(self) -> int:
        lives = self.part.lives
        return int((~lives.failed & (lives.lengths > 0)).sum())

    @property
    def assets(self) -> int:
        return int(np.unique(self.part.lives.asset).size)

    @property
    def spares(self) -> int | None:
        return self.demand.spares(CONFIDENCE) if self.demand and self.part.kind == "part" else None

    @property
    def scheduled(self) -> bool:
        """Whether its dates rest on wear or on a practice, and not on a planned replacement or two."""
        return bool(self.due) and (self.policy.action == "replace" or self.part.lives.planned.sum() >= _A_PRACTICE)

    def money_saved(self, horizon: float) -> float | None:
        return None if self.saving is None else self.saving.per_hour * horizon * self.uses.size

    @property
    def saved_per_year(self) -> float:
        """In money; 0 where nothing is saved, or the costs are unknown."""
        return 0.0 if self.saving is None else max(self.saving.per_hour, 0.0) * YEAR * float(self.uses.sum())


def plan_components(
    orders: Orders, options: PlanOptions, horizon: float, parts: Sequence[Part] | None = None
) -> list[Component]:
    """Of all the parts, or of some that `find_parts` gave for these orders."""
    components = [_plan(part, orders, options, horizon) for part in parts or find_parts(orders)]
    if components and why_no_forecast(orders, horizon):
        return [_without_forecast(component) for component in components]
    return components


def _without_forecast(component: Component) -> Component:
    notes = tuple(note for note in component.notes if note.key != "lives_shorten")  # which is a trend
    return replace(component, demand=None, notes=notes)


def total_saving(components: Sequence[Component], horizon: float) -> float:
    return sum(max(component.money_saved(horizon) or 0.0, 0.0) for component in components)


def by_importance(components: Sequence[Component], horizon: float) -> list[Component]:
    """Those that save most; then other changes of practice; then those whose failures cost most."""

    def importance(component: Component) -> tuple[float, ...]:
        action, saved = component.policy.action, component.money_saved(horizon) or 0.0
        losses = component.part.cost_of_failures, component.part.event_failed.sum()
        return max(saved, 0.0), action == "replace", action != "more_data", *losses

    return sorted(components, key=importance, reverse=True)


def _plan(part: Part, orders: Orders, options: PlanOptions, horizon: float) -> Component:
    lives = part.lives
    evidence, notes = _weigh(lives, options, part.patched)
    costs, cost_notes = _costs(part, options)
    interval, followed = _present_practice(lives)
    present = interval if followed else None
    policy = decide(evidence.fit, evidence, costs, options.reliability) if evidence else TOO_FEW
    policy = beside_practice(policy, evidence, costs, present)
    if policy.action not in ("keep", "more_data") and lives.planned.sum() < _A_PRACTICE:
        present = None

    wearing = None
    if evidence and orders.modes is not None and policy.action not in ("replace", "more_data"):
        wearing = _wearing(lives, evidence, orders.modes, options)
    if part.kind == "cause":
        policy, wearing, present = Policy("keep", "cause"), None, None
    elif _rests_on_retirement(part, orders, options, costs, policy, wearing):
        policy, wearing = Policy("keep", "retirement", interval if followed else None), None
        present = policy.replace_at
    elif policy.action == "run_to_failure" and wearing:
        policy = Policy("keep", "one_mode_wears", present)
    elif policy.action == "run_to_failure" and part.doubtful:
        policy = Policy("keep", "doubtful", present)
    elif policy.action == "run_to_failure" and part.kind != "part":
        policy = Policy("keep", "no_part", present)
    elif policy.action in ("run_to_failure", "investigate") and part.mixes_positions:
        policy = Policy("keep", "positions", present)
    saving = None
    if evidence and costs and policy.action not in ("keep", "more_data") and (policy.replace_at or present):
        saving = saving_of(evidence, costs, policy.replace_at, present)

    if policy.action == "replace" or (policy.action == "run_to_failure" and costs):
        notes += cost_notes
    if policy.action == "replace" and policy.replace_at and policy.replace_at > lives.times.max():
        notes.append(Message("beyond_every_life", longest=float(lives.times.max()), unit=orders.clock.unit_name))
    if interval is not None and not followed:
        notes.append(Message("interval_not_followed", count=int(lives.planned.sum())))
    if part.doubtful:
        notes.append(Message("doubtful_orders", count=part.doubtful))
    if part.patched:
        notes.append(Message("share_patched", percent=round(100 * part.patched)))
    notes += _unlike_lives(part, orders, evidence)

    repeats = None
    if policy.reason == "early" and part.kind != "asset":
        day = 24.0 if orders.clock.unit == "h" else 24 * float(np.median(orders.uses[part.members]))
        repeats = quick_repeats(lives, day)
    installed = lives.where(lives.installed & ~orders.silent[lives.asset])
    needed, in_service = _forecast(part, orders, evidence, policy, installed, horizon)
    return Component(
        part=part,
        clock=orders.clock,
        evidence=evidence,
        costs=costs,
        current_interval=interval,
        present=present,
        policy=policy,
        saving=saving,
        wearing=wearing,
        demand=needed,
        repeats=repeats,
        uses=orders.uses[in_service],
        due=_due(installed, part.positions, orders, policy.replace_at),
        notes=tuple(notes),
    )


def _if_in_service(lives: Lives, orders: Orders) -> Lives | None:
    """The lives, had the silent assets gone on running. None if none of them is silent."""
    more = np.where(lives.installed, orders.silences[lives.asset], 0.0)
    return replace(lives, times=lives.times + more) if more.any() else None


def _rests_on_retirement(
    part: Part, orders: Orders, options: PlanOptions, costs: Costs | None, policy: Policy, wearing: WearingMode | None
) -> bool:
    """Whether the advice to replace, or not to, would be the opposite had the silent assets gone on running."""
    advises = wearing is not None or policy.action in ("replace", "run_to_failure", "investigate")
    longer = _if_in_service(part.lives, orders) if advises else None
    if longer is None:
        return False
    evidence, _ = _weigh(longer, options, part.patched)
    if evidence is None:
        return True
    if wearing and orders.modes is not None:
        return _wearing(longer, evidence, orders.modes, options) is None
    other = decide(evidence.fit, evidence, costs, options.reliability)
    return (other.action == "replace") != (policy.action == "replace")


def _fitted(lives: Lives) -> Lives:
    """A part that has not run since its repair adds nothing to the fit."""
    return lives.where(lives.lengths > 0) if lives.entry.any() else lives


def _wearing(lives: Lives, evidence: Evidence, modes: Array, options: PlanOptions) -> WearingMode | None:
    lives = _fitted(lives)
    commonest, _ = commonest_modes(np.where(lives.failed, modes[lives.order], ""), lives.failed)
    return wearing_mode(evidence.data, commonest, "mle", options.reliability)


def _weigh(lives: Lives, options: PlanOptions, patched: float) -> tuple[Evidence | None, list[Message]]:
    if lives.failed.sum() < 2:
        return None, []
    lives, method, entry = _fitted(lives), options.method or "mle", None
    if lives.entry.any():
        method, entry = "mle", lives.entry
    try:
        evidence = Evidence(LifeData.of(lives.times, lives.failed, None, entry), method, patched=patched)
        _ = evidence.fit.wear  # which refuses lives whose likelihood has no maximum
    except RmesError as error:
        return None, [error.message] if lives.failed.sum() >= ENOUGH else []
    return evidence, list(evidence.fit.notes[:1]) if evidence.fit.contradicted else []


def _costs(part: Part, options: PlanOptions) -> tuple[Costs | None, list[Message]]:
    """From the table, or else the two flags, or else the mean of the orders that state one."""
    if given := options.costs_of(part.family, part.name):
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
    reached = lives.times[~lives.patched]
    missed = np.ceil(reached[reached > 1.5 * interval] / interval - 1.5)  # the replacements that each life outran
    followed = missed.size <= max(2, ages.size / 2) and missed.sum() < max(ages.size, 2) and high - low < interval
    return interval if followed or ages.size > 1 else None, bool(followed)


def _unlike_lives(part: Part, orders: Orders, evidence: Evidence | None) -> Iterator[Message]:
    lives = part.lives
    assets, member = np.unique(lives.asset, return_inverse=True)
    failures, running = np.bincount(member, lives.failed), np.bincount(member, lives.lengths)
    for k, ratio in bad_actors(failures, running, orders.silences[assets]):
        yield Message("bad_actor", asset=orders.assets[assets[k]].name, ratio=round(ratio, 1))
    # Lives from a time whose failures were not logged look long, and make the later ones look short.
    if evidence is None or orders.failures_logged_from is not None or not lives_shorten(lives, evidence.fit):
        return
    if lives_shorten(_if_in_service(lives, orders) or lives, evidence.fit):
        yield Message("lives_shorten")


def _forecast(
    part: Part, orders: Orders, evidence: Evidence | None, policy: Policy, installed: Lives, horizon: float
) -> tuple[Demand | None, Array]:
    """The parts to be used, and the asset of each unit in service."""
    limit, renewing = policy.replace_at or math.inf, 1 - part.patched
    members = part.members[~orders.silent[part.members]]
    known = np.bincount(installed.asset, minlength=len(orders.assets))[members]
    unseen = members.repeat(len(part.positions) - known)  # their parts are of unknown age
    if evidence and policy.reason not in ("few", "contradicted") and evidence.fit.beta > 1:
        life = Weibull(evidence.fit.beta, renewing_scale(evidence.fit.alpha, evidence.fit.beta, part.patched))
        # An asset that should have had several orders for the part by now, and has had none, lacks it.
        watched = np.array([orders.assets[k].until for k in unseen.tolist()]) - orders.first_moment
        unseen = unseen[steady_demand(life, 1 / HOUR, 1, limit).parts * watched * orders.uses[unseen] < 3]
    elif part.failure_rate or policy.replace_at:
        # With a shape that is unknown or below 1, the rate so far forecasts better than a fitted tail.
        life = Weibull(1.0, 1 / (part.failure_rate * renewing or 1e-12))
    else:
        return None, installed.asset
    needed = demand(life, horizon, installed.times, limit=limit) + steady_demand(life, horizon, unseen.size, limit)
    return replace(needed, failures=needed.failures / renewing), np.append(installed.asset, unseen)


def _due(installed: Lives, positions: Sequence[str], orders: Orders, age_limit: float | None) -> list[Due]:
    if age_limit is None:
        return []
    due = []
    for k, place, age in zip(installed.asset.tolist(), installed.position.tolist(), installed.times.tolist()):
        asset = orders.assets[k]
        moment = asset.until + (age_limit - age) * HOUR / float(orders.uses[k])
        due.append(Due(asset.name, age, moment, age >= age_limit, positions[place]))
    return sorted(due, key=lambda one: (one.moment, one.asset))
