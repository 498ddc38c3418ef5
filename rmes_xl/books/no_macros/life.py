"""Life data: the Weibull by three methods, Fisher bounds, the exponential, the plot and the curves."""

from __future__ import annotations

from rmes_xl.books.engine.layout import DASH, Feed
from rmes_xl.books.engine.model import Book, Columns, Ref, quoted, text
from rmes_xl.books.no_macros.entries import Entries
from rmes_xl.books.no_macros.likelihood import Likelihood
from rmes_xl.books.no_macros.parts import MOST, PlainFrame, column, first_message, mean_of_unit, not_a_share, notes
from rmes_xl.books.no_macros.ranks import RankTable
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.books.sheets.life import ESTIMATES, Fitted, curves
from rmes_xl.books.sheets.paper import Paper
from rmes_xl.checks import FEW
from rmes_xl.life.bounds.engines import ENOUGH_FOR
from rmes_xl.life.fitting import METHODS
from rmes_xl.life.result import POOR_R2
from rmes_xl.planning.options import ENOUGH

Fit = tuple[Ref, Ref]  # β and α
_B10 = "LN(-LN(0.9))"


def life_sheet(book: Book, caption: Caption, data: Columns) -> Fitted:
    """`data` is times and status."""
    frame = PlainFrame(book, caption, {"col_time": "times", "col_status": "status"}, data, verdict=True)
    feed, left, entries = frame.feed, frame.left, Entries(frame, data)
    typed = left.input("method", "rry", choices=METHODS)
    confidence = left.input("confidence", 0.9, "percent")
    left.prose("plain_methods")
    method = feed.cell(f'IFERROR(LOWER(TRIM({typed})),"")')
    chosen = feed.cell("+".join(f'IF({method}="{name}",{k},0)' for k, name in enumerate(METHODS, 1)))

    unread = first_message(feed, entries.checks)
    table = RankTable(book, feed, entries, feed.cell(f'{unread}=""'))
    likelihood = Likelihood(feed, table, entries.failures)
    spread = feed.cell(f"MAX({table.x})>MIN({table.x})")
    fits = _fits(feed, table, spread, likelihood)
    found = [feed.cell(f"CHOOSE({chosen},{','.join(map(str, cells))})") for cells in zip(*fits)]
    checks = [
        (f'{unread}<>""', str(unread)),
        (f"{chosen}=0", quoted("plain_bad_method")),
        not_a_share(confidence, "plain_bad_confidence"),
        (f"{entries.failures}=0", quoted("plain_no_failures")),
        (f"NOT({likelihood.exists})", quoted("plain_no_maximum")),
        (f'AND({method}<>"mle",NOT({spread}))', quoted("plain_one_point")),
        (f"NOT({likelihood.converged})", quoted("plain_no_convergence")),
        (f"MIN({found[0]},{found[1]})<=0", quoted("plain_out_of_range")),
    ]
    fault = first_message(feed, checks)
    feed.when = fitted = feed.cell(f'{fault}=""')
    beta, alpha = (feed.cell(f"IF({fitted},{cell},NA())") for cell in found)
    score = feed.cell(f"_xlfn.NORM.S.INV((1+{confidence})/2)")

    left.heading("weibull_fit")
    shown = [left.result(key, _or_dash(value), style) for (key, style), value in zip(ESTIMATES, _figures(beta, alpha))]
    r2 = left.results(text("r2"), [f"IF({spread},RSQ({table.y},{table.x}),{DASH})"], "d4")[0]
    left.results(text("failures"), [str(entries.failures)], "whole")
    left.results(text("suspensions"), [f"{entries.count}-{entries.failures}"], "whole")
    remarks = [
        (f"{entries.failures}<{FEW}", quoted("plain_few_failures")),
        (f"IF({spread},{r2}<{POOR_R2},FALSE)", quoted("plain_poor_line")),
    ]
    left.shown(f'IF({fitted},{notes(remarks)},"")', 2, "note")
    _bounds(frame, likelihood, score, entries.failures)
    mean_life = feed.cell(f"SUM({table.times})/{entries.failures}")
    origin = feed.cell("0")
    _plot(frame, table, likelihood, (beta, alpha), feed.cell(f'IF({method}="mle",{score},NA())'), origin)

    frame.level()
    left.heading("plain_by_method", "beta_short", "alpha_short")
    for name, fit in zip(METHODS, fits):
        left.results(f"{text(f'method_{name}')} ({name})", [_or_dash(cell) for cell in fit], ("d3", "time"))
    _exponential(frame, table, method, spread, mean_life)
    frame.level()
    curves(frame, beta, alpha, origin, formula=_curve)

    phase = f'IF({entries.failures}<{ENOUGH},"more_data",{likelihood.phase(beta, mean_life, score)})'
    verdict = feed.cell(f'IF({fitted},IF({likelihood.contradicts(beta, alpha)},"contradicted",{phase}),"")')
    readings = {key: text(f"reading_{key}") for key in ("early", "random", "wear-out", "more_data")}
    readings["contradicted"] = text("plain_contradicted")
    frame.verdict(f"IF({fitted},{feed.lookup(verdict, readings)},{fault})")
    frame.finish()
    times, status = (cells.column(0, 1) for cells in frame.data)
    book.names.update(in_times=times, in_status=status, in_method=typed, out_beta=shown[0], out_alpha=shown[1])
    return Fitted(shown[0], shown[1], origin, frame.unit, verdict, frame.is_sample)


