"""A row for each asset or group, and for each of its failure modes."""

from __future__ import annotations

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Book, Sheet, text
from rmes_xl.books.report.losses import jackknife_class
from rmes_xl.books.report.pareto import pareto
from rmes_xl.books.report.tables import WORDS, Field, Pages, link_details, name_header, table, unit
from rmes_xl.books.sheets.prose import heading, paragraph
from rmes_xl.errors import Message
from rmes_xl.language import say, say_all
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.losses import pareto_bars
from rmes_xl.planning.options import ENOUGH
from rmes_xl.planning.plan import Plan
from rmes_xl.planning.tables import mode_name
from rmes_xl.planning.wording import asset_alerts

_PRINTED = 100


def _phase(finding: Finding) -> str | None:
    if finding.model.name == "grp":
        return say(Message(f"trend_{finding.trend}"))
    if finding.model.phase == "random" and finding.failures < ENOUGH:
        return None  # unproven, which a table would show as a finding
    return finding.model.phase and say(Message(f"phase_{finding.model.phase}"))


def _fit_fields(plan: Plan) -> list[Field[Finding]]:
    to_target = text("col_to_target", percent=100 * plan.options.reliability, unit=unit(plan))
    return [
        Field(text("beta_short"), 7, "value d2", lambda f: f.model.beta),
        Field(text("col_alpha", unit=unit(plan)), 10, "value time", lambda f: f.model.alpha),
        Field(text("col_q"), 7, "value d2", lambda f: f.model.q),
        Field(text("col_phase"), 17, WORDS, _phase),
        Field(to_target, 14, "value time", lambda f: f.model.time_to_target),
    ]


def _fields(plan: Plan) -> list[Field[Finding]]:
    log, assets = plan.data.layout == "events", {asset.name: asset for asset in plan.assets}
    expected = text("col_expected", horizon=plan.horizon or 0.0, unit=unit(plan))

    def advice(finding: Finding) -> str:
        said = plan.advice(finding)
        forecast = [note for note in finding.notes if note.key == "replacements_not_counted"]
        return say_all(dict.fromkeys([*said, *asset_alerts(finding, said), *forecast]))

    fields: list[Field[Finding]] = [
        Field(name_header(plan), 24, WORDS, lambda f: plan.described(f.group.name)),
        Field(text("failures"), 8.5, "value whole", lambda f: f.events),
        Field(text("suspensions"), 13, "value whole", lambda f: None if log else f.suspensions),
        Field(text("col_mtbf", unit=unit(plan)), 10, "value time", lambda f: f.mtbf),
        Field(text("col_mttr"), 9, "value d1", lambda f: f.mttr),
        Field(text("col_downtime"), 10.5, "value whole", lambda f: f.group.downtime),
        Field(text("col_availability"), 14, "value percent1", lambda f: f.group.availability),
    ]
    if plan.ranked_by == "downtime" and assets:
        fields.append(Field(text("col_class"), 16, WORDS, lambda f: jackknife_class(assets[f.group.name])))
    if not plan.components:  # beside them, a fit of the whole asset would only mislead
        fields += _fit_fields(plan)
    fields.append(Field(expected, 17, "value d1", lambda f: f.verdict.expected_failures))
    fields.append(Field(text("col_expected_lower"), 10, "value whole", lambda f: f.verdict.expected_lower))
    fields.append(Field(text("col_expected_upper"), 10, "value whole", lambda f: f.verdict.expected_upper))
    if not plan.components:
        fields.append(Field(text("col_replace_at", unit=unit(plan)), 11, "value time", lambda f: f.verdict.replace_at))
    return [*fields, Field(text("col_advice"), 58, WORDS, advice)]


def groups_sheet(book: Book, sheet: Sheet, plan: Plan, pages: Pages) -> None:
    ranked, is_log = plan.worst_first(), plan.data.orders is not None
    if len(ranked) == 1:
        title, bars = text("col_mode"), [(mode_name(mode.mode), mode.failures) for mode in ranked[0].modes]
    else:
        title, bars = name_header(plan), [(f.group.name, f.events) for f in ranked if f.events]
    charted = len(bars) > 1 and not is_log  # a log has a sheet of them
    top = 20 if charted else 3
    table(sheet, top, _fields(plan), ranked)
    link_details(sheet, top, 0, ranked, pages)
    explained = [text(f"ranked_by_{plan.ranked_by}")] if len(ranked) > 1 else []
    explained.append(text("assets_explained" if plan.components else "summary_explained"))
    if plan.data.layout == "events" and not plan.components:
        explained.append(text("summary_of_log"))
    if len(ranked) > _PRINTED:
        explained.append(text("only_first_print", count=_PRINTED))
        sheet.printed_rows = top + 1 + _PRINTED
    heading(sheet, sheet.name if is_log else book.title, " ".join(explained))
    if plan.data.account.warnings and not is_log:  # this is its first page
        paragraph(sheet, 2, say_all(plan.data.account.warnings), "prose warning")
    sheet.portrait = bool(plan.components)
    if charted:
        chart = pareto(Feed(book, sheet), text("pareto_of", subject=title), text("failures"), pareto_bars(bars))
        sheet.charts.append((chart, sheet.ref(3, 0, 16, len(sheet.widths))))


def modes_sheet(sheet: Sheet, plan: Plan) -> None:
    fields: list[Field[Finding]] = [
        Field(name_header(plan), 24, WORDS, lambda f: f.group.name),
        Field(text("col_mode"), 22, WORDS, lambda f: mode_name(f.mode)),
        Field(text("failures"), 8.5, "value whole", lambda f: f.failures),
        Field(text("suspensions"), 13, "value whole", lambda f: f.suspensions),
        *_fit_fields(plan),
        Field(text("col_note"), 66, WORDS + " muted", lambda f: say_all(f.notes)),
    ]
    table(sheet, 3, fields, [mode for finding in plan.worst_first() for mode in finding.modes])
    heading(sheet, text("modes_title"), text("modes_explained"))
    sheet.frozen_rows = 4
