"""Replacement: the time for a target reliability, the cheapest age, and spares."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rmes_xl.books.layout import call, number_or
from rmes_xl.books.model import Book, Chart, Formula, Ref, Series, text
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.books.sheets.life import optimum
from rmes_xl.books.styles import BLUE, FROM_ZERO, GREY, PERCENT_AXIS, VERMILION, line, points
from rmes_xl.decisions.replacement import POLICIES

_CURVE = 60


def replacement_sheet(book: Book, caption: Caption, data: Sequence[Sequence[Any]], fitted: Sequence[Ref]) -> None:
    """`data` is the ages and counts of units in service; `fitted` the life sheet's beta, alpha, gamma and unit."""
    frame = Frame(book, caption, dict(zip(("col_age", "col_count"), data)))
    (ages, counts), feed, left, right = frame.data, frame.feed, frame.left, frame.right
    frame.sheet.put(frame.unit.top, frame.unit.left, Formula(str(fitted[3])), "input")
    beta, alpha, gamma = (
        left.input(key, Formula(str(ref)), style)
        for key, ref, style in zip(("beta", "alpha", "gamma"), fitted, ("d3", "time", "time"))
    )
    target, age = left.input("target", 0.9, "percent1"), left.input("present_age", 0)
    planned, failure = left.input("cost_planned", 400), left.input("cost_failure", 3000)
    policy = left.input("policy", "age", choices=POLICIES)
    horizon, cover = left.input("horizon", 1000), left.input("cover", 0.95, "percent")

    left.skip()
    left.heading("by_reliability")
    until = left.result("further_time", call("REPLACE_TIME", target, beta, alpha, gamma, age), "time")
    left.result("remaining_life", call("WEIBULL_MTTF", beta, alpha, gamma, age), "time")
    left.note()
    best, rate, no_pm, _ = optimum(left, planned, failure, beta, alpha, gamma, policy)
    left.heading("spares")
    for key, style in (("mean", "d2"), ("spares", "whole")):
        left.result(
            f"spares_{key}", call("FAILURE_FORECAST", horizon, ages, beta, alpha, key, counts, gamma, cover), style
        )
    left.note(call("FAILURE_FORECAST", horizon, ages, beta, alpha, "note", counts, gamma, cover))

    def marker(name: str, x: Ref, y: Ref) -> Series:
        x_ref, y_ref = (feed.formulas([number_or(value, "NA()")]) for value in (x, y))
        return Series(text(name), x_ref, y_ref, points(VERMILION, "diamond", 10))

    low = feed.cell(f"IF(ISNUMBER({best}),{best}/4,({gamma}+{alpha})/5)")
    high = feed.cell(f"MAX({gamma}+1.6*{alpha},6*{low})")
    t = feed.steps(low, high, _CURVE)
    cost = feed.array(call("REPLACE_COST", t, planned, failure, beta, alpha, gamma, policy), _CURVE)
    flat = feed.formulas([number_or(no_pm, "NA()")] * 2)
    series = [
        Series(text("planned_replacement"), t, cost, line(BLUE)),
        Series(text("run_to_failure"), feed.formulas([low, high]), flat, line(GREY, "dash", 1.25)),
        marker("optimum", best, rate),
    ]
    right.chart(
        Chart(
            text("cost_curve"), frame.with_unit("axis_age"), frame.with_unit("axis_cost"), series, FROM_ZERO, FROM_ZERO
        ),
        17,
    )

    ahead = feed.steps(0, feed.cell(call("REPLACE_TIME", 0.02, beta, alpha, gamma, age)), _CURVE)
    survival = feed.array(call("WEIBULL_R", ahead, beta, alpha, gamma, age), _CURVE)
    series = [Series(text("axis_reliability"), ahead, survival, line(BLUE)), marker("target_short", until, target)]
    right.chart(
        Chart(
            text("curve_ahead"),
            frame.with_unit("axis_ahead"),
            text("axis_reliability"),
            series,
            FROM_ZERO,
            PERCENT_AXIS,
        ),
        13,
    )
    frame.finish()
