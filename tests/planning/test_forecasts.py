"""A dated log's forecasts: against closed forms, slow sums and simulated fleets of known truth."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import rmes_xl
from benchmarks import forecasts as benchmark
from rmes_xl.decisions.renewals import renewal_function
from rmes_xl.language import speaking
from rmes_xl.life.curves import Weibull
from rmes_xl.planning.forecasts.choice import choose, deviance
from rmes_xl.planning.forecasts.past import past_of
from rmes_xl.planning.forecasts.processes import power_law, renewal
from rmes_xl.planning.forecasts.ranges import quantile
from rmes_xl.planning.forecasts.rates import candidate_rates
from tests.support import real_file

FIRST, DAY = pd.Timestamp("2022-01-01"), 86_400.0
KEYS = ["expected_failures", "expected_lower", "expected_upper"]


def day(number):
    return FIRST + pd.Timedelta(days=number)


def log_of(days_by_asset):
    rows = [(asset, day(number)) for asset, days in days_by_asset.items() for number in days]
    return pd.DataFrame(rows, columns=["Asset", "Failure date"])


def fleet(seed, name="Steady"):
    return benchmark.simulated(np.random.default_rng(seed), *benchmark.FLEETS[name])


def forecasts(log, **options):
    return rmes_xl.plan(log, **options).to_frame("groups").set_index("name")[KEYS].sort_index()


def past(log, **options):
    return past_of(rmes_xl.read(log, **options).orders)


def test_deviance_is_twice_the_log_of_the_likelihood_ratio():
    actual, expected = np.array([0, 3, 1, 40]), np.array([0.7, 2.0, 0.001, 55.0])
    ratio = stats.poisson.logpmf(actual, actual) - stats.poisson.logpmf(actual, [0.7, 2.0, 0.05, 55.0])
    assert deviance(actual, expected) == pytest.approx(2 * ratio.sum())


@pytest.mark.parametrize("share", [0.05, 0.95])
def test_quantiles_are_scipys(share):
    rng = np.random.default_rng(0)
    size, chance = 10 ** rng.uniform(-2, 4, 500), rng.uniform(0.01, 0.999, 500)
    assert quantile(size, chance, share).tolist() == stats.nbinom.ppf(share, size, chance).tolist()


def test_a_candidate_by_slow_sums():
    """A half-life of half the log, counted from its start, with one failure borrowed. Both failed on the last day."""
    days = {"Pump 1": [10, 30, 35, 80, 100], "Pump 2": [60, 100]}
    one, two = (sum(0.5 ** ((100 - d) / 50) for d in own) for own in days.values())
    watched = integrate.quad(lambda age: 0.5 ** (age / 50), 0, 100)[0]
    whole_fleet = (one + two + 0.5) / (2 * watched + 0.5 / (7 / 200))
    peers = (one + 4) / (watched + 4 / whole_fleet)
    rates = candidate_rates(past(log_of(days), start=day(0)))
    assert rates.means[9, 1] * DAY == pytest.approx((two + 1) / (watched + 1 / peers))


@pytest.mark.parametrize("beta", [1.3, 3, 8])
def test_the_renewal_function_solves_its_equation(beta):
    # The trapezoidal rule on M(t) = F(t) + ∫M(t − s)dF(s), step by step.
    times = np.linspace(0, 6, 3001)
    failed, slow = -np.expm1(-(times**beta)), np.zeros(times.size)
    masses = np.diff(failed)
    for k in range(1, times.size):
        slow[k] = (failed[k] + masses[:k] @ (slow[k:0:-1] + slow[k - 1 :: -1]) / 2) / (1 - masses[0] / 2)
    assert np.interp(times, *renewal_function(Weibull(beta, 1), 6)) == pytest.approx(slow, abs=0.005)


def test_renewal_against_simulation():
    rng = np.random.default_rng(1)
    days = {f"Pump {k}": (100 * rng.weibull(3, 40)).cumsum() for k in range(1, 21)}
    known = past(log_of({name: own[own < 3000] for name, own in days.items()}), end=day(3000))
    assert known.wear == pytest.approx(3, rel=0.1)
    beta, ages, mean_life = known.wear, (known.until - known.last) / DAY, 100 * math.gamma(1 + 1 / known.wear)
    for ahead in (40, 150, 900):
        got = renewal(known, np.full(20, 1 / mean_life / DAY), np.full(20, ahead * DAY))
        for k in range(3):
            gaps = 100 * rng.weibull(beta, (40_000, 25))
            gaps[:, 0] = (ages[k] ** beta + gaps[:, 0] ** beta) ** (1 / beta) - ages[k]
            assert got[k] == pytest.approx((gaps.cumsum(axis=1) <= ahead).sum(axis=1).mean(), abs=0.02)


def test_power_law_is_crow_amsaa_and_then_holds_its_rate():
    days = np.array([30, 55, 70, 80, 88, 94, 100])
    known, beta = past(log_of({"Pump 1": days}), start=day(0), end=day(100)), 7 / np.log(100 / days).sum()
    near, far = (power_law(known, np.ones(1), np.array([ahead * DAY]))[0] for ahead in (20, 300))
    assert near == pytest.approx(7 * (1.2**beta - 1))
    assert far == pytest.approx(7 * (1.5**beta - 1) + 7 * beta * 1.5 ** (beta - 1) * 2.5)


@pytest.mark.parametrize(
    ("name", "process", "least"),
    [("Steady", None, 10), ("Wearing, renewed by each repair", "renewal", 8), ("Worsening, q = 1", "power_law", 5)],
)
def test_a_process_gives_the_forecast_where_it_has_earned_that(name, process, least):
    pasts = [past(fleet(seed, name)) for seed in range(10)]
    chosen = [choose(one, np.full(one.places.size, 100 * DAY)).method.process for one in pasts]
    assert chosen.count(process) >= least


def test_a_clockwork_machine_goes_on_at_its_rate():
    mean, lower, upper = forecasts(log_of({"Pump 1": range(0, 1001, 10)}), horizon=2400).iloc[0]
    assert mean == pytest.approx(10, rel=0.05)
    assert lower <= 10 <= upper


def test_recent_failures_count_more_and_thin_histories_lean_on_the_fleet():
    days = {f"Pump {k}": range(k, 1000, 50) for k in range(1, 9)}
    days["Pump 20"] = [*range(0, 500, 15), *range(500, 1000, 100)]
    days["Pump 21"] = [1000 - number for number in days["Pump 20"]]
    days["Pump 22"] = [995]
    means = forecasts(log_of(days), end=day(1000))["expected_failures"]
    assert means["Pump 21"] > 1.2 * means["Pump 20"]
    assert 365 / 1000 < means["Pump 22"] < 2 * 365 / 50


def test_an_asset_that_has_left_service_gets_a_small_figure():
    days = {"Pump 1": range(0, 1000, 10), "Pump 2": range(3, 1000, 11), "Pump 3": range(5, 400, 10)}
    found = forecasts(log_of(days))
    assert 0 < found.loc["Pump 3", "expected_failures"] < 0.1 * found.loc["Pump 1", "expected_failures"]
    assert found.loc["Pump 3", "expected_lower"] == 0


@pytest.mark.parametrize("seed", range(4))
def test_row_order_units_and_calendar_do_not_matter(seed):
    log = fleet(seed, list(benchmark.FLEETS)[seed])
    usual, dates = forecasts(log, horizon=4000), log["Failure date"]
    assert usual.notna().all(axis=None)
    assert usual.eval("expected_lower <= expected_failures <= expected_upper").all()
    shuffled = log.sample(frac=1, random_state=seed)
    slower = log.assign(**{"Failure date": FIRST + 3 * (dates - FIRST)})
    for same in (
        forecasts(shuffled, horizon=4000),
        forecasts(log, horizon=1000, usage=0.25),
        forecasts(slower, horizon=12_000),
    ):
        pd.testing.assert_frame_equal(same, usual, rtol=1e-6)
    tests = [rmes_xl.plan(one).to_json()["forecast_test"] for one in (log, shuffled)]
    assert tests[0]["score"] == pytest.approx(tests[1]["score"])


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("end", [None, "last"])
def test_any_small_log_gets_forecasts_or_a_warning(seed, end):
    rng = np.random.default_rng(seed)
    days = {f"Pump {k}": rng.integers(0, rng.choice([2, 90, 900]), rng.integers(1, 9)) for k in range(1 + seed % 4)}
    days["Pump 9"] = [0, 1]
    plan = rmes_xl.plan(log_of(days), end=end, keep_duplicates=True)
    for group in plan.to_json()["groups"]:
        mean, lower, upper = (group[key] for key in KEYS)
        assert (mean, lower, upper) == (None,) * 3 if plan.no_forecast else 0 <= lower <= mean <= upper < 1e4


@pytest.mark.parametrize("name", ["Steady", "Wearing, renewed by each repair", "Worsening, q = 1"])
def test_simulated_fleets_beat_the_plain_rate_and_the_range_holds(name):
    total = benchmark.Score(*np.sum([benchmark.score(fleet(seed, name)) for seed in range(100, 105)], axis=0))
    assert total.error < total.plain_error
    assert total.held / total.forecasts > 0.87
    assert total.missing == 0


def test_real_logs_beat_the_plain_rate():
    real_file("histories")
    scores = [benchmark.score(log) for _, log in benchmark.real_logs([])]
    ratios = [score.error / score.plain_error for score in scores]
    assert np.mean(ratios) <= 0.85
    assert max(ratios) <= 1.05


def test_the_logs_own_test_is_what_a_user_would_find_by_cutting_it():
    log = log_of({"Pump 1": range(0, 1001, 25), "Pump 2": range(7, 1000, 40), "Pump 3": [900, 950]})
    plan = rmes_xl.plan(log)
    test = plan.to_json()["forecast_test"]
    by_hand = forecasts(log[log["Failure date"] <= day(850)], end=day(850), horizon=150 * 24)["expected_failures"]
    assert (test["cut"], test["until"]) == (day(850).isoformat(), day(1000).isoformat())
    assert (test["assets"], test["actual"], len(test["cuts"])) == (2, 6 + 3, 3)
    assert test["forecast"] == pytest.approx(by_hand.sum())
    assert test["score"] == pytest.approx((found := benchmark.score(log)).error / found.plain_error)
    with speaking("en"):
        said = str(plan.forecast_test)
    assert said.startswith(f"From the data to 2024-04-30 we would have forecast {by_hand.sum():.0f} failures")
    assert said.endswith("they had 9.")


def test_lists_of_lives_have_no_range_and_no_test():
    plan = rmes_xl.plan(pd.DataFrame({"Hours": [120, 340, 410]}))
    found = plan.to_json()
    assert (plan.forecast_test, found["forecast_test"]) == (None, None)
    assert list(found["groups"][0].items())[-2:] == [("expected_lower", None), ("expected_upper", None)]
