"""The assets and the parts that cost most, each with what stands out about it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmes_xl.errors import Message
from rmes_xl.planning import indicators
from rmes_xl.planning.components import Component
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.indicators import Indicator
from rmes_xl.planning.options import ENOUGH
from rmes_xl.planning.plan import Plan
from rmes_xl.planning.wording import cautions, changes_interval, mode_advice, repeats_advice, rounded, stands_out

_COSTLIEST, _MORE = 5, 3  # rows for those that cost most, and for others that stand out
_SLOW = 1.5  # times the mean length of a repair
_A_LOT = 0.05  # of the whole log's losses
_A_THIRD = 1 / 3  # of an asset's failures, from which one part leads them
_ACTED_ON = ("target", "cheapest", "overhaul")  # the verdicts on a whole asset that set a date


class Highlight(NamedTuple):
    subject: Finding | Component
    name: str
    losses: Indicator
    said: list[Message]


def loss_measure(assets: Sequence[Indicator]) -> str:
    """`cost`, `downtime` or `failures`: the first that most failing assets have."""
    failing = [asset for asset in assets if asset.failures]
    for measure in ("cost", "downtime"):
        if 2 * sum(bool(getattr(asset, measure)) for asset in failing) > len(failing):
            return measure
    return "failures"


def _costliest_first(items: Sequence[Indicator], measure: str) -> list[Indicator]:
    failing = [item for item in items if item.failures]
    return sorted(failing, key=lambda item: (getattr(item, measure) or 0, item.failures), reverse=True)


def _about_the_losses(item: Indicator, plant: Indicator, measure: str) -> Iterator[Message]:
    if item.failures < ENOUGH:
        if measure != "failures" and (share := (getattr(item, measure) or 0.0) / getattr(plant, measure)) >= _A_LOT:
            yield Message("few_but_costly", count=item.failures, percent=round(100 * share))
    elif item.mttr and plant.mttr and item.mttr >= _SLOW * plant.mttr:
        yield Message("slow_repairs", hours=rounded(item.mttr), mean=rounded(plant.mttr))


def costliest_assets(plan: Plan) -> list[Highlight]:
    measure = loss_measure(plan.assets)
    findings = {finding.group.name: finding for finding in plan.findings}
    ranked, plant = _costliest_first(plan.assets, measure), indicators.total("", plan.assets)
    others = [item for item in ranked[_COSTLIEST:] if stands_out(findings[item.name])]
    highlights = []
    for item in [*ranked[:_COSTLIEST], *others[:_MORE]]:
        finding = findings[item.name]
        said = [
            *_about_the_asset(plan, finding),
            *_leading_part(plan, finding),
            *_about_the_losses(item, plant, measure),
        ]
        highlights.append(Highlight(finding, plan.described(item.name), item, said))
    return highlights


def _about_the_asset(plan: Plan, finding: Finding) -> Iterator[Message]:
    if finding.group.silent:
        yield Message("seems_retired", asset=finding.group.name)
        return
    if finding.verdict.advice in _ACTED_ON and (not plan.components or finding.verdict.advice == "overhaul"):
        yield plan.advice(finding)[0]
    elif finding.trend in ("worsening", "improving"):
        elapsed = finding.group.times.cumsum()
        late = int(finding.group.failed[elapsed > elapsed[-1] / 2].sum())
        yield Message(f"stands_{finding.trend}", late=late, failures=finding.events)
    yield from (note for note in finding.notes if note.key == "fails_more")


def _leading_part(plan: Plan, finding: Finding) -> Iterator[Message]:
    orders = plan.data.orders
    if orders is None or orders.components is None:
        return
    named = orders.components[orders.failed & (orders.names == finding.group.name)].tolist()
    for part, count in Counter(filter(None, named)).most_common(1):
        if count >= max(3, _A_THIRD * len(named)):
            yield Message("leading_part", part=part, count=count, failures=len(named))


def costliest_parts(plan: Plan) -> list[Highlight]:
    if plan.data.orders is None:
        return []
    measure = loss_measure(plan.assets)
    components = {(component.part.family, component.part.name): component for component in plan.components}
    items = [item for item in indicators.by_component(plan.data.orders) if (item.family, item.name) in components]
    ranked = [(item, components[item.family, item.name]) for item in _costliest_first(items, measure)]
    others = [(item, component) for item, component in ranked[_COSTLIEST:] if component.repeats or component.wearing]
    plant, highlights = indicators.total("", plan.assets), []
    for item, component in [*ranked[:_COSTLIEST], *others[:_MORE]]:
        said = [*_about_the_part(plan, component), *_about_the_losses(item, plant, measure)]
        highlights.append(Highlight(component, plan.name_of(item.family, item.name), item, said))
    return highlights


def _about_the_part(plan: Plan, component: Component) -> Iterator[Message]:
    """One sentence that holds its own figures, so that no two rows read alike."""
    policy, evidence = component.policy, component.evidence
    if component.repeats:
        yield repeats_advice(component.repeats)
    elif component.wearing:
        yield mode_advice(component.wearing, component.clock.name, plan.options.reliability)
    elif policy.reason == "cause":
        yield Message("stands_cause", cause=component.part.name)
    elif evidence and policy.action != "more_data":
        key = policy.reason
        if policy.action == "replace":
            key = "wears" if changes_interval(component) else "as_now"
        elif key not in ("early", "no_wear", "does_not_pay", "mixed", "positions", "no_part"):
            key = "unsure"
        figures = Message("from_lives", beta=round(evidence.fit.wear.beta, 2), failures=component.failures)
        yield Message(f"stands_{key}", figures=figures)
    if component.part.patched >= 0.5 and component.part.event_failed.sum() >= ENOUGH:
        failures = int(component.part.event_failed.sum())
        yield Message("mostly_patched", count=round(component.part.patched * failures), failures=failures)
    if not changes_interval(component):
        yield from cautions(component)
