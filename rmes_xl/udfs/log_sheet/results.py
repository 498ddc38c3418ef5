"""The parts of LOG_SHEET that hold the plan and the indicators, in words and ready to chart."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from rmes_xl.errors import Message
from rmes_xl.language import say, say_all, words
from rmes_xl.planning import indicators, tables
from rmes_xl.planning.components import Component
from rmes_xl.planning.indicators import Indicator
from rmes_xl.planning.options import PlanOptions
from rmes_xl.planning.wording import component_advice, rounded
from rmes_xl.reading.dataset import Dataset
from rmes_xl.udfs.log_sheet.board import GAP, ROWS, Row, pieces
from rmes_xl.udfs.log_sheet.entries import PartName
from rmes_xl.udfs.log_sheet.setup import part_name

# The notes that change what to do. That costs are missing is said once, and not of each component.
_SAID = ("beyond_every_life", "bad_actor", "lives_shorten")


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
    saved = sum(max(component.money_saved(horizon) or 0.0, 0.0) for component in ranked)
    timed = bool(plant.downtime)
    measure = words("books", "col_downtime" if timed else "failures")
    overdue = sum(one.overdue for _, one in due)
    found: dict[str, list[Row]] = {
        "totals": [[len(assets), plant.failures, plant.availability, overdue, rounded(saved) or None, measure]],
        "plan": [_plan_row(component, horizon) for component in ranked],
        "due": [
            [_name(c), one.asset, one.age, tables.due_serial(one), words("books", "overdue") if one.overdue else None]
            for c, one in due[: ROWS["due"]]
        ],
        "families": [_indicator_row(item) for item in _worst_first(indicators.by_family(assets))],
        "assets": [_indicator_row(item) for item in _worst_first(assets)],
        "months": [_indicator_row(item) for item in indicators.by_month(data.orders)[::-1]],
        "pareto_parts": _pareto(parts, timed),
        "pareto_assets": _pareto(assets, timed),
        "jackknife_parts": _jackknife(parts),
        "jackknife_assets": _jackknife(assets),
        "limits": [*_limits(parts), *_limits(assets)],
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
    warnings = [note for note in component.notes if note.key in _SAID]
    advice = say_all([*component_advice(component, PlanOptions.reliability), *warnings[:2]])
    beta = component.evidence.fit.beta if component.evidence else None
    saved = component.money_saved(horizon) or 0.0
    figures = component.failures, beta, component.policy.replace_at, rounded(saved) if saved > 0 else None
    return [_name(component), *figures, component.spares, component.policy.action, *pieces(advice, 3)]


def _worst_first(items: Sequence[Indicator]) -> list[Indicator]:
    return sorted(items, key=lambda item: (item.downtime or 0.0, item.failures), reverse=True)


def _class(item: Indicator) -> str | None:
    return words("books", "class_" + item.jackknife.replace(", ", "_")) if item.jackknife else None


def _indicator_row(item: Indicator) -> Row:
    return [tables.family_name(item.name), item.failures, item.downtime, item.mtbf, item.mttr, item.availability]


def _pareto(items: Sequence[Indicator], timed: bool) -> list[Row]:
    bars = [(item.name, (item.downtime or 0.0) if timed else item.failures) for item in _worst_first(items)]
    bars = [(name if len(name) < 25 else name[:23] + "…", size) for name, size in bars if size]
    whole, reached = sum(size for _, size in bars), accumulate(size for _, size in bars)
    rows: list[Row] = [[name, size, so_far / whole] for (name, size), so_far in zip(bars, reached)]
    return rows + [["", GAP, GAP]] * (ROWS["pareto_parts"] - len(rows))


def _jackknife(items: Sequence[Indicator]) -> list[Row]:
    ranked = [item for item in _worst_first(items) if item.mttr]
    return [[number, item.name, item.failures, item.mttr, _class(item)] for number, item in enumerate(ranked, 1)]


def _limits(items: Sequence[Indicator]) -> list[Row]:
    """The two ends of the upright limit, and beside them those of the level one."""
    points = [(item.failures, item.mttr) for item in items if item.mttr]
    if not points:
        return [[], []]
    count, mttr = indicators.jackknife_limits(items)
    across, up = zip(*points)
    return [[count, min(up) / 1.3, max(min(across) / 1.3, 1), mttr], [count, max(up) * 1.3, max(across) * 1.3, mttr]]
