"""Spares against closed forms and simulated fleets."""

import math

import numpy as np
import pytest
from scipy import stats

import rmes_xl as r
from rmes_xl import udfs as x
from tests.support import column, reason

RUNS = 40_000


def simulated(horizon, ages, beta, alpha, limit, gamma=0.0):
    """The failures and the planned replacements of each run, followed part by part."""
    rng, failures, planned = np.random.default_rng(7), np.zeros(RUNS), np.zeros(RUNS)
    for age in ages:
        now = np.zeros(RUNS)
        while (now < horizon).any():
            life = gamma + alpha * ((max(age - gamma, 0) / alpha) ** beta + rng.exponential(size=RUNS)) ** (1 / beta)
            now += np.maximum(np.minimum(life, limit) - age, 0)
            failures += (now < horizon) & (life < limit)
            planned += (now < horizon) & (life >= limit)
            age = 0
    return failures, planned


@pytest.mark.parametrize(
    ("horizon", "ages", "beta", "alpha", "limit", "gamma"),
    [
        (6000, [2100, 3300, 1200], 4.2, 5500, 2480, 0),
        (6000, [2100, 3300, 1200], 4.2, 5500, None, 0),
        (3000, [0, 100, 400, 900, 1500], 2, 1000, 600, 0),
        (2000, [0, 50, 700], 0.7, 800, None, 0),
        (2500, [0, 300, 900] * 3, 1.5, 700, 1100, 400),
    ],
)
def test_spares_against_simulation(horizon, ages, beta, alpha, limit, gamma):
    failures, planned = simulated(horizon, ages, beta, alpha, limit or math.inf, gamma)
    for level in (0.5, 0.8, 0.9, 0.95, 0.99):
        stock = r.spares_needed(horizon, ages, beta, alpha, limit, confidence=level, gamma=gamma)
        used = failures + planned
        assert (used < stock.spares).mean() - 0.006 < level < (used <= stock.spares).mean() + 0.006
    assert [stock.failures, stock.planned] == pytest.approx([failures.mean(), planned.mean()], rel=0.02, abs=0.01)


@pytest.mark.parametrize("level", [0.5, 0.9, 0.99])
def test_a_constant_rate_takes_a_poisson_number(level):
    assert x.SPARES(250, [0, 40, 900], 1, 100, None, level, [1, 2, 5]) == stats.poisson.ppf(level, 20)
    for units in (150, 5000):  # one within the counts that are followed singly, and one beyond them
        assert x.SPARES(100, 0, 1, 100, None, level, units) == stats.poisson.ppf(level, units)


def test_parts_that_never_fail_take_their_planned_changes():
    # At 380, 2860 and 5340; at 0, 2480 and 4960; at 1280 and 3760.
    given = 6000, [2100, 3300, 1200], 5, 1e7, 2480
    assert x.SPARES(*given) == 8 and x.SPARES(*given, output="planificados") == pytest.approx(8)
    assert x.SPARES([2999, 3000, 3001], 0, 5, 1e7, 600) == [[4], [4], [5]]
    assert x.SPARES(*given, counts=[100] * 3) == 800
    assert "replacement age: 1." in x.SPARES(*given, output="note")


def test_spares_from_cells():
    assert x.SPARES([["Horizon"], [0.0], [200.0]], column(["Age", 0.0, None, 50.0]), 1, 100) == [[""], [0], [7]]
    assert "ages, row 2" in reason(x.SPARES(10, [1, -1], 2, 100))
    assert "replace_at" in reason(x.SPARES(10, [1], 2, 100, 0))
    assert "high side" in x.SPARES(1e5, [1], 2, 100, output="note")
    assert "one unit" in reason(x.SPARES(1e12, [1], 2, 100), "#NUM!")
    assert "Past the limit" in reason(x.SPARES(list(range(1, 50)), [1], 2, 100))


@pytest.mark.parametrize(("failures", "hours", "demand"), [(3, 50_000, 20_000), (0, 1000, 5000), (400, 10, 300)])
def test_spares_from_a_rate(failures, hours, demand):
    rng = np.random.default_rng(1)
    drawn = rng.poisson(demand * rng.gamma(failures + 0.5, 1 / hours, 200_000))
    for level in (0.5, 0.9, 0.99):
        spares = x.SPARES_FROM_RATE(failures, hours, demand, level)
        assert spares == stats.nbinom.ppf(level, failures + 0.5, hours / (hours + demand))
        assert (drawn < spares).mean() - 0.004 < level < (drawn <= spares).mean() + 0.004


def test_a_rate_at_its_extremes():
    assert (x.SPARES_FROM_RATE(3, 50_000, 20_000), r.spares_from_rate(3, 50_000, 0)) == (3, 0)
    assert "failures" in reason(x.SPARES_FROM_RATE(2.5, 10, 10))
    assert "hours" in reason(x.SPARES_FROM_RATE(2, 0, 10))
    assert "one unit" in reason(x.SPARES_FROM_RATE(2, 1, 1e12), "#NUM!")
