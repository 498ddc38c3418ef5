"""What `report` prints: the reading, the head of the plan, and what to check."""

from __future__ import annotations

from collections.abc import Iterator

from rmes_xl.errors import Message
from rmes_xl.language import say_all
from rmes_xl.planning.plan import Plan
from rmes_xl.planning.wording import asset_alerts

_LISTED, _NOTES, _ROWS = 10, 15, 25


def in_brief(plan: Plan) -> Iterator[Message | str]:
    account = plan.data.account
    yield from (*plan.warnings, *plan.data.reading.lines())
    yield ""
    yield from _at_most(_LISTED, [*plan.changes])
    yield from _at_most(_LISTED, list(_components(plan)))
    yield from _at_most(_LISTED // 2 if plan.components else _LISTED, list(_groups(plan)))
    yield ""
    doubtful = sum(component.part.doubtful for component in plan.components)
    notes = [Message("doubtful_in_all", count=doubtful)] if doubtful else []
    # The reading has counted them all, and the workbook lists them. A few rows are worth naming here.
    few = [why for why, rows in account.skipped.items() if len(rows) <= _ROWS and why != "planned_work"]
    skipped = [line for line in account.skipped_rows() if line.facts["why"].key in few]
    yield from _at_most(_NOTES, [*notes, *account.notes, *plan.notes])
    yield from _at_most(_LISTED // 2, [*skipped])


def _at_most(most: int, lines: list[Message | str]) -> list[Message | str]:
    return lines if len(lines) <= most else [*lines[:most], Message("brief_more", count=len(lines) - most)]


def _components(plan: Plan) -> Iterator[Message | str]:
    for component in plan.by_importance():
        yield f"  {plan.name_of(component.part.family, component.part.name)}: {say_all(plan.advice(component))}"


def _groups(plan: Plan) -> Iterator[Message | str]:
    for f in plan.worst_first():
        advice = plan.advice(f)
        if plan.components:
            if alerts := asset_alerts(f, advice):
                yield f"  {plan.described(f.group.name)}: {say_all(alerts)}"
            continue
        said = [
            Message("brief_counts", group=plan.described(f.group.name), failures=f.failures, suspensions=f.suspensions)
        ]
        if f.model.beta is not None:
            said.append(Message("brief_fit", beta=f.model.beta, alpha=f.model.alpha))
        yield "  " + say_all([*said, *advice, *(f.notes if len(plan.findings) == 1 else ())])
