"""Life data: the fit, the choice of distribution, and the curves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from rmes_xl.books.engine.layout import Panel, call, number_or, or_dash, reason_or
from rmes_xl.books.engine.model import (
    Book,
    Chart,
    Columns,
    Formula,
    Options,
    Ref,
    Series,
    quoted,
    text,
)
from rmes_xl.books.engine.styles import BLUE, FROM_ZERO, GREEN, ORANGE, PERCENT_AXIS, VERMILION, line
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.books.sheets.paper import Paper
from rmes_xl.life.families import FAMILIES
from rmes_xl.life.fitting import WEIBULL_METHODS
from rmes_xl.life.nonparametric.ranks import PLOTTED, POSITIONS

_CURVE = 61
ESTIMATES = (("beta", "d3"), ("alpha", "time"), ("mttf", "time"), ("b10", "time"))


@dataclass(frozen=True)
class Fitted:
    """The cells of a life sheet that another sheet builds on. `verdict` is LIFE_VERDICT's, from `judged`."""

    beta: Ref
    alpha: Ref
    gamma: Ref
    unit: Ref
    verdict: Ref
    is_sample: Ref | None
    judged: tuple[Ref | None, ...] = ()


def life_sheet(
    book: Book,
    caption: Caption,
    data: Columns,
    method: str = "rry",
    reliability: float = 0.9,
    costs: tuple[float, float] | None = None,
) -> Fitted:
    """`data` is times, status and counts."""
    frame = Frame(book, caption, {"col_time": "times", "col_status": "status", "col_count": "counts"}, data)
    (times, status, counts), feed, left = frame.data, frame.feed, frame.left
    how = left.option("method", method, WEIBULL_METHODS, "method")
    positions = left.option("positions", "benard", POSITIONS, "positions")
    location = left.option("gamma_option", "0", ("0", "auto", "free"), "gamma", strict=False)
    asked = left.option("bounds", "auto", ("auto", "fisher", "lr", "bootstrap"), "bounds")
    confidence = left.input("confidence", 0.9, "percent", named="confidence")
    target = left.input("target", reliability, "percent1", named="reliability")
    bounds = feed.cell(f'IF({asked}="auto",IF({how}="mle","lr","bootstrap"),{asked})')
    # Fewer runs on many units, whose bounds are narrow anyway, keep the sheet quick.
    runs = feed.cell(f"MAX(100,MIN(2000,INT(1000000/MAX(1,COUNT({times}),SUM({counts})))))")

    def fit(key: str) -> str:
        uncertainty = (confidence, bounds, runs) if "_" in key or key in ("note", "phase") else ()
        return call("WEIBULL_FIT", times, status, key, how, positions, counts, location, *uncertainty)

    left.skip()
    left.heading("weibull_fit", "estimate", "lower", "upper")
    beta, alpha, *_ = (left.estimate(key, fit, style) for key, style in ESTIMATES)
    gamma = left.unbounded("gamma", fit("gamma"), "time")
    left.unbounded("time_to_target", call("REPLACE_TIME", target, beta, alpha, gamma), "strong time")
    for key, style in (("r2", "d4"), ("failures", "whole"), ("suspensions", "whole")):
        left.unbounded(key, or_dash(fit(key)), style)
    left.note(fit("note"), 3)

    paper = Paper(feed, feed.array(call("ADJ_RANK", times, status, "plot", positions, counts), PLOTTED + 1, 4))
    band = call(
        "WEIBULL_LIFE", paper.band_at, times, status, counts, confidence, bounds, runs, None, how, positions, location
    )
    axis = frame.with_unit("axis_time")
    shifted = feed.cell(f"IF({number_or(gamma, '0')}=0,{axis},{frame.with_unit('axis_shifted')})")
    frame.right.chart(paper.chart(feed.array(band, paper.band_at.rows, 3), gamma, shifted), 23)

    frame.level()
    judged = times, status, how, positions, counts, location, confidence
    verdict = feed.cell(call("LIFE_VERDICT", *judged))
    reading(frame, verdict)
    _choice(frame)
    if costs:
        _optimum(frame, costs, beta, alpha, gamma)
    frame.level()
    curves(frame, beta, alpha, gamma)
    frame.finish()
    return Fitted(beta, alpha, gamma, frame.unit, verdict, frame.is_sample, judged)


