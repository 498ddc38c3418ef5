"""Entry ages: units that came under observation already used."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import rmes_xl as r
from rmes_xl.errors import InputError, NoEstimateError
from tests.support.reference import MODEL_SETS, cases_in, for_each_reference

CASES = cases_in(MODEL_SETS)
REFERENCES = [
    pytest.param(case["file"], expected, id=f"{name}-{expected['model']}-{expected['what']}")
    for name, case in CASES.items()
    for expected in case["expected"]
    if expected["feature"] == 1 and expected["model"] != "nonparametric"
]
TWO_PARAMETERS = ["weibull", "lognormal", "normal"]
DISTRIBUTIONS = [*TWO_PARAMETERS, "exponential"]
DROP = stats.chi2.ppf(0.9, 1) / 2
# Every unit entered late, and so few failed that the data cannot rule out beta = 0.
VAGUE = {"times": [13, 16, 19, 22, 25], "failed": [1, 1, 0, 1, 0], "entry": [10, 10, 12, 15, 11]}


def sample(seed, size=40):
    """Survivors to a random age, then watched for a while. With an odd seed, some are watched from new."""
    rng = np.random.default_rng(seed)
    entry = rng.uniform(10, 90, size)
    if seed % 2:
        entry[::4] = 0
    beta = rng.uniform(2, 4)
    lives = 100 * ((entry / 100) ** beta + rng.exponential(size=size)) ** (1 / beta)
    stops = entry + rng.uniform(20, 90, size)
    return np.minimum(lives, stops), lives <= stops, entry


def slow_loglik(distribution, mu, sigma, times, failed, entry):
    times, failed, entry = np.array(times, float), np.array(failed, bool), np.array(entry, float)
    law, parameters = {
        "weibull": (stats.weibull_min, (1 / sigma, 0, np.exp(min(mu, 700)))),
        "exponential": (stats.expon, (0, np.exp(min(mu, 700)))),
        "lognormal": (stats.lognorm, (sigma, 0, np.exp(min(mu, 700)))),
        "normal": (stats.norm, (mu, sigma)),
    }[distribution]
    seen = law.logpdf(times[failed], *parameters).sum() + law.logsf(times[~failed], *parameters).sum()
    return seen - law.logsf(entry[entry > 0], *parameters).sum()


def slow_maximum(distribution, *data):
    """(mu, sigma, loglik), from a start that knows nothing of entry ages."""
    axis = data[0] if distribution == "normal" else np.log(data[0])
    found = optimize.minimize(
        lambda x: -slow_loglik(distribution, x[0], math.exp(x[1]), *data),
        [axis.mean(), math.log(axis.std())],
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-11},
    )
    return found.x[0], 1.0 if distribution == "exponential" else math.exp(found.x[1]), -found.fun


def highest(curve, low, high):
    grid = np.linspace(low, high, 41)
    with np.errstate(all="ignore"):
        best = grid[np.nanargmax([curve(x) for x in grid])]
    reach = (best - (high - low) / 40, best + (high - low) / 40)
    return -optimize.minimize_scalar(lambda x: -curve(x), bounds=reach, options={"xatol": 1e-9}).fun


def results(fit, unit=1.0):
    """What must not depend on how the data are written."""
    lives = [fit.b10, fit.mttf, *fit.life_bounds(0.5), *fit.life_bounds(0.5, kind="lr")]
    return [*(life / unit for life in lives), fit.loglik + fit.failures * math.log(unit)]


@for_each_reference(("file", "expected"), REFERENCES)
def test_reference_sets(file, expected):
    data = pd.read_csv(MODEL_SETS / file)
    fit = r.fit_life(expected["model"], data.time, data.status == "F", data["count"], entry=data.entry)
    if expected["what"] == "bounds":
        low, high = fit.bounds("beta", expected["params"]["confidence"], "lr")
        assert {"beta_lower": low, "beta_upper": high} == pytest.approx(expected["values"], rel=1e-5)
    else:
        assert {name: getattr(fit, name) for name in expected["values"]} == pytest.approx(expected["values"], rel=1e-5)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_the_maximum_is_scipys(distribution, seed):
    times, failed, entry = sample(seed)
    fit = r.fit_life(distribution, times, failed, entry=entry)
    mu, sigma, loglik = slow_maximum(distribution, times, failed, entry)
    assert (fit.mu, fit.sigma, fit.loglik) == pytest.approx((mu, sigma, loglik), rel=1e-6)
    k = 1 if distribution == "exponential" else 2
    assert fit.aicc == pytest.approx(-2 * loglik + 2 * k + 2 * k * (k + 1) / (40 - k - 1))
    assert (fit.method, fit.line, fit.r2, fit.r2_pearson) == ("mle", None, None, None)


@pytest.mark.parametrize("distribution", TWO_PARAMETERS)
def test_fisher_bounds_come_from_the_curvature(distribution):
    data = sample(0)
    fit = r.fit_life(distribution, *data[:2], entry=data[2])
    steps = np.diag([1e-3 * fit.sigma, 1e-3])

    def at(shift):
        return slow_loglik(distribution, fit.mu + shift[0], fit.sigma * math.exp(shift[1]), *data)

    bend = np.array([[at(u + v) - at(u - v) - at(v - u) + at(-u - v) for u in steps] for v in steps]) / 4
    mu_reach, log_sigma_reach = np.sqrt(2 * DROP * np.diag(np.linalg.inv(-bend))) * np.diag(steps)
    assert fit.bounds("mu") == pytest.approx((fit.mu - mu_reach, fit.mu + mu_reach), rel=1e-5)
    assert fit.bounds("sigma") == pytest.approx(fit.sigma * np.exp([-log_sigma_reach, log_sigma_reach]), rel=1e-5)


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("distribution", TWO_PARAMETERS)
def test_ratio_bounds_lie_where_the_profile_has_dropped(distribution, seed):
    data = sample(seed)
    fit = r.fit_life(distribution, *data[:2], entry=data[2])
    z10 = math.log(-math.log(0.9)) if distribution == "weibull" else stats.norm.ppf(0.1)

    def profile_of_sigma(sigma):
        return highest(lambda x: slow_loglik(distribution, fit.mu + x * sigma, sigma, *data), -4, 4)

    def profile_of_b10(b10):
        def loglik(log_ratio):
            sigma = fit.sigma * math.exp(log_ratio)
            return slow_loglik(distribution, fit.family.to_axis(b10) - z10 * sigma, sigma, *data)

        return highest(loglik, -2, 2)

    sigmas, b10s = fit.bounds("sigma", kind="lr"), fit.life_bounds(0.9, kind="lr")
    assert sigmas[0] < fit.sigma < sigmas[1] and b10s[0] < fit.b10 < b10s[1]
    heights = [*map(profile_of_sigma, sigmas), *map(profile_of_b10, b10s)]
    assert heights == pytest.approx([fit.loglik - DROP] * 4, abs=1e-4)


def test_an_exponential_counts_only_the_time_watched():
    fit = r.fit_life("exponential", **VAGUE)
    assert fit.rate == pytest.approx(3 / 37)
    drops = [fit.loglik - (3 * math.log(rate) - 37 * rate) for rate in fit.bounds("rate", kind="lr")]
    assert drops == pytest.approx([DROP, DROP], abs=1e-5)


@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_a_side_that_the_data_cannot_close_is_open(distribution):
    fit = r.fit_life(distribution, **VAGUE)
    least_sigma, most_sigma = fit.bounds("sigma", kind="lr")
    shortest, longest = fit.life_bounds(0.5, kind="lr")
    assert most_sigma is None and least_sigma < fit.sigma and math.isnan(shortest)

    def loglik(log_sigma):
        z50 = math.log(math.log(2)) if distribution == "weibull" else 0.0
        sigma = math.exp(log_sigma)
        return slow_loglik(distribution, math.log(longest) - z50 * sigma, sigma, *VAGUE.values())

    assert highest(loglik, -4, 3) == pytest.approx(fit.loglik - DROP, abs=1e-4)


def test_wear_is_judged_on_the_time_watched():
    # Old units that fail at a constant rate look worn out if their entry ages are left out.
    rng = np.random.default_rng(3)
    entry = rng.uniform(100, 300, 60)
    times, failed = entry + rng.exponential(100, 60), np.ones(60, bool)
    fit = r.fit_weibull(times, entry=entry)
    gain = slow_maximum("weibull", times, failed, entry)[2] - slow_maximum("exponential", times, failed, entry)[2]
    assert fit.p_exponential == pytest.approx(stats.chi2.sf(2 * gain, 1), rel=1e-5)
    assert (fit.phase(), r.fit_weibull(times).phase()) == ("random", "wear-out")
    times, failed, entry = sample(0)
    assert r.fit_weibull(times, failed, entry=entry).phase() == "wear-out"


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_how_the_data_are_written_changes_nothing(distribution, seed):
    times, failed, entry = sample(seed)
    rng = np.random.default_rng(seed)
    counts = rng.integers(0, 4, times.size).astype(np.intp)
    same = pytest.approx(results(r.fit_life(distribution, times, failed, counts, entry=entry)), rel=1e-5)
    for unit in (1e-9, 1e12):
        assert results(r.fit_life(distribution, times * unit, failed, counts, entry=entry * unit), unit) == same
    shuffled = rng.permutation(np.repeat(np.arange(times.size), counts))
    assert results(r.fit_life(distribution, times[shuffled], failed[shuffled], entry=entry[shuffled])) == same
    cuts = rng.uniform(entry, times)
    halves = np.append(cuts, times), np.append(np.zeros(times.size), failed), np.tile(counts, 2)
    assert results(r.fit_life(distribution, *halves, entry=np.append(entry, cuts))) == same


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_lives_cut_in_two_fit_as_the_whole_ones_do(distribution):
    times, failed, _ = sample(5)
    whole = r.fit_life(distribution, times, failed, method="mle")
    halves = np.append(times / 2, times), np.append(np.zeros(times.size), failed)
    cut = r.fit_life(distribution, *halves, entry=np.append(np.zeros(times.size), times / 2))
    assert results(cut) == pytest.approx(results(whole), rel=1e-5)
    assert cut.bounds("mttf", kind="lr") == pytest.approx(whole.bounds("mttf", kind="lr"), rel=1e-5)


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_a_suspension_at_its_entry_age_adds_nothing(distribution):
    times, failed, entry = sample(0)
    fit = r.fit_life(distribution, times, failed, entry=entry)
    more = r.fit_life(distribution, [*times, 1e6], [*failed, False], entry=[*entry, 1e6])
    assert [*results(more), more.aicc] == pytest.approx([*results(fit), fit.aicc])


@pytest.mark.parametrize("gamma", [15.0, -20.0])
def test_a_fixed_gamma_shifts_the_entry_ages_too(gamma):
    times, failed, entry = sample(1)
    times = times + 15
    shifted = np.where(entry > max(gamma, 0), entry - gamma, 0)
    fit = r.fit_weibull(times, failed, gamma=gamma, entry=entry)
    assert (fit.mu, fit.sigma, fit.loglik) == pytest.approx(slow_maximum("weibull", times - gamma, failed, shifted))


def test_entry_ages_of_zero_are_none():
    times, failed, _ = sample(0)
    fit, plain = r.fit_weibull(times, failed, entry=np.zeros(40)), r.fit_weibull(times, failed)
    assert (fit.method, fit.beta, fit.r2, fit.bounds("beta")) == ("rry", plain.beta, plain.r2, plain.bounds("beta"))


def test_a_note_says_when_b10_lies_before_every_entry():
    late = r.fit_weibull([102, 109, 120, 131, 150, 160], entry=[100] * 6)
    assert late.b10 < 100 and "before age 100" in str(late.notes[-1])
    times, failed, entry = sample(1)
    assert not r.fit_weibull(times, failed, entry=entry).notes


@pytest.mark.parametrize("distribution", TWO_PARAMETERS)
@pytest.mark.parametrize(
    ("times", "failed", "entry", "key"),
    [
        ([101, 102, 104, 900, 1000], [1, 1, 1, 0, 0], [100] * 5, "entry_no_maximum"),
        ([50, 50, 40, 70], [1, 1, 0, 0], [10, 20, 5, 70], "no_maximum"),
        ([50, 60], [0, 0], [10, 20], "no_failures"),
        ([50, 60], [0, 0], [50, 60], "no_failures"),
    ],
)
def test_data_without_a_maximum(distribution, times, failed, entry, key):
    with pytest.raises(NoEstimateError) as caught:
        r.fit_life(distribution, times, failed, entry=entry)
    assert caught.value.message.key == key


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"entry": [0, -1, 0]}, "entry, row 2: -1 is negative"),
        ({"entry": [0, math.nan, 0]}, "entry, row 2: nan is not a usable number"),
        ({"entry": [0, 0, 31]}, "entry, row 3: 31 is above the row's time"),
        ({"entry": [0, 20, 0]}, "entry, row 2: a failure at its own entry age"),
        ({"entry": [0, 5]}, "entry has 2 rows but times has 3"),
        ({"entry": [0, 5, 0], "method": "rry"}, 'method "rry" cannot use entry ages'),
        ({"entry": [0, 5, 0], "method": "moments"}, 'method "moments" cannot use entry ages'),
        ({"entry": [0, 5, 0], "gamma": "auto"}, "gamma cannot be estimated with entry ages"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        r.fit_weibull([10, 20, 30], **options)


def test_the_bootstrap_is_refused_where_many_samples_have_no_maximum():
    with pytest.raises(NoEstimateError, match=r'say too little for "bootstrap" bounds.*Use "lr"'):
        r.fit_weibull(**VAGUE).bounds("beta", kind="bootstrap")
