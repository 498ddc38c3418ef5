"""The first page of a log's report: what to change, what is overdue, and the spares to hold."""

from __future__ import annotations

from collections.abc import Iterator

from rmes_xl.books.engine.model import Sheet, text
from rmes_xl.books.report.tables import WORDS, Field, Pages, component_namer, link_details, spanning_table, warnings
from rmes_xl.books.sheets.prose import heading, paragraph, section
from rmes_xl.errors import Message
from rmes_xl.language import say, say_all
from rmes_xl.planning import indicators
from rmes_xl.planning.components import Component, total_saving
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.plan import Plan
from rmes_xl.planning.tables import due_date
from rmes_xl.planning.wording import asset_alerts, cautions, changes_practice, rounded
from rmes_xl.records.orders import to_datetime

_CHANGES, _DUE, _SPARES, _ASSETS, _NAMED = 8, 6, 12, 5, 6  # rows of each table, and assets named in a cell
# Notes that change how far the plan can be trusted.
_CAVEATS = (
    "one_machine",
    "same_day_added",
    "modes_as_components",
    "assets_as_components",
    "no_components",
    "silent_assets",
    "costs_unused",
)


def first_page(sheet: Sheet, plan: Plan, pages: Pages) -> None:
    orders = plan.data.orders
    assert orders is not None
    sheet.widths, sheet.portrait, sheet.one_page = [9.0] * 12, True, True
    first, last = orders.first_moment, max(asset.until for asset in orders.assets)
    period = {name: f"{to_datetime(moment):%Y-%m-%d}" for name, moment in (("first", first), ("last", last))}
    heading(sheet, text("plan_title"), text("plan_subtitle", source=plan.data.source, **period))
    row = _headlines(sheet, warnings(sheet, 2, plan) + 1, plan)
    row = paragraph(sheet, row, say(plan.data.reading.rows_line()), "note")
    ranked = plan.by_importance()
    if ranked:
        row = _changes(sheet, row, plan, ranked, pages)
        row = _overdue(sheet, row, plan, ranked)
        row = _spares(sheet, row, plan, ranked)
    row = _assets(sheet, row, plan, pages) + 1
    for caveat in _caveats(plan):
        row = paragraph(sheet, row, caveat, "note")


def _headlines(sheet: Sheet, row: int, plan: Plan) -> int:
    plant, horizon = indicators.total("", plan.assets), plan.horizon or 0.0
    saved = total_saving(plan.components, horizon)
    figures = [
        (text("tile_assets"), len(plan.assets), "whole"),
        (text("failures"), plant.failures, "whole"),
        (text("col_availability"), plant.availability, "percent1"),
        (text("tile_saving", horizon=horizon), rounded(saved) or None, "whole"),
        (text("col_downtime"), plant.downtime, "whole"),
        (text("tile_failure_cost"), plant.cost, "whole"),
        (text("col_mtbf", unit="h"), plant.mtbf, "whole"),
    ]
    known = [figure for figure in figures if figure[1] is not None][:4]
    span = 1, len(sheet.widths) // len(known)
    for k, (label, value, style) in enumerate(known):
        sheet.put(row, k * span[1], value, f"tile big {style}", span)
        sheet.put(row + 1, k * span[1], label, "tile muted", span)
    sheet.heights[row], sheet.heights[row + 1] = 30, 20
    return row + 2


def _rest(sheet: Sheet, row: int, count: int, key: str) -> int:
    return paragraph(sheet, row, text("more_on_sheet", count=count, sheet=text(key))) if count > 0 else row


def _changes(sheet: Sheet, row: int, plan: Plan, ranked: list[Component], pages: Pages) -> int:
    row, horizon = section(sheet, row, text("what_to_change")), plan.horizon or 0.0
    changes = [component for component in ranked if changes_practice(component)]
    if not changes:
        return paragraph(sheet, row, text("nothing_to_change"), "prose")

    def advice(component: Component) -> str:
        return say_all([*plan.advice(component), *cautions(component)])

    def saved(component: Component) -> float | None:
        money = component.money_saved(horizon)
        return rounded(money) if money and money > 0 else None

    last: Field[Component] = Field(text("failures"), 2, "value whole", lambda c: int(c.part.event_failed.sum()))
    if any(component.part.cost_of_failures for component in changes):
        last = Field(text("tile_failure_cost"), 2, "value whole", lambda c: c.part.cost_of_failures)
    if any(map(saved, changes)):
        last = Field(text("tile_saving", horizon=horizon), 2, "value whole strong", saved)
    fields = [
        Field(text("col_component"), 3, WORDS, component_namer(plan)),
        Field(text("col_to_do"), 7, WORDS, advice),
        last,
    ]
    end = spanning_table(sheet, row, fields, changes[:_CHANGES])
    link_details(sheet, row, 0, changes[:_CHANGES], pages)
    return _rest(sheet, end, len(changes) - _CHANGES, "sheet_components")


