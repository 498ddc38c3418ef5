"""The quick routes of the bootstraps and fits give what the plain ones and scipy give."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize, stats

import rmes_xl as r
from rmes_xl import udfs as x
from rmes_xl.life import data
from rmes_xl.life.bootstrap import entry_samples, threads
from rmes_xl.life.bootstrap.samples import Stops
from rmes_xl.life.estimation import location_rows, maximum, rank_regression
from rmes_xl.life.estimation.profile import WeibullProfile
from rmes_xl.life.estimation.refits import refit_standard
from rmes_xl.life.families import FAMILIES
from rmes_xl.numerics import quiet
from tests.support import column


@pytest.mark.parametrize("n", [2, 3, 7, 40])
def test_the_fictitious_p_value_is_kolmogorovs(n):
    result = r.fit_test(np.arange(1.0, n + 1), test="fictitious")
    assert result.p_value == pytest.approx(stats.kstwo.sf(result.statistic, n))


def test_the_table_of_stops_is_a_search():
    rng = np.random.default_rng(3)
    times, unsuspended = np.arange(300.0), np.where(rng.random(300) < 0.6, 1, 0.97).cumprod()
    places, uniform = rng.random(300) < 0.5, rng.random((50, 300))
    chance = (uniform * unsuspended)[:, places]
    expected = np.append(times, np.inf)[(unsuspended > chance[..., None]).sum(axis=-1)]
    assert np.array_equal(Stops(times, unsuspended).after(places, uniform[:, places]), expected)


@pytest.mark.parametrize(("name", "law"), [("weibull", stats.gumbel_l), ("normal", stats.norm)])
def test_refits_are_scipys_fits(name, law):
    rng = np.random.default_rng(4)
    lives, stops = law.rvs(size=(3, 80), random_state=rng), rng.choice([-0.5, 0.2, 1.0], (3, 80))
    y, failed = np.minimum(lives, stops), lives <= stops
    expected = [law.fit(stats.CensoredData.right_censored(row, ~ended)) for row, ended in zip(y, failed)]
    assert pytest.approx(np.array(expected), abs=2e-4) == refit_standard(FAMILIES[name], y, failed, None, 3e-4).T


@pytest.mark.parametrize("method", ["mle", "rry"])
@pytest.mark.parametrize("watched", [0.4, 1.5])
def test_condensed_rows_find_the_same_gamma(method, watched, monkeypatch):
    rng = np.random.default_rng(5)
    lives, stops = np.sort(1 + rng.weibull(2.2, (8, 900))), rng.uniform(0.5, 1 + 2 * watched, (8, 900))
    order = np.minimum(lives, stops).argsort(axis=1)
    sample = [np.take_along_axis(part, order, 1) for part in (np.minimum(lives, stops), lives <= stops)]
    with quiet():
        quick = location_rows.fit_three_rows(*sample, None, method, "benard", 0.0)
        monkeypatch.setattr(location_rows, "_LONG", 10**9)
        assert quick == pytest.approx(location_rows.fit_three_rows(*sample, None, method, "benard", 0.0), abs=5e-4)


@pytest.mark.parametrize("name", ["weibull", "lognormal"])
def test_a_crowd_with_an_entry_age_is_drawn_as_its_units_would_be(name, monkeypatch):
    times, failed = [*np.linspace(300, 980, 20), 1000, 700], [True] * 20 + [False, False]
    fit = r.fit_life(name, times, failed, [1] * 20 + [150, 40], entry=[0, 200] * 10 + [500, 0])
    with quiet():
        crowded = entry_samples.EnteredSamples(FAMILIES[name], fit.data, fit.mu, fit.sigma)
        monkeypatch.setattr(entry_samples, "CROWD", 10**9)
        plain = entry_samples.EnteredSamples(FAMILIES[name], fit.data, fit.mu, fit.sigma)
        assert crowded.width < 60 < plain.width
        rng = np.random.default_rng(6)
        for ours, theirs in zip(crowded.refits(5000, rng), plain.refits(5000, rng)):
            assert stats.ks_2samp(ours, theirs, nan_policy="omit").pvalue > 0.01


def test_formulas_leave_the_slow_parts_of_scipy_alone():
    code = """
import sys, rmes_xl.udfs as x
times, gaps = [12, 30, 41, 55, 70, 96], [1000, 700, 820, 560, 640, 470, 520, 410, 440, 350, 390, 330]
for answer in x.WEIBULL_FIT(times), x.GRP_OVERHAUL(1, 4, 2.5, 100, 0.3):
    assert len(answer) > 1, answer
assert x.GRP_FIT(gaps, output="beta") > 0 and x.GRP_EXPECTED(700, 2.5, 100, 0.3) > 0 and "scipy" not in sys.modules
for bounds in "fisher", "lr", "bootstrap":
    assert len(x.WEIBULL_FIT(times, method="mle", bounds=bounds)) > 1
