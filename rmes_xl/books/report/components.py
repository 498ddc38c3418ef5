"""Every component's plan, and every installed part's date."""

from __future__ import annotations

from rmes_xl.books.engine.model import Sheet, text
from rmes_xl.books.report.tables import WORDS, Field, Pages, component_namer, link_details, table, unit
from rmes_xl.books.sheets.prose import heading
from rmes_xl.errors import Message
from rmes_xl.language import say, say_all
from rmes_xl.planning.components import Component, Due
from rmes_xl.planning.plan import Plan
from rmes_xl.planning.tables import due_serial, placed, soonest_first

_PRINTED_COMPONENTS, _PRINTED_DATES = 20, 90


def _limit_printing(sheet: Sheet, rows: int, most: int) -> str:
    """A long table is for the screen. Returns the sentence that says so."""
    sheet.frozen_rows = 4
    if rows <= most:
        return ""
    sheet.printed_rows = 4 + most
    return " " + text("only_first_print", count=most)


def components_sheet(sheet: Sheet, plan: Plan, pages: Pages) -> None:
    def fitted(component: Component, name: str) -> float | None:
        evidence = component.evidence if component.policy.action != "more_data" else None
        return None if evidence is None else getattr(evidence.fit, name)

    def beta_range(component: Component) -> str | None:
        if not component.evidence or component.policy.action == "more_data":
            return None
        lower, upper = (round(bound, 1) for bound in component.evidence.beta_bounds())
        return text("from_to", lower=lower, upper=upper)

    fields: list[Field[Component]] = [
        Field(text("col_component"), 26, WORDS, component_namer(plan)),
        Field(text("col_action"), 15, WORDS + " strong", lambda c: say(Message(f"action_{c.policy.action}"))),
        Field(text("col_work_to", unit=unit(plan)), 13, "value time strong", lambda c: c.policy.replace_at),
        Field(text("col_present", unit=unit(plan)), 10, "value time", lambda c: c.present),
        Field(text("col_saving"), 8.5, "value percent", lambda c: c.saving.share if c.saving else None),
        Field(text("col_lives_failed"), 9.5, "value whole", lambda c: c.failures),
        Field(text("col_lives_suspended"), 12.5, "value whole", lambda c: c.suspensions),
        Field(text("beta_short"), 6, "value d2", lambda c: fitted(c, "beta")),
        Field(text("col_beta_range"), 10, "value", beta_range),
        Field(text("col_alpha", unit=unit(plan)), 9, "value time", lambda c: fitted(c, "alpha")),
        Field(text("col_expected_short"), 10.5, "value d1", lambda c: c.demand.failures if c.demand else None),
        Field(text("col_spares"), 10.5, "value whole", lambda c: c.spares),
        Field(text("col_advice"), 78, WORDS, lambda c: say_all([*plan.advice(c), *c.notes])),
    ]
    ranked = plan.by_importance()
    table(sheet, 3, fields, ranked)
    link_details(sheet, 3, 0, ranked, pages)
    explained = text("components_explained", horizon=plan.horizon or 0.0, unit=unit(plan))
    heading(sheet, text("sheet_components"), explained + _limit_printing(sheet, len(ranked), _PRINTED_COMPONENTS))
    sheet.filtered = sheet.ref(3, 0, len(ranked) + 1, len(sheet.widths))


def due_sheet(sheet: Sheet, plan: Plan) -> None:
    fields: list[Field[tuple[Component, Due]]] = [
        Field(text("col_due"), 12, "label day centre", lambda pair: due_serial(pair[1])),
        Field(text("col_state_due"), 11, "label warning indent", lambda pair: text("overdue") * pair[1].overdue),
        Field(text("col_asset"), 26, WORDS, lambda pair: plan.described(pair[1].asset)),
        Field(text("col_component"), 26, WORDS, lambda pair: placed(pair[0].part.name, pair[1])),
        Field(text("col_age_now", unit=unit(plan)), 12, "value whole", lambda pair: pair[1].age),
        Field(text("col_work_to", unit=unit(plan)), 16, "value whole", lambda pair: pair[0].policy.replace_at),
    ]
    every = soonest_first([component for component in plan.components if component.scheduled])
    table(sheet, 3, fields, every)
    sheet.portrait, sheet.filtered = True, sheet.ref(3, 0, len(every) + 1, len(sheet.widths))
    heading(sheet, text("due_title"), text("due_explained") + _limit_printing(sheet, len(every), _PRINTED_DATES))
