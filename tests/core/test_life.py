"""Life data against slow, independent calculations, and on awkward input."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special, stats

import rmes_xl as r
from rmes_xl import udfs as x
from rmes_xl.life.nonparametric.ranks import POSITIONS
from tests.support import FANS, LAMPS, STATUS, TIMES, close, keyed, printed, reason, slow

DISTRIBUTIONS = ("weibull", "exponential", "lognormal", "normal")


def censored(seed, n=25, beta=2.0):
    rng = np.random.default_rng(seed)
    life, seen = 100 * rng.weibull(beta, n), rng.uniform(20, 300, n)
    return np.minimum(life, seen), life <= seen


@pytest.mark.parametrize(
    ("times", "status", "counts", "beta", "alpha"),
    [
        ([1, 2, 3, 4, 5, 6], "FFFFFS", [1, 1, 1, 1, 1, 100], "1.215545", "71.8322"),
        ([50, 100, 120, 150], "FSSS", None, "1.205548", "335.955"),
        ([10000, 10010, 10020, 10035, 10050], "FFFFF", None, "595.408", "10032.04"),
    ],
)
@pytest.mark.parametrize("unit", [1, 1e9, 1e-9])
def test_awkward_data(times, status, counts, beta, alpha, unit):
    fit = keyed(x.WEIBULL_FIT([t * unit for t in times], list(status), None, "mle", None, counts))
    assert (fit["beta"], fit["alpha"] / unit) == (printed(beta), printed(alpha))
    assert "Few failures" in fit["note"]


def test_one_failure_has_no_line():
    why = reason(x.WEIBULL_FIT([50, 100, 120, 150], list("FSSS")), "#NUM!")
    assert "mle" in why and "WEIBAYES" in why


@pytest.mark.parametrize("fit", [x.WEIBULL_FIT, x.LOGNORMAL_FIT, x.NORMAL_FIT])
@pytest.mark.parametrize("method", ["rry", "rrx", "mle"])
@pytest.mark.parametrize(
    ("times", "status"),
    [
        ([10, 20, 30], "SSF"),
        ([5, 5, 5], "FFF"),
        ([3, 5, 5], "SFS"),
        ([1, 2], "SS"),
        ([0.1 + 0.2, 0.3], "FF"),
        ([7], "F"),
    ],
)
def test_no_estimate_points_to_weibayes(fit, method, times, status):
    assert "WEIBAYES" in reason(fit(times, list(status), None, method), "#NUM!")


def test_a_suspension_at_zero_adds_nothing_to_the_likelihood():
    assert x.WEIBULL_FIT([0, *TIMES], ["S", *STATUS], "beta", "mle") == printed("7.41934")


@pytest.mark.parametrize("positions", POSITIONS)
@pytest.mark.parametrize("n", [12, 21, 49, 50])
@pytest.mark.parametrize("complete", [True, False])
def test_positions_by_hand_and_slope_of_adj_rank(positions, n, complete):
    times, failed = censored(n, n)
    times, failed = np.round(times, -1) + 5, failed | complete  # with ties
    rank, points = 0.0, []
    for k, (time, survived) in enumerate(sorted(zip(times, ~failed)), 1):
        if not survived:
            rank = rank + (n + 1 - rank) / (n + 2 - k)
            rules = {"benard": (rank - 0.3) / (n + 0.4), "hazen": (rank - 0.5) / n, "mean": rank / (n + 1)}
            rules.update(simple=rank / n, exact=stats.beta.median(rank, n + 1 - rank))
            rules["by_size"] = rules["benard" if n <= 20 else "mean" if n < 50 else "simple"]
            if rules[positions] < 1 - 1e-12:
                points.append((math.log(time), math.log(-math.log(1 - rules[positions]))))
    cells = times.tolist(), failed.tolist()
    fit = keyed(x.WEIBULL_FIT(*cells, positions=positions))
    assert fit["beta"] == pytest.approx(np.polyfit(*zip(*points), 1)[0])
    assert ("F = 1" in fit["note"]) == (len(points) < failed.sum())
    across, up = ([row[0] for row in x.ADJ_RANK(*cells, key, positions) if row[0] != ""] for key in "xy")
    assert np.polyfit(across, up, 1)[0] == pytest.approx(fit["beta"])
    assert x.WEIBULL_FIT(*cells, "beta", "rrx", positions) == pytest.approx(1 / np.polyfit(up, across, 1)[0])


@pytest.mark.parametrize("positions", POSITIONS)
def test_fictitious_times_return_their_parameters(positions):
    fit = keyed(x.WEIBULL_FIT(x.FICTITIOUS_TIMES(60, 2.5, 800, positions), positions=positions))
    assert (fit["beta"], fit["alpha"]) == pytest.approx((2.5, 800))


@pytest.mark.parametrize("beta", [0.4, 2, 3000])
def test_moments_match(beta):
    times = 50 * np.random.default_rng(1).weibull(beta, 30)
    fit = r.fit_weibull(times, method="moments")
    law = stats.weibull_min(fit.beta, scale=fit.alpha)
    assert (law.mean(), law.std()) == pytest.approx((times.mean(), times.std(ddof=1)), rel=1e-6)
    fit = r.fit_weibull(times, method="lmoments")
    half_mean_difference = np.abs(times[:, None] - times).sum() / (2 * 30 * 29)
    assert (fit.mttf, fit.mttf * (1 - 2 ** (-1 / fit.beta))) == pytest.approx((times.mean(), half_mean_difference))
    assert "suspensions" in reason(x.WEIBULL_FIT(TIMES, STATUS, None, "moments"), "#NUM!")


def inspected(seed):
    times, failed = censored(seed, 40)
    exact = np.arange(40) % 4 == 0
    lower = np.where(failed & ~exact, times // 40 * 40, times)
    return lower, np.where(failed, np.where(exact, times, lower + 40), np.inf), np.arange(40) % 3 + 1.0


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_likelihood_and_its_ratio_bounds(name):
    data = inspected(3)
    fit = r.fit_intervals(*data, distribution=name)
    assert fit.loglik == pytest.approx(slow.life_loglik(name, fit.mu, fit.sigma, *data))
    standard = stats.norm.ppf(0.1) if "normal" in name else math.log(-math.log(0.9))
    to_mean = {"normal": lambda s: 0, "lognormal": lambda s: s * s / 2}.get(name, lambda s: special.gammaln(1 + s))
    level, axis = fit.loglik - stats.chi2.ppf(0.9, 1) / 2, float if name == "normal" else math.log
    for ends, offset in (
        (fit.life_bounds(0.9, kind="lr"), lambda s: s * standard),
        (fit.bounds("mttf", kind="lr"), to_mean),
    ):
        for end in ends:

            def along(s, end=end, offset=offset):
                return slow.life_loglik(name, axis(end) - offset(s), s, *data)

            height = along(1.0) if name == "exponential" else slow.best(along, fit.sigma / 2, fit.sigma * 2)[1]
            assert height == pytest.approx(level, abs=1e-6)


@pytest.mark.parametrize(
    ("lower", "upper"),
    [
        ([0, 10], [10, None]),  # one look says nothing of the shape
        ([5, 10], [10, 20]),
        ([2, 4], [8, 9]),
        ([0, 0], [5, 9]),
        ([0, 20], [10, None]),  # failed early, yet alive late
        ([5, 7], [None, None]),
    ],
)
@pytest.mark.parametrize("name", ["weibull", "lognormal", "normal"])
def test_intervals_with_no_maximum(lower, upper, name):
    assert reason(x.INTERVAL_FIT(lower, upper, distribution=name), "#NUM!")


def test_two_looks_are_fitted_exactly():
    fit = r.fit_intervals([0, 10, 0, 30], [10, np.inf, 30, np.inf], [2, 8, 7, 3])
    assert fit.life([0.8, 0.3]) == pytest.approx([10, 30])


def test_bootstrap_bounds_match_the_exact_ones_of_a_complete_normal_sample():
    times = np.random.default_rng(5).normal(100, 10, 12)
    fit = r.fit_life("normal", times, method="mle")
    exact = stats.t.interval(0.9, 11, times.mean(), stats.sem(times))
    assert fit.bounds("mu", kind="bootstrap", runs=100_000) == pytest.approx(exact, abs=0.08)
    exact = np.sqrt(12 * times.var() / stats.chi2.ppf([0.95, 0.05], 11))
    assert fit.bounds("sigma", kind="bootstrap", runs=100_000) == pytest.approx(exact, rel=0.01)


def test_bounds_need_a_method_that_has_them():
    assert x.WEIBULL_FIT(TIMES, STATUS)[0][2:] == ["", ""]
    assert x.WEIBULL_FIT(TIMES, STATUS, "beta_lower") == "#N/A"
    assert "bootstrap" in reason(x.WEIBULL_FIT(TIMES, STATUS, bounds="fisher"))
    for kind in ("fisher", "lr", "bootstrap"):
        table = x.WEIBULL_FIT(*FANS[:2], None, "mle", None, FANS[2], bounds=kind)
        assert x.WEIBULL_FIT(*FANS[:2], "b10_upper", "mle", None, FANS[2], bounds=kind) == table[4][3]
        assert x.WEIBULL_LIFE(0.9, *FANS, None, kind) == [pytest.approx(table[4][1:])]
        assert all(row[2] < row[1] < row[3] for row in table if row[2] != "")


def test_interval_bootstrap_is_near_fisher_on_a_large_sample():
    fit = r.fit_intervals(*inspected(3)[:2], np.full(40, 50))
    assert fit.bounds("beta", kind="bootstrap") == pytest.approx(fit.bounds("beta"), rel=0.02)


@pytest.mark.parametrize("seed", range(25))
def test_three_parameters_take_the_best_local_maximum(seed):
    times, failed = censored(seed, 8 + 3 * seed, (0.7, 1.3, 2.0, 3.5)[seed % 4])
    times = np.append(times + 60, 5.0)  # an early suspension does not limit gamma
    failed, first = np.append(failed, False), (times[:-1][failed]).min()
    grid = first - np.geomspace(first, 1e-6, 500)
    fits = [r.fit_weibull(times, failed, method="mle", gamma=gamma) for gamma in grid]
    heights = np.array([fit.loglik for fit in fits])
    peaks = heights[:-1][(heights[:-1] >= heights[1:]) & (heights[:-1] >= np.append(-np.inf, heights[:-2]))]
    if peaks.size:
        assert 0 <= r.fit_weibull(times, failed, method="mle", gamma="auto").loglik - peaks.max() + 1e-9 < 1e-3
    else:
        assert "no interior maximum" in reason(x.WEIBULL_FIT(times, failed, None, "mle", gamma="auto"), "#NUM!")
    assert 0 <= r.fit_weibull(times, failed, gamma="auto").r2 - max(fit.r2 for fit in fits) + 1e-12 < 1e-4


def test_never_the_spike():
    times = [500, 600, 700, 800]
    assert np.all(np.diff([x.WEIBULL_FIT(times, None, "loglik", "mle", gamma=g) for g in range(0, 500, 7)]) > 0)
    assert "no interior maximum" in reason(x.WEIBULL_FIT(times, None, None, "mle", gamma="auto"), "#NUM!")
    fit = keyed(x.WEIBULL_FIT([300, 600, 700, 750, 800], None, None, "mle", gamma="auto"))
    assert fit["gamma"] == 0 and "boundary" in fit["note"]
    assert "gamma" in reason(x.WEIBULL_FIT(TIMES, STATUS, gamma=812))


def test_a_free_gamma_can_be_negative():
    times = np.array(x.FICTITIOUS_TIMES(20, 3, 1000))[:, 0] - 250
    fit = r.fit_weibull(times, gamma="free")
    assert (fit.beta, fit.alpha, fit.gamma) == pytest.approx((3, 1000, -250), rel=1e-6)
    assert r.fit_weibull(times, gamma="auto").gamma == 0


def test_phase_needs_evidence():
    assert x.WEIBULL_FIT([10, 20], None, "beta") > 1.5 and x.WEIBULL_FIT([10, 20], None, "phase") == "random"
    assert x.WEIBULL_FIT(*LAMPS[:2], "phase", counts=LAMPS[2]) == "random"
    assert [r.fit_weibull(*censored(1, 80, beta)).phase() for beta in (0.5, 3)] == ["early", "wear-out"]


def test_weibayes():
    total = sum(t**2 for t in TIMES)
    row = x.WEIBAYES(TIMES, 2, STATUS)[0]
    ends = (2 * total / stats.chi2.ppf([0.95, 0.05], [8, 6])) ** 0.5
    assert row[1:] == pytest.approx([(total / 3) ** 0.5, *ends])
    row = x.WEIBAYES(TIMES, 2, ["S"] * 10)[0]
    assert row == ["alpha", "#N/A", pytest.approx((total / math.log(10)) ** 0.5), ""]


def test_choice_of_distribution():
    times = np.random.default_rng(2).lognormal(3, 1.2, 300)
    header, *rows = x.BEST_FIT(times, None, None, "aicc", None, "all")
    assert header == ["distribution", "r2", "loglik", "aicc"] and rows[0][0] == "lognormal"
    loglik = stats.lognorm.logpdf(times, np.log(times).std(), scale=np.exp(np.log(times).mean())).sum()
    assert rows[0][2:] == pytest.approx([loglik, -2 * loglik + 4 + 12 / 297])
    found = {row[0]: row[2] for row in rows}
    ratio = 2 * (found["weibull"] - found["exponential"])
    assert x.BEST_FIT(times, None, "p_exponential") == pytest.approx(stats.chi2.sf(ratio, 1))
    assert len(x.BEST_FIT(times, candidates="Normal; exponencial")) == 3


def test_fit_test_statistics_are_the_textbook_ones():
    times = np.sort(np.random.default_rng(4).weibull(2, 40))
    fit = r.fit_weibull(times, method="mle")
    law = stats.weibull_min(fit.beta, scale=fit.alpha)
    u, k = law.cdf(times), np.arange(1, 41)
    assert r.fit_test(times).statistic == pytest.approx(-40 - np.mean((2 * k - 1) * np.log(u * (1 - u[::-1]))))
    assert r.fit_test(times, test="ks").statistic == pytest.approx(stats.kstest(times, law.cdf).statistic)


def test_fit_test_holds_its_level_with_suspensions_and_rejects_a_mixture():
    p = np.array([r.fit_test(*censored(seed, 30), runs=100, seed=seed).p_value for seed in range(400)])
    assert 0.02 < np.mean(p <= 0.05) < 0.08 and 0.42 < np.mean(p <= 0.5) < 0.58
    mixture = np.concatenate([censored(1, 30, 8)[0], 30 * censored(2, 30, 8)[0]])
    assert r.fit_test(mixture).p_value < 0.01
    lenient = keyed(x.FIT_TEST(mixture, test="fictitious"))
    assert lenient["p_value"] > 0.99 and "accepts any data" in lenient["note"]


def test_kaplan_meier_against_scipy():
    times, failed = censored(6, 60)
    times = np.round(times, -1) + 1
    ours, theirs = r.kaplan_meier(times, failed), stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).sf
    alive = ours.R > 0
    with np.errstate(all="ignore"), pytest.warns(RuntimeWarning):
        band = theirs.confidence_interval(0.9, method="log-log")
    for mine, curve in ((ours.R, theirs), (ours.lower, band.low), (ours.upper, band.high)):
        assert mine[alive] == pytest.approx(curve.evaluate(ours.time[alive]))


@pytest.mark.parametrize(("beta", "gamma", "age"), [(0.6, 0, 0), (2.5, 20, 10), (2.5, 20, 150), (0.6, -10, 40)])
def test_curves_for_a_unit_of_any_age(beta, gamma, age):
    law, model = stats.weibull_min(beta, gamma, 100), (beta, 100, gamma, age)
    alive = law.sf(age)
    assert x.WEIBULL_R(30, *model) == pytest.approx(law.sf(age + 30) / alive)
    assert x.WEIBULL_F(30, *model) == pytest.approx(1 - law.sf(age + 30) / alive)
    assert x.WEIBULL_PDF(30, *model) == pytest.approx(law.pdf(age + 30) / alive)
    assert x.WEIBULL_HAZARD(30, *model) == pytest.approx(law.pdf(age + 30) / law.sf(age + 30))
    assert x.WEIBULL_MTTF(*model) == pytest.approx(integrate.quad(law.sf, age, np.inf)[0] / alive, rel=1e-6)
    assert law.sf(age + x.REPLACE_TIME(0.8, *model)) / alive == pytest.approx(0.8)


def test_curves_keep_their_digits_at_the_extremes():
    assert x.WEIBULL_F(1e-10, 2, 1) == pytest.approx(1e-20, rel=1e-12, abs=0)
    assert x.WEIBULL_R(1e-8, 2, 1, 0, 1e8) == pytest.approx(math.exp(-2))
    assert x.REPLACE_TIME(math.exp(-2), 2, 1, 0, 1e8) == pytest.approx(1e-8, rel=1e-9, abs=0)
    for age in (20, 30, 1e6):
        assert x.WEIBULL_MTTF(2, 1, 0, age) == pytest.approx(
            math.sqrt(math.pi) / 2 * special.erfcx(age), rel=1e-9, abs=0
        )
    assert x.WEIBULL_MTTF(1, 1e60, 0, 1e-300) == pytest.approx(1e60)
    assert [x.WEIBULL_HAZARD(0, beta, 10) for beta in (0.5, 1, 2)] == ["#N/A", 0.1, 0]


def test_systems():
    assert x.SERIES_R(50, [1, 2], [100, 200], [2, 1]) == pytest.approx(math.exp(-1 - 1 / 16))
    assert x.SERIES_ALPHA(2, [30, 40]) == pytest.approx(24)
    assert keyed(x.WEIBULL_SIZE(8, 3, 100)) == {
        "alpha": pytest.approx(50),
        "mean": pytest.approx(50 * math.gamma(4 / 3)),
        "note": "",
    }


@pytest.mark.parametrize(("fibres", "load"), [(5, 0.6), (200, 0.61)])
def test_equal_sharing_against_simulation(fibres, load):
    strengths = np.sort(np.random.default_rng(1).weibull(5, (20_000, fibres)))
    held = (strengths * np.arange(fibres, 0, -1) / fibres).max(axis=1)
    assert x.BUNDLE_F(load, 5, 1, fibres) == pytest.approx(np.mean(held <= load), abs=0.012)


def test_local_sharing_against_a_plain_cascade():
    def breaks(strengths, load):
        alive = list(range(6))
        while alive:
            spans = [
                (alive[(k + 1) % len(alive)] - i - 1) % 6 + (i - alive[k - 1] - 1) % 6 for k, i in enumerate(alive)
            ]
            holding = [i for i, span in zip(alive, spans) if strengths[i] > load * (1 + span / 2)]
            if holding == alive:
                return False
            alive = holding
        return True

    share = np.mean([breaks(row, 0.6) for row in np.random.default_rng(1).weibull(5, (20_000, 6))])
    assert x.BUNDLE_F(0.6, 5, 1, 6, 1, "local") == pytest.approx(share, abs=0.015)
    assert "runs" in reason(x.BUNDLE_F(0.1, 5, 1, 6, 100_000, "local"), "#NUM!")


@pytest.mark.parametrize("method", ["rry", "rrx", "mle", "moments"])
def test_a_fleet_is_its_groups_fitted_one_by_one(method):
    rng = np.random.default_rng(8)
    groups = np.floor(60 * rng.random(500) ** 3).astype(int)
    times = np.ceil(30 * rng.weibull(1.5, 500)) * 10.0 ** (groups % 7)
    failed = (rng.random(500) < 0.7) | (groups % 2 == 0)
    times[~failed & (rng.random(500) < 0.1)] = 0
    rows = x.FLEET_FIT(groups, times, failed, method)[1:]
    assert [row[0] for row in rows] == list(dict.fromkeys(groups))
    assert {row[3] == "#N/A" for row in rows} == {True, False}
    for name, *values, note in rows:
        alone = x.WEIBULL_FIT(times[groups == name], failed[groups == name], None, method)
        if len(alone) == 1:
            assert values[2:] == ["#N/A"] * 5 and note == alone[0][1]
        else:
            keys = ("failures", "suspensions", "beta", "alpha", "mttf", "b10", "r2")
            assert values == close([keyed(alone)[key] for key in keys], 1e-8)


def test_the_python_api_takes_series_and_returns_frozen_results():
    frame = pd.DataFrame({"hours": TIMES, "status": STATUS}, index=range(10, 0, -1))
    fit = r.fit_weibull(frame.hours, frame.status == "F")
    assert fit.beta == printed("4.76692")
    with pytest.raises(AttributeError):
        fit.mu = 0
    with pytest.raises(r.InputError, match="row 2"):
        r.fit_weibull([1, np.nan, 3])
    with pytest.raises(r.InputError, match="numbers"):
        r.fit_weibull(pd.to_timedelta(TIMES, "h"))