assert "scipy" not in sys.modules
assert len(x.GRP_FIT(gaps)) > 1
for answer in x.FIT_TEST(times, test="fictitious"), x.WEIBULL_FIT(times, method="mle", entry=[5] * 6, bounds="lr"):
    assert len(answer) > 1, answer
assert "scipy.stats" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("method", ["mle", "rry", "rrx"])
def test_a_short_sample_is_fitted_as_a_long_one_would_be(method, monkeypatch):
    rng = np.random.default_rng(8)
    samples = []
    for size in range(4, 51):
        times = np.ceil(30 * rng.weibull(1.5, size)) + np.arange(size) % 2
        times[:3] = 0.3, 0.1 + 0.2 if size % 2 else 0.7, 5.5  # some have a tie by rounding
        samples.append((times, (rng.random(size) < 0.7) | (np.arange(size) < 3)))

    def estimates():
        fits = [r.fit_weibull(*sample, method=method) for sample in samples]
        return np.array([(fit.beta, fit.alpha, fit.r2) for fit in fits])

    short = estimates()
    for module in (data, maximum, rank_regression):
        monkeypatch.setattr(module, "SHORT", 0)
    assert short == pytest.approx(estimates(), rel=1e-12)


@pytest.mark.parametrize("method", [None, "mle", "rrx", "moments", "guess"])
def test_one_parameter_of_a_short_sample_is_that_of_its_table(method):
    rng = np.random.default_rng(9)
    samples = [([0.0, 5.0, 9.0], "SFF"), ([0.0, 5.0, 9.0], "FFF"), ([-1.0, 5.0, 9.0], "SFF"), ([4.0, 4.0], "FF")]
    samples += [([0.3, 0.1 + 0.2, 1.0], "SFF"), ([3.0, 8.0], "FS"), ([3.0, 8.0], "SS"), ([1e-90, 1e90, 5e90], "FFS")]
    for size in range(2, 53):
        states = rng.choice(["F", "S"], size, p=[0.7, 0.3]).tolist() if size % 3 else None
        samples.append((np.ceil(30 * rng.weibull(1.5, size)).tolist(), states))
    for times, states in samples:
        cells = column(times), states and column(states)
        table = x.WEIBULL_FIT(*cells, None, method)
        refused = table[0][0].startswith("#")
        for key in ("beta", "alpha"):
            expected = table if refused else next(row[1] for row in table if row[0] == key)
            assert x.WEIBULL_FIT(*cells, key, method) == expected


def test_a_short_line_keeps_its_digits_where_the_times_are_close():
    times = 1e6 + np.array([1.0, 2.5, 3.0, 4.5, 7.0])
    y = np.log(-np.log1p(-(np.arange(1, 6) - 0.3) / 5.4))
    slope = stats.linregress(np.log1p((times - 1e6) / 1e6), y).slope
    assert r.fit_weibull(times).beta == pytest.approx(slope, rel=1e-9)


@pytest.mark.parametrize("entry", [None, [0, 100, 500, 0, 900]])
def test_the_weibull_profile_is_the_general_likelihood(entry):
    fit = r.fit_weibull([410, 620, 790, 980, 1200], [1, 1, 0, 1, 0], [1, 3, 2, 1, 4], method="mle", entry=entry)
    profile, mus, sigmas = WeibullProfile.of(fit.data), np.array([6.0, 7.0, fit.mu]), np.array([2.0, 0.2, fit.sigma])
    heights = profile.height_off_profile(mus, sigmas)
    general = np.array([fit.likelihood.value(mu, sigma) for mu, sigma in zip(mus, sigmas)])
    assert heights - heights[-1] == pytest.approx(general - fit.loglik, rel=1e-10)
    assert profile.at(1 / sigmas).mu[-1] == pytest.approx(fit.mu, rel=1e-12)


@pytest.mark.parametrize("beta", [0.4, 3.0])
def test_a_long_fit_solves_the_likelihood_equation(beta):
    rng = np.random.default_rng(7)
    times, failed = rng.weibull(beta, 20_000), rng.random(20_000) < 0.7
    times[::32] /= 50  # the rows from which the fit starts are unlike the rest
    logs = np.log(times)
    expected = optimize.brentq(lambda b: 1 / b + logs[failed].mean() - np.average(logs, weights=times**b), 0.1, 9)
    assert r.fit_weibull(times, failed, method="mle").beta == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("method", ["rry", "mle"])
def test_threads_do_not_change_what_a_seed_gives(monkeypatch, method):
    rng = np.random.default_rng(3)
    times, failed = 100 * rng.weibull(2, 400), rng.random(400) < 0.7
    answers = []
    for workers in (1, 3):
        monkeypatch.setattr(threads, "WORKERS", workers)
        fit = r.fit_weibull(times, failed, method=method)
        answers.append((fit.bounds("beta", kind="bootstrap"), r.fit_test(times, failed, runs=2000).p_value))
    assert answers[0] == answers[1]
