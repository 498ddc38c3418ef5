"""One repairable machine: the trend, and the Crow-AMSAA fit."""

from __future__ import annotations

from typing import NamedTuple

from rmes_xl.books.engine.layout import DASH, Feed, sentence
from rmes_xl.books.engine.model import Book, Chart, Columns, Ref, Series, quoted, text
from rmes_xl.books.engine.styles import BLUE, FROM_ZERO, INK, line, points
from rmes_xl.books.no_macros.entries import Entries
from rmes_xl.books.no_macros.parts import ROWS, PlainFrame, above, column, fill, first_message, notes, power, reserve
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.checks import FEW
from rmes_xl.planning.options import ENOUGH
from rmes_xl.repairable.trend import LEVEL

_CURVE = 41


class Drift(NamedTuple):
    """`z` and `p` are #N/A if no gaps differ."""

    z: Ref
    p: Ref
    trend: Ref


def repairable_sheet(book: Book, caption: Caption, data: Columns) -> None:
    """`data` is times between failures and their status."""
    frame = PlainFrame(book, caption, {"col_tbf": "tbf", "col_status": "status"}, data, verdict=True)
    feed, left, entries = frame.feed, frame.left, Entries(frame, data, zero_gaps=True)
    gaps, failed, count, failures = entries.times, entries.failed, entries.count, entries.failures
    open_rows = column(feed, ROWS, lambda k: f'IF(AND(ISNUMBER({gaps.at(k)}),{failed.at(k)}=0),{k + 1},"")')
    first_open = feed.cell(f"MIN({open_rows})")
    misplaced = f"IF({first_open}>0,INDEX({entries.number},{first_open})<{count},FALSE)"
    checks = [
        *entries.checks,
        (misplaced, sentence("plain_open_in_middle", row=f"({first_open}+1)")),
        (f"{failures}=0", quoted("plain_no_failures")),
    ]
    fault = first_message(feed, checks)
    feed.when = readable = feed.cell(f'{fault}=""')
    total = feed.cell(f"SUM({gaps})")
    running = feed.cell(f"IF({first_open}>0,INDEX({gaps},{first_open}),0)")

    # The open interval counts as a gap once it has outlasted the mean.
    drift = _drift(feed, entries, feed.cell(f"IF({readable},{failures}+IF({running}>{total}/{count},1,0),0)"))
    closed = _drift(feed, entries, feed.cell(f"IF({readable},{failures},0)"))
    # One longer than any other may be a machine that has left service.
    doubtful = f'AND({drift.trend}="improving",{running}>IFERROR(LARGE({gaps},2),0),{running}=MAX({gaps}))'
    trend = feed.cell(f'IF({failures}<{ENOUGH},"few",IF({doubtful},{closed.trend},{drift.trend}))')
    left.skip()
    left.heading("trend")
    left.result("total_run", str(total), "time")
    left.result("failures", str(failures), "whole")
    left.result("z_trend", f"IFERROR({drift.z},{DASH})", "d2")
    left.result("p_value", f"IFERROR({drift.p},{DASH})", "d4")
    remarks = [*_order_checks(feed, entries), (f"AND({doubtful},{trend}<>{drift.trend})", quoted("plain_long_open"))]
    left.shown(f'IF({readable},{notes(remarks)},"")', 3, "note")

    _power_law(frame, entries, total)
    verdicts = {key: text(f"overhaul_{key}") for key in ("few", "none", "improving")}
    verdicts["worsening"] = text("plain_worsening")
    frame.verdict(f"IF({readable},{feed.lookup(trend, verdicts)},{fault})")
    frame.finish()