def _overdue(sheet: Sheet, row: int, plan: Plan, ranked: list[Component]) -> int:
    scheduled = sorted((c for c in ranked if c.scheduled), key=lambda c: not c.due[0].overdue)
    if not scheduled:
        return row

    def overdue(component: Component) -> str | None:
        names = [due.asset for due in component.due if due.overdue]
        if len(names) > _NAMED:
            return text("and_more", names=names[:_NAMED], count=len(names) - _NAMED)
        return ", ".join(names) or None

    def coming(component: Component) -> str | None:
        due = next((due for due in component.due if not due.overdue), None)
        return due and f"{due_date(due):%Y-%m-%d}  {due.asset}"

    fields: list[Field[Component]] = [
        Field(text("col_component"), 3, WORDS, component_namer(plan)),
        Field(text("col_overdue"), 6, WORDS, overdue),
        Field(text("col_next"), 3, WORDS, coming),
    ]
    end = spanning_table(sheet, section(sheet, row, text("what_is_due")), fields, scheduled[:_DUE])
    return _rest(sheet, end, len(scheduled) - _DUE, "sheet_due")


def _spares(sheet: Sheet, row: int, plan: Plan, ranked: list[Component]) -> int:
    needed = sorted((c for c in ranked if c.spares), key=lambda c: -(c.spares or 0))
    if not needed:
        return row
    fields: list[Field[Component]] = [
        Field(text("col_component"), 4, WORDS, component_namer(plan)),
        Field(text("col_spares"), 2, "value whole strong spaced", lambda c: c.spares),
    ]
    top, shown = section(sheet, row, text("spares_to_hold", horizon=plan.horizon or 0.0)), needed[:_SPARES]
    half = (len(shown) + 1) // 2
    end = spanning_table(sheet, top, fields, shown[:half])
    if shown[half:]:
        spanning_table(sheet, top, fields, shown[half:], left=6)
    end = paragraph(sheet, end, text("spares_explained"))
    return _rest(sheet, end, len(needed) - _SPARES, "sheet_components")


def _assets(sheet: Sheet, row: int, plan: Plan, pages: Pages) -> int:
    """With components, only the assets that stand out; without, the worst ones."""
    listed = [f for f in plan.worst_first() if f.events and (not plan.components or asset_alerts(f, plan.advice(f)))]
    if not listed:
        return row
    most = _ASSETS if plan.components else 3 * _ASSETS

    def advice(finding: Finding) -> str:
        said = plan.advice(finding)
        alerts = asset_alerts(finding, said)
        return say_all(alerts if plan.components else dict.fromkeys([*said, *alerts]))

    fields: list[Field[Finding]] = [
        Field(text("col_asset"), 4, WORDS, lambda f: plan.described(f.group.name)),
        Field(text("col_to_do"), 7, WORDS, advice),
        Field(text("failures"), 1, "value whole", lambda f: f.events),
    ]
    top = section(sheet, row, text("assets_to_look_at"))
    end = spanning_table(sheet, top, fields, listed[:most])
    link_details(sheet, top, 0, listed[:most], pages)
    return _rest(sheet, end, len(listed) - most, "sheet_assets")


def _caveats(plan: Plan) -> Iterator[str]:
    yield from (say(note) for note in (*plan.data.account.notes, *plan.notes) if note.key in _CAVEATS)
    keys = {note.key for component in plan.components for note in component.notes}
    unnamed = [note for note in plan.notes if note.key == "failures_without_component"]
    if unnamed and unnamed[0].facts["count"] > 0.1 * sum(asset.failures for asset in plan.assets):
        yield say(unnamed[0])
    if doubtful := sum(component.part.doubtful for component in plan.components):
        yield say(Message("doubtful_in_all", count=doubtful))
    if keys & {"no_costs", "no_planned_cost", "costs_upside_down"}:
        yield text("some_without_costs", percent=100 * plan.options.reliability)
    if "costs_from_orders" in keys:
        yield text("some_costs_from_orders")
