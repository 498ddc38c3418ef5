"""The plan of a pasted log, with what its sheet says above it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rmes_xl.errors import Message
from rmes_xl.planning.components import Component, by_importance, plan_components
from rmes_xl.planning.forecasts.support import why_no_forecast
from rmes_xl.planning.options import PlanOptions
from rmes_xl.planning.plan import plan_notes
from rmes_xl.reading.dataset import Dataset
from rmes_xl.records.costs import Costs
from rmes_xl.records.orders import day_text
from rmes_xl.udfs.log_sheet.entries import PartName


class Planned(NamedTuple):
    ranked: list[Component]
    said: list[Message]
    warnings: list[Message]
    period: Message
    notes: list[Message]


def planned(data: Dataset, rows: int, costs: Mapping[PartName, Costs], horizon: float) -> Planned:
    """`rows` is the count of those pasted, and `horizon` is in the unit of the ages."""
    orders, options = data.orders, PlanOptions(cost_table=costs)
    assert orders is not None
    ranked = by_importance(plan_components(orders, options, horizon), horizon)
    notes = [note for note in plan_notes(orders, options, ranked) if note.key != "costs_unused"]

    failures, last = int(orders.failed.sum()), max(asset.until for asset in orders.assets)
    said = [
        Message("sheet_read", rows=rows, failures=failures, first=day_text(orders.first_moment), last=day_text(last))
    ]
    if (stoppages := sum(group.events or 0 for group in data.groups)) < failures:
        said.append(Message("sheet_stoppages", count=stoppages))
    warnings = [no_forecast] if (no_forecast := why_no_forecast(orders, horizon)) else []
    warnings += _caveats(ranked, [*data.account.notes, *notes])
    clock = Message("clock_share", percent=100 * orders.usage) if orders.clock.kind == "running" else orders.clock.name
    period = Message("sheet_period", horizon=horizon, clock=clock, unit=orders.clock.unit_name)
    return Planned(ranked, said, warnings, period, notes)


def _caveats(ranked: Sequence[Component], notes: Sequence[Message]) -> list[Message]:
    said = [note for note in notes if note.key in ("no_components", "parts_from_text", "read_meter")]
    keys = {note.key for component in ranked for note in component.notes}
    if doubtful := sum(component.part.doubtful for component in ranked):
        said.append(Message("doubtful_in_all", count=doubtful))
    if keys & {"no_costs", "no_planned_cost", "costs_upside_down"}:
        said.append(Message("sheet_without_costs", percent=100 * PlanOptions.reliability))
    if "costs_from_orders" in keys:
        said.append(Message("sheet_costs_from_orders"))
    return said
