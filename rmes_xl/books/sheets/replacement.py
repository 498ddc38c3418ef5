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
    planned = left.input("cost_planned", frame.example(400), "cost", named="cost_planned")
    failure = left.input("cost_failure", frame.example(3000), "cost", named="cost_failure")
    policy = left.option("policy", "age", POLICIES, "policy")
    horizon = left.input("horizon", frame.example(1000), named="horizon")
    cover = left.input("cover", 0.95, "percent", named="confidence")

    left.skip()
    left.heading("by_reliability")
    until = left.result("further_time", call("REPLACE_TIME", target, beta, alpha, gamma, age), "time")
    left.result("remaining_life", call("WEIBULL_MTTF", beta, alpha, gamma, age), "time")
    left.note()

    with_costs = feed.cell(call("LIFE_VERDICT", *fitted.judged, planned, failure, target))
    verdict = feed.cell(f"IFERROR({with_costs},{fitted.verdict})")
    against = feed.lookup(verdict, _objections())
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

    # The age that the verdict advises, if it advises one.
    advised = feed.cell(f'IF(COUNT({best},{saving})=2,IF({saving}<{PAYS},"",{best}),"")')
    # As in the report: with a shape that is unknown or below 1, the rate so far forecasts better than a fitted tail.
    doubtful = f'OR({verdict}="more_data",{verdict}="contradicted",{beta}<=1)'
    by_rate = feed.cell(f"IF({typed},0,IFERROR({doubtful},0))")
    life = _life_for_spares(frame, fitted, by_rate, (beta, alpha, gamma))
    _spares(frame, (horizon, cover, policy), life, advised, by_rate)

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


def _life_for_spares(frame: Frame, fitted: Fitted, by_rate: Ref, weibull: Sequence[Ref]) -> list[Ref]:
    """The shape, scale and location: the sheet's own, or those of a constant rate."""
    times, status, _, _, counts, *_ = fitted.judged
    frame.feed.when = by_rate
    mean = frame.feed.cell(call("EXP_FIT", times, status, "mttf", "mle", None, counts))
    return [frame.feed.cell(f"IF({by_rate},{steady},{own})") for steady, own in zip((1, mean, 0), weibull)]


def _spares(frame: Frame, inputs: Sequence[Ref], life: Sequence[Ref], advised: Ref, by_rate: Ref) -> None:
    """The parts that following the verdict takes: for its planned replacements, and for the failures."""
    (ages, counts), feed, left = frame.data, frame.feed, frame.left
    (horizon, cover, policy), (beta, alpha, gamma) = inputs, life
    any_age = f'IFERROR(SUMPRODUCT(({ages.column(0, 1)}<>"")*1),1)>0'
    feed.when = feed.cell(f'AND({frame.filled},{horizon}<>"",{any_age},{policy}<>"minimal")')

    def stock(key: str) -> str:
        return call("SPARES", horizon, ages, beta, alpha, advised, cover, counts, gamma, key)

    left.heading("spares")
    left.result("spares_mean", stock("failures"), "d2")
    left.result("spares_planned", stock("planned"), "d2")
    left.result("spares_spares", stock("spares"), "whole")
    at_an_age = sentence("spares_at_age", age=rounded(advised), unit=str(frame.unit))
    at_failure = f"IF({by_rate},{quoted('spares_by_rate')},{quoted('spares_at_failure')})"
    basis = feed.cell(f"IF(ISNUMBER({advised}),{at_an_age},{at_failure})")
    lacking = f'IF({policy}="minimal",{quoted("spares_minimal")},{quoted("spares_need")})'
    left.note(f'{basis}&" "&{stock("note")}', 3, lacking)


def marker(frame: Frame, name: str, x: Ref, y: Ref) -> Series:
    x_ref, y_ref = (frame.feed.formulas([f"IF(COUNT({x},{y})=2,{value},NA())"]) for value in (x, y))
    return Series(text(name), x_ref, y_ref, points(VERMILION, "diamond", 10))
