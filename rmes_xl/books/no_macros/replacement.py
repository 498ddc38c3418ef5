"""Replacement: the time to a target reliability, and the cheapest age."""

from __future__ import annotations

import math

from rmes_xl.books.engine.layout import DASH, Feed, number_or
from rmes_xl.books.engine.model import Book, Chart, Formula, Ref, Series, quoted, text
from rmes_xl.books.engine.styles import BLUE, FROM_ZERO, GREY, PERCENT_AXIS, line
from rmes_xl.books.no_macros.parts import (
    PlainFrame,
    column,
    fill,
    first_message,
    mean_of_unit,
    not_a_share,
    power,
    reserve,
)
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.books.sheets.life import Fitted
from rmes_xl.books.sheets.replacement import AGAINST, advice_on_wear, marker

_CURVE = 60
_LOW, _HIGH, _HALVINGS = -100, math.log(700), 44  # the search for ln H; beyond H = 700 no part survives
_LEAST_SAVING = "1E-12"


def replacement_sheet(book: Book, caption: Caption, fitted: Fitted) -> None:
    frame = PlainFrame(book, caption, {}, (), verdict=True)
    feed, left = frame.feed, frame.left
    frame.sheet.put(frame.unit.top, frame.unit.left, Formula(str(fitted.unit)), "input")
    beta = left.input("beta", Formula(number_or(fitted.beta, '""')), "d3")
    alpha = left.input("alpha", Formula(number_or(fitted.alpha, '""')), "time")
    typed = feed.cell(f"IFERROR(OR({beta}<>{fitted.beta},{alpha}<>{fitted.alpha}),TRUE)")
    frame.filled = feed.cell(f'IFERROR(OR({beta}<>"",{alpha}<>""),TRUE)')
    frame.is_sample = feed.cell(f"IF({typed},0,{fitted.is_sample})")
    target = left.input("target", 0.9, "percent1")
    age = left.input("present_age", 0)
    planned = left.input("cost_planned", frame.example(400), "cost")
    costs = planned, left.input("cost_failure", frame.example(3000), "cost")
    known = feed.cell(f"IF({feed.numbers(beta, alpha)},MIN({beta},{alpha})>0,FALSE)")

    left.skip()
    _by_reliability(frame, known, beta, alpha, target, age)

    against = feed.lookup(fitted.verdict, {key: text(f"replace_{key}") for key in AGAINST})
    objection = feed.cell(f'IF({typed},"",IFERROR({against},""))')
    checks = [
        (f"NOT({known})", quoted("plain_needs_fit")),
        (f'{objection}<>""', str(objection)),
        (f'OR({costs[0]}="",{costs[1]}="")', quoted("replace_needs_costs")),
        (f"NOT(AND({feed.numbers(*costs)},{costs[0]}>0,{costs[1]}>=0))", quoted("plain_bad_costs")),
        (f"{alpha}*{mean_of_unit(beta)}<=0", quoted("plain_out_of_range")),
    ]
    obstacle = first_message(feed, checks)
    feed.when = feed.cell(f'{obstacle}=""')
    best, saving = _cheapest(frame, beta, alpha, *costs)
    caveat = f'IF({typed}," "&{quoted("replace_typed")},"")'
    frame.verdict(f"IF({feed.when},{advice_on_wear(frame, best, saving)}&{caveat},{obstacle})")
    frame.finish()


def _by_reliability(frame: Frame, known: Ref, beta: Ref, alpha: Ref, target: Ref, age: Ref) -> None:
    feed, left = frame.feed, frame.left
    used = feed.cell(power(f"N({age})/{alpha}", beta))
    checks = [
        not_a_share(target, "plain_bad_target"),
        (f"NOT(OR(ISBLANK({age}),AND(ISNUMBER({age}),{age}>=0)))", quoted("plain_bad_age")),
        (f"{used}<0", quoted("plain_out_of_range")),
    ]
    fault = first_message(feed, checks)
    feed.when = feed.cell(f'AND({known},{fault}="")')

    def time_to(reliability: object) -> str:
        """At a great age the difference would be lost to rounding, and the hazard is as good as constant."""
        more = f"-LN({reliability})"
        return f"IF({used}*1E-7>{more},{age}*{more}/{used}/{beta},{alpha}*EXP(LN({used}{more})/{beta})-{age})"

    left.heading("by_reliability")
    until = left.result("further_time", f"IFERROR({time_to(target)},{DASH})", "time")
    left.shown(f'IF({known},{fault},"")', 2, "note")
    ahead = feed.steps(0, feed.cell(f"IF({feed.when},{time_to(0.02)},NA())"), _CURVE)
    survival = column(feed, _CURVE, lambda k: f"EXP({used}-{power(f'({age}+{ahead.at(k)})/{alpha}', beta)})")
    series = [
        Series(text("axis_reliability"), ahead, survival, line(BLUE)),
        marker(frame, "target_short", until, target),
    ]
    titles = frame.with_unit("axis_ahead"), text("axis_reliability")
    frame.right.chart(Chart(text("curve_ahead"), *titles, series, FROM_ZERO, PERCENT_AXIS), 15)


