"""Seeded data sets, recalculated by a bare LibreOffice and compared with the core."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import stats

import rmes_xl as core
from rmes_xl import udfs
from rmes_xl.books.engine.model import text
from rmes_xl.books.no_macros import plain_book
from rmes_xl.life.data import LifeData
from rmes_xl.life.nonparametric.ranks import rank_table
from tests.books.no_macros.pages import DASH

near = partial(pytest.approx, rel=1e-6, abs=0)
SHAPES, SCALES = (0.3, 0.7, 1, 1.6, 3, 8, 20), (1e-9, 1e-3, 1, 750, 1e6, 1e12)
METHODS = ("rry", "rrx", "mle")


def letters(failed):
    return ["F" if flag else "S" for flag in failed]


def lives(seed):
    random = np.random.default_rng(seed)
    size = (4, 9, 25, 70, 500)[seed % 5]
    times, failed = random.weibull(SHAPES[seed % 7], size), np.ones(size, dtype=bool)
    if seed % 4 == 1:  # random suspensions
        ends = random.weibull(SHAPES[seed % 7], size)
        times, failed = np.minimum(times, ends), times <= ends
    elif seed % 4 == 2:  # a test stopped early
        end = np.sort(times)[max(2, size // 20)]
        times, failed = np.minimum(times, end), times <= end
    elif seed % 4 == 3:  # ties, among failures and with suspensions
        times, failed = np.array([float(f"{time:.1e}") for time in times]), random.random(size) < 0.7
    failed[[times.argmin(), times.argmax()] if seed % 4 == 3 else np.argsort(times)[:2]] = True
    return (times * SCALES[seed % 6]).tolist(), failed.tolist()


AWKWARD = [
    ([1, 2, 3, 4, 5] + [6] * 100, [True] * 5 + [False] * 100),
    ([10000, 10010, 10020, 10035, 10050], [True] * 5),
    ([0, 0, 30, 55, 70, 90, 140], [False, False, True, True, False, True, True]),
    ([400.3 - 100.1, 1500.6 - 1200.4, 300.2 + 1e-9, 300.2 - 1e-9, 120, 800], [False, True, True, False, True, True]),
    ([*range(100, 112)] + [5000] * 60, [True] * 12 + [False] * 60),  # a line that the data contradict
    ([1e-3] + [1e6 + k for k in range(499)], [True] * 500),
]


@pytest.mark.parametrize("case", range(56 + len(AWKWARD)))
def test_life_data(page, case):
    times, failed = lives(case) if case < 56 else AWKWARD[case - 56]
    confidence = (0.9, 0.95, 0.8)[case % 3]
    sheet = page("sheet_life").paste(times, letters(failed)).enter(confidence=confidence)
    for method in METHODS:
        sheet.enter(method=method)
        fit, flat = (core.fit_life(name, times, failed, method=method) for name in ("weibull", "exponential"))
        keys = ("beta", "alpha", "mttf", "b10", "r2", "failures", "suspensions")
        assert [sheet[key] for key in keys] == near([getattr(fit, key) for key in keys])
        assert [sheet.named("out_beta"), sheet.named("out_alpha")] == near([fit.beta, fit.alpha])
        shown = [sheet[key] for key in ("plain_rate", "plain_mean_life", "plain_r2_exponential")]
        assert shown == near([flat.rate, flat.mttf, flat.r2])
        verdict = udfs.LIFE_VERDICT(times, letters(failed), method, None, None, None, confidence)
        assert sheet.verdict == text("plain_contradicted" if verdict == "contradicted" else f"reading_{verdict}")
    for key in ("beta", "alpha", "mttf"):
        assert sheet.row(key, 1) == near([getattr(fit, key), *fit.bounds(key, confidence, "fisher")])
    assert sheet.row("b10", 1) == near([fit.b10, *fit.life_bounds(0.9, confidence, "fisher")])

    ranks = rank_table(LifeData.of(times, failed))
    table = sheet.ask("read", text("plain_sheet_ranks"), f"B6:G{5 + len(times)}")
    time, status, *columns = zip(*table)
    assert time == near(ranks.times) and list(status) == letters(ranks.failed)
    for shown, right in zip(columns, (ranks.rank, ranks.F, ranks.x, ranks.y)):
        assert [cell for cell in shown if cell != ""] == near(right[ranks.failed], abs=1e-12)


def test_the_data_sets_reach_every_verdict():
    sets = [*map(lives, range(56)), *AWKWARD]
    verdicts = {udfs.LIFE_VERDICT(times, letters(failed)) for times, failed in sets}
    assert verdicts == {"early", "random", "wear-out", "more_data", "contradicted"}


@pytest.mark.parametrize(
    ("times", "reason"),
    [([900, 2100, 3300, 4100, 6800, 9000], "random"), ([1, 2, 3], "more_data"), ([5**k for k in range(9)], "early")],
)
def test_no_age_is_given_where_wear_is_unproven(page, times, reason):
    page("sheet_life").paste(times).enter(method="rry", confidence=0.9)
    sheet = page("sheet_replacement").enter(cost_planned=1, cost_failure=20)
    assert sheet.verdict == text(f"replace_{reason}") and sheet["optimal_time"] == DASH


def test_replacement_follows_the_life_sheet(page):
    times = [820, 950, 1010, 1100, 1180, 1300]
    page("sheet_life").paste(times).enter(method="mle")
    sheet, fit = page("sheet_replacement").enter(cost_planned=1, cost_failure=20), core.fit_weibull(times, method="mle")
    best = core.optimal_replacement(1, 20, fit.beta, fit.alpha)
    assert sheet["optimal_time"] == near(best.time) and f"age of {best.time:.0f} h" in sheet.verdict


def test_the_charts_draw_the_cores_curves(page):
    times, failed = [820, 950, 1010, 1100, 1180, 1300, 700], [True] * 6 + [False]
    sheet = page("sheet_life").paste(times, letters(failed)).enter(method="mle", confidence=0.9)
    page("sheet_replacement").enter(cost_planned=1, cost_failure=20, present_age=300)
    page("sheet_repairable").paste(times)
    charts = {chart.title: chart for one in plain_book().sheets for chart, _ in one.charts}

    def drawn(key, series=0):
        refs = charts[text(key)].series[series].x, charts[text(key)].series[series].y
        columns = (sheet.ask("read", ref.sheet, str(ref).partition("!")[2]) for ref in refs)
        return [np.array([cell for (cell,) in cells if cell is not None]) for cells in columns]

    fit = core.fit_weibull(times, failed, method="mle")
    law = stats.weibull_min(fit.beta, scale=fit.alpha)
    for key, right in (("curve_r", law.sf), ("curve_f", law.cdf), ("curve_density", law.pdf)):
        t, values = drawn(key)
        assert t.size == 61 and values == near(right(t), abs=1e-14)
    t, values = drawn("curve_hazard")
    assert values == near(law.pdf(t) / law.sf(t))
    t, values = drawn("curve_ahead")
    assert values == near(law.sf(300 + t) / law.sf(300))
    t, values = drawn("cost_curve")
    assert t.size == 60 and values == near(core.replacement_cost_rate(t, 1, 20, fit.beta, fit.alpha))
    (t, values), process = drawn("observed_expected"), core.fit_nhpp(times)
    assert values == near(process.rate * t**process.beta)
    assert [cells.tolist() for cells in drawn("observed_expected", 1)] == [np.cumsum(times).tolist(), [*range(1, 8)]]

    # The paper's axes run from 0 to 1: its points say what they stand for.
    ranks, (across, up) = rank_table(LifeData.of(times, failed)), drawn("paper", -4)
    to_x, to_y = np.polyfit(across, ranks.x[ranks.failed], 1), np.polyfit(up, ranks.y[ranks.failed], 1)
    reliability = np.exp(-np.exp(np.polyval(to_y, drawn("paper", -3)[1])))
    for series, right in zip((-3, -2, -1), (fit.life(reliability), *fit.life_bounds(reliability))):
        assert np.exp(np.polyval(to_x, drawn("paper", series)[0])) == near(right)


@pytest.mark.parametrize("seed", range(50))
def test_replacement(page, seed):
    random = np.random.default_rng(seed)
    beta, alpha = (0.3, 1, 1.05, 1.4, 2.5, 6, 20)[seed % 7], SCALES[seed % 6]
    failure, target = (0.8, 1.2, 5, 60, 1e6)[seed % 5] * 400, random.uniform(0.5, 0.999)
    age = alpha * (0, 0.4, 1, 3)[seed % 4]
    sheet = page("sheet_replacement").enter(
        beta=beta, alpha=alpha, target=target, present_age=age, cost_planned=400, cost_failure=failure
    )
    assert sheet["further_time"] == near(core.replacement_time(target, beta, alpha, age=age))
    best = core.optimal_replacement(400, failure, beta, alpha)
    assert sheet["optimal_time"] == (DASH if best.time is None else near(best.time))
    assert [sheet["optimal_cost_rate"], sheet["optimal_cost_rate_no_pm"]] == near(
        [best.cost_rate, best.cost_rate_no_pm]
    )
    assert sheet["optimal_saving"] == near(best.saving, abs=1e-12)
    assert sheet.verdict.startswith(text("replace_no_gain")) == (best.saving < 0.01)


@pytest.mark.parametrize("seed", range(50))
def test_one_machine(page, seed):
    random = np.random.default_rng(seed)
    size = (3, 6, 15, 60, 500)[seed % 5]
    gaps = np.diff(random.exponential(size=size).cumsum() ** (1 / SHAPES[seed % 7]), prepend=0) * SCALES[seed % 6]
    failed = [True] * (size - 1) + [seed % 3 == 0]
    if seed % 4 == 3:
        gaps[1] = 0  # two failures at once
    sheet = page("sheet_repairable").paste(gaps.tolist(), letters(failed))
    trend, fit = core.trend_test(gaps, failed), core.fit_nhpp(gaps, failed)
    assert [sheet["z_trend"], sheet["p_value"]] == near([trend.z_trend, trend.p_trend], abs=1e-14)
    figures = [sheet[key] for key in ("beta", "alpha", "plain_mtbf_now", "plain_mtbf_overall", "failures", "total_run")]
    assert figures == near([fit.beta, fit.alpha, fit.mtbf_now, fit.mtbf_cumulative, fit.failures, gaps.sum()])
    assert sheet["plain_lambda"] == (near(fit.rate) if 1e-304 < fit.rate < 1e304 else DASH)
    verdict = "few" if sum(failed) < 5 else trend.trend
    if verdict == "improving" and not failed[-1] and gaps.argmax() == size - 1:
        verdict = core.trend_test(gaps[:-1]).trend
    assert sheet.verdict == text("plain_worsening" if verdict == "worsening" else f"overhaul_{verdict}")


def test_histories_at_the_edge(page):
    sheet = page("sheet_repairable")
    assert sheet.paste([50] * 8)["p_value"] == DASH and sheet.verdict == text("overhaul_none")
    assert sheet.paste([60, 50, 40, 30, 20, 10])["p_value"] == near(2 / math.factorial(6))
    assert sheet.says(text("plain_sorted"))
    assert sheet.paste([10, 25, 31, 48, 70]).says(text("plain_cumulative"))
    assert sheet.paste([70])["beta"] == DASH and sheet.says(text("plain_no_power_law"))
    gaps, failed = [10, 30, 20, 15, 50, 25, 30, 45, 35, 60], [True] * 9 + [False]
    assert [core.trend_test(gaps, failed).trend, core.trend_test(gaps[:-1]).trend] == ["improving", "none"]
    assert sheet.paste(gaps, letters(failed)).verdict == text("overhaul_none") and sheet.says(text("plain_long_open"))


@pytest.mark.parametrize("seed", range(50))
def test_sequential_test(page, seed):
    random = np.random.default_rng(seed)
    beta, scale, size = SHAPES[seed % 7], SCALES[seed % 6], (1, 4, 14, 60, 500)[seed % 5]
    times, failed = random.weibull(beta, size) * scale, random.random(size) < 0.8
    sure, weight = (("guess", 0.5), ("similar", 2), ("own", 5))[seed % 3]
    life, precision, mean = scale * random.uniform(0.8, 1.3), random.uniform(0.1, 0.6), math.gamma(1 + 1 / beta)
    sheet = page("sheet_sequential").paste(times.tolist(), letters(failed))
    sheet.enter(known_beta=beta, expected_life=life, sure=text(f"sure_{sure}"), precision=precision)
    needed = (1.6449 / beta / math.log1p(precision)) ** 2
    run = partial(core.sequential_test, times, beta, weight, weight, failed=failed, time_unit=life / mean)
    cost = run(cost=1).w[-1] ** 2 / needed / (needed + 2)
    test = run(cost=cost)
    assert [sheet["time_unit"], sheet["trial_cost"], sheet["failures_so_far"]] == near([life / mean, cost, test.n[-1]])
    scales = [test.alpha[-1], *test.bounds("alpha")]
    assert sheet.row("alpha") == near(scales) and sheet.row("mttf") == near([mean * alpha for alpha in scales])
    assert sheet.verdict.startswith("Stop" if test.stop else "Go on")
    listed = [row[5] for row in sheet.rows if str(row[4]).startswith("Trial ")]
    assert listed == near(mean * test.alpha[-12:])
