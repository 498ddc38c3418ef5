"""Worked examples on life data."""

from __future__ import annotations

from rmes_xl.books.engine.layout import Feed, call
from rmes_xl.books.engine.model import Book, Chart, Ref, Series, text
from rmes_xl.books.engine.styles import BLUE, INK, PERCENT_AXIS, VERMILION, line, points
from rmes_xl.books.template.samples import sample
from rmes_xl.books.template.worked import Worked


def _line_by_hand(page: Worked, x: Ref, y: Ref, *fit: object) -> tuple[Ref, Ref]:
    """Beta, alpha and R², against WEIBULL_FIT(fit[0], fit[1], output, fit[2:])."""

    def ours(key: str) -> str:
        return call("WEIBULL_FIT", *fit[:2], key, *fit[2:])

    beta = page.compare(text("hand_beta"), f"SLOPE({y},{x})", ours("beta"), "d6")
    alpha = page.compare(text("hand_alpha"), f"EXP(-INTERCEPT({y},{x})/{beta})", ours("alpha"), "d2")
    page.compare(text("hand_r2"), f"RSQ({y},{x})", ours("r2"), "d6")
    return beta, alpha


def ranks(book: Book) -> None:
    page, (hours, states) = Worked(book, "ex_ranks"), sample("ten_units")
    page.section("step_by_step")
    page.table(len(hours))
    place = page.data("col_place", range(1, len(hours) + 1), style="value")
    times, status = page.data("col_hours", hours, "ex_times"), page.data("col_status", states, "ex_status")
    n, own = f"COUNT({times})", page.next_column()

    def on_failure(k: int, formula: str) -> str:
        return f'IF({status.at(k)}="F",{formula},"")'

    def johnson(k: int) -> str:
        before = f"MAX({own.part(0, k)})" if k else "0"
        return on_failure(k, f"{before}+({n}+1-{before})/({n}+2-{place.at(k)})")

    rank = page.steps("col_rank", johnson, "d4")
    chance = page.steps("col_benard", lambda k: on_failure(k, f"({rank.at(k)}-0.3)/({n}+0.4)"), "d4")
    x = page.steps("col_x", lambda k: on_failure(k, f"LN({times.at(k)})"), "d4")
    y = page.steps("col_y", lambda k: on_failure(k, f"LN(-LN(1-{chance.at(k)}))"), "d4")
    t = page.steps("col_failure_time", lambda k: on_failure(k, str(times.at(k))), "whole")
    log_r = page.steps("col_log_r", lambda k: on_failure(k, f"LN(1-{chance.at(k)})"), "d4")
    page.panel.prose("johnson_explained")

    page.comparison("name_weibull")
    page.compare(text("hand_last_rank"), f"MAX({rank})", f"MAX({call('ADJ_RANK', times, status)})", "d4")
    _line_by_hand(page, x, y, times, status)
    page.comparison("name_exponential")
    rate = f"-SUMPRODUCT({t},{log_r})/SUMPRODUCT({t},{t})"
    page.compare(text("hand_lambda"), rate, call("EXP_FIT", times, status, "lambda"), "science")
    page.compare(text("hand_r2_pearson"), f"RSQ({log_r},{t})", call("EXP_FIT", times, status, "r2_pearson"), "d6")
    page.panel.results(text("r2_origin"), [call("EXP_FIT", times, status, "r2"), None], "d6")
    page.section("by_likelihood")
    for key, style in (("beta", "d6"), ("alpha", "d2")):
        page.panel.results(text(key), [call("WEIBULL_FIT", times, status, key, "mle"), None], style)
    page.remark("printed_ranks")
    book.names[text("ex_groups")] = Feed(book, page.sheet).column(["A"] * len(hours))


