"""Sheets of live formulas for the components, or the groups, that matter most."""

from __future__ import annotations

import numpy as np

from rmes_xl.books.engine.model import Book, Columns, text
from rmes_xl.books.report.tables import Pages, component_namer, unit
from rmes_xl.books.sheets.frame import Caption
from rmes_xl.books.sheets.grouped import grouped_sheet
from rmes_xl.books.sheets.life import life_sheet
from rmes_xl.books.sheets.repairable import repairable_sheet
from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.language import say, say_all
from rmes_xl.planning.components import Component
from rmes_xl.planning.groups import RUNS, Finding
from rmes_xl.planning.plan import Plan
from rmes_xl.reading.cells.status import status_letters
from rmes_xl.repairable.history import History

_SPARE_ROWS = 200  # for the engineer to add to a detail sheet
_MOST_ROWS = {"life": 50_000, "events": 49_000, "intervals": 2000}


def why_no_detail(plan: Plan, finding: Finding) -> Message | None:
    most = _MOST_ROWS[plan.data.layout]
    if finding.group.times.size > most:
        return Message("too_long_for_detail", rows=most)
    if finding.verdict.kinds or finding.wearing:  # its one Weibull would contradict the advice
        return Message("no_detail_for_two_kinds")
    return None if finding.group.entry is None else Message("no_detail_with_entry")


def detail_sheets(book: Book, plan: Plan, count: int, live: bool) -> Pages:
    """Components first. Beside them an asset gets one only for its trend."""
    chosen: list[Component | Finding] = [
        component
        for component in plan.by_importance()
        if component.policy.action != "more_data"
        and not component.wearing
        and component.part.kind != "cause"
        and not component.part.patched  # the sheet has no entry ages
        and component.part.lives.times.size <= _MOST_ROWS["life"]
    ]
    for finding in plan.worst_first():
        fitted = finding.model.name == "grp" if plan.components else finding.model.name or len(plan.findings) == 1
        if fitted and finding.group.times.size and not why_no_detail(plan, finding):
            chosen.append(finding)
    pages, how = {}, text("detail_live" if live else "detail_values")
    for subject in chosen[:count]:
        first = len(book.sheets)
        if isinstance(subject, Component):
            _of_component(book, plan, subject, how)
        else:
            _of_group(book, plan, subject, how)
        pages[subject] = book.sheets[first].name
    return pages


def open_ended(upper: Array) -> list[float | None]:
    return [None if value == np.inf else value for value in upper.tolist()]


def _of_component(book: Book, plan: Plan, component: Component, how: str) -> None:
    lives, name = component.part.lives.where(component.part.lives.times > 0), component_namer(plan)(component)
    caption = Caption(name, name[:70], how, unit(plan), lives.times.size + _SPARE_ROWS, say_all(plan.advice(component)))
    data: Columns = lives.times.tolist(), status_letters(lives.failed).tolist(), []
    costs = component.costs if component.policy.action == "replace" else None
    life_sheet(book, caption, data, plan.options.method or "mle", plan.options.reliability, costs)


def _of_group(book: Book, plan: Plan, finding: Finding, how: str) -> None:
    group, options, times = finding.group, plan.options, finding.group.times
    if plan.data.layout == "events" and finding.model.name == "weibull":  # GRP_FIT applies this rule itself
        history, adjusted = History.of(times, group.failed).without_zero_gaps()
        times, how = history.gaps, " ".join([how, *map(say, adjusted)])
    caption = Caption(
        group.name, group.name[:70], how, unit(plan), times.size + _SPARE_ROWS, say_all(plan.advice(finding))
    )
    counts, status = [] if group.counts is None else group.counts.tolist(), status_letters(group.failed).tolist()
    # An optimal age beside advice against it would be read as advice.
    costs = options.costs if finding.verdict.replace_at else None
    if group.upper is not None:
        grouped_sheet(book, caption, (times.tolist(), open_ended(group.upper), counts), options.reliability)
    elif finding.model.name == "grp":
        repairable_sheet(book, caption, (times.tolist(), status), plan.horizon or 0.0, costs, RUNS)
    else:
        life_sheet(book, caption, (times.tolist(), status, counts), options.method or "rry", options.reliability, costs)
