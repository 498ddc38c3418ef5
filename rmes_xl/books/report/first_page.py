"""The first page of a log's report: what this log supports, in the order in which a manager needs it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from rmes_xl.books.engine.model import Sheet, text
from rmes_xl.books.report.tables import WORDS, Field, Pages, component_namer, link_details, spanning_table, unit
from rmes_xl.books.sheets.prose import heading, paragraph, section
from rmes_xl.errors import Message
from rmes_xl.language import addressing, say
from rmes_xl.planning import indicators
from rmes_xl.planning.components import Component
from rmes_xl.planning.gaps import to_record, too_little_data, wear_by_chance, why_no_age
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.highlights import Highlight, costliest_assets, costliest_parts, loss_measure
from rmes_xl.planning.plan import Plan
from rmes_xl.planning.tables import due_date, placed
from rmes_xl.planning.wording import cautions, changes_interval, rounded
from rmes_xl.records.orders import day_text

_CHANGES, _PAYING, _DUE, _SPARES, _NAMED = 6, 8, 6, 8, 6  # rows of each table, and assets named in a cell
_BETWEEN_SENTENCES = re.compile(r"(?:(?<=[a-záéíóú]{4}\.)|(?<=[\d)%]\.)) (?=[A-ZÁÉÍÓÚ])")  # not inside "Emp. Sapal"
_LOSS_HEADERS = {"cost": "tile_failure_cost", "downtime": "col_downtime"}
# Notes that change how far the plan can be trusted.
_CAVEATS = (
    "one_machine",
    "same_day_added",
    "parts_from_text",
    "modes_as_components",
    "assets_as_components",
    "silent_assets",
    "two_periods",
    "later_that_day",
    "costs_unused",
)


def first_page(sheet: Sheet, plan: Plan, pages: Pages) -> None:
    with addressing("ribbon"):  # the wording for those who never see a command line
        _Page(sheet, plan, pages).write()


class _Page:
    """Written from the top down. `row` is the next free one."""

    def __init__(self, sheet: Sheet, plan: Plan, pages: Pages) -> None:
        self.sheet, self.plan, self.pages = sheet, plan, pages
        self.ranked = plan.by_importance()
        self.row = 2
        self._said: set[str] = set()

    def write(self) -> None:
        plan = self.plan
        self._heading()
        self._paragraphs(plan.warnings, "prose warning")
        self._headlines()
        self._paragraphs([plan.data.reading.rows_line()], "note")
        if changes := plan.changes:
            self._section("what_changed")
            self._paragraphs([*changes[:-2][: _CHANGES - 2], *changes[-2:]], "prose")
            self._rest(len(changes) - _CHANGES, "sheet_components")
        if any(component.part.kind != "cause" for component in self.ranked):
            self._replacements()
            self._overdue()
            self._spares()
        self._costliest("costliest_assets", "col_asset", costliest_assets(plan))
        self._paragraphs([plan.forecast_test] if plan.forecast_test else [], "prose muted")
        self._costliest("costliest_parts", "col_component", costliest_parts(plan))
        self._what_to_record()
        self.row += 1
        self._paragraphs(_caveats(plan), "note")

    def _once(self, messages: Iterable[Message | str]) -> str | None:
        """Without the sentences that the page has already said."""
        sentences = [sentence for message in messages for sentence in _BETWEEN_SENTENCES.split(str(message))]
        new = [sentence for sentence in dict.fromkeys(sentences) if sentence not in self._said]
        self._said.update(new)
        return " ".join(new) or None

    def _paragraphs(self, messages: Iterable[Message | str], style: str) -> None:
        for message in messages:
            if content := self._once([message]):
                self.row = paragraph(self.sheet, self.row, content, style)

    def _section(self, key: str, **facts: object) -> None:
        self.row = section(self.sheet, self.row, text(key, **facts))

    def _rest(self, count: int, key: str) -> None:
        if count > 0:
            self._paragraphs([text("more_on_sheet", count=count, sheet=text(key))], "prose muted")

    def _heading(self) -> None:
        sheet, data = self.sheet, self.plan.data
        assert data.orders is not None
        sheet.widths, sheet.portrait, sheet.one_page = [10.5] * 12, True, True
        first, last = day_text(data.orders.first_moment), day_text(max(asset.until for asset in data.orders.assets))
        subtitle = text("plan_subtitle", source=data.source, first=first, last=last, clock=say(data.clock_name))
        heading(sheet, text("plan_title"), subtitle)

    def _headlines(self) -> None:
        sheet, row, plant = self.sheet, self.row + 1, indicators.total("", self.plan.assets)
        saved = sum(component.saved_per_year for component in self.ranked)
        figures = [
            (text("tile_assets"), len(self.plan.assets), "whole"),
            (text("failures"), plant.failures, "whole"),
            (text("col_availability"), plant.availability, "percent1"),
            (text("saving_per_year"), rounded(saved) or None, "whole"),
            (text("col_downtime"), plant.downtime, "whole"),
            (text("tile_failure_cost"), plant.cost, "whole"),
            (text("col_mtbf", unit=unit(self.plan)), plant.mtbf, "whole"),
        ]
        known = [figure for figure in figures if figure[1] is not None][:4]
        span = 1, len(sheet.widths) // len(known)
        for k, (label, value, style) in enumerate(known):
            sheet.put(row, k * span[1], value, f"tile big {style}", span)
            sheet.put(row + 1, k * span[1], label, "tile muted", span)
        sheet.heights[row], sheet.heights[row + 1] = 30, 20
        self.row = row + 2

    def _replacements(self) -> None:
        self._section("replacements_that_pay")
        paying = sorted(filter(changes_interval, self.ranked), key=lambda component: -component.saved_per_year)
        if not paying:
            self._paragraphs([why_no_age(self.plan) or text("nothing_to_change")], "prose")
            return

        def advice(component: Component) -> str | None:
            return self._once([*self.plan.advice(component), *cautions(component)])

        last: Field[Component] = Field(text("failures"), 2, "value whole", lambda c: int(c.part.event_failed.sum()))
        if any(component.saved_per_year for component in paying):
            last = Field(text("saving_per_year"), 2, "value whole strong", lambda c: rounded(c.saved_per_year) or None)
        name = Field(text("col_component"), 3, WORDS, component_namer(self.plan))
        top, shown = self.row, paying[:_PAYING]
        self.row = spanning_table(self.sheet, top, [name, Field(text("col_to_do"), 7, WORDS, advice), last], shown)
        link_details(self.sheet, top, 0, shown, self.pages)
        self._paragraphs(filter(None, [wear_by_chance(self.plan)]), "note")
        self._rest(len(paying) - _PAYING, "sheet_components")

    def _overdue(self) -> None:
        scheduled = sorted((c for c in self.ranked if c.scheduled), key=lambda c: not c.due[0].overdue)
        if not scheduled:
            return
        self._section("what_is_due")
        fields: list[Field[Component]] = [
            Field(text("col_component"), 3, WORDS, component_namer(self.plan)),
            Field(text("col_overdue"), 6, WORDS, _overdue_assets),
            Field(text("col_next"), 3, WORDS, _next_due),
        ]
        self.row = spanning_table(self.sheet, self.row, fields, scheduled[:_DUE])
        self._rest(len(scheduled) - _DUE, "sheet_due")

    def _spares(self) -> None:
        needed = sorted(
            (c for c in self.ranked if c.spares and c.policy.action != "more_data"), key=lambda c: -(c.spares or 0)
        )
        if not needed:
            return
        self._section("spares_to_hold", horizon=self.plan.horizon or 0.0, unit=unit(self.plan))
        fields: list[Field[Component]] = [
            Field(text("col_component"), 4, WORDS, component_namer(self.plan)),
            Field(text("col_spares"), 2, "value whole strong spaced", lambda c: c.spares),
        ]
        top, shown = self.row, needed[:_SPARES]
        half = (len(shown) + 1) // 2
        self.row = spanning_table(self.sheet, top, fields, shown[:half])
        if shown[half:]:
            spanning_table(self.sheet, top, fields, shown[half:], left=6)
        self._paragraphs([text("spares_explained")], "prose muted")
        self._rest(len(needed) - _SPARES, "sheet_components")

    def _costliest(self, title: str, header: str, highlights: Sequence[Highlight]) -> None:
        if not highlights:
            return
        measure = loss_measure(self.plan.assets)
        self._section(title if measure != "failures" else f"{title}_by_count")
        amounts: list[Field[Highlight]] = [Field(text("failures"), 1, "value whole", lambda h: h.losses.failures)]
        if measure != "failures":
            amounts.append(Field(text(_LOSS_HEADERS[measure]), 2, "value whole", lambda h: getattr(h.losses, measure)))
        if any(map(_forecast, highlights)):
            ahead = text("col_failures_ahead", horizon=self.plan.horizon or 0.0, unit=unit(self.plan))
            amounts.append(Field(ahead, 2, "value wrap", _forecast))
        room = len(self.sheet.widths) - sum(field.width for field in amounts)
        for_names = 3 if room > 7 else 2
        fields: list[Field[Highlight]] = [
            Field(text(header), for_names, WORDS, lambda h: h.name),
            Field(text("col_stands_out"), room - for_names, WORDS, lambda h: self._once(h.said)),
        ]
        top = self.row
        self.row = spanning_table(self.sheet, top, [*fields, *amounts], highlights)
        link_details(self.sheet, top, 0, [highlight.subject for highlight in highlights], self.pages)

    def _what_to_record(self) -> None:
        lines = [f"• {say(message)}" for message in to_record(self.plan)]
        if thin := too_little_data(self.plan):
            lines.append(say(thin))
        if lines:
            self._section("what_to_record")
            self._paragraphs(lines, "prose")


def _forecast(highlight: Highlight) -> str | None:
    finding = highlight.subject
    if not isinstance(finding, Finding) or finding.group.silent or finding.verdict.expected_failures is None:
        return None
    verdict, mean = finding.verdict, float(f"{finding.verdict.expected_failures:.2g}")
    return text("mean_and_range", mean=mean, lower=verdict.expected_lower, upper=verdict.expected_upper)


def _overdue_assets(component: Component) -> str | None:
    names = [placed(due.asset, due) for due in component.due if due.overdue]
    if len(names) > _NAMED:
        return text("and_more", names=names[:_NAMED], count=len(names) - _NAMED)
    return ", ".join(names) or None


def _next_due(component: Component) -> str | None:
    due = next((due for due in component.due if not due.overdue), None)
    return due and f"{due_date(due):%Y-%m-%d}  {placed(due.asset, due)}"


def _caveats(plan: Plan) -> Iterator[Message | str]:
    yield from (note for note in (*plan.data.account.notes, *plan.notes) if note.key in _CAVEATS)
    keys = {note.key for component in plan.components for note in component.notes}
    if keys & {"no_costs", "no_planned_cost", "costs_upside_down"}:
        yield text("some_without_costs", percent=100 * plan.options.reliability)
    if "costs_from_orders" in keys:
        yield text("some_costs_from_orders")
