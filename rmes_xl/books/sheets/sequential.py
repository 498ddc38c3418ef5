"""A sequential life test: when to stop."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rmes_xl.books.layout import call, or_dash, reason_or
from rmes_xl.books.model import Book, Chart, Formula, Ref, Series, quoted, text
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.books.styles import BLUE, FROM_ZERO, GREEN, PERCENT_AXIS, VERMILION, joined_points, line

_TRIAL, _RISK, _COST, _STOP = 0, 3, 4, 9  # columns of SEQ_STOP's table
_LISTED = 12
_CURVE = 30


def sequential_sheet(book: Book, caption: Caption, data: Sequence[Sequence[Any]]) -> None:
    frame = Frame(book, caption, dict(zip(("col_life", "col_status"), data)))
    (times, status), feed, left, right = frame.data, frame.feed, frame.left, frame.right
    beta, unit = left.input("known_beta", 2), left.input("time_unit", 1000)
    prior = [left.input(key, value) for key, value in (("prior_shape", 0.5), ("prior_rate", 3), ("trial_cost", 0.005))]

    def test(key: str) -> str:
        return call("SEQ_STOP", times, beta, *prior, key, status, unit)

    left.skip()
    left.heading("decision")
    stop = feed.cell(test("stop"))
    verdict = f"IF({stop},{quoted('reading_stop')},{quoted('reading_go_on')})"
    left.shown(reason_or(stop, verdict), 3, "reading strong")
    left.result("stop_at", or_dash(test("stop_at")), "whole")
    left.result("risk_now", test("risk"), "rate")
    left.result("fixed_plan", call("SEQ_PLAN", *prior, "n"), "whole")
    left.skip()
    left.heading("posterior", "estimate", "lower", "upper")
    w = left.estimate("w", test, "rate")
    left.estimate("alpha", test, "time")
    left.note(test("note"))
    _help(frame, beta, unit)

    table = feed.array(test("table"), frame.capacity + 1, 10)
    trials = table.column(_TRIAL, 1)
    series = [
        Series(text("risk"), trials, table.column(_RISK, 1), joined_points(BLUE)),
        Series(text("cost"), trials, table.column(_COST, 1), line(VERMILION, "dash", 1.5)),
    ]
    right.chart(Chart(text("risk_chart"), text("axis_trial"), text("axis_risk"), series, FROM_ZERO, FROM_ZERO), 14)
    # The rule holds once n/w reaches about 1/√cost, which sets how far the curve must go.
    stride = feed.cell(f"MAX(1,MIN(30,1+INT(1.6*{w}/SQRT({prior[2]})/{_CURVE})))")
    n = feed.formulas(f"{k}*{stride}" for k in range(1, _CURVE + 1))
    chance = feed.array(call("SEQ_STOP_PROB", n, w, *prior, "exact"), _CURVE)
    series = [Series(text("stop_chart"), n, chance, line(GREEN))]
    right.chart(
        Chart(text("stop_chart"), text("axis_trial"), text("axis_probability"), series, FROM_ZERO, PERCENT_AXIS), 13
    )

    right.heading("last_trials", "risk", "cost", "verdict")
    skipped = feed.cell(f"MAX(0,COUNT({trials})-{_LISTED})")
    for k in range(2, _LISTED + 2):
        trial, risk, cost, holds = (f"INDEX({table},{skipped}+{k},{c + 1})" for c in (_TRIAL, _RISK, _COST, _STOP))
        label = Formula(f'IF(ISNUMBER({trial}),{quoted("axis_trial")}&" "&{trial},"")')
        shown = (risk, cost, f"IF({holds},{quoted('stop')},{quoted('go_on')})")
        right.results(label, [f'IF(ISNUMBER({trial}),{cell},"")' for cell in shown], "rate")
    frame.sheet.verdicts.append((frame.sheet.ref(right.row - _LISTED, right.left + 3, _LISTED), text("stop"), "good"))
    frame.finish()


def _help(frame: Frame, beta: Ref, unit: Ref) -> None:
    panel = frame.left
    panel.heading("choosing")
    guess, weight = panel.input("guess_alpha", 2450), panel.input("guess_weight", 0.5)
    precision = panel.input("precision", 0.3, "percent")
    panel.result("suggested_shape", str(weight), "rate")
    rate = panel.result("suggested_rate", f"{weight}*({guess}/{unit})^{beta}", "rate")
    # With m = n + a, the relative error of w is 1/√m and the risk is w²/(m(m + 2)).
    panel.result("suggested_cost", f"({weight}/{rate})^2*{precision}^4/(1+2*{precision}^2)", "rate")
    panel.prose("choosing_explained")
