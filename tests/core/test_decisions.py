"""Decisions against brute force."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import rmes_xl as r
from rmes_xl import udfs as x
from rmes_xl.decisions.replacement import cost_rates
from tests.support import TRIALS, keyed, reason, slow


@pytest.mark.parametrize("policy", ["age", "minimal"])
@pytest.mark.parametrize(
    ("ratio", "beta", "gamma"),
    [(5, 2.5, 0), (1e5, 1.2, 0), (1.5, 30, 0), (4, 2, 60), (9, 3, -30), (3.6, 4, -74), (20, 1, 50)],
)
def test_optimal_replacement(policy, ratio, beta, gamma):
    law = stats.weibull_min(beta, gamma, 100)

    def rate(t):
        if policy == "minimal":
            return (1 - ratio * law.logsf(t)) / t
        return (law.sf(t) + ratio * law.cdf(t)) / integrate.quad(law.sf, 0, t, points=[min(max(gamma, 0), t)])[0]

    best = r.optimal_replacement(1, ratio, beta, 100, gamma=gamma, policy=policy)
    assert best.cost_rate == pytest.approx(rate(best.time))
    assert x.REPLACE_COST(0.7 * best.time, 1, ratio, beta, 100, gamma, policy) == pytest.approx(rate(0.7 * best.time))
    assert all(rate(best.time * factor) > best.cost_rate for factor in (0.1, 0.5, 0.998, 1.002, 1.3))


@pytest.mark.parametrize(
    "given", [(1, 5, 1, 100), (1, 5, 0.6, 100), (5, 5, 3, 100), (9, 5, 3, 100), (4, 5, 1.001, 100)]
)
def test_run_to_failure(given):
    best = keyed(x.REPLACE_OPTIMAL(*given))
    assert best["time"] == "#N/A" and "Run to failure" in best["note"]
    assert best["cost_rate"] == pytest.approx(5 / (100 * math.gamma(1 + 1 / given[2])))


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_overhaul_near_minimal_repair_has_the_closed_form(unit):
    for q in (1, 0.9999):
        best = r.optimal_overhaul(100, 600, 2.5, 40 * unit, q)
        assert (best.time / unit, best.failures) == pytest.approx((40 * 4**0.4, 4), rel=0.02)


def test_overhaul_of_a_renewed_machine_is_block_replacement():
    t, m = slow.renewal_function(3, 3)
    rates = (0.25 + m[1:]) / t[1:]
    best = r.optimal_overhaul(1, 0.25, 3, 1, 0)
    assert (best.time, best.cost_rate) == pytest.approx((t[1 + rates.argmin()], rates.min()), rel=0.01)


@pytest.mark.parametrize(("q", "model"), [(0.25, "kijima1"), (0.9, "kijima2"), (1.3, "kijima1")])
def test_overhaul_against_plain_simulation(q, model):
    best = r.optimal_overhaul(1, 4, 2.5, 100, q, model=model)
    rng = np.random.default_rng(0)
    rates = [
        (4 + slow.grp_counts(rng, f * best.time, 2.5, 100, q, model).mean()) / (f * best.time) for f in (0.7, 1, 1.4)
    ]
    assert rates[1] == pytest.approx(best.cost_rate, rel=0.015) and rates[1] == min(rates)


@pytest.mark.parametrize(
    "given", [(1, 5, 0.9, 100, 0.5), (1, 5, 1, 100, 1), (1, 0.7, 2, 100, 0), (1, 9, 2, 100, 0.3, None, "kijima2")]
)
def test_no_overhaul_pays(given):
    best = keyed(x.GRP_OVERHAUL(*given))
    assert best["time"] == "#N/A" and "Run to failure" in best["note"]


@pytest.mark.parametrize("seed", range(6))
def test_spares_are_the_exact_quantile(seed):
    rng = np.random.default_rng(seed)
    ages, counts, level = rng.uniform(0, 200, 9), rng.integers(1, 4 ** (seed + 1), 9), rng.uniform(0.5, 0.999)
    chances, masses = 1 - np.exp((ages / 100) ** 2 - ((ages + 30) / 100) ** 2), [1.0]
    for chance, count in zip(chances, counts):
        masses = np.convolve(masses, stats.binom.pmf(np.arange(count + 1), count, chance))
    result = keyed(x.FAILURE_FORECAST(30, ages, 2, 100, None, counts, None, level))
    assert (result["mean"], result["spares"]) == (pytest.approx(chances @ counts), np.argmax(masses.cumsum() >= level))


def test_spares_at_the_extremes():
    assert x.FAILURE_FORECAST([0, 1e6], [5, 9], 2, 100, "spares") == [[0], [2]]
    assert x.FAILURE_FORECAST(1, 0, 1, 100, "spares", 1e8) == stats.binom.ppf(0.9, 1e8, -math.expm1(-0.01))


def test_sequential_suspensions_units_and_bounds():
    table = x.SEQ_STOP([900, 1400, 600], 2, 0.5, 3, 0.005, None, list("FSF"), 1000)
    rows = {row[0]: row[1:] for row in table}
    rate = 3 + 0.81 + 1.96 + 0.36
    ends = stats.gamma.ppf([0.05, 0.95], 2.5) / rate
    assert rows["w"] == pytest.approx([2.5 / rate, *ends])
    assert rows["alpha"] == pytest.approx([1000 * (rate / 2.5) ** 0.5, *(1000 / ends[::-1] ** 0.5)])
    assert (rows["n"][0], rows["stop"][0], rows["stop_at"][0]) == (2, False, "#N/A")
    assert "before any trial" in x.SEQ_STOP(TRIALS, 2, 0.5, 3, 1, "note")


def test_binomial_posterior():
    assert x.BAYES_BINOMIAL(2, 10, 1, 3)[0][1:] == pytest.approx([3 / 14, *stats.beta.ppf([0.05, 0.95], 3, 11)])


@pytest.mark.parametrize("seed", range(12))
def test_decisions_against_the_whole_tree(seed):
    rng = np.random.default_rng(seed)
    states, outcomes, depth, cost = 2 + seed % 3, 2 + seed % 2, 1 + seed % 5, rng.uniform(0, 0.3)
    losses, prior = rng.uniform(-2, 10, (states, 3)), rng.dirichlet(np.ones(states))
    likelihood = rng.dirichlet(np.ones(outcomes), states)
    likelihood[0] = np.eye(outcomes)[0] if seed % 4 == 0 else likelihood[0]

    def observe(belief, left):
        joint = (belief[:, None] * likelihood).T
        return cost + sum(row.sum() * value(row / row.sum(), left - 1) for row in joint if row.sum())

    def value(belief, left):
        return min((belief @ losses).min(), observe(belief, left) if left else np.inf)

    result = r.bayes_decision(losses, prior, likelihood, cost=cost, max_trials=depth)
    assert result.risk_sampling == pytest.approx(observe(prior, depth))
    assert (result.decision, result.sample) == ((prior @ losses).argmin() + 1, observe(prior, depth) < result.risk)


@pytest.mark.parametrize(
    ("answer", "named"),
    [
        (lambda: x.REPLACE_OPTIMAL(-1, 5, 2, 100), "cost_planned"),
        (lambda: x.REPLACE_OPTIMAL(1, -5, 2, 100), "cost_failure"),
        (lambda: x.GRP_OVERHAUL(-1, 5, 2, 100, 0.5), "cost_repair"),
        (lambda: x.REPLACE_TIME(95, 2, 100), "reliability"),
        (lambda: x.SEQ_STOP(TRIALS, 2, 0.5, 3, -1), "cost"),
        (lambda: x.SEQ_STOP_PROB([1, 2.5], 1, 0.5, 3, 0.1), "n, row 2"),
        (lambda: x.BAYES_BINOMIAL(5, 3, 1, 1), "trials"),
        (lambda: x.BAYES_DECISION([[0, 5], [5, 0]], [0.5, 0.6]), "prior"),
        (lambda: x.BAYES_DECISION([[0, 5], [5, 0]], [0.5, 0.25, 0.25]), "losses"),
        (lambda: x.BAYES_DECISION([[0, 5], [5, 0]], [0.5, 0.5], None, [[0.5, 0.5], [0.7, 0.2]]), "likelihood, row 2"),
    ],
)
def test_impossible_input_is_named(answer, named):
    assert named in reason(answer())


@pytest.mark.parametrize("age", [None, 1e-9, 60.0, 900.0])
def test_cost_rates_of_many_lives(age):
    betas, alphas = np.array([0.6, 1.0, 3.5]), np.array([200.0, 50.0, 400.0])
    end = math.inf if age is None else age
    lives = [stats.weibull_min(beta, scale=alpha) for beta, alpha in zip(betas, alphas)]
    expected = [(2 * life.sf(end) + 9 * life.cdf(end)) / integrate.quad(life.sf, 0, end)[0] for life in lives]
    assert cost_rates(age, 2, 9, betas, alphas) == pytest.approx(expected, rel=1e-7)
