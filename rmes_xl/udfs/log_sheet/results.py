"""The parts of LOG_SHEET that hold the plan and the indicators, in words and ready to chart."""

from __future__ import annotations

from collections.abc import Sequence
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
from rmes_xl.udfs.log_sheet.board import GAP, ROWS, Row, pieces
from rmes_xl.udfs.log_sheet.entries import PartName
from rmes_xl.udfs.log_sheet.setup import part_name

_MARGIN = 1.3  # by which a limit's line reaches past the points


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


def results(data: Dataset, ranked: Sequence[Component], horizon: float) -> dict[str, list[Row]]:
    assert data.orders is not None
    assets = indicators.by_asset(data.orders, data.groups)
    parts = indicators.by_component(data.orders)
    parts = [replace(part, name=part_name((part.family, tables.mode_name(part.name)))) for part in parts]
    plant, due = indicators.total("", assets), tables.soonest_first(ranked)
    saved = total_saving(ranked, horizon)
    measure, of_parts, of_assets = main_measure(assets), jackknife_of(parts), jackknife_of(assets)
    label = words("books", "col_downtime" if measure == "downtime" else "failures")
    overdue = sum(one.overdue for _, one in due)
    found: dict[str, list[Row]] = {
        "totals": [[len(assets), plant.failures, plant.availability, overdue, rounded(saved) or None, label]],
        "plan": [_plan_row(component, horizon) for component in ranked],
        "due": [
            [
                _name(c),
                tables.placed(one.asset, one),
                one.age,
                tables.due_serial(one),
                words("books", "overdue") if one.overdue else None,
            ]
            for c, one in due[: ROWS["due"]]
        ],
        "families": [_indicator_row(item) for item in worst_first(indicators.by_family(assets))],
        "assets": [_indicator_row(item) for item in worst_first(assets)],
        "months": [_indicator_row(item) for item in indicators.by_month(data.orders)[::-1]],
        "pareto_parts": _pareto(parts, measure),
        "pareto_assets": _pareto(assets, measure),
        "jackknife_parts": _points(of_parts),
        "jackknife_assets": _points(of_assets),
        "limits": [*_limits(of_parts), *_limits(of_assets)],
    }
    sizes = {part: len(rows) for part, rows in found.items()} | {"due": len(due)}
    cut = [
        Message("sheet_first_of", table=Message(f"sheet_table_{part}"), shown=ROWS[part], count=size)
        for part, size in sizes.items()
        if size > ROWS[part] and not part.startswith("pareto")  # whose titles say so
    ]
    return found | {"overflow": [pieces(say_all(cut))]}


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


def _pareto(items: Sequence[Indicator], measure: str) -> list[Row]:
    rows: list[Row] = [list(bar) for bar in pareto_of(items, measure)]
    return rows + [["", GAP, GAP]] * (ROWS["pareto_parts"] - len(rows))


def _points(diagram: Jackknife) -> list[Row]:
    rows: list[Row] = []
    for number, item in enumerate(diagram.points, 1):
        key = class_key(item)
        rows.append([number, item.name, item.failures, item.mttr, key and words("books", key)])
    return rows


def _limits(diagram: Jackknife) -> list[Row]:
    """The two ends of the upright limit, and beside them those of the level one."""
    if not diagram.points:
        return [[], []]
    across, up = [item.failures for item in diagram.points], [item.mttr or 0.0 for item in diagram.points]
    return [
        [diagram.failures, min(up) / _MARGIN, max(min(across) / _MARGIN, 1), diagram.mttr],
        [diagram.failures, max(up) * _MARGIN, max(across) * _MARGIN, diagram.mttr],
    ]
