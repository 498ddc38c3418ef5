"""Rounded ties, blank counts, stray units, an estimated gamma, and large counts in a bootstrap."""

import numpy as np
import pytest
from scipy import stats

import rmes_xl as r
from rmes_xl import udfs as x
from rmes_xl.life.bootstrap import samples
from rmes_xl.life.data import LifeData
from rmes_xl.life.estimation.location_rows import fit_three_rows
from rmes_xl.life.estimation.rows import fit_rows
from rmes_xl.life.families import FAMILIES, WEIBULL

SHORT, LONG = sorted([400.3 - 100.1, 1500.6 - 1200.4])
SIX = [100, 230, 310, 480, 520, 700, 800], [1, 1, 1, 1, 1, 1, 0]


def test_times_that_differ_by_rounding_are_one():
    assert SHORT < LONG
    lives = [row[0] for row in x.LIFE_TIMES([100.1, 1200.4], [400.3, 1500.6])]
    assert [row[1:4] for row in x.KAPLAN_MEIER(lives)[1:]] == [[2, 2, 0]]
    assert r.kaplan_meier([SHORT, LONG, 500], [0, 1, 1]).at_risk.tolist() == [3, 1]
    assert r.kaplan_meier([LONG, 400, 500], entry=[0, 0, SHORT]).at_risk.tolist() == [2, 2, 1]
    assert r.adjusted_ranks([SHORT, LONG, 500], [0, 1, 1]).rank[1] == 1
    assert (
        r.fit_fleet("AAA", [SHORT, LONG, 500], [0, 1, 1])[0].beta
        == r.fit_fleet("AAA", [SHORT, SHORT, 500], [0, 1, 1])[0].beta
    )
    assert r.turnbull([0, SHORT], [LONG, 500]).R.tolist() == pytest.approx([0.5, 0])
    assert r.kaplan_meier([300.2, 300.200001]).time.size == 2


@pytest.mark.parametrize(
    "note",
    [
        lambda counts: x.INTERVAL_FIT([0, 10, 20, 30], [10, 20, 30, 40], counts, "note"),
        lambda counts: x.WEIBULL_FIT([10, 20, 30, 40], None, "note", counts=counts),
        lambda counts: x.EXP_FIT([10, 20, 30, 40], None, "note", counts=counts),
        lambda counts: x.WEIBAYES([10, 20, 30, 40], 2, None, "note", counts),
        lambda counts: x.BEST_FIT([10, 20, 30, 40], None, "note", counts=counts),
        lambda counts: x.FIT_TEST([10, 20, 30, 40], None, "note", counts=counts),
        lambda counts: x.FLEET_FIT(list("ABBA"), [10, 20, 30, 40], counts=counts)[2][-1],
        lambda counts: x.RELIABILITY_AT(5, [10, 20, 30, 40], counts=counts, output="note"),
    ],
)
def test_blank_counts_among_filled_ones_get_a_note(note):
    assert "counts, row 2 is blank. Blank counts (2) are each taken as 1" in note([3, None, "", 5])
    assert "blank" not in note([3, 1, 1, 5]) + note([None] * 4)


def test_a_unit_on_some_cells_only_is_refused(tmp_path):
    for cells, row in (([1200, "12 meses", 3000, 5000], 2), (["Horas", "1200", "12 meses", "3000"], 3)):
        ((code, reason),) = x.WEIBULL_FIT(cells)
        assert code == "#VALUE!" and f'row {row}: "12 meses"' in reason
    file = tmp_path / "lives.csv"
    file.write_text("Tiempo,Estado\n1200,F\n12 meses,F\n3000,F\n5000,S\n")
    with pytest.raises(r.InputError, match=r"row 3.*12 meses"):
        r.read(file)
    file.write_text("Tiempo (h),Estado\n1200,F\n12 horas,F\n3000,F\n5000,S\n")
    assert r.read(file).to_frame().time.tolist() == [1200, 12, 3000, 5000]


@pytest.mark.parametrize("cells", [["5 meses", "12 meses", None, "30 months"], ["Vida (meses)", 5, "12 meses", 30]])
def test_one_unit_throughout_still_reads(cells):
    assert x.WEIBULL_FIT(cells) == x.WEIBULL_FIT([5, 12, 30])


