"""Repairable equipment: trend, the GRP fit, the forecast and the overhaul."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from rmes_xl.books.layout import call, or_dash, reason_or
from rmes_xl.books.model import Book, Chart, Ref, Series, text
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.books.styles import BLUE, FROM_ZERO, GREEN, INK, ORANGE, line, points
from rmes_xl.repairable.likelihood import MODELS

_CURVE = 41


def repairable_sheet(
    book: Book,
    caption: Caption,
    data: Sequence[Sequence[Any]],
    horizon: float,
    costs: tuple[float, float] | None,
    runs: int,
) -> None:
    """`data` is one machine's times between failures and their status; `costs` an overhaul's and a repair's."""
    frame = Frame(book, caption, dict(zip(("col_tbf", "col_status"), data)))
    (tbf, status), feed, left, right = frame.data, frame.feed, frame.left, frame.right
    model = left.input("model", "kijima1", choices=MODELS)
    confidence, ahead = left.input("confidence", 0.9, "percent"), left.input("horizon", horizon)
    prices = [left.input(key, cost) for key, cost in zip(("cost_overhaul", "cost_repair"), costs or ())]

    def fit(key: str, q: int | None = None) -> str:
        return call("GRP_FIT", tbf, status, key, model, None, q, confidence)

    left.skip()
    left.heading("trend")
    left.result("z_trend", call("TREND_TEST", tbf, status, "z_trend"), "d2")
    left.result("p_value", call("TREND_TEST", tbf, status, "p_trend"), "d4")
    verdict = feed.cell(call("TREND_TEST", tbf, status, "trend"))
    texts = {key: text(f"reading_{key}") for key in ("worsening", "improving", "none")}
    left.shown(reason_or(verdict, feed.lookup(verdict, texts)), 3, "reading")
    left.forget()

    left.skip()
    left.heading("grp_fit", "estimate", "lower", "upper")
    beta, alpha, q = (left.estimate(key, fit, style) for key, style in (("beta", "d3"), ("alpha", "time"), ("q", "d3")))
    age, running, *_ = (
        left.unbounded(key, fit(key), style)
        for key, style in (("virtual_age", "time"), ("running", "time"), ("p_renewal", "d4"), ("p_minimal", "d4"))
    )
    left.note(fit("note"), 4)
    left.prose("q_explained")
    _observed(frame, fit, (beta, alpha, q), model)
    saw = feed.array(call("GRP_AGE", tbf, q, status, model, None, "plot"), 2 * frame.capacity + 2, 2)
    series = [Series(text("virtual_age_chart"), saw.column(0, 1), saw.column(1, 1), line(BLUE, width=1.5))]
    titles = frame.with_unit("axis_running"), frame.with_unit("axis_virtual_age")
    right.chart(Chart(text("virtual_age_chart"), *titles, series, FROM_ZERO, FROM_ZERO), 13)

    def expected(t: Ref, key: str) -> str:
        return call("GRP_EXPECTED", t, beta, alpha, q, key, model, age, running, confidence, runs)

    def overhaul(key: str) -> str:
        return call("GRP_OVERHAUL", *prices[::-1], beta, alpha, q, key, model, runs // 2)

    frame.level()
    left.heading("forecast", "estimate", "lower", "upper")
    left.results(
        text("failures_ahead"),
        [expected(ahead, key) for key in ("mean", "lower", "upper")],
        ("strong d1", "whole", "whole"),
    )
    left.note()
    if prices:
        left.heading("overhaul")
        for key, style in (("time", "time"), ("cost_rate", "rate"), ("failures", "d1")):
            left.result(f"overhaul_{key}", or_dash(overhaul(key)), style)
        left.note(overhaul("note"))
    t = feed.steps(0, ahead, _CURVE)
    mean, lower, upper = (feed.array(expected(t, key), _CURVE) for key in ("mean", "lower", "upper"))
    dashed = line(BLUE, "dash", 1.0)
    series = [
        Series(text("expected"), t, mean, line(BLUE)),
        Series(text("prediction_limits"), t, lower, dashed),
        Series(text("prediction_limits"), t, upper, dashed, in_legend=False),
    ]
    right.chart(
        Chart(text("forecast"), frame.with_unit("axis_ahead"), text("axis_failures"), series, FROM_ZERO, FROM_ZERO), 14
    )
    frame.finish()


def _observed(frame: Frame, fit: Callable[..., str], fitted: Sequence[Ref], model: Ref) -> None:
    """The failures so far, beside what each kind of repair would lead one to expect."""
    (tbf, status), feed = frame.data, frame.feed
    seen = feed.array(call("MCF", tbf, status), frame.capacity + 1, 2)
    t = feed.steps(0, feed.cell(f"SUM({tbf})"), _CURVE)
    runs = feed.cell(f"MAX(100,MIN(2000,INT(200000/MAX(1,COUNT({tbf})))))")

    def curve(key: str, look: dict[str, Any], q: int | None) -> Series:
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
        17,
    )
