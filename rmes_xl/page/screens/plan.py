"""The plan: the workbook's own first page, its Pareto charts, and a Weibull plot of each part that wears."""

from __future__ import annotations

from collections.abc import Iterator

from rmes_xl.books.engine.model import Book
from rmes_xl.books.report.first_page import first_page
from rmes_xl.books.report.groups import groups_sheet
from rmes_xl.books.report.losses import losses_sheet
from rmes_xl.language import say_all
from rmes_xl.life.curves import Weibull
from rmes_xl.life.data import LifeData
from rmes_xl.page.screens.charts import Paper, pareto, weibull_plot
from rmes_xl.page.screens.markup import Node, button, card, said, show_all, tag, text
from rmes_xl.page.screens.sheets import drawn
from rmes_xl.page.work.state import State
from rmes_xl.planning.components import Component
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.plan import Plan
from rmes_xl.planning.policy import shown_by

_PLOTS = 12  # until the user asks for all


def plan_step(state: State, plan: Plan) -> list[Node]:
    book = Book(text("plan_of", source=plan.data.source), numbered_feeds=True)
    first = charted = book.add("first")
    if plan.data.orders is None:
        groups_sheet(book, first, plan, {})
    else:
        first_page(first, plan, {})
        losses_sheet(book, charted := book.add("losses"), plan)
    bars = [pareto(book, chart) for chart, _ in charted.charts if chart.kind == "column"]
    return [
        _downloads(),
        tag("article.card.sheet", *drawn(first)),
        card(text("pareto_title"), tag("p.muted", text("pareto_help")), tag("div.charts", *bars)) if bars else None,
        _plots(state, plan),
    ]


def _downloads() -> Node:
    return tag(
        "section.card.row",
        button(text("download_values"), "download", ".xlsx", "primary"),
        button(text("download_formulas"), "download", ".xlsm"),
        tag("p.muted", text("download_help")),
        data_busy=text("busy_workbook"),
    )


def _plots(state: State, plan: Plan) -> Node:
    papers = list(_papers(plan))
    listed = papers if "plots" in state.in_full else papers[:_PLOTS]
    figures = [
        tag("div", weibull_plot(paper, str(plan.data.clock_name)), tag("p", said(say_all(plan.advice(subject)))))
        for subject, paper in listed
    ]
    return card(
        text("weibull_title"),
        tag("p.muted", text("weibull_help" if papers else "nothing_wears")),
        tag("div.charts", *figures),
        show_all("plots", len(listed), len(papers)),
    )


def _papers(plan: Plan) -> Iterator[tuple[Component | Finding, Paper]]:
    subjects: list[Component | Finding] = [*plan.by_importance()] if plan.components else [*plan.worst_first()]
    for subject in subjects:
        if isinstance(subject, Component):
            name = plan.name_of(subject.part.family, subject.part.name)
        else:
            name = plan.described(subject.group.name)
        if mode := subject.wearing:
            assert isinstance(mode.fit.data, LifeData)
            yield subject, Paper(f"{name}: {mode.name}", mode.fit.data, Weibull(mode.beta, mode.fit.alpha))
        elif paper := _of_part(name, subject) if isinstance(subject, Component) else _of_group(name, subject, plan):
            yield subject, paper


def _of_part(name: str, component: Component) -> Paper | None:
    evidence, policy = component.evidence, component.policy
    if evidence is None or component.part.kind == "cause" or shown_by(evidence.fit) != "wear-out":
        return None
    age = policy.replace_at if policy.action == "replace" else None
    return Paper(name, evidence.data, Weibull(evidence.fit.beta, evidence.fit.alpha), age)


def _of_group(name: str, finding: Finding, plan: Plan) -> Paper | None:
    """A list of lives is plotted whatever its shape. Inspections give no points."""
    model, group = finding.model, finding.group
    if model.name != "weibull" or model.beta is None or model.alpha is None or group.upper is not None:
        return None
    if plan.data.layout == "events" and model.phase != "wear-out":
        return None
    data = LifeData.of(group.times, group.failed & (group.times > 0), group.counts, group.entry)
    return Paper(name, data, Weibull(model.beta, model.alpha), finding.verdict.replace_at)
