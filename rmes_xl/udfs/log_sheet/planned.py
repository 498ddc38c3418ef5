"""The plan of a pasted log, with what its sheet says above it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from rmes_xl.errors import Message
from rmes_xl.names import name_key
from rmes_xl.planning.components import Component, by_importance, plan_components
from rmes_xl.planning.forecasts.support import why_no_forecast
from rmes_xl.planning.lives import Part, find_parts
from rmes_xl.planning.options import PlanOptions
from rmes_xl.planning.plan import plan_notes
from rmes_xl.reading.dataset import Dataset
from rmes_xl.records.costs import Costs
from rmes_xl.records.orders import Orders, day_text
from rmes_xl.udfs.log_sheet.entries import PartName


class Planned(NamedTuple):
    ranked: list[Component]
    said: list[Message]
    warnings: list[Message]
    period: Message
    notes: list[Message]


class _Planner:
    """Plans again only the components whose costs have changed."""

    def __init__(self, orders: Orders, horizon: float) -> None:
        self._orders, self._horizon, self._parts = orders, horizon, find_parts(orders)
        self._last: dict[int, tuple[dict[PartName, Costs], Component]] = {}  # by the part's place

    def components(self, costs: Mapping[PartName, Costs]) -> list[Component]:
        for place, part in enumerate(self._parts):
            own = {key: value for key, value in costs.items() if _may_price(key, part)}
            if place not in self._last or self._last[place][0] != own:
                (component,) = plan_components(self._orders, PlanOptions(cost_table=own), self._horizon, [part])
                self._last[place] = own, component
        return [component for _, component in self._last.values()]


_planner = lru_cache(maxsize=2)(_Planner)


def _may_price(key: PartName, part: Part) -> bool:
    """A family or a component that is left blank stands for any."""
    return all(name_key(given) in ("", name_key(own)) for given, own in zip(key, (part.family, part.name)))


def planned(data: Dataset, rows: int, costs: Mapping[PartName, Costs], horizon: float) -> Planned:
    """`rows` is the count of those pasted, and `horizon` is in the unit of the ages."""
    orders, options = data.orders, PlanOptions(cost_table=costs)
    assert orders is not None
    ranked = by_importance(_planner(orders, horizon).components(costs), horizon)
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