def _drift(feed: Feed, entries: Entries, size: Ref) -> Drift:
    """The calibrated Lewis-Robinson test of the first `size` gaps, as in `repairable.renewal`."""
    gaps, number = entries.times, entries.number
    counted = column(feed, ROWS, lambda k: f'IF({number.at(k)}<={size},{gaps.at(k)},"")')
    mean = feed.cell(f"IF({size}>0,AVERAGE({counted}),1)")
    off = column(feed, ROWS, lambda k: f"IF(ISNUMBER({counted.at(k)}),{counted.at(k)}/{mean}-1,0)")
    variance = f"SUMSQ({off})*{size}*({size}+1)/12"
    z = feed.cell(
        f"IF(MAX(MAX({off}),-MIN({off}))<1E-9,NA(),SUMPRODUCT((({size}+1)/2-{number})*{off})/SQRT({variance}))"
    )
    rest = feed.cell(f"1-{z}^2/({size}-1)")
    student = f"IF({rest}<1E-14,0,_xlfn.T.DIST.2T(SQRT({z}^2/({size}-1)*({size}-2)/{rest}),{size}-2))"
    p = feed.cell(f"IF(ISNUMBER({z}),IF({size}<3,1,MAX({student},2*EXP(-GAMMALN({size}+1)))),NA())")
    return Drift(z, p, feed.cell(f'IF(IFERROR({p},1)<{LEVEL},IF({z}>0,"worsening","improving"),"none")'))


def _order_checks(feed: Feed, entries: Entries) -> list[tuple[str, str]]:
    """Gaps that only rise or only fall are a sign of a cumulative or a sorted column."""
    gaps, failed, latest = entries.times, entries.failed, reserve(feed, ROWS)
    fill(feed.sheet, latest, lambda k: f"IF({failed.at(k)}=1,{gaps.at(k)},{above(latest, k)})")
    steps = column(feed, ROWS, lambda k: f"IF({entries.number.at(k)}>1,SIGN({latest.at(k)}-{above(latest, k)}),0)")
    rises, falls = f"COUNTIF({steps},1)", f"COUNTIF({steps},-1)"
    return [
        (f"AND({rises}>=4,{falls}=0)", quoted("plain_cumulative")),
        (f"AND({falls}>=4,{rises}=0)", quoted("plain_sorted")),
    ]


def _power_law(frame: Frame, entries: Entries, total: Ref) -> None:
    feed, left, failed, failures = frame.feed, frame.left, entries.failed, entries.failures
    readable, clock = feed.when, reserve(feed, ROWS)
    fill(feed.sheet, clock, lambda k: f"{above(clock, k)}+N({entries.times.at(k)})")
    at = column(feed, ROWS, lambda k: f"IF(AND({readable},{failed.at(k)}=1),{clock.at(k)},NA())")
    logs = column(feed, ROWS, lambda k: f"IF(ISNUMBER({at.at(k)}),LN({total}/{at.at(k)}),0)")
    feed.when = fitted = feed.cell(f"SUM({logs})>1E-12")
    left.heading("plain_power_law")
    beta = left.result("beta", f"{failures}/SUM({logs})", "d3")
    alpha = left.result("alpha", f"{total}*EXP(-LN({failures})/{beta})", "time")
    # In a very large or small unit, λ = α^−β is beyond what a cell can hold.
    left.result("plain_lambda", f"IF(ABS({beta}*LN({alpha}))<700,EXP(-{beta}*LN({alpha})),{DASH})", "rate")
    left.result("plain_mtbf_now", f"{total}/{failures}/{beta}", "time")
    left.result("plain_mtbf_overall", f"{total}/{failures}", "time")
    few = notes([(f"{failures}<{FEW}", quoted("plain_few_failures"))])
    left.shown(f'IF({fitted},{few},IF({readable},{quoted("plain_no_power_law")},""))', 2, "note")
    left.prose("plain_power_law_explained")

    t = feed.steps(0, feed.cell(f"IF({fitted},{total},NA())"), _CURVE)
    expected = column(feed, _CURVE, lambda k: power(f"{t.at(k)}/{alpha}", beta))
    seen = column(feed, ROWS, lambda k: f"IF(ISNUMBER({at.at(k)}),{entries.number.at(k)},NA())")
    series = [
        Series(text("plain_power_law"), t, expected, line(BLUE)),
        Series(text("observed"), at, seen, points(INK, size=4)),
    ]
    titles = frame.with_unit("axis_running"), text("axis_failures")
    frame.right.chart(Chart(text("observed_expected"), *titles, series, FROM_ZERO, FROM_ZERO), 21)
