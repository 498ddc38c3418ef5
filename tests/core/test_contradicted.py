"""A fit that the data contradict says so, wherever it is used."""

import numpy as np
import pytest
from scipy import stats

import rmes_xl as r
from benchmarks.contradicted import false_alarms
from rmes_xl import udfs as x
from rmes_xl.errors import Message
from rmes_xl.language import speaking

EARLY = [60, 75, 80, 90, 95, 100, 110, 115, 120, 130, 135, 150]
TIMES, FAILED = EARLY + [5000] * 50, [True] * 12 + [False] * 50
SAID = "The data contradict this fit: 81 % have survived to 5000, where the fit leaves "  # 50 of 62


def test_the_note_compares_the_survivors_with_the_fit():
    fit = r.fit_weibull(TIMES, FAILED)
    assert fit.contradicted is True
    assert fit.notes[0] == Message("contradicted_fit", time=5000, survived=81, fitted=0)
    assert r.fit_weibull([*EARLY, 5000, 9000], [1] * 12 + [0, 0], [1] * 12 + [50, 0]).notes == fit.notes
    with speaking("es"):
        assert "el 81 % ha sobrevivido hasta 5000" in str(fit.notes[0])


@pytest.mark.parametrize("formula", [x.WEIBULL_FIT, x.EXP_FIT, x.LOGNORMAL_FIT, x.NORMAL_FIT])
def test_each_distribution(formula):
    for method in ("rry", "rrx"):
        assert formula(TIMES, FAILED, "note", method).startswith(SAID)
    assert "contradict" not in formula(TIMES, FAILED, "note", "mle")


@pytest.mark.parametrize("gamma", [30, -20, "auto", "free"])
def test_with_gamma(gamma):
    assert x.WEIBULL_FIT(TIMES, FAILED, "note", gamma=gamma).startswith(SAID)


@pytest.mark.parametrize("method", ["moments", "lmoments"])
def test_moments(method):
    assert r.fit_weibull([1e-9] * 10 + [*range(90, 130)], method=method).contradicted
    assert not r.fit_weibull(EARLY, method=method).contradicted


@pytest.mark.parametrize("method", ["rry", "rrx"])
def test_fleet_marks_only_the_contradicted_group(method):
    table = x.FLEET_FIT(["a"] * 62 + ["b"] * 62, [*TIMES, *EARLY, *[150] * 50], FAILED * 2, method)
    assert table[1][-1].startswith(SAID)
    assert "contradict" not in table[2][-1]


def test_best_fit_warns_when_it_ranks_by_the_line():
    assert x.BEST_FIT(TIMES, FAILED, "note").startswith(SAID)
    assert "contradict" not in x.BEST_FIT(TIMES, FAILED, "note", "aicc")


def test_the_screen_hides_nothing():
    def loglik(fit, times, failed):
        law = stats.weibull_min
        shape = {"c": fit.beta, "scale": fit.alpha}
        return law.logpdf(times[failed], **shape).sum() + law.logsf(times[~failed], **shape).sum()

    rng = np.random.default_rng(3)
    verdicts = []
    for _ in range(150):
        life = np.append(rng.weibull(rng.uniform(0.5, 5), 20), 10 ** rng.uniform(0, 2) * rng.weibull(3, 40))
        end = np.quantile(life, rng.uniform(0.3, 1))
        data = np.minimum(life, end), life <= end
        fit = r.fit_weibull(*data)
        verdicts.append(loglik(r.fit_weibull(*data, method="mle"), *data) - loglik(fit, *data) > 20)
        assert fit.contradicted == verdicts[-1]
        assert r.fit_fleet([1] * 60, *data)[0].notes[:1] == fit.notes[:1] or not fit.contradicted
    assert 0 < sum(verdicts) < 150


@pytest.mark.parametrize(("units", "share"), [(5, 1), (10, 0.3), (100, 0.05), (1000, 0.3)])
def test_true_weibull_samples_rarely_trip_it(units, share):
    assert false_alarms(units, share, True, "rry", 1000) <= 1
