"""The bounds of repairable equipment cover what they claim, or a note says that they do not."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

import rmes_xl as r
from benchmarks.coverage_repair import mcf_trial
from benchmarks.covering import measure
from benchmarks.simulate import grp_gaps
from rmes_xl import udfs as x


def test_two_machines_that_agree_get_poissons_bounds():
    history = [100, 200, 300, 150, 250, 200], list("FFSFFS"), list("AAABBB")
    assert x.MCF(*history)[-1] == pytest.approx([400, 2, stats.chi2.ppf(0.05, 8) / 4, stats.chi2.ppf(0.95, 10) / 4])
    assert "fewer than 30 machines" in x.MCF(*history, output="note")


@pytest.mark.parametrize("seed", range(5))
def test_mcf_bounds_are_never_narrower_than_poissons_or_than_the_spread(seed):
    rng = np.random.default_rng(seed)
    machines, confidence = int(rng.integers(2, 9)), rng.uniform(0.5, 0.99)
    gaps = np.column_stack((rng.random((machines, 4)) * rng.random((machines, 1)), np.full(machines, 9)))
    labels = np.repeat(range(machines), 5)
    curve = r.mean_cumulative(gaps.ravel(), gaps.ravel() < 9, labels, confidence=confidence)
    count, tail = np.arange(1, 4 * machines + 1), (1 - confidence) / 2
    assert (stats.poisson.sf(count - 1, machines * curve.lower) < tail + 1e-9).all()
    assert (stats.poisson.cdf(count, machines * curve.upper) < tail + 1e-9).all()
    assert (np.log(curve.upper / curve.mcf) > stats.norm.isf(tail) * curve.se / curve.mcf - 1e-9).all()


@pytest.mark.parametrize("machines", [2, 5])
def test_mcf_covers_with_few_machines(machines):
    assert measure(partial(mcf_trial, machines, 0), 300)[:, 1:].mean(axis=0).min() > 0.85


@pytest.mark.parametrize("size", [10, 30, 120])
def test_grp_warns_of_its_bounds_on_exponential_gaps(size):
    rng = np.random.default_rng(size)
    assert all("too narrow" in x.GRP_FIT(rng.exponential(50, size), None, "note") for _ in range(8))


def test_the_warning_goes_once_there_are_enough_failures():
    gaps = grp_gaps(np.random.default_rng(1), 2.5, 100, 0.3, 120)
    for formula in (x.GRP_FIT, x.NHPP_FIT):
        assert "too narrow" in formula(gaps[:8], None, "note")
        assert "too narrow" not in formula(gaps, None, "note")