def _or_dash(formula: object) -> str:
    return f"IFERROR({formula},{DASH})"


def _fits(feed: Feed, table: RankTable, spread: Ref, likelihood: Likelihood) -> list[Fit]:
    """In the order of METHODS. Both lines pass through the mean of the points."""
    x, y = table.x, table.y
    slopes = [feed.cell(f"IF({spread},{slope},NA())") for slope in (f"SLOPE({y},{x})", f"1/SLOPE({x},{y})")]
    lines = [(beta, feed.cell(f"IF({spread},EXP(AVERAGE({x})-AVERAGE({y})/{beta}),NA())")) for beta in slopes]
    return [*lines, (likelihood.beta, likelihood.alpha)]


def _figures(beta: Ref, alpha: Ref) -> list[str]:
    """In the order of ESTIMATES."""
    return [str(beta), str(alpha), f"{alpha}*{mean_of_unit(beta)}", f"{alpha}*EXP({_B10}/{beta})"]


def _bounds(frame: Frame, likelihood: Likelihood, score: Ref, failures: Ref) -> None:
    """Fisher bounds belong to the maximum of the likelihood, so they stand beside it whatever the method."""
    left = frame.left
    left.heading("method_mle", "estimate", "lower", "upper")
    errors = likelihood.beta_error(), likelihood.life_error(0), likelihood.mean_error(), likelihood.life_error(_B10)
    for (key, style), value, error in zip(ESTIMATES, _figures(likelihood.beta, likelihood.alpha), errors):
        reach = frame.feed.cell(f"{score}*{error}")
        ends = [value, f"{value}*EXP(-{reach})", f"{value}*EXP({reach})"]
        left.results(text(key), [_or_dash(end) for end in ends], style)
    kind = f"IF({failures}<{ENOUGH_FOR['fisher']},{quoted('plain_fisher_narrow')},{quoted('plain_fisher')})"
    left.shown(f'IF({frame.feed.when},{kind}&" "&{quoted("plain_band")},"")', 2, "note")


def _plot(frame: Frame, table: RankTable, likelihood: Likelihood, fit: Fit, score: Ref, origin: Ref) -> None:
    """`score` is #N/A where there is no band to draw."""
    feed, (beta, alpha) = frame.feed, fit
    assert feed.when
    paper = Paper(feed, table.plotted(feed.when))
    rows = paper.band_at.rows
    heights = column(feed, rows, lambda k: f"LN(-LN({paper.band_at.at(k)}))")
    line = column(feed, rows, lambda k: f"{alpha}*EXP({heights.at(k)}/{beta})")
    for sign in "-+":
        feed.formulas(f"{line.at(k)}*EXP({sign}{score}*{likelihood.life_error(heights.at(k))})" for k in range(rows))
    frame.right.chart(paper.chart(feed.sheet.ref(0, line.left, rows, 3), origin, frame.with_unit("axis_time")), 23)


def _exponential(frame: Frame, table: RankTable, method: Ref, spread: Ref, mean_life: Ref) -> None:
    """The line of −ln(1 − F) on t passes through the origin. Its R² is about the mean, as Weibull's is."""
    feed, right, failed = frame.feed, frame.right, table.failed
    t = column(feed, MOST, lambda k: f"IF({failed.at(k)}=1,{table.times.at(k)},0)")
    y = column(feed, MOST, lambda k: f"IF({failed.at(k)}=1,EXP({table.y.at(k)}),0)")
    tt, ty, yy = (feed.cell(f"SUMPRODUCT({a},{b})") for a, b in ((t, t), (t, y), (y, y)))
    slope = feed.cell(f'IF({method}="rrx",{yy}/{ty},{ty}/{tt})')
    r2 = f"1-({yy}-2*{slope}*{ty}+{slope}*{tt}*{slope})/({yy}-SUM({y})^2/SUM({failed}))"
    right.heading("plain_exponential")
    rate = right.results(text("plain_rate"), [f'IF({method}="mle",1/{mean_life},{slope})'], "rate")[0]
    right.results(text("plain_mean_life"), [f"1/{rate}"], "time")
    right.results(text("plain_r2_exponential"), [f"IF({spread},{r2},{DASH})"], "d4")


def _curve(name: str, t: Ref, beta: Ref, alpha: Ref, _gamma: Ref) -> str:
    """What our formula of that name gives."""
    used = f"EXP({beta}*LN({t}/{alpha}))"
    hazard = f"{beta}/{t}*{used}"
    return {
        "WEIBULL_R": f"EXP(-{used})",
        "WEIBULL_F": f"1-EXP(-{used})",
        "WEIBULL_PDF": f"{hazard}*EXP(-{used})",
        "WEIBULL_HAZARD": hazard,
    }[name]