@pytest.mark.parametrize("distribution", ["lognormal", "normal", "exponential"])
@pytest.mark.parametrize(("beta", "phase"), [(0.5, "early"), (1, "random"), (3, "wear-out")])
def test_the_phase_belongs_to_the_data(distribution, beta, phase):
    times = r.fictitious_times(40, beta, 500)
    laws = stats.weibull_min(*stats.weibull_min.fit(times, floc=0)), stats.expon(0, times.mean())
    ratio = 2 * (laws[0].logpdf(times).sum() - laws[1].logpdf(times).sum())
    fit = r.fit_life(distribution, times)
    assert (fit.phase(), fit.p_exponential) == (phase, pytest.approx(stats.chi2.sf(ratio, 1), rel=1e-3))
    assert r.fit_intervals(0.9 * times, times, distribution=distribution).phase() == phase


@pytest.mark.parametrize("method", ["mle", "rry", "rrx"])
def test_refits_find_the_gamma_of_a_single_fit(method):
    rng = np.random.default_rng(4)
    times, failed = np.sort(50 + 100 * rng.weibull(2.5, (20, 60))), rng.random((20, 60)) < 0.8
    refits = fit_three_rows(times, failed, None, method, "benard", 0.0)
    for row, flags, gamma in zip(times, failed, refits[2]):
        assert gamma == pytest.approx(r.fit_weibull(row, flags, method=method, gamma="auto").gamma, abs=0.5)


def test_three_parameter_bounds_allow_for_gamma():
    held = []
    for seed in range(40):
        fit = r.fit_weibull(100 + 100 * np.random.default_rng(seed).weibull(3, 50), gamma="auto")
        ends = [fit.bounds(name, runs=200) for name in ("beta", "alpha", "gamma")]
        held.append([low <= true <= high for (low, high), true in zip(ends, (3, 100, 100))])
    assert np.mean(held, axis=0).min() >= 0.8
    times = 100 + r.fictitious_times(50, 3, 100)
    assert x.WEIBULL_FIT(times, None, "gamma_lower", gamma="free", bounds="bootstrap") < 100
    for kind in ("fisher", "lr"):
        assert "gamma as known" in x.WEIBULL_FIT(times, None, "note", "mle", gamma="auto", bounds=kind)


def one_batch(family, data, runs):
    censored = samples.CensoredSamples(family, data)
    (draws,) = censored.draws(runs, np.random.default_rng(1))
    return censored.sample(draws)


def test_a_crowd_is_drawn_by_its_failures():
    data = LifeData.of(*SIX, [1] * 6 + [20_000])
    own = samples.standardised(WEIBULL, data, np.log(800) + 8, 1.0, 0.0)
    drawn = one_batch(WEIBULL, own, 2000)
    assert drawn.z.shape[1] < 40 and (drawn.weights.sum(axis=1) == 20_006).all()
    law = stats.binom(20_006, stats.gumbel_l.cdf(-8))
    failures = drawn.failed.sum(axis=1)
    assert (failures.mean(), failures.var()) == pytest.approx((law.mean(), law.var()), rel=0.08)
    assert stats.kstest(stats.gumbel_l.cdf(drawn.z[drawn.failed]) / stats.gumbel_l.cdf(-8), "uniform").pvalue > 0.01


@pytest.mark.parametrize("method", ["mle", "rry"])
@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_weighted_refits_equal_the_units_written_out(family, method):
    data = LifeData.of([*SIX[0], 250], [*SIX[1], 0], [1] * 6 + [16, 40])
    own = samples.standardised(family, data, float(family.to_axis(700)), 1.0 if family.logged else 300.0, 0.0)
    z, failed, weights = one_batch(family, own, 30)
    units = [part.ravel().repeat(weights.ravel().astype(int)).reshape(30, -1) for part in (z, failed)]
    expected = np.array(fit_rows(family, *units, method, "benard"))
    assert np.array(fit_rows(family, z, failed, method, "benard", weights)) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("test", ["ad", "ks"])
def test_drawing_crowds_changes_no_answer(test, monkeypatch):
    times, failed, counts = [*SIX[0], 250], [*SIX[1], 0], [1] * 6 + [100, 40]
    by_crowd = r.fit_test(times, failed, counts, test=test, runs=4000)
    by_row = r.fit_test(np.repeat(times, counts), np.repeat(failed, counts), test=test, runs=4000)
    assert (by_row.p_value, by_row.notes) == (by_crowd.p_value, by_crowd.notes)
    assert by_row.statistic == pytest.approx(by_crowd.statistic, rel=1e-12, abs=0)  # its sums run in another order
    monkeypatch.setattr(samples, "CROWD", 1000)
    by_unit = r.fit_test(times, failed, counts, test=test, runs=4000)
    assert by_crowd.statistic == pytest.approx(by_unit.statistic)
    assert by_crowd.p_value == pytest.approx(by_unit.p_value, abs=0.035)
