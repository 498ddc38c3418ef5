"""Planning a demonstration test: how many units, and for how long."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rmes_xl.books.engine.layout import call, reason_or, rounded, sentence
from rmes_xl.books.engine.model import Book, Chart, Formula, Ref, Series, quoted, text
from rmes_xl.books.engine.styles import BLUE, FROM_ZERO, GREEN, ORANGE, VERMILION, line, points
from rmes_xl.books.sheets.frame import Caption, Frame

_PLANS, _CURVE = 10, 29
_CURVES = ((BLUE, "solid"), (GREEN, "dash"), (ORANGE, "round_dot"))


@dataclass(frozen=True)
class _Goal:
    """The cells that say what is to be demonstrated."""

    reliability: Ref
    mission: Ref
    confidence: Ref
    beta: Ref


def demonstration_sheet(book: Book, caption: Caption, plans: Sequence[Sequence[int]]) -> None:
    """`plans` is the units and the failures allowed of other plans to compare."""
    headers = {"demo_col_units": "units", "demo_allowed": "failures"}
    frame = Frame(book, replace(caption, capacity=_PLANS), headers, plans, verdict=True)
    feed, left = frame.feed, frame.left
    goal = _Goal(
        left.input("demo_reliability", 0.9, "percent1", named="reliability"),
        left.input("demo_mission", frame.example(1000), named="mission"),
        left.input("demo_confidence", 0.9, "percent", named="confidence"),
        left.input("known_beta", frame.example(2), named="beta"),
    )
    duration = left.input("demo_duration", frame.example(1500), named="duration")
    allowed = left.input("demo_allowed", 0)
    left.prose("demo_explained")

    feed.when = asked = feed.numbers(goal.reliability, goal.mission, goal.confidence, goal.beta, duration)
    units = feed.cell(call("TEST_UNITS", goal.reliability, goal.confidence, allowed, goal.beta, goal.mission, duration))
    feed.when = ready = feed.cell(f"ISNUMBER({units})")
    left.heading("demo_plan")
    left.result("demo_units", str(units), "whole")
    left.result("demo_total", f"{units}*{duration}", "time")
    figures = {"units": str(units), "duration": rounded(duration), "unit": str(frame.unit)}
    passes = f"IF({allowed}>0,{sentence('demo_pass_some', failures=str(allowed))},{quoted('demo_pass_none')})"
    reliability, confidence = (f"ROUND(100*{cell},4)" for cell in (goal.reliability, goal.confidence))
    shown = sentence(
        "demo_shown",
        reliability=reliability,
        mission=rounded(goal.mission),
        unit=str(frame.unit),
        confidence=confidence,
    )
    fault = feed.reworded(reason_or(units, '""'))
    plan = f'{sentence("demo_verdict", **figures)}&" "&{passes}&" "&{shown}'
    frame.verdict(f"IF({ready},{plan},IF({asked},{fault},{quoted('demo_needs')}))")
    _chart(frame, goal, duration, allowed, units)
    left.skip()
    _other_plans(frame, goal)
    frame.finish()


def _chart(frame: Frame, goal: _Goal, duration: Ref, allowed: Ref, units: Ref) -> None:
    feed = frame.feed
    steps = (0.6 + 1.4 * k / (_CURVE - 1) for k in range(_CURVE))
    times = feed.formulas(f"IF({feed.when},{duration}*{step:.2f},NA())" for step in steps)
    # The reliability over each duration, so that one call gives a whole curve.
    targets = feed.formulas(
        f"MAX(1E-12,{goal.reliability}^(({times.at(k)}/{goal.mission})^{goal.beta}))" for k in range(_CURVE)
    )
    series = []
    for more, (colour, dash) in enumerate(_CURVES):
        failures = feed.cell(f"IFERROR({allowed}+{more},0)")
        needed = feed.array(call("TEST_UNITS", targets, goal.confidence, failures), _CURVE)
        series.append(Series(text(f"demo_curve_{more}"), times, needed, line(colour, dash)))
    chosen = feed.formulas([f"IF({feed.when},{duration},NA())"]), feed.formulas([f"IF({feed.when},{units},NA())"])
    series.append(Series(text("demo_plan"), *chosen, points(VERMILION, "diamond", 10)))
    chart = Chart(text("demo_chart"), frame.with_unit("demo_axis"), text("demo_units"), series, {}, FROM_ZERO)
    frame.right.chart(chart, 26)


def _other_plans(frame: Frame, goal: _Goal) -> None:
    feed, left = frame.feed, frame.left
    feed.when = None
    asked = feed.numbers(goal.reliability, goal.mission, goal.confidence, goal.beta)
    left.heading("demo_others", "failures", "demo_each", "demo_in_all")
    reason = '""'
    for row in range(1, _PLANS + 1):
        units, failures = (column.at(row) for column in frame.data)
        feed.when = feed.cell(f"AND({asked},COUNTA({units},{failures})>0)")
        time = feed.cell(call("TEST_TIME", goal.reliability, goal.confidence, units, goal.beta, goal.mission, failures))
        reason = str(feed.cell(f"IF({feed.when},{reason_or(time, reason)},{reason})"))
        feed.when = None
        label = Formula(f'IF(ISNUMBER({time}),{sentence("demo_with", units=str(units))},"")')
        cells = (f"{failures}+0", str(time), f"{units}*{time}")
        left.results(label, [f'IF(ISNUMBER({time}),{cell},"")' for cell in cells], ("whole", "strong time", "time"))
    left.forget()
    left.note(reason)
