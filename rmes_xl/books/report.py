"""The report: a summary for the manager, detail sheets for the engineer, and how the file was read."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from rmes_xl import limits
from rmes_xl.books.layout import Feed
from rmes_xl.books.model import Book, Chart, Series, Sheet, text
from rmes_xl.books.sheets.frame import Caption
from rmes_xl.books.sheets.grouped import grouped_sheet
from rmes_xl.books.sheets.life import life_sheet
from rmes_xl.books.sheets.repairable import repairable_sheet
from rmes_xl.books.styles import BLUE, FROM_ZERO, PERCENT_AXIS, VERMILION, joined_points
from rmes_xl.errors import Message
from rmes_xl.language import say, say_all
from rmes_xl.plan.analysis import ENOUGH, RUNS
from rmes_xl.plan.findings import Finding, Plan
from rmes_xl.reading.cells.status import status_letters
from rmes_xl.repairable.history import History

_BARS = 15
_SPARE_ROWS = 200  # for the engineer to add to a detail sheet
_DETAIL_ROWS = {"life": 50_000, "events": 49_000, "intervals": 2000}

Field = tuple[str, float, str, Callable[[Finding], Any]]  # header, width, style, value


def report_book(plan: Plan, details: int, live: bool) -> Book:
    book, ranked = Book(text("report_title", source=plan.data.source)), plan.worst_first()
    summary = book.add(text("sheet_summary"))
    modes = book.add(text("sheet_modes")) if any(finding.modes for finding in ranked) else None
    last = [book.add(text(key)) for key in ("sheet_data", "sheet_reading")]
    most = _DETAIL_ROWS[plan.data.layout]
    chosen = [f for f in ranked if (f.model or len(ranked) == 1) and 0 < f.group.times.size <= most]
    chosen = [f for f in chosen if f.group.entry is None][:details]
    pages = {finding: _detail(book, plan, finding, live) for finding in chosen}
    book.sheets.sort(key=lambda sheet: sheet in last)
    _summary(book, summary, plan, ranked, pages)
    if modes:
        _modes(modes, plan, ranked)
    _data(last[0], plan)
    _reading(last[1], plan, ranked)
    return book


def _unit(plan: Plan) -> str:
    return say(plan.data.unit_name)


def _name_header(plan: Plan) -> str:
    return text("col_asset" if plan.data.layout == "events" else "col_group")


def _phase(finding: Finding) -> str | None:
    if finding.model == "grp":
        return say(Message(f"trend_{finding.trend}"))
    if finding.phase == "random" and finding.failures < ENOUGH:
        return None  # unproven, which a table would show as a finding
    return finding.phase and say(Message(f"phase_{finding.phase}"))


def _fit_fields(plan: Plan) -> list[Field]:
    to_target = text("col_to_target", percent=100 * plan.options.reliability, unit=_unit(plan))
    return [
        (text("beta_short"), 7, "value d2", lambda f: f.beta),
        (text("col_alpha", unit=_unit(plan)), 10, "value time", lambda f: f.alpha),
        (text("col_q"), 7, "value d2", lambda f: f.q),
        (text("col_phase"), 17, "label wrap indent", _phase),
        (to_target, 14, "value time", lambda f: f.time_to_target),
    ]


def _table(sheet: Sheet, top: int, fields: Sequence[Field], findings: Sequence[Finding]) -> None:
    """Columns with nothing to show are left out."""
    columns = [(field, [field[3](finding) for finding in findings]) for field in fields]
    columns = [(field, values) for field, values in columns if any(value is not None for value in values)]
    sheet.widths = [field[1] for field, _ in columns]
    for c, ((header, _, style, _), values) in enumerate(columns):
        sheet.put(top, c, header, "heading wrap " + ("right" if "value" in style else "indent"))
        sheet.put_column(top + 1, c, ("—" if value is None else value for value in values), style)
    for row in range(top, top + len(findings) + 1):
        sheet.fit_row(row)
    sheet.header_row = top


def _heading(sheet: Sheet, title: str, subtitle: str) -> None:
    across = 1, len(sheet.widths)
    sheet.put(0, 0, title, "title", across)
    sheet.put(1, 0, subtitle, "prose muted", across)
    sheet.heights[0] = 30
    sheet.fit_row(1)


def _summary(book: Book, sheet: Sheet, plan: Plan, ranked: list[Finding], pages: dict[Finding, str]) -> None:
    unit, log = _unit(plan), plan.data.layout == "events"
    expected = text("col_expected", horizon=plan.horizon or 0.0, unit=unit)
    fields: list[Field] = [
        (_name_header(plan), 24, "label wrap indent", lambda f: f.group.name),
        (text("failures"), 8.5, "value whole", lambda f: f.events),
        (text("suspensions"), 13, "value whole", lambda f: None if log else f.suspensions),
        (text("col_mtbf", unit=unit), 10, "value time", lambda f: f.mtbf),
        (text("col_downtime"), 10.5, "value whole", lambda f: f.group.downtime),
        (text("col_availability"), 14, "value percent1", lambda f: f.group.availability),
        *_fit_fields(plan),
        (expected, 17, "value d1", lambda f: f.expected_failures),
        (text("col_replace_at", unit=unit), 11, "value time", lambda f: f.replace_at),
        (text("col_advice"), 58, "label wrap indent", lambda f: say(f.advice)),
    ]
    bars = _bars(plan, ranked)
    top = 20 if len(bars) > 1 else 3
    _table(sheet, top, fields, ranked)
    for row, finding in enumerate(ranked, top + 1):
        if finding in pages:
            sheet.put(row, 0, finding.group.name, "link wrap indent")
            sheet.links[row, 0] = pages[finding]
    order = text(f"ranked_by_{plan.ranked_by}") + " " if len(ranked) > 1 else ""
    _heading(sheet, book.title, order + text("summary_explained") + (" " + text("summary_of_log") if log else ""))
    if len(bars) > 1:
        sheet.charts.append((_pareto(Feed(book, sheet), plan, bars), sheet.ref(3, 0, 16, len(sheet.widths))))


def _bars(plan: Plan, ranked: list[Finding]) -> list[tuple[str, float]]:
    """Groups by downtime or failures; for a single group, its failure modes."""
    if len(ranked) == 1:
        return [(str(mode.mode), mode.failures) for mode in ranked[0].modes]
    sizes = [(f.group.name, (f.group.downtime or 0.0) if plan.ranked_by == "downtime" else f.events) for f in ranked]
    return sorted((bar for bar in sizes if bar[1]), key=lambda bar: -bar[1])


def _pareto(feed: Feed, plan: Plan, bars: list[tuple[str, float]]) -> Chart:
    sizes = np.array([size for _, size in bars], dtype=float)
    names = feed.column(name if len(name) < 25 else name[:23] + "…" for name, _ in bars[:_BARS])
    by_downtime = plan.ranked_by == "downtime" and len(plan.findings) > 1
    measure = text("col_downtime" if by_downtime else "failures")
    heights = Series(measure, names, feed.column(sizes[:_BARS].tolist()), {"fill": {"color": BLUE}, "gap": 50})
    look = joined_points(VERMILION)
    shares = Series(text("cumulative_share"), names, feed.column((sizes.cumsum() / sizes.sum())[:_BARS].tolist()), look)
    second = Chart("", "", text("cumulative_share"), [shares], y_axis=PERCENT_AXIS, kind="line")
    title = text("pareto_top", shown=_BARS, count=len(bars)) if len(bars) > _BARS else text("pareto")
    x_title = text("col_mode") if len(plan.findings) == 1 else _name_header(plan)
    return Chart(title, x_title, measure, [heights], y_axis=FROM_ZERO, kind="column", second=second)


def _modes(sheet: Sheet, plan: Plan, ranked: list[Finding]) -> None:
    fields: list[Field] = [
        (_name_header(plan), 24, "label wrap indent", lambda f: f.group.name),
        (text("col_mode"), 22, "label wrap indent", lambda f: f.mode),
        (text("failures"), 8.5, "value whole", lambda f: f.failures),
        (text("suspensions"), 13, "value whole", lambda f: f.suspensions),
        *_fit_fields(plan),
        (text("col_note"), 66, "label wrap indent muted", lambda f: say_all(f.notes)),
    ]
    _table(sheet, 3, fields, [mode for finding in ranked for mode in finding.modes])
    _heading(sheet, text("modes_title"), text("modes_explained"))
    sheet.frozen_rows = 4


def _status(failed: Any) -> list[str]:
    return status_letters(failed).tolist()


def _uppers(upper: Any) -> list[float | None]:
    return [None if value == np.inf else value for value in upper.tolist()]


def _detail(book: Book, plan: Plan, finding: Finding, live: bool) -> str:
    group, options, first = finding.group, plan.options, len(book.sheets)
    subtitle = text("detail_live" if live else "detail_values")
    times = group.times
    if plan.data.layout == "events" and finding.model == "weibull":  # GRP_FIT applies this rule itself
        history, adjusted = History.of(times, group.failed).without_zero_gaps()
        times, subtitle = history.gaps, " ".join([subtitle, *map(say, adjusted)])
    caption = Caption(group.name, group.name[:70], subtitle, _unit(plan), times.size + _SPARE_ROWS)
    counts = [] if group.counts is None else group.counts.tolist()
    if group.upper is not None:
        grouped_sheet(book, caption, (times.tolist(), _uppers(group.upper), counts), options.reliability)
    elif finding.model == "grp":
        repairable_sheet(
            book, caption, (times.tolist(), _status(group.failed)), plan.horizon or 0.0, options.costs, RUNS
        )
    else:
        life_sheet(
            book,
            caption,
            (times.tolist(), _status(group.failed), counts),
            options.method or "rry",
            options.reliability,
            options.costs,
        )
    return book.sheets[first].name


def _data(sheet: Sheet, plan: Plan) -> None:
    """Every time that was analysed, ready for FLEET_FIT or a filter."""
    groups, unit = plan.data.groups, _unit(plan)
    rows = sum(group.times.size for group in groups)
    limits.at_most(rows + 1, limits.ROWS, "limit_rows")

    def joined(values: Callable[[Any], Iterable[Any]]) -> Iterable[Any]:
        return (value for group in groups for value in values(group))

    columns = [(_name_header(plan), 30, "", joined(lambda g: [g.name] * g.times.size))]
    if plan.data.layout == "intervals":
        columns.append((text("col_lower"), 14, "right", joined(lambda g: g.times.tolist())))
        columns.append((text("col_upper"), 14, "right", joined(lambda g: _uppers(g.upper))))
    else:
        columns.append((text("axis_time", unit=unit), 16, "right time", joined(lambda g: g.times.tolist())))
        columns.append((text("col_status"), 14, "centre", joined(lambda g: _status(g.failed))))
    if any(group.entry is not None for group in groups):
        columns.append((text("col_entry"), 16, "right time", joined(lambda g: g.entry.tolist())))
    if any(group.counts is not None for group in groups):
        columns.append((text("col_count"), 12, "right", joined(lambda g: g.counts.tolist())))
    if any(group.modes is not None for group in groups):
        columns.append(
            (
                text("col_mode"),
                32,
                "",
                joined(lambda g: [None] * g.times.size if g.modes is None else (m or None for m in g.modes)),
            )
        )
    for c, (header, _, style, values) in enumerate(columns):
        sheet.put(0, c, header, "heading")
        sheet.put_column(1, c, values, style)
    sheet.widths = [width for _, width, _, _ in columns]
    sheet.frozen_rows, sheet.header_row, sheet.portrait = 1, 0, True
    sheet.filtered = sheet.ref(0, 0, rows + 1, len(columns))


def _reading(sheet: Sheet, plan: Plan, ranked: list[Finding]) -> None:
    account = plan.data.account
    sheet.widths, sheet.portrait = [88], True
    _heading(sheet, text("sheet_reading"), text("reading_explained", source=plan.data.source))
    most = _DETAIL_ROWS[plan.data.layout]
    large = [Message("too_long_for_detail", rows=most)]
    entered = [Message("no_detail_with_entry")]
    notes = [
        (f.group.name, [*f.notes, *large * (f.group.times.size > most), *entered * (f.group.entry is not None)])
        for f in ranked
    ]
    sections = {
        "reading_facts": list(map(say, [*account.warnings, *plan.data.reading.lines(), *account.facts])),
        "reading_notes": list(map(say, account.notes)),
        "reading_skipped": list(map(say, account.skipped_rows())) or [text("none_skipped")],
        "reading_groups": [f"{name}: {say_all(messages)}" for name, messages in notes if messages],
    }
    row = 2
    for key, lines in sections.items():
        if lines:
            sheet.put(row + 1, 0, text(key), "heading")
            sheet.put_column(row + 2, 0, lines, "label wrap")
            for k in range(len(lines)):
                sheet.fit_row(row + 2 + k)
            row += len(lines) + 2