def reading(frame: Frame, verdict: Ref) -> None:
    frame.left.heading("reading")
    texts = {key: text(f"reading_{key}") for key in ("early", "random", "wear-out", "more_data", "contradicted")}
    frame.left.shown(frame.feed.lookup(verdict, texts), 6, "reading")


def _choice(frame: Frame) -> None:
    (times, status, counts), feed, panel = frame.data, frame.feed, frame.right
    ranking = feed.array(call("BEST_FIT", times, status, None, "r2", counts, "all"), 5, 4)
    names = {name: text(f"name_{name}") for name in FAMILIES}
    panel.heading("choice", "r2_short", "loglik", "aicc")
    for k in range(1, 5):
        name = Formula(f'IFERROR({feed.lookup(ranking.at(k), names)},"")')
        panel.results(name, [number_or(ranking.at(k, c)) for c in (1, 2, 3)], ("d4", "d2", "d2"))
    panel.forget()
    panel.note(reason_or(ranking.at(0), quoted("choice_hint")))


def _optimum(frame: Frame, costs: tuple[float, float], beta: Ref, alpha: Ref, gamma: Ref) -> None:
    frame.level()
    frame.left.heading("costs")
    planned, failure = (
        frame.left.input(key, cost, "cost", named=key) for key, cost in zip(("cost_planned", "cost_failure"), costs)
    )
    optimum(frame.right, planned, failure, beta, alpha, gamma)


def optimum(
    panel: Panel, planned: Ref, failure: Ref, beta: Ref, alpha: Ref, gamma: Ref, policy: Ref | None = None
) -> list[Ref]:
    """The block of REPLACE_OPTIMAL: the age, its cost rate, the rate with no PM, and the saving."""

    def best(key: str) -> str:
        return call("REPLACE_OPTIMAL", planned, failure, beta, alpha, key, gamma, policy)

    panel.heading("optimal_replacement")
    rows = (("time", "time"), ("cost_rate", "rate"), ("cost_rate_no_pm", "rate"), ("saving", "percent1"))
    refs = [panel.result(f"optimal_{key}", or_dash(best(key)), style) for key, style in rows]
    panel.note(best("note"))
    return refs


def curves(frame: Frame, beta: Ref, alpha: Ref, gamma: Ref, count: int = 4, formula: Callable[..., str] = call) -> None:
    """The first `count` of R, F, density and hazard. `formula` takes the name of one of ours, and its arguments."""
    feed, axis = frame.feed, frame.with_unit("axis_time")
    end = feed.cell(f"{gamma}+{alpha}*MIN(5,4.6^(1/{beta}))")
    t = feed.formulas(f"{end}*{max(k, 0.2)}/{_CURVE - 1}" for k in range(_CURVE))  # the hazard can be infinite at 0
    drawn: tuple[tuple[str, str, str, str, Options], ...] = (
        ("WEIBULL_R", "curve_r", text("axis_reliability"), BLUE, PERCENT_AXIS),
        ("WEIBULL_F", "curve_f", text("axis_chance"), VERMILION, PERCENT_AXIS),
        ("WEIBULL_PDF", "curve_density", text("axis_density"), GREEN, FROM_ZERO),
        ("WEIBULL_HAZARD", "curve_hazard", text("axis_hazard"), ORANGE, FROM_ZERO),
    )
    for k, (name, key, y_title, colour, y_axis) in enumerate(drawn[:count]):
        values = feed.array(formula(name, t, beta, alpha, gamma), _CURVE)
        chart = Chart(text(key), axis, y_title, [Series(text(key), t, values, line(colour))], FROM_ZERO, y_axis)
        (frame.right if k % 2 else frame.left).chart(chart, 13)