def lamps(book: Book) -> None:
    page, (hours, states, counts) = Worked(book, "ex_lamps"), sample("mercury_lamps")
    failed = len(hours) - 1
    page.section("step_by_step")
    page.table(len(hours))
    place = page.data("col_place", [*range(1, failed + 1), None], style="value")
    times, status = page.data("col_hours", hours), page.data("col_status", states)
    weights = page.data("col_count", counts)

    def column(key: str, formula: object) -> Ref:
        return page.steps(key, lambda k: formula(k) if k < failed else '""', "d4").part(0, failed)  # type: ignore[operator]

    chance = column("col_hazen", lambda k: f"({place.at(k)}-0.5)/SUM({weights})")
    x = column("col_x", lambda k: f"LN({times.at(k)})")
    y = column("col_y", lambda k: f"LN(-LN(1-{chance.at(k)}))")
    wrong = column("col_hazen_wrong", lambda k: f"({place.at(k)}-0.5)/{failed}")
    wrong_y = column("col_y_wrong", lambda k: f"LN(-LN(1-{wrong.at(k)}))")

    page.comparison("with_survivors")
    right_fit = _line_by_hand(page, x, y, times, status, "rry", "hazen", weights)
    page.comparison("without_survivors")
    wrong_fit = _line_by_hand(page, x, wrong_y, times.part(0, failed), None, "rry", "hazen")
    page.remark("printed_lamps")

    feed = Feed(book, page.sheet)
    t = feed.column(range(0, 30_001, 1000))
    series = [
        Series(text("with_survivors"), t, feed.array(call("WEIBULL_F", t, *right_fit), t.rows), line(BLUE)),
        Series(
            text("without_survivors"), t, feed.array(call("WEIBULL_F", t, *wrong_fit), t.rows), line(VERMILION, "dash")
        ),
        Series(text("observed"), times.part(0, failed), chance, points(INK, size=4)),
    ]
    page.panel.skip()
    axis = text("axis_time", unit="h")
    page.panel.chart(
        Chart(text("curve_f"), axis, text("axis_chance"), series, {"min": 0, "max": 30_000}, PERCENT_AXIS), 15
    )


def curves(book: Book) -> None:
    page = Worked(book, "ex_curves")
    page.section("generator_sets")
    beta, alpha = page.panel.input("beta", 1.043), page.panel.input("alpha_weeks", 91.88)
    page.comparison("curves_by_hand")
    for t in (50, 100, 150, 200):
        page.compare(text("hand_f", t=t), f"1-EXP(-(({t}/{alpha})^{beta}))", call("WEIBULL_F", t, beta, alpha), "d6")
    for t in (50, 100, 150, 200):
        hazard = f"{beta}/{alpha}*({t}/{alpha})^({beta}-1)"
        page.compare(text("hand_hazard", t=t), hazard, call("WEIBULL_HAZARD", t, beta, alpha), "d6")
    page.compare(text("hand_replace"), f"{alpha}*(-LN(0.95))^(1/{beta})", call("REPLACE_TIME", 0.95, beta, alpha), "d4")
    page.remark("printed_curves")

    lowers, uppers, failures = sample("grouped_130")
    gammas = (300, 450, 500, 600)
    page.section("guaranteed_life")
    page.panel.prose("classes_problem", "prose")
    page.table(len(lowers))
    lower, upper = page.data("col_lower", lowers, "ex_lower"), page.data("col_upper", uppers, "ex_upper")
    counts = page.data("failures", failures, "ex_counts")
    total = page.steps("col_cumulative", lambda k: f"SUM({counts.part(0, k + 1)})", "whole")
    y = page.steps("col_y", lambda k: f"LN(-LN(1-({total.at(k)}-0.3)/(SUM({counts})+0.4)))", "d4")
    xs = [page.steps(f"col_x_{gamma}", lambda k, g=gamma: f"LN({upper.at(k)}-{g})", "d4") for gamma in gammas]  # type: ignore[misc]
    page.comparison("straightness")
    for gamma, x in zip(gammas, xs):
        page.compare(
            text("hand_scan", gamma=gamma),
            f"RSQ({y},{x})",
            f"INDEX({call('GAMMA_SCAN', upper, counts, gamma)},2,2)",
            "d6",
        )
    page.panel.results(text("hand_scan", gamma=0), [f"INDEX({call('GAMMA_SCAN', upper, counts, 0)},2,2)", None], "d6")
    for key, style in (("beta", "d6"), ("alpha", "d2")):
        page.panel.results(text(f"interval_{key}"), [call("INTERVAL_FIT", lower, upper, counts, key), None], style)
    page.remark("printed_classes")

    page.comparison("optimal_example")
    page.panel.prose("optimal_problem", "prose")
    minimal = call("REPLACE_OPTIMAL", 1, 5, 2.5, 1000, "time", 0, "minimal")
    page.compare(text("hand_minimal"), "1000*(1/(5*(2.5-1)))^(1/2.5)", minimal, "d3")
    for key, style in (("time", "d3"), ("cost_rate", "science"), ("cost_rate_no_pm", "science")):
        page.panel.results(text(f"optimal_{key}"), [call("REPLACE_OPTIMAL", 1, 5, 2.5, 1000, key), None], style)
