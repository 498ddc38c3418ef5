"""What a log lacks: the things to record next for a better plan, the most useful first."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from rmes_xl.checks import CONFIDENCE
from rmes_xl.errors import Message
from rmes_xl.planning.options import ENOUGH
from rmes_xl.planning.plan import Plan

_MANY_UNNAMED = 0.1  # of the failures
_NAMED = 6


def to_record(plan: Plan) -> Iterator[Message]:
    orders = plan.data.orders
    if orders is None:
        return
    parts = [component for component in plan.by_importance() if component.part.kind == "part"]
    if not parts or orders.components is None:
        yield Message("record_parts")
    else:
        labels = orders.components[orders.failed].tolist()
        unnamed = sum(not label or label in orders.not_parts for label in labels)
        if unnamed > _MANY_UNNAMED * len(labels):
            yield Message("record_parts_more", percent=round(100 * unnamed / len(labels)))
    if mixed := [c.part.name for c in parts if c.part.mixes_positions and c.failures >= ENOUGH]:
        yield Message("record_positions", names=list(dict.fromkeys(mixed)))
    if doubtful := sum(component.part.doubtful for component in parts):
        yield Message("record_what_was_done", count=doubtful)
    elif parts and not orders.renewed.any():
        yield Message("record_replacements")
    if orders.clock.kind == "calendar":
        yield Message("record_meter")
    if orders.ends is None:
        yield Message("record_downtime")


def too_little_data(plan: Plan) -> Message | None:
    """All that cannot be judged, in one line."""
    if plan.components:
        thin = [c.part for c in plan.by_importance() if c.policy.action == "more_data"]
        names = [plan.name_of(part.family, part.name) for part in thin]
    else:
        names = [f.group.name for f in plan.worst_first() if f.events and f.failures < ENOUGH]
    shown = names if len(names) <= _NAMED else [*names[:_NAMED], "…"]
    return Message("too_little_data", count=len(names), names=shown) if names else None


def why_no_age(plan: Plan) -> Message | None:
    """None if some component has one."""
    actions = Counter(component.policy.action for component in plan.components)
    if actions["replace"]:
        return None
    others = actions["keep"] + actions["run_to_failure"]
    return Message("why_no_age", early=actions["investigate"], random=others, few=actions["more_data"])


def wear_by_chance(plan: Plan) -> Message | None:
    """Among many parts that do not wear, the test still passes one in twenty."""
    actions = Counter(component.policy.action for component in plan.components)
    tested = actions.total() - actions["more_data"]
    expected = tested * (1 - CONFIDENCE) / 2
    if not 0 < actions["replace"] <= 2 * expected:
        return None
    return Message("wear_by_chance", tested=tested, found=actions["replace"])
