"""The solved mean of Kijima I, against plain simulation and closed forms."""

import math

import numpy as np
import pytest

import rmes_xl as r
from rmes_xl.errors import NoEstimateError
from rmes_xl.numerics import root
from rmes_xl.repairable import mean_curve, simulation


def counts(t, beta, q, age, running, runs):
    """Failures by t in each run, with alpha 1."""
    rng, total = np.random.default_rng(3), np.zeros(runs)
    alive, clock, now = np.arange(runs), np.zeros(runs), np.full(runs, float(age + running))
    while alive.size:
        clock = clock + (now**beta + rng.standard_exponential(alive.size)) ** (1 / beta) - now
        alive, clock = alive[clock < t], clock[clock < t]
        total[alive] += 1
        now = age + q * (running + clock)
    return total


@pytest.mark.parametrize(
    ("t", "beta", "q", "age", "running", "runs"),
    [
        (3, 2.5, 0.3, 0, 0, 1_000_000),
        (2, 6, 0, 0, 0.5, 1_000_000),
        (4, 0.5, 0, 0, 0, 400_000),
        (9, 0.6, 0.2, 0.4, 2, 400_000),
        (1, 1.7, 3, 1, 0.3, 400_000),
        (25, 2.5, 0.3, 0, 0, 10_000),  # some 500 failures
        (900, 0.8, 0.05, 0, 0, 10_000),
    ],
)
def test_the_mean_agrees_with_simulation(t, beta, q, age, running, runs):
    seen = counts(t, beta, q, age, running, runs)
    ours = r.expected_failures(50 * t, beta, 50, q, virtual_age=50 * age, running=50 * running)
    assert ours.mean == pytest.approx(seen.mean(), abs=3.5 * seen.std() / math.sqrt(runs))
    assert 0 < ours.se < 3e-4 * ours.mean


@pytest.mark.parametrize("beta", [0.3, 0.8, 1.5, 4, 12])
def test_all_but_minimal_repair_gives_the_cumulative_hazard(beta):
    hazard = np.geomspace(1e-8, 5000, 300)
    assert r.expected_failures(hazard ** (1 / beta), beta, 1, 1 - 1e-12).mean == pytest.approx(hazard, rel=2e-5)


@pytest.mark.parametrize("beta", [0.7, 2, 5])
def test_renewal_reaches_its_asymptote(beta):
    mean, square = math.gamma(1 + 1 / beta), math.gamma(1 + 2 / beta)
    assert r.expected_failures(400, beta, 1, 0).mean == pytest.approx(400 / mean + square / mean**2 / 2 - 1, rel=2e-5)


def test_the_mean_never_falls_and_never_simulates(monkeypatch):
    monkeypatch.delattr(simulation.Process, "arrivals")
    rng = np.random.default_rng(4)
    for _ in range(40):
        beta, q = 10 ** rng.uniform(-0.4, 1.3), rng.choice([0, rng.random(), 1.1])
        age, running = rng.random(2) * rng.integers(0, 2, 2) / 2
        times = np.linspace(0, 20 ** (1 / beta) / 2, 2000)
        assert np.all(np.diff(r.expected_failures(times, beta, 1, q, virtual_age=age, running=running).mean) >= 0)


def test_where_the_solver_gives_up_simulation_answers(monkeypatch):
    solved, best = r.expected_failures(7, 2.5, 1, 0.3), r.optimal_overhaul(1, 4, 2.5, 1, 0.3)
    monkeypatch.setattr(mean_curve, "_ATTEMPTS", 2)
    simulated = r.expected_failures(7, 2.5, 1, 0.3)
    assert simulated.se > 100 * solved.se
    assert simulated.mean == pytest.approx(solved.mean, abs=4 * simulated.se)
    assert r.optimal_overhaul(1, 4, 2.5, 1, 0.3).time == pytest.approx(best.time, rel=0.02)


@pytest.mark.parametrize("ratio", [1e-9, 0.01, 4, 900])
def test_an_overhaul_under_all_but_minimal_repair(ratio):
    best = r.optimal_overhaul(1, ratio, 2.5, 100, 1 - 1e-12)
    assert (best.time, best.failures) == pytest.approx((100 * (ratio / 1.5) ** 0.4, ratio / 1.5), rel=5e-4)


def test_roots():
    assert root(lambda v: v**3 - 2, 0, 50) == pytest.approx(2 ** (1 / 3), abs=1e-13)
    assert root(lambda v: 1 if v > 0.3 else -math.inf, 1, 0) == pytest.approx(0.3, abs=1e-13)
    with pytest.raises(NoEstimateError):
        root(math.exp, 0, 1)
