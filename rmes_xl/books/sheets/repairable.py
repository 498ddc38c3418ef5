"""Repairable equipment: trend, the GRP fit, the forecast and the overhaul."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rmes_xl.books.engine.layout import call, or_dash, rounded, sentence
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
from rmes_xl.books.engine.styles import BLUE, FROM_ZERO, GREEN, INK, ORANGE, line, points
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.books.sheets.history import History, history_with_dates, typed_history
from rmes_xl.planning.groups import RUNS
from rmes_xl.planning.options import ENOUGH
from rmes_xl.repairable.likelihood import MODELS

_CURVE = 41
_COLUMNS = {"col_tbf": "tbf", "col_status": "status", "col_failed_at": "failed_at", "col_restored_at": "restored_at"}


def repairable_sheet(
    book: Book,
    caption: Caption,
    data: Columns,
    horizon: float,
    costs: tuple[float, float] | None,
    runs: int,
) -> None:
    """`data` is one machine's times between failures and their status, and may go on with dates of failure and of
    repair. `costs` are an overhaul's and a repair's.
    """
    frame = Frame(book, caption, _COLUMNS, data, verdict=True)
    feed, left, right = frame.feed, frame.left, frame.right
    history = history_with_dates(frame) if len(data) > 2 else typed_history(frame)
    tbf, status, total = history.tbf, history.status, feed.cell(f"SUM({history.tbf})")
    model = left.option("model", "kijima1", MODELS, "model")
    confidence = left.input("confidence", 0.9, "percent", named="confidence")
    # A fifth of the history, to one digit, suits any data and any unit.
    fifth = Formula(f'IFERROR(ROUND({total}/5,-INT(LOG10({total}/5))),"")')
    ahead = left.input("horizon", fifth if frame.is_sample else horizon, named="t")
    keys = ("cost_overhaul", "cost_repair")
    prices = [left.input(key, frame.example(cost), "cost", named=key) for key, cost in zip(keys, costs or ())]

    def fit(key: str, q: int | None = None) -> str:
        return call("GRP_FIT", tbf, status, key, model, None, q, confidence)

    feed.when = history.readable
    left.skip()
    left.heading("trend")
    left.result("total_run", str(total), "time")
    left.result("z_trend", or_dash(call("TREND_TEST", tbf, status, "z_trend")), "d2")
    left.result("p_value", or_dash(call("TREND_TEST", tbf, status, "p_trend")), "d4")
    trend = _trend(frame, history, fit("running"))
    texts = {key: text(f"reading_{key}") for key in ("worsening", "improving", "none")}
    left.shown(feed.lookup(trend, texts), 3, "reading")

    left.heading("grp_fit", "estimate", "lower", "upper")
    beta, alpha, q = (left.estimate(key, fit, style) for key, style in (("beta", "d3"), ("alpha", "time"), ("q", "d3")))
    age, running, *_ = (
        left.unbounded(key, fit(key), style)
        for key, style in (("virtual_age", "time"), ("running", "time"), ("p_renewal", "d4"), ("p_minimal", "d4"))
    )
    left.note(fit("note"), 3)
    left.prose("q_explained")
    _observed(frame, history, fit, (beta, alpha, q), model)
    saw = feed.array(call("GRP_AGE", tbf, q, status, model, None, "plot"), 2 * tbf.rows + 2, 2)
    series = [Series(text("virtual_age_chart"), saw.column(0, 1), saw.column(1, 1), line(BLUE, width=1.5))]
    titles = frame.with_unit("axis_running"), text("virtual_age_chart")
    right.chart(Chart(text("virtual_age_chart"), *titles, series, FROM_ZERO, FROM_ZERO), 14)

    def expected(t: Ref, key: str) -> str:
        return call("GRP_EXPECTED", t, beta, alpha, q, key, model, age, running, confidence, runs)

    frame.level()
    feed.when = feed.cell(f'AND(ISNUMBER({beta}),{ahead}<>"")')
    left.heading("forecast", "estimate", "lower", "upper")
    counts = [expected(ahead, key) for key in ("mean", "lower", "upper")]
    left.results(text("failures_ahead"), counts, ("strong d1", "whole", "whole"))
    left.note()
    t = feed.steps(0, ahead, _CURVE)
    mean, lower, upper = (feed.array(expected(t, key), _CURVE) for key in ("mean", "lower", "upper"))
    dashed = line(BLUE, "dash", 1.0)
    series = [
        Series(text("expected"), t, mean, line(BLUE)),
        Series(text("prediction_limits"), t, lower, dashed),
        Series(text("prediction_limits"), t, upper, dashed, in_legend=False),
    ]
    titles = frame.with_unit("axis_ahead"), text("axis_failures")
    right.chart(Chart(text("forecast"), *titles, series, FROM_ZERO, FROM_ZERO), 13)
    if prices:
        advice = _overhaul(frame, trend, (beta, alpha, q), model, prices, total)
        frame.verdict(f'IF({history.readable},{advice}&" ","")&{history.note}')
    frame.finish()


def _trend(frame: Frame, history: History, running: str) -> Ref:
    """The trend by the plan's rules (planning/groups.py), or `few` where too few failures can prove none."""
    feed, tbf, status = frame.feed, history.tbf, history.status
    found = feed.cell(call("TREND_TEST", tbf, status, "trend"))
    # An open interval longer than any other may be a machine that has left service.
    open_time = feed.cell(f"IFERROR({running},0)")
    closed = feed.array(f'IF({tbf}={open_time},"",IF({tbf}="","",{tbf}))', tbf.rows)
    doubtful = f'AND({found}="improving",{open_time}=MAX({tbf}),COUNTIF({tbf},{open_time})=1)'
    trend = f"IF({doubtful},{call('TREND_TEST', closed, None, 'trend')},{found})"
    failures = feed.cell(f"IFERROR({call('NHPP_FIT', tbf, status, 'failures')},COUNT({tbf}))")
    return feed.cell(f'IF({history.readable},IF({failures}<{ENOUGH},"few",IFERROR({trend},"none")),"")')


