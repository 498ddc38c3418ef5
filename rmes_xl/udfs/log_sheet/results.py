"""The plan and the indicators of a pasted log, in words and ready to chart."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rmes_xl.errors import Message
from rmes_xl.language import say, say_all, words
from rmes_xl.planning import indicators, tables
from rmes_xl.planning.components import Component, total_saving
from rmes_xl.planning.indicators import Indicator
from rmes_xl.planning.losses import Jackknife, class_key, jackknife_of, main_measure, pareto_of, worst_first
from rmes_xl.planning.options import PlanOptions
from rmes_xl.planning.wording import cautions, component_advice, rounded
from rmes_xl.reading.dataset import Dataset
from rmes_xl.udfs.log_sheet.board import ROWS, Row, pieces
from rmes_xl.udfs.log_sheet.entries import PartName
from rmes_xl.udfs.log_sheet.setup import part_name


def part_rows(parts: Sequence[PartName], planned: Sequence[Component]) -> list[Row]:
    """Each component in the order of the costs, with the costs in use and what comes of them."""
    by_name = {(component.part.family, component.part.name): component for component in planned}
    rows: list[Row] = []
    for part in parts:
        if (component := by_name.get(part)) is None:
            rows.append([part_name(part), None, None, say(Message("action_more_data"))])
            continue
        costs, policy = component.costs, component.policy
        action = say(Message(f"action_{policy.action}"))
        rows.append([part_name(part), costs and costs.planned, costs and costs.failure, action, policy.replace_at])
    return rows


def plan_tables(ranked: Sequence[Component], horizon: float) -> dict[str, list[Row]]:
    """`outlook` is the count of parts overdue, and the saving."""
    due = tables.soonest_first(ranked)
    overdue, saved = sum(one.overdue for _, one in due), rounded(total_saving(ranked, horizon))
    late = words("books", "overdue")
    return {
        "outlook": [[overdue, saved or None]],
        "plan": [_plan_row(component, horizon) for component in ranked],
        "due": [
            [_name(c), tables.placed(one.asset, one), one.age, tables.due_serial(one), late if one.overdue else None]
            for c, one in due
        ],
    }


def indicator_tables(data: Dataset) -> tuple[dict[str, list[Row]], dict[str, Jackknife]]:
    """The tables, and the jack-knife diagrams of `parts` and of `assets`."""
    assert data.orders is not None
    assets = indicators.by_asset(data.orders, data.groups)
    parts = indicators.by_component(data.orders)
    parts = [replace(part, name=part_name((part.family, tables.mode_name(part.name)))) for part in parts]
    plant, measure = indicators.total("", assets), main_measure(assets)
    label = words("books", "col_downtime" if measure == "downtime" else "failures")
    found: dict[str, list[Row]] = {
        "totals": [[len(assets), plant.failures, plant.availability, label]],
        "families": [_indicator_row(item) for item in worst_first(indicators.by_family(assets))],
        "assets": [_indicator_row(item) for item in worst_first(assets)],
        "months": [_indicator_row(item) for item in indicators.by_month(data.orders)[::-1]],
        "pareto_parts": [list(bar) for bar in pareto_of(parts, measure)],
        "pareto_assets": [list(bar) for bar in pareto_of(assets, measure)],
    }
    return found, {"parts": jackknife_of(parts), "assets": jackknife_of(assets)}


def overflow(found: Mapping[str, Sequence[Row]]) -> list[Message]:
    """Which tables are longer than their sheets. A Pareto chart's title says so itself."""
    return [
        Message("sheet_first_of", table=Message(f"sheet_table_{part}"), shown=ROWS[part], count=len(rows))
        for part, rows in found.items()
        if part in ROWS and len(rows) > ROWS[part] and not part.startswith("pareto")
    ]


def _name(component: Component) -> str:
    return part_name((component.part.family, component.part.name))


def _plan_row(component: Component, horizon: float) -> Row:
    advice = say_all([*component_advice(component, PlanOptions.reliability), *cautions(component)])
    beta = component.evidence.fit.beta if component.evidence else None
    saved = component.money_saved(horizon) or 0.0
    figures = component.failures, beta, component.policy.replace_at, rounded(saved) if saved > 0 else None
    return [_name(component), *figures, component.spares, component.policy.action, *pieces(advice, 3)]


def _indicator_row(item: Indicator) -> Row:
    return [tables.family_name(item.name), item.failures, item.downtime, item.mtbf, item.mttr, item.availability]


def point_rows(diagram: Jackknife) -> list[Row]:
    rows: list[Row] = []
    for number, item in enumerate(diagram.points, 1):
        key = class_key(item)
        rows.append([number, item.name, item.failures, item.mttr, key and words("books", key)])
    return rows
