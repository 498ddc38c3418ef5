"""What the plan works out for all assets at once agrees with the core, which takes them one at a time."""

import subprocess
import sys

import numpy as np
import pytest

from benchmarks.simulate import EXAMPLES, grp_gaps
from rmes_xl import Weibull, fit_grp, fit_weibull, trend_test
from rmes_xl.decisions.renewals import demand, failures_of_each
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.batch import fit_samples
from rmes_xl.life.data import LifeData
from rmes_xl.repairable.grp import fit_each
from rmes_xl.repairable.history import History
from rmes_xl.repairable.trend import trend_of


def unchecked(times, failed):
    return LifeData(times, failed, None, int(failed.sum()), times.size)


def samples(count):
    """Of every size and share of suspensions; a third have ties, and some have survivors far beyond the failures."""
    rng = np.random.default_rng(4)
    for k in range(count):
        size = int(rng.integers(1, 90))
        times = 500 * rng.weibull(rng.uniform(0.5, 4), size)
        failed = rng.random(size) < rng.uniform(0.05, 1.3)
        if k % 7 == 0:
            times[~failed] *= 20
        yield unchecked(np.ceil(times / 50) if k % 3 == 0 else times, failed)


@pytest.mark.parametrize("method", [None, "rrx", "mle"])
def test_weibull_fits_agree(method):
    every = list(samples(200))
    fits = fit_samples(every, method)
    phases, left = set(), set()
    for sample, fit in zip(every, fits):
        try:
            alone = fit_weibull(sample.times, sample.failed, method=method)
        except NoEstimateError:
            assert fit is None
            left.add("no estimate")
            continue
        if fit is None:
            left.add("contradicted" if alone.contradicted else "other")
            continue
        assert not alone.contradicted
        figures = [(one.failures, one.beta, one.alpha, one.r2, one.life(0.9)) for one in (fit, alone)]
        assert figures[0] == pytest.approx(figures[1], rel=1e-9)
        assert [note.key for note in fit.notes] == [note.key for note in alone.notes]
        assert (fit.phase(), fit.phase(0.995)) == (alone.phase(), alone.phase(0.995))
        phases.add(fit.phase())
    assert phases == {"early", "random", "wear-out"}
    assert "no estimate" in left and (method == "mle" or "contradicted" in left)
    assert sum(fit is not None for fit in fits) > 150


@pytest.mark.parametrize("bad", [-3.0, 0.0, np.nan, np.inf])
def test_a_bad_time_is_left_to_the_core(bad):
    assert fit_samples([unchecked(np.array([1.0, 2.0, bad, 4.0]), np.ones(4, dtype=bool))], None) == [None]


def test_moments_are_left_to_the_core():
    assert fit_samples([unchecked(np.array([1.0, 2.0, 4.0]), np.ones(3, dtype=bool))], "moments") == [None]


def histories(count):
    rng = np.random.default_rng(8)
    for k in range(count):
        size = int(rng.integers(5, 120))
        gaps = np.array(grp_gaps(rng, rng.uniform(0.5, 3.5), 1000, rng.choice([0, 0.05, 0.4, 1]), size))
        failed = np.arange(size) < size - k % 2
        yield History.of(np.ceil(gaps) if k % 3 == 0 else gaps, failed)


def test_grp_fits_agree():
    every = list(histories(80))
    fits = fit_each(every)
    for history, fit in zip(every, fits):
        alone = fit_grp(history.gaps, history.failed)
        assert (fit.beta, fit.alpha, fit.q) == pytest.approx((alone.beta, alone.alpha, alone.q), rel=1e-7)
        assert fit.loglik == pytest.approx(alone.loglik, rel=1e-12)
        assert [note.key for note in fit.notes] == [note.key for note in alone.notes]
    assert {0.0, 1.0} < {fit.q for fit in fits}


def test_a_history_with_no_maximum_is_left_to_the_core_and_spoils_no_other():
    halving, even, sound = [64, 32, 16, 8, 4], [10] * 6, [1000, 700, 820, 560, 640, 470]
    fits = fit_each([History.of(gaps) for gaps in (halving, sound, even)])
    assert fits[0] is None and fits[2] is None
    assert fits[1].beta == pytest.approx(fit_grp(sound).beta)


def test_a_long_history_keeps_its_place_among_short_ones():
    rng = np.random.default_rng(9)
    every = [History.of(grp_gaps(rng, 2.5, 1000, 0.3, size)) for size in (30, 1500, 8, 390, 410)]
    assert [fit.q for fit in fit_each(every)] == pytest.approx([fit_grp(one.gaps).q for one in every], rel=1e-7)
    assert fit_each([]) == []


def test_trends_agree():
    every = list(histories(80))
    verdicts = [trend_of(history) for history in every]
    assert verdicts == [trend_test(history.gaps, history.failed).trend for history in every]
    assert set(verdicts) == {"none", "worsening", "improving"}


def test_forecasts_agree():
    rng = np.random.default_rng(3)
    betas, alphas = np.exp(rng.uniform(-1.2, 2.5, 150)), np.exp(rng.uniform(2, 12, 150))
    ages = alphas * rng.choice([0, 0.01, 0.5, 3], 150)
    alone = [demand(Weibull(*life), 8760, np.array([age])).failures for *life, age in zip(betas, alphas, ages)]
    assert failures_of_each(betas, alphas, ages, 8760) == pytest.approx(alone, rel=1e-9, abs=1e-12)


def test_a_plan_imports_nothing_slow():
    code = (
        "import sys; from rmes_xl.cli import app; app(sys.argv[1:], standalone_mode=False);"
        "print([name for name in ('pandas', 'scipy.stats', 'scipy.optimize') if name in sys.modules])"
    )
    flags = ["--json", "--cost-planned", "100", "--cost-failure", "900"]
    command = [sys.executable, "-c", code, "report", str(EXAMPLES / "plant_simulated.csv"), *flags]
    assert subprocess.check_output(command, text=True).splitlines()[-2:] == ["}", "[]"]