def _overhaul(frame: Frame, trend: Ref, fitted: Sequence[Ref], model: Ref, prices: Sequence[Ref], total: Ref) -> str:
    """Add the overhaul's figures, where the plan would advise one. Returns the formula of the verdict."""
    feed, left, (beta, _, q) = frame.feed, frame.left, fitted
    ageing = feed.cell(f"IF(ISNUMBER({beta}),AND({beta}>1,{q}>0),0)")
    priced = feed.cell(f'AND({prices[0]}<>"",{prices[1]}<>"")')
    feed.when = feed.cell(f'AND({trend}="worsening",{ageing},{priced})')

    def overhaul(key: str) -> str:
        return call("GRP_OVERHAUL", *prices[::-1], *fitted, key, model, RUNS // 2)

    left.heading("overhaul")
    every = left.result("overhaul_time", or_dash(overhaul("time")), "time")
    left.result("overhaul_cost_rate", or_dash(overhaul("cost_rate")), "rate")
    left.result("overhaul_failures", or_dash(overhaul("failures")), "d1")
    left.note(overhaul("note"), 3, quoted("overhaul_needs"))

    gap = feed.cell(f"ABS({total}-{every})")
    figures = {"every": rounded(every), "run": rounded(total), "gap": rounded(gap), "unit": str(frame.unit)}
    late, early = sentence("overhaul_overdue", **figures), sentence("overhaul_due_in", **figures)
    due = feed.cell(f"IF({total}>{every},{late},{early})")
    at_these_costs = f"IF(ISNUMBER({every}),{due},{quoted('overhaul_no_gain')})"
    # With sound costs, the only error is an optimum too far off to simulate, which the plan takes as no gain.
    sound = f"AND({feed.numbers(*prices)},MIN({prices[0]},{prices[1]})>0)"
    at_these_costs = f"IF({sound},{at_these_costs},{quoted('see_the_note')})"
    by_age = f"IF({priced},{at_these_costs},{quoted('overhaul_needs_costs')})"
    worsening = f"IF(ISNUMBER({beta}),IF({ageing},{by_age},{quoted('overhaul_not_age')}),{quoted('see_the_note')})"
    others = feed.lookup(trend, {key: text(f"overhaul_{key}") for key in ("few", "none", "improving")})
    return f'IF({trend}="worsening",{worsening},{others})'


def _observed(frame: Frame, history: History, fit: Callable[..., str], fitted: Sequence[Ref], model: Ref) -> None:
    """The failures so far, beside what each kind of repair would lead one to expect."""
    tbf, status, feed = history.tbf, history.status, frame.feed
    seen = feed.array(call("MCF", tbf, status), tbf.rows + 1, 2)
    t = feed.steps(0, feed.cell(f"SUM({tbf})"), _CURVE)
    runs = feed.cell(f"MAX(100,MIN(2000,INT(200000/MAX(1,COUNT({tbf})))))")

    def curve(key: str, look: Options, q: int | None) -> Series:
        process = fitted if q is None else (feed.cell(fit("beta", q)), feed.cell(fit("alpha", q)), q)
        return Series(
            text(key), t, feed.array(call("GRP_EXPECTED", t, *process, "mean", model, 0, 0, None, runs), _CURVE), look
        )

    series = [
        curve("as_new", line(GREEN, "dash", 1.5), 0),
        curve("as_old", line(ORANGE, "round_dot", 2.0), 1),
        curve("fitted_q", line(BLUE), None),
        Series(text("observed"), seen.column(0, 1), seen.column(1, 1), points(INK, size=4)),
    ]
    frame.right.chart(
        Chart(
            text("observed_expected"),
            frame.with_unit("axis_running"),
            text("axis_failures"),
            series,
            FROM_ZERO,
            FROM_ZERO,
        ),
        19,
    )
