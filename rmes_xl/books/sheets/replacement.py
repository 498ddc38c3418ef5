"""Replacement: the time for a target reliability, the cheapest age, and spares."""

from __future__ import annotations

from collections.abc import Sequence

from rmes_xl.books.engine.layout import call, number_or, rounded, sentence
from rmes_xl.books.engine.model import Book, Chart, Formula, Ref, Series, quoted, text
from rmes_xl.books.engine.styles import BLUE, FROM_ZERO, GREY, PERCENT_AXIS, VERMILION, line, points
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.books.sheets.life import Fitted, optimum
from rmes_xl.decisions.replacement import POLICIES
from rmes_xl.planning.policy import PAYS

_CURVE = 60
AGAINST = ("random", "early", "more_data", "contradicted")  # the verdicts on lives that support no replacement age


def replacement_sheet(book: Book, caption: Caption, in_service: Sequence[float], fitted: Fitted) -> None:
    """`in_service` holds the ages of the units that are running in the life sheet's sample."""
    frame = Frame(book, caption, {"col_age": "ages", "col_count": "counts"}, ([], []), verdict=True)
    feed, left = frame.feed, frame.left
    frame.sheet.put(frame.unit.top, frame.unit.left, Formula(str(fitted.unit)), "input")
    beta = left.input("beta", Formula(number_or(fitted.beta, '""')), "d3", named="beta")
    alpha = left.input("alpha", Formula(number_or(fitted.alpha, '""')), "time", named="alpha")
    typed = feed.cell(f"IFERROR(OR({beta}<>{fitted.beta},{alpha}<>{fitted.alpha}),1)")
    gamma = left.input("gamma", Formula(f"IF({typed},0,{number_or(fitted.gamma, '0')})"), "time", named="gamma")
    frame.filled = feed.when = feed.numbers(beta, alpha)
    frame.is_sample = feed.cell(f"IF({typed},0,{fitted.is_sample or 0})")
    frame.sheet.put_column(1, 0, map(frame.example, in_service), "input")

    target = left.input("target", 0.9, "percent1", named="reliability")
    age = left.input("present_age", 0, named="age")
    planned = left.input("cost_planned", frame.example(400), named="cost_planned")
    failure = left.input("cost_failure", frame.example(3000), named="cost_failure")
    policy = left.option("policy", "age", POLICIES, "policy")
    horizon = left.input("horizon", frame.example(1000), named="t")
    cover = left.input("cover", 0.95, "percent", named="confidence")

    left.skip()
    left.heading("by_reliability")
    until = left.result("further_time", call("REPLACE_TIME", target, beta, alpha, gamma, age), "time")
    left.result("remaining_life", call("WEIBULL_MTTF", beta, alpha, gamma, age), "time")
    left.note()

    verdict = feed.cell(call("LIFE_VERDICT", *fitted.judged, planned, failure, target))
    against = feed.lookup(feed.cell(f"IFERROR({verdict},{fitted.verdict})"), _objections())
    objection = feed.cell(f'IF({typed},"",IFERROR({against},""))')
    priced = feed.cell(f'AND({planned}<>"",{failure}<>"")')
    feed.when = feed.cell(f'AND({frame.filled},{priced},{objection}="")')
    best, rate, no_pm, saving = optimum(left, planned, failure, beta, alpha, gamma, policy)
    advice = f"IF({priced},{advice_on_wear(frame, best, saving)},{quoted('replace_needs_costs')})"
    advice += f'&IF({typed}," "&{quoted("replace_typed")},"")'
    frame.verdict(f'IF({frame.filled},IF({objection}="",{advice},{objection}),"")')

    cost_at = feed.cell(f"IF({feed.when},IF(ISNUMBER({best}),{best}/4,({gamma}+{alpha})/5),NA())")
    high = feed.cell(f"MAX({gamma}+1.6*{alpha},6*{cost_at})")
    t = feed.steps(cost_at, high, _CURVE)
    cost = feed.array(call("REPLACE_COST", t, planned, failure, beta, alpha, gamma, policy), _CURVE)
    flat = feed.formulas([number_or(no_pm, "NA()")] * 2)
    series = [
        Series(text("planned_replacement"), t, cost, line(BLUE)),
        Series(text("run_to_failure"), feed.formulas([cost_at, high]), flat, line(GREY, "dash", 1.25)),
        marker(frame, "optimum", best, rate),
    ]
    titles = frame.with_unit("axis_age"), text("axis_cost")
    frame.right.chart(Chart(text("cost_curve"), *titles, series, FROM_ZERO, FROM_ZERO), 17)

    _spares(frame, horizon, cover, beta, alpha, gamma)

    feed.when = frame.filled
    ahead = feed.steps(0, feed.cell(call("REPLACE_TIME", 0.02, beta, alpha, gamma, age)), _CURVE)
    survival = feed.array(call("WEIBULL_R", ahead, beta, alpha, gamma, age), _CURVE)
    series = [
        Series(text("axis_reliability"), ahead, survival, line(BLUE)),
        marker(frame, "target_short", until, target),
    ]
    titles = frame.with_unit("axis_ahead"), text("axis_reliability")
    frame.right.chart(Chart(text("curve_ahead"), *titles, series, FROM_ZERO, PERCENT_AXIS), 14)
    frame.finish()


def _objections() -> dict[str, str]:
    return {key: text(f"replace_{key}") for key in (*AGAINST, "mixed")}


def advice_on_wear(frame: Frame, best: Ref, saving: Ref) -> str:
    """What to do about a part that wears. With minimal repair there is an age, but no saving to state."""
    replace = sentence("replace_at", age=rounded(best), unit=str(frame.unit))
    saves = sentence("replace_saves", percent=f"ROUND(100*{saving},0)")
    no_gain = quoted("replace_no_gain")
    at_an_age = f'IF(ISNUMBER({saving}),IF({saving}<{PAYS},{no_gain},{replace}&" "&{saves}),{replace})'
    return f"IF(ISERROR({best}),{quoted('see_the_note')},IF(ISNUMBER({best}),{at_an_age},{no_gain}))"


def _spares(frame: Frame, horizon: Ref, cover: Ref, beta: Ref, alpha: Ref, gamma: Ref) -> None:
    (ages, counts), left = frame.data, frame.left
    any_age = f'IFERROR(SUMPRODUCT(({ages.column(0, 1)}<>"")*1),1)>0'
    frame.feed.when = frame.feed.cell(f'AND({frame.filled},{horizon}<>"",{any_age})')

    def forecast(key: str) -> str:
        return call("FAILURE_FORECAST", horizon, ages, beta, alpha, key, counts, gamma, cover)

    left.heading("spares")
    left.result("spares_mean", forecast("mean"), "d2")
    left.result("spares_spares", forecast("spares"), "whole")
    left.note(forecast("note"), 3, quoted("spares_need"))


def marker(frame: Frame, name: str, x: Ref, y: Ref) -> Series:
    x_ref, y_ref = (frame.feed.formulas([f"IF(COUNT({x},{y})=2,{value},NA())"]) for value in (x, y))
    return Series(text(name), x_ref, y_ref, points(VERMILION, "diamond", 10))
