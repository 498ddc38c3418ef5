"""Two populations, competing modes and a defective fraction, against outside answers and a plain slow search."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, special, stats

import rmes_xl as r
from rmes_xl import udfs as x
from rmes_xl.life.mixtures.curves import MODELS
from tests.support import close, keyed, reason
from tests.support.reference import MODEL_SETS, cases_in, for_each_reference

CASES = cases_in(MODEL_SETS)
ENTRIES = [
    pytest.param(case["file"], entry, id=f"{name}-{entry['model']}-{entry['what']}-{k}")
    for name, case in CASES.items()
    for k, entry in enumerate(case["expected"])
    if entry["feature"] in (4, 5)
]
OURS = {"weibull_mixture": "mixture", "weibull_lfp": "defective", "two_weibull_hazards": "competing"}
NAMES = {"p": "share", "p1": "share", "beta": "beta1", "alpha": "alpha1"}
FIGURES = ("share", "beta1", "alpha1", "beta2", "alpha2")


@for_each_reference(("file", "entry"), ENTRIES)
def test_reference(file, entry):
    data, wanted = pd.read_csv(MODEL_SETS / file), entry["values"]
    if entry["method"] == "mle_by_mode":
        unit = r.fit_modes(data["time"], data["mode"], data["count"])
        fit = next((one.fit for one in unit.modes if one.mode == entry["params"].get("mode")), unit)
        got = {
            k: list(fit.reliability(entry["params"]["t"])) if k == "reliability" else getattr(fit, k) for k in wanted
        }
    else:
        model = OURS.get(entry["model"], "competing")
        fit = r.fit_mixture(data["time"], data["status"] == "F", data["count"], model=model)
        if entry["what"] != "fit":  # an answer to avoid
            assert fit.loglik > wanted["loglik"] + 1
            return
        got = {k: getattr(fit, NAMES.get(k, k)) if entry["model"] in OURS else getattr(fit.single, k) for k in wanted}
    for key, value in wanted.items():
        assert got[key] == pytest.approx(value, rel=1e-5), key


def two_kinds(seed, size=80):
    """Rounded, so with ties, and with about a third suspended."""
    rng = np.random.default_rng(seed)
    lives = np.where(rng.random(size) < 0.35, 100 * rng.weibull(1.2, size), 900 * rng.weibull(5, size))
    ends = rng.uniform(400, 1300, size)
    return np.ceil(np.minimum(lives, ends)), lives < ends


def plain_loglik(model, share, shapes, scales, times, failed):
    spent = (times / scales[:, None]) ** shapes[:, None]
    rates, alive = shapes[:, None] * spent / times, np.exp(-spent)
    if model == "competing":
        return np.log(np.where(failed, rates.sum(axis=0), 1) * alive.prod(axis=0)).sum()
    if model == "defective":
        rates[1], alive[1] = 0, 1
    return np.log(np.array([share, 1 - share]) @ (np.where(failed, rates, 1) * alive)).sum()


@pytest.mark.parametrize("model", MODELS)
def test_scipy_from_many_starts_finds_the_same_peak(model):
    (times, failed), rng = two_kinds(3), np.random.default_rng(0)
    if model == "defective":
        times, failed = np.minimum(times, 400), failed & (times < 400)

    def cost(p):
        return -plain_loglik(model, special.expit(p[0]), np.exp(p[1:3]), np.exp(p[3:]), times, failed)

    box = [(-4, 4), (-1, 2.5), (-1, 2.5), (3, 9), (3, 9)]
    with np.errstate(all="ignore"):
        starts = rng.uniform([-1, -0.5, -0.5, 4, 5], [1, 1, 1, 7, 7], (12, 5))
        best = -np.nanmin([optimize.minimize(cost, start, bounds=box).fun for start in starts])
    fit = r.fit_mixture(times, failed, model=model)
    assert fit.found and fit.loglik == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("size", [60, 600])
def test_units_row_order_and_counts_change_nothing(model, size):
    times, failed = two_kinds(size, size)
    if model == "defective":
        times, failed = np.minimum(times, 400), failed & (times < 400)
    rng = np.random.default_rng(1)
    counts = rng.integers(0, 4, size).astype(np.intp)
    fit, order = r.fit_mixture(times, failed, counts, model=model), rng.permutation(counts.sum())
    assert fit.found
    for unit in (1.0, 1e-40, 1e40):
        other = r.fit_mixture(unit * times.repeat(counts)[order], failed.repeat(counts)[order], model=model)
        for name in (*FIGURES, "b10", "mttf"):
            value, factor = getattr(fit, name), 1 if name.startswith(("share", "beta")) else unit
            assert getattr(other, name) == close(value and value * factor, 1e-6)
        assert other.verdict == fit.verdict


def test_a_few_tied_failures_are_no_population():
    times = np.append(stats.weibull_min(1.5, scale=100).ppf(np.arange(0.5, 40) / 40), [70.0] * 4)
    fit = r.fit_mixture(times)
    assert not fit.needed and max(fit.beta1, fit.beta2 or 0) <= 20
    assert "One Weibull would do" in x.WEIBULL_MIX(times, None, "note")


@pytest.mark.parametrize("model", MODELS)
def test_one_weibull_is_rarely_taken_for_two(model):
    rng, claims = np.random.default_rng(5), 0
    for k in range(40):
        lives = 6 * rng.weibull(rng.choice([0.8, 1.5, 3]), rng.choice([30, 300]))
        lives = np.ceil(lives) if k % 2 else lives
        claims += r.fit_mixture(np.minimum(lives, 10), lives <= 10, model=model).needed
    assert claims <= 3


def test_two_populations_are_seen():
    assert all(r.fit_mixture(*two_kinds(seed)).needed for seed in range(8))


@pytest.mark.parametrize("model", MODELS)
def test_curves_against_scipy(model):
    one, two, t = stats.weibull_min(0.7, scale=50), stats.weibull_min(6, scale=200), np.array([1.0, 60, 210])

    def alive(t):
        other = two.sf(t) if model == "mixture" else 1
        return one.sf(t) * two.sf(t) if model == "competing" else 0.3 * one.sf(t) + 0.7 * other

    density = (alive(t - 1e-4) - alive(t + 1e-4)) / 2e-4
    for output, wanted in (("R", alive(t)), ("densidad", density), ("hazard", density / alive(t))):
        assert np.ravel(x.WEIBULL_MIX_R(t, 0.3, 0.7, 50, 6, 200, model, output)) == pytest.approx(wanted, rel=1e-6)
    mix = r.WeibullMix(0.3, 0.7, 50, 6, 200, model)
    assert alive(mix.life(0.9)) == pytest.approx(0.9)
    mean = None if model == "defective" else integrate.quad(alive, 0, 1e4, points=[1, 200, 400])[0]
    assert mix.mean() == close(mean, 1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_the_table_feeds_the_curve(model):
    times, failed = two_kinds(1)
    table = keyed(x.WEIBULL_MIX(times, failed, None, model))
    assert list(table) == [*FIGURES, "b10", "loglik", "aicc", "note"]
    assert x.WEIBULL_MIX_R(table["b10"], *(table[key] for key in FIGURES), model) == pytest.approx(0.9)


def test_the_wrong_model_points_to_the_right_one():
    times, status = [*range(60, 151, 10), 5000], ["F"] * 10 + ["S"]
    assert "Try the model defective" in x.WEIBULL_MIX(times, status, "note", None, [1] * 10 + [50])
    assert x.WEIBULL_MIX(times, status, "proporción", "fracción defectuosa", [1] * 10 + [50]) == pytest.approx(1 / 6)


def test_refusals_name_the_remedy():
    assert "WEIBULL_FIT" in reason(x.WEIBULL_MIX([1, 2, 3]), "#NUM!")
    assert "0.3" in reason(x.WEIBULL_MIX_R(1, 30, 1, 1, 2, 2))
    assert "beta2 is missing" in reason(x.WEIBULL_MIX_R(1, 0.3, 1, 1))
    assert "use counts" in reason(x.WEIBULL_MIX(np.arange(1.0, 100_002)))
    assert "free text" in reason(x.MODES_FIT(np.arange(1.0, 202), [f"m{k}" for k in range(201)]))
    assert "Type the mode" in reason(x.MODES_FIT([1, 2], [None, ""]))
    assert "row 3" in reason(x.MODES_FIT([1, 2, 3], [None, "a", "#REF!"]))
    assert "none: b" in reason(x.MODES_FIT([1, 2, 3], ["a", "a", "b"], "mttf"), "#NUM!")


def test_modes_as_people_type_them():
    times, modes = [10, 25, 60, 90, 100, 120], ["Sello", "sello ", None, "Eje", "Eje", "suspendido"]
    _, seal, shaft = x.MODES_FIT(["Horas", *times], ["Modo", *modes])
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData([10, 25], right=times[2:]), floc=0)
    assert seal[:4] == ["Sello", 2, pytest.approx(shape, 1e-3), pytest.approx(scale, 1e-3)]
    assert shaft[:2] == ["Eje", 2] and "suspendido" in seal[5]
    assert [row[0] for row in x.MODES_FIT(times, ["A", "S", "A", "S", None, None])[1:]] == ["A", "S"]


def test_modes_follow_units_row_order_and_counts():
    rng = np.random.default_rng(2)
    times, modes, counts = rng.weibull(2, 30), rng.choice(["a", "b", ""], 30), rng.integers(0, 4, 30).astype(np.intp)
    order = rng.permutation(counts.sum())
    one = r.fit_modes(times, modes, counts)
    other = r.fit_modes(1e9 * times.repeat(counts)[order], modes.repeat(counts)[order])
    assert [other.mttf, other.b10] == close([1e9 * one.mttf, 1e9 * one.b10], 1e-7)
