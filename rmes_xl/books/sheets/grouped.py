"""Failures in classes or between inspections: the fit, the histogram and the guaranteed life."""

from __future__ import annotations

from rmes_xl.books.engine.layout import call, number_or
from rmes_xl.books.engine.model import (
    Book,
    Chart,
    Columns,
    Formula,
    Ref,
    Series,
    quoted,
    text,
)
from rmes_xl.books.engine.styles import BLUE, FROM_ZERO, ORANGE, SKY, VERMILION, joined_points, line
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.books.sheets.life import ESTIMATES, curves, reading
from rmes_xl.planning.options import ENOUGH

_SLICES = 161
_SHARES = (0, 0.2, 0.4, 0.6, 0.8, 0.9)  # of the first class's upper limit: the candidates for gamma


def grouped_sheet(book: Book, caption: Caption, data: Columns, reliability: float = 0.9) -> None:
    """`data` is lower limits, upper limits and counts."""
    frame = Frame(book, caption, {"col_lower": "lower", "col_upper": "upper", "col_count": "counts"}, data)
    (lower, upper, counts), left = frame.data, frame.left
    confidence = left.input("confidence", 0.9, "percent", named="confidence")
    target = left.input("target", reliability, "percent1", named="reliability")

    def fit(key: str) -> str:
        return call("INTERVAL_FIT", lower, upper, counts, key, None, confidence, "lr")

    left.skip()
    left.heading("weibull_fit", "estimate", "lower", "upper")
    beta, alpha, *_ = (left.estimate(key, fit, style) for key, style in ESTIMATES)
    left.unbounded("time_to_target", call("REPLACE_TIME", target, beta, alpha), "strong time")
    failures, survivors = (left.unbounded(key, fit(key), "whole") for key in ("failures", "suspensions"))
    left.note(fit("note"))
    phase = frame.feed.cell(fit("phase"))
    reading(frame, frame.feed.cell(f'IF({failures}<{ENOUGH},"more_data",{phase})'))
    _histogram(frame, beta, alpha, f"({failures}+{survivors})")
    if None not in data[1]:  # the scan has no place for survivors
        frame.level()
        _scan(frame)
    frame.level()
    frame.feed.when = frame.filled
    curves(frame, beta, alpha, frame.feed.cell("0"), 2)
    frame.finish()


def _histogram(frame: Frame, beta: Ref, alpha: Ref, units: str) -> None:
    """Thin vertical slices fill the bars, so that any number of classes of any width fits one chart."""
    (lower, upper, counts), feed, rows = frame.data, frame.feed, frame.capacity + 1
    widths = feed.array(f"IFERROR(({upper}-{lower})*({upper}>{lower}),0)", rows)
    usual = feed.cell(f"SUM({widths})/MAX(1,COUNT({upper}))")
    heights = feed.array(f'IFERROR(IF({counts}="",1,{counts})*{usual}/{widths},0)', rows)
    t = feed.steps(0, feed.cell(f"1.07*MAX({upper})"), _SLICES)
    slices = feed.formulas(f"SUMPRODUCT(({lower}<{t.at(k)})*({upper}>={t.at(k)}),{heights})" for k in range(_SLICES))
    density = feed.array(call("WEIBULL_PDF", t, beta, alpha), _SLICES)
    fitted = feed.array(f"{density}*{units}*{usual}", _SLICES)
    fill = {
        "type": "percentage",
        "value": 100,
        "direction": "minus",
        "end_style": 0,
        "line": {"color": SKY, "width": 0.75},
    }
    series = [
        Series(text("observed"), t, slices, {**line(BLUE, width=1.5), "y_error_bars": fill}),
        Series(text("fitted_line"), t, fitted, line(VERMILION)),
    ]
    frame.right.chart(
        Chart(text("histogram"), frame.with_unit("axis_time"), text("axis_per_class"), series, FROM_ZERO, FROM_ZERO), 22
    )


def _scan(frame: Frame) -> None:
    (lower, upper, counts), feed, left, sheet = frame.data, frame.feed, frame.left, frame.sheet
    feed.name("candidates", text("candidates"))
    feed.when = feed.cell(f"AND(COUNT({upper})>=3,COUNT({upper})>=COUNT({lower}))")
    left.heading("scan", "gamma_short", "r2_weibull", "r2_loglog")
    candidates = sheet.ref(left.row, left.left + 1, len(_SHARES))
    scan = feed.array(call("GAMMA_SCAN", upper, counts, candidates), len(_SHARES) + 1, 3)
    for k, share in enumerate(_SHARES, 1):
        values = (number_or(scan.at(k, c)) for c in (1, 2))
        cell = left.results(text("candidate", number=k), [None, *values], "d4")[0]
        sheet.put(cell.top, cell.left, Formula(f'IF({feed.when},IFERROR({share}*MIN({upper}),""),"")'), "input")
    left.forget()
    best = left.result("best_gamma", call("GAMMA_SCAN", upper, counts, candidates, "best"), "time")
    left.note(f"IF({best}=0,{quoted('no_guarantee')},{quoted('some_guarantee')})", 3, quoted("scan_needs"))
    series = [
        Series(text(key), scan.column(0, 1), scan.column(c, 1), joined_points(colour, shape, 6, dash, 1.5))
        for c, key, colour, shape, dash in (
            (1, "r2_weibull", BLUE, "circle", "solid"),
            (2, "r2_loglog", ORANGE, "square", "dash"),
        )
    ]
    frame.right.chart(
        Chart(
            text("scan"), frame.with_unit("axis_gamma"), text("r2_short"), series, {}, {"num_format": "0.00", "max": 1}
        ),
        13,
    )