def _cheapest(frame: Frame, beta: Ref, alpha: Ref, planned: Ref, failure: Ref) -> tuple[Ref, Ref]:
    """Add the cheapest age and the cost curve. Returns the cells of that age and of its saving."""
    feed, left = frame.feed, frame.left
    mean = feed.cell(f"IF({feed.when},{alpha}*{mean_of_unit(beta)},NA())")

    def cost_rate(used: Ref) -> str:
        return f"({planned}+({failure}-{planned})*{_chance(used)})/({mean}*{_share_of_mean(used, beta)})"

    may_pay = feed.cell(f"IF({feed.when},AND({beta}>1,{planned}<{failure}),FALSE)")
    used = _search(feed, beta, feed.cell(f"IF({may_pay},{planned}/({failure}-{planned}),NA())"))
    no_pm, rate = feed.cell(f"{failure}/{mean}"), feed.cell(cost_rate(used))
    pays = feed.cell(f"IF({may_pay},1-{rate}/{no_pm}>={_LEAST_SAVING},FALSE)")
    frame.level()
    left.heading("optimal_replacement")
    best = left.result("optimal_time", f"IF({pays},{alpha}*{power(used, f'1/{beta}')},{DASH})", "time")
    least = left.result("optimal_cost_rate", f"IF({pays},{rate},{no_pm})", "rate")
    left.result("optimal_cost_rate_no_pm", str(no_pm), "rate")
    saving = left.result("optimal_saving", f"IF({pays},1-{rate}/{no_pm},0)", "percent1")

    low = feed.cell(f"IF({feed.when},IF({pays},{best}/4,{alpha}/5),NA())")
    high = feed.cell(f"MAX(1.6*{alpha},6*{low})")
    t = feed.steps(low, high, _CURVE)
    hazards = column(feed, _CURVE, lambda k: f"EXP(MIN({beta}*LN({t.at(k)}/{alpha}),{_HIGH:.2f}))")
    series = [
        Series(text("planned_replacement"), t, column(feed, _CURVE, lambda k: cost_rate(hazards.at(k))), line(BLUE)),
        Series(
            text("run_to_failure"), feed.formulas([low, high]), feed.formulas([no_pm] * 2), line(GREY, "dash", 1.25)
        ),
        marker(frame, "optimum", best, least),
    ]
    titles = frame.with_unit("axis_age"), text("axis_cost")
    frame.right.chart(Chart(text("cost_curve"), *titles, series, FROM_ZERO, FROM_ZERO), 17)
    return best, saving


def _search(feed: Feed, beta: Ref, ratio: Ref) -> Ref:
    """The cumulative hazard H at which h·∫R − F rises through `ratio`, by halving a range of ln H."""
    used = reserve(feed, _HALVINGS)

    def halved(k: int) -> str:
        if not k:
            return f"EXP({(_LOW + _HIGH) / 2:.12g})"
        last = used.at(k - 1)
        rises = f"{beta}*EXP((1-1/{beta})*LN({last}))*{mean_of_unit(beta)}*{_share_of_mean(last, beta)}-{_chance(last)}"
        return f"{last}*EXP(IF({rises}>{ratio},-1,1)*{_HIGH - _LOW:.12g}/2^{k + 1})"

    return fill(feed.sheet, used, halved).at(_HALVINGS - 1)


def _chance(used: Ref) -> str:
    """F, with its digits kept near 0."""
    return f"IF({used}<0.00001,{used}*(1-{used}/2),1-EXP(-{used}))"


def _share_of_mean(used: Ref, beta: Ref) -> str:
    """∫R up to that age, over the mean life."""
    return f"IF({used}<1E-12,{power(used, f'1/{beta}')}/{mean_of_unit(beta)},_xlfn.GAMMA.DIST({used},1/{beta},1,TRUE))"
