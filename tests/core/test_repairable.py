"""Repairable equipment against brute force and closed forms."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import rmes_xl as r
from benchmarks.simulate import grp_gaps
from rmes_xl import udfs as x
from tests.support import PUMP, keyed, reason, slow

GRID = np.unique(
    np.concatenate((np.linspace(0, 1, 201), np.geomspace(1e-9, 0.1, 160), 1 - np.geomspace(1e-4, 0.1, 40)))
)


def history(seed):
    rng = np.random.default_rng(seed)
    beta, size = np.exp(rng.uniform(np.log(0.5), np.log(8))), int(np.exp(rng.uniform(np.log(5), np.log(201))))
    q, model = rng.choice([0, 1, rng.random(), rng.random(), rng.random() ** 4]), ("kijima1", "kijima2")[seed % 2]
    failed = np.arange(size + (seed % 3 == 0)) < size
    return np.array(grp_gaps(rng, beta, 100, q, failed.size, model)), failed, model


@pytest.mark.parametrize("seed", range(240))
def test_the_global_maximum_against_a_dense_grid(seed):
    gaps, failed, model = history(seed)
    fit = r.fit_grp(gaps, failed, model=model)
    assert fit.loglik == pytest.approx(slow.grp_loglik(gaps, failed, fit.beta, fit.q, model, fit.alpha), abs=1e-7)
    assert fit.loglik >= slow.grp_profile(gaps, failed, GRID, model).max() - 1e-7


@pytest.mark.parametrize("seed", range(0, 40, 2))
def test_the_printed_random_search_never_wins(seed):
    gaps, failed, model = history(seed)
    rng = np.random.default_rng(seed)
    drawn = slow.grp_loglik(gaps, failed, rng.uniform(0.02, 6, 5000), rng.random(5000), model)
    assert r.fit_grp(gaps, failed).loglik >= drawn.max() - 1e-9


@pytest.mark.parametrize("model", ["kijima1", "kijima2"])
def test_the_two_ends_are_weibull_and_crow(model):
    gaps, status = [*PUMP, 150], ["F"] * 20 + ["S"]
    renewal, minimal = (keyed(x.GRP_FIT(gaps, status, None, model, q=q)) for q in (0, 1))
    weibull, crow = keyed(x.WEIBULL_FIT(gaps, status, None, "mle")), keyed(x.NHPP_FIT(gaps, status))
    for key in ("beta", "alpha", "loglik"):
        assert (renewal[key], minimal[key]) == pytest.approx((weibull[key], crow[key]), rel=1e-9)
    assert crow["beta"] == pytest.approx(20 / np.log(sum(gaps) / np.cumsum(PUMP)).sum())
    assert crow["mtbf_now"] == pytest.approx(sum(gaps) / 20 / crow["beta"])
    assert x.GRP_FIT(gaps, status, None, model, q=0)[0][2:] == pytest.approx(
        x.WEIBULL_FIT(gaps, status, None, "mle", bounds="lr")[0][2:], rel=1e-6
    )


@pytest.mark.parametrize("model", ["kijima1", "kijima2"])
def test_the_bounds_on_q_lie_where_the_profile_falls_to_its_level(model):
    gaps = np.array(grp_gaps(np.random.default_rng(1), 6, 100, 0.2, 60, model))
    fit = r.fit_grp(gaps, model=model)
    ends = np.array(fit.bounds("q"))
    assert 0 < ends[0] < fit.q < ends[1] < 1
    heights = slow.grp_profile(gaps, np.ones(gaps.size, dtype=bool), ends, model)
    assert heights == pytest.approx(fit.loglik - stats.chi2.ppf(0.9, 1) / 2, abs=1e-5)


def test_a_fit_with_its_bounds_does_not_wait_for_scipy():
    code = (
        "import sys, rmes_xl; fit = rmes_xl.fit_grp([1000, 700, 820, 560, 640, 470, 520, 410, 440, 350, 390, 330]); "
        "print(fit.bounds('q')[0] > 0, fit.bounds('beta')[0] > 0, 'scipy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["True", "True", "False"]


@pytest.mark.parametrize("seed", [0, 1, 4, 7, 9])
def test_profile_bounds_enclose_the_likelihood_region(seed):
    gaps, failed, model = history(seed)
    gaps, failed = gaps[:25], failed[:25]
    fit = r.fit_grp(gaps, failed, model=model)
    level = fit.loglik - stats.chi2.ppf(0.9, 1) / 2
    low, high = fit.bounds("q")
    allowed = GRID[slow.grp_profile(gaps, failed, GRID, model) >= level]
    assert low <= allowed.min() <= low + 0.006 and high - 0.006 <= allowed.max() <= high
    q = np.unique(np.append(allowed, np.linspace(low, high, 200)))
    for beta in fit.bounds("beta"):
        assert slow.grp_loglik(gaps, failed, np.full(q.size, beta), q, model).max() == pytest.approx(level, abs=2e-3)
    betas, q = (grid.ravel() for grid in np.meshgrid(np.geomspace(*fit.bounds("beta"), 300), q))
    for alpha in fit.bounds("alpha"):
        assert slow.grp_loglik(gaps, failed, betas, q, model, alpha).max() == pytest.approx(level, abs=5e-3)


@pytest.mark.parametrize("model", ["kijima1", "kijima2"])
def test_several_machines_in_any_interleaving(model):
    machines = {"A": ([*PUMP[:12], 40], 12), "B": (PUMP[12:], 8), "idle": ([700], 0)}
    rows = [(k, name, gap, k < n) for name, (gaps, n) in machines.items() for k, gap in enumerate(gaps)]
    _, system, gaps, failed = zip(*sorted(rows))
    fit = r.fit_grp(gaps, failed, system, model=model)

    def loglik(beta, q, alpha):
        parts = ((np.array(gaps), np.arange(len(gaps)) < n) for gaps, n in machines.values())
        return sum(slow.grp_loglik(*part, beta, q, model, alpha) for part in parts)

    assert fit.loglik == pytest.approx(loglik(fit.beta, fit.q, fit.alpha))
    moves = 1 + 0.002 * np.random.default_rng(0).standard_normal((50, 3))
    assert all(loglik(fit.beta * a, min(fit.q * b, 1), fit.alpha * c) < fit.loglik for a, b, c in moves)
    assert (fit.systems, fit.failures, fit.virtual_age) == (3, 20, None)
    ages = dict(zip(zip(system, gaps), (row[0] for row in x.GRP_AGE(gaps, 0.5, failed, model, system))))
    assert ages["idle", 700] == 700
    assert ages["A", PUMP[1]] == pytest.approx(458.5 if model == "kijima1" else 362.25)


def test_q_above_one_a_steep_beta_and_any_unit():
    gaps = np.array(grp_gaps(np.random.default_rng(3), 2.5, 100, 1.15, 40, "kijima2"))
    assert "q_max" in x.GRP_FIT(PUMP, None, "note", q_max=0.1)
    fit = r.fit_grp(gaps, model="kijima2", q_max=3)
    assert 1.05 < fit.q < 1.3
    assert fit.loglik >= slow.grp_profile(gaps, gaps > 0, np.linspace(1, 1.4, 400), "kijima2").max() - 1e-6
    gaps = np.array(grp_gaps(np.random.default_rng(3), 8, 100, 0.05, 150))
    fits = [r.fit_grp(gaps * unit) for unit in (1, 1e-9, 1e9)]
    assert 7 < fits[0].beta < 9.5
    for fit, unit in zip(fits[1:], (1e-9, 1e9)):
        assert (fit.beta, fit.q, fit.alpha / unit) == pytest.approx((fits[0].beta, fits[0].q, fits[0].alpha), rel=1e-6)


def test_same_day_failures():
    tied, by_hand = ([*PUMP[:5], gap, *PUMP[5:]] for gap in (0, 12.5))
    assert x.GRP_FIT(tied)[:-1] == x.GRP_FIT(by_hand)[:-1]
    assert "12.5" in x.GRP_FIT(tied, None, "note")
    assert x.NHPP_FIT(tied, None, "beta") == pytest.approx(21 / np.log(sum(tied) / np.cumsum(tied)).sum())


def test_notes_say_what_the_data_cannot():
    assert not r.fit_grp(PUMP).notes and x.GRP_FIT(PUMP, None, "note").startswith("With fewer than 100 failures")
    assert "cumulative" in x.GRP_FIT(np.cumsum(PUMP), None, "note")
    assert "sorted" in x.GRP_FIT(sorted(PUMP, reverse=True), None, "note")
    chance = x.GRP_FIT(np.random.default_rng(1).exponential(50, 30), None, "note")
    assert "cannot tell" in chance
    assert "boundary" in x.GRP_FIT([90, 110, 95, 105, 100, 112, 93, 115], None, "note")
    notes = [x.GRP_FIT(np.random.default_rng(seed).exponential(50, 30), None, "note") for seed in range(12)]
    assert any("Another peak" in note for note in notes)


def test_impossible_histories():
    assert "row 2" in reason(x.GRP_FIT([5, 6, 7, 8, 9], list("FSFFF")))
    assert "better than new" in reason(x.GRP_FIT(PUMP, q=-0.1))
    assert "row 1" in reason(x.NHPP_FIT([0, 5, 7]))
    for gaps in ([10, 10, 10, 10], [80, 40, 20, 10], [5, 3]):  # beta would grow without limit
        assert reason(x.GRP_FIT(gaps), "#NUM!")
    assert "q cannot be estimated" in reason(x.GRP_FIT([3, 5, 9], system=list("abc")), "#NUM!")


def test_trend_by_hand():
    clock = np.cumsum(PUMP)
    laplace = (clock[:-1].mean() - clock[-1] / 2) / (clock[-1] / math.sqrt(12 * 19))
    chi2 = 2 * np.log(clock[-1] / clock[:-1]).sum()
    expected = [laplace, 2 * stats.norm.sf(laplace), chi2, 2 * stats.chi2.cdf(chi2, 38), "worsening"]
    assert [row[1] for row in x.TREND_TEST(PUMP)[:5]] == pytest.approx(expected)
    assert x.TREND_TEST([1, 2, 1, 3, 9, 7, 30, 80, 200], None, "trend") == "improving"


def test_mcf_by_hand():
    rng = np.random.default_rng(2)
    ends = rng.integers(5, 15, 6)
    events = [np.sort(rng.integers(1, end + 1, rng.integers(0, 6))) for end in ends]
    gaps = [np.diff([0, *times, end]) / 10 for times, end in zip(events, ends)]
    failed = np.concatenate([np.arange(g.size) < g.size - 1 for g in gaps])
    ours = r.mean_cumulative(np.concatenate(gaps), failed, np.repeat(range(6), [g.size for g in gaps]))
    times = np.unique(np.concatenate(events))
    counts, watched = np.array([[np.sum(e == t) for t in times] for e in events]), ends[:, None] >= times
    mean = counts.sum(0) / watched.sum(0)
    assert (ours.time, ours.mcf) == (pytest.approx(times / 10), pytest.approx(mean.cumsum()))
    assert ours.se**2 == pytest.approx(((watched * (counts - mean) / watched.sum(0)).cumsum(1) ** 2).sum(0))


@pytest.mark.parametrize("beta", [0.8, 3.0])
def test_expected_failures_follow_the_renewal_function(beta):
    t, m = slow.renewal_function(beta, 4)
    ours = r.expected_failures(70 * t[300::300], beta, 70, 0, runs=50_000)
    assert np.all(np.abs(ours.mean - m[300::300]) < 4 * ours.se + 2e-3)


def test_expected_failures_near_and_at_minimal_repair():
    exact = (290 / 100) ** 2.5 - (90 / 100) ** 2.5
    for q in (1, 1 - 1e-9):
        ours = r.expected_failures(200, 2.5, 100, q, virtual_age=60, running=30, runs=50_000)
        assert ours.mean == pytest.approx(exact, abs=4 * ours.se + 1e-9)
        assert [ours.lower, ours.upper] == list(stats.poisson.ppf([0.05, 0.95], exact))
    # An old machine's gaps are tiny beside its age, and must not cancel.
    assert r.expected_failures(1e-13, 8, 1, 0.5, virtual_age=100).mean == pytest.approx(80, rel=0.01)
    assert r.expected_failures(0.01, 2, 100, 0.5).mean == pytest.approx(1e-8, rel=1e-6, abs=0)


@pytest.mark.parametrize(("beta", "q", "model"), [(2.5, 0.6, "kijima2"), (0.7, 0.4, "kijima1"), (1.5, 1.5, "kijima1")])
def test_expected_failures_from_the_present_state(beta, q, model):
    counts = slow.grp_counts(np.random.default_rng(1), 250, beta, 100, q, model, 80, 50)
    ours = r.expected_failures(250, beta, 100, q, model=model, virtual_age=80, running=50)
    assert ours.mean == pytest.approx(counts.mean(), abs=4.5 * stats.sem(counts))
    assert [ours.lower, ours.upper] == pytest.approx(np.quantile(counts, [0.05, 0.95]), abs=1)


@pytest.mark.parametrize(("model", "simulated"), [("kijima1", False), ("kijima2", True)])
def test_expected_failures_never_fall_and_never_change(model, simulated):
    times = np.linspace(0, 600, 41).tolist()
    together = [row[0] for row in x.GRP_EXPECTED(times, 2.3, 100, 0.3, model=model, runs=500)]
    alone = [x.GRP_EXPECTED(t, 2.3, 100, 0.3, model=model, runs=500) for t in times]
    assert together == pytest.approx(alone, rel=1e-12, abs=0)
    assert together == sorted(together) and together[0] == 0
    assert (x.GRP_EXPECTED(600, 2.3, 100, 0.3, model=model, runs=500, seed=2) != together[-1]) == simulated


@pytest.mark.parametrize(
    "process", [(1e9, 2, 100, 0.3), (1e9, 2, 100, 1), (1e9, 0.8, 1, 0), (500, 3, 100, 1.5, None, "kijima2")]
)
def test_an_absurd_horizon_is_refused(process):
    assert "limit" in reason(x.GRP_EXPECTED(*process))
