"""Bounds on R(t), Turnbull's curve, and entry ages from a cell."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import rmes_xl as r
from rmes_xl import udfs as x
from tests.core.test_entry import DISTRIBUTIONS, DROP, VAGUE, sample, slow_loglik
from tests.support.reference import MODEL_SETS, cases_in, for_each_reference

CASES = cases_in(MODEL_SETS)
FITS = {"weibull": x.WEIBULL_FIT, "exponential": x.EXP_FIT, "lognormal": x.LOGNORMAL_FIT, "normal": x.NORMAL_FIT}


def from_formulas(data, case):
    params = case["params"]
    if case["method"] == "turnbull":
        curve = dict(x.TURNBULL(data.lower, data.upper.replace(np.inf, None), data["count"])[1:])
        assert list(curve) == params["t"]
        return {"reliability": list(curve.values()), "loglik": r.turnbull(data.lower, data.upper, data["count"]).loglik}
    lives = {"times": data.time, "status": data.status, "counts": data["count"], "entry": data.get("entry")}
    if "start" in params:
        curve = r.kaplan_meier(data.time, data.status == "F", data["count"], entry=data.entry, start=params["start"])
        return {"reliability": curve.R[curve.time.searchsorted(params["t"], side="right") - 1]}
    if case["what"] == "survival":
        steps = [[0, 0, 0, 1], *x.KAPLAN_MEIER(**lives)[1:]]
        return {"reliability": [[row[3] for row in steps if row[0] <= t][-1] for t in params["t"]]}
    if case["what"] == "reliability_bounds":
        table = x.RELIABILITY_AT(params["t"], bounds="fisher" if "fisher" in case["method"] else None, **lives)
        return dict(zip(("reliability", "lower", "upper"), zip(*table)))
    return {key: FITS[case["model"]](output=key, method="mle", bounds="lr", **lives) for key in case["values"]}


@for_each_reference(
    ("file", "case"),
    [
        pytest.param(data["file"], case, id=f"{name}-{case['model']}-{case['method']}")
        for name, data in CASES.items()
        for case in data["expected"]
        if case["feature"] <= 3
    ],
)
def test_reference(file, case):
    found = from_formulas(pd.read_csv(MODEL_SETS / file), case)
    for key, value in case["values"].items():
        assert found[key] == pytest.approx(value, rel=1e-3 if key.endswith(("lower", "upper")) else 1e-5), key


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("distribution", ["weibull", "lognormal", "normal"])
def test_the_profile_has_fallen_enough_at_each_bound(distribution, late):
    times, failed, entry = sample(1)
    entry = entry * late
    fit = r.fit_life(distribution, times, failed, method="mle", entry=entry)
    law = stats.gumbel_l if distribution == "weibull" else stats.norm
    y = 80.0 if distribution == "normal" else np.log(80.0)
    for z in law.isf(fit.reliability_bounds(80.0)):
        best = optimize.minimize_scalar(
            lambda sigma, z=z: -slow_loglik(distribution, y - z * sigma, sigma, times, failed, entry),
            bounds=(fit.sigma / 3, fit.sigma * 3),
        )
        assert fit.loglik + best.fun == pytest.approx(DROP, abs=1e-3)


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("kind", ["lr", "bootstrap"])
@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_bounds_on_reliability_invert_those_on_life(distribution, kind, late):
    times, failed, entry = sample(1)
    fit = r.fit_life(distribution, times, failed, method="mle", entry=entry * late)
    (lower, _), (_, upper) = fit.reliability_bounds(fit.life_bounds(0.6, kind=kind, runs=400), kind=kind, runs=400)
    assert (lower, upper) == pytest.approx((0.6, 0.6), abs=1e-3)


@pytest.mark.parametrize("kind", ["lr", "fisher", "bootstrap"])
def test_units_order_and_counts(kind):
    times, failed, entry = sample(1)
    counts = np.random.default_rng(1).integers(1, 4, times.size).astype(np.intp)
    rows = np.random.default_rng(2).permutation(np.arange(times.size).repeat(counts))
    t, options = np.array([0.0, 30, 90, 1e4]), {"bounds": kind, "runs": 200}
    table = np.array(x.RELIABILITY_AT(t, times, failed, counts, entry=entry, **options))
    other = x.RELIABILITY_AT(60 * t, 60 * times[rows], failed[rows], entry=60 * entry[rows], **options)
    assert table == pytest.approx(np.array(other), abs=1e-6)
    assert table[0].tolist() == [1, 1, 1] and table[-1] == pytest.approx(0, abs=1e-9)


def test_an_open_side_is_zero_and_the_note_warns():
    assert r.fit_weibull(**VAGUE).reliability_bounds(15)[0] == 0
    assert r.fit_life("normal", **VAGUE).reliability_bounds(1e9)[1] == 0
    assert "too narrow" in x.RELIABILITY_AT(5, [3, 6, 9], bounds="fisher", output="note")


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_with_many_failures_the_entry_bootstrap_agrees_with_the_likelihood(distribution):
    rng = np.random.default_rng(3)
    law = {"weibull": stats.weibull_min(2, 0, 100), "exponential": stats.expon(0, 100)}
    law |= {"lognormal": stats.lognorm(0.5, 0, 100), "normal": stats.norm(100, 25)}
    entry = rng.uniform(0, 100, 300)
    lives = law[distribution].isf(law[distribution].sf(entry) * rng.random(300))
    fit = r.fit_life(distribution, np.minimum(lives, entry + 70), lives < entry + 70, entry=entry)
    expected = fit.reliability_bounds(90)
    assert fit.reliability_bounds(90, kind="bootstrap", runs=600) == pytest.approx(expected, abs=np.ptp(expected) / 10)


def test_every_formula_takes_entry_ages():
    times, failed, entry = sample(1)
    cells = {"times": times, "status": failed, "entry": [age or None for age in entry.tolist()]}
    fits = {name: r.fit_life(name, times, failed, entry=entry) for name in FITS}
    for name, formula in FITS.items():
        assert formula(output="loglik", **cells) == fits[name].loglik
    assert x.WEIBULL_LIFE(0.9, **cells)[0][0] == pytest.approx(fits["weibull"].b10, rel=1e-12)
    assert x.FLEET_FIT(["A"] * times.size, **cells)[1][3] == pytest.approx(fits["weibull"].beta, rel=1e-12)
    assert x.BEST_FIT(output="best", candidates="all", **cells) == min(fits, key=lambda name: fits[name].aicc)
    assert 'Use "aicc"' in x.BEST_FIT(criterion="r2", **cells)[0][1]
    assert 'Use "mle"' in x.FLEET_FIT(["A"] * times.size, method="rry", **cells)[0][1]
    assert "entry, row 3" in x.WEIBULL_FIT(["Hours", 10, 20], entry=["Entry", 0, 30])[0][1]


def test_kaplan_meier_says_when_nobody_is_at_risk():
    first, second = x.KAPLAN_MEIER([10, 50, 60], entry=[0, 20, 20])[1:3]
    assert first[3] == second[3] == 0 and "Every unit watched at age 10 failed" in first[4]
    before, after = x.KAPLAN_MEIER([10, 15, 50, 60], [1, 0, 1, 0], entry=[0, 0, 20, 20])[1:]
    assert 0 < before[4] < 0.5 and after[3] == 0.25 and "between ages 15 and 20" in after[4]
    assert not r.kaplan_meier([10, 15, 50], [1, 0, 1], entry=[0, 0, 15]).notes


def test_turnbull_of_exact_times_is_kaplan_meier():
    times, failed, _ = sample(2)
    times = times.round(-1)
    curve = r.turnbull(times, np.where(failed, times, np.inf))
    assert (
        pytest.approx(stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).sf.evaluate(curve.time)) == curve.R
    )


@pytest.mark.parametrize(("size", "exact"), [(5, 0), (40, 0.2), (2000, 0), (1500, 0.5)])
def test_turnbull_is_the_maximum_whatever_the_unit_and_order(size, exact):
    rng = np.random.default_rng(size)
    life, wide = 100 * rng.weibull(2, size), rng.random(size) >= exact
    lower, upper = np.maximum(life - wide * rng.uniform(0, 40, size), 0), life + wide * rng.uniform(0, 40, size)
    counts = rng.integers(1, 4, size).astype(np.intp)
    curve = r.turnbull(lower, upper, counts)
    holds = ((lower[:, None] < curve.time) & (curve.time <= upper[:, None])) | (curve.time == upper[:, None])
    # At the maximum, moving mass to any one time gains nothing.
    assert ((counts / (holds @ -np.diff(curve.R, prepend=1))) @ holds).max() == pytest.approx(counts.sum(), rel=1e-6)
    rows = rng.permutation(np.arange(size).repeat(counts))
    assert pytest.approx(curve.R) == r.turnbull(24 * lower[rows], 24 * upper[rows]).R
