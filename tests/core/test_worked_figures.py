"""Every figure of the five worked examples, through the formulas."""

import math

import numpy as np
import pytest

from rmes_xl import udfs as x
from tests.support import CLASSES, LAMPS, PUMP, STATUS, TIMES, TRIALS, column, keyed, printed

TEN = column(TIMES), column(STATUS)


def test_ten_units():
    ranks = [row[0] for row in x.ADJ_RANK(*TEN) if row[0] != ""]
    assert ranks == [printed("1.83333"), printed("3.66667"), printed("7.33333")]
    fit = keyed(x.WEIBULL_FIT(*TEN))
    assert (fit["beta"], fit["alpha"], fit["r2"]) == (printed("4.76692"), printed("1164.259"), printed("0.975453"))
    assert (fit["failures"], fit["suspensions"]) == (3, 7)
    assert x.EXP_FIT(*TEN, "lambda") == printed("6.240585e-4")
    assert x.EXP_FIT(*TEN, "r2") == printed("0.424318")
    assert x.EXP_FIT(*TEN, "r2_pearson") == printed("0.998293")
    assert x.BEST_FIT(*TEN, "best") == "weibull"
    assert x.WEIBULL_FIT(*TEN, "beta", "mle") == printed("7.41934")
    assert x.WEIBULL_FIT(*TEN, "eta", "mle") == printed("1134.641")


def test_street_lamps():
    hours, status, counts = LAMPS
    y = [row[0] for row in x.ADJ_RANK(hours, status, "y", "hazen", counts)]
    assert (y[0], y[-2], y[-1]) == (printed("-4.5380"), printed("-0.0700"), "")
    for key, figure in {"beta": "1.014654", "alpha": "16966.84", "a": "5.10999e-5", "r2": "0.914437"}.items():
        assert x.WEIBULL_FIT(hours, status, key, "rry", "hazen", counts) == printed(figure)
    forgetful = keyed(x.WEIBULL_FIT(hours[:-1], positions="hazen"))
    assert (forgetful["beta"], forgetful["alpha"]) == (printed("1.16548"), printed("7829.7"))


def test_generator_sets():
    weeks = [[50, 100, 150, 200]]
    assert x.WEIBULL_F(weeks, 1.043, 91.88) == [list(map(printed, ["0.411474", "0.664572", "0.811251", "0.894684"]))]
    hazards = ["0.0110586", "0.0113932", "0.0115936", "0.0117379"]
    assert x.WEIBULL_HAZARD(weeks, 1.043, 91.88) == [list(map(printed, hazards))]
    assert x.REPLACE_TIME(0.95, 1.043, 91.88) == printed("5.32675")


def test_guaranteed_life():
    _, upper, counts = CLASSES
    header, *rows = x.GAMMA_SCAN(upper, counts, [300, 450, 500, 600])
    assert header == ["gamma", "r2", "r2_loglog"]
    assert [row[1] for row in rows] == list(map(printed, ["0.965176", "0.947793", "0.938740", "0.910276"]))
    assert [row[2] for row in rows] == list(map(printed, ["0.992339", "0.991352", "0.989292", "0.978667"]))
    assert x.GAMMA_SCAN(upper, counts, [300, 450, 500, 600], "best") == 300
    assert x.GAMMA_SCAN(upper, counts, 0)[1][1] == printed("0.981031")
    fit = keyed(x.INTERVAL_FIT(*CLASSES))
    assert (fit["beta"], fit["alpha"]) == (printed("3.450507"), printed("2045.311"))
    assert fit["loglik"] == printed("-224.99509")


def test_classes_follow_sturges_unless_given():
    lower, _, counts = CLASSES
    times = [300.0, *np.repeat(np.add(lower, 450), np.array(counts, int))[1:]]
    assert len(x.CLASS_TABLE(times)) == 1 + 8
    assert [row[:3] for row in x.CLASS_TABLE(times, 6)[1:]] == [list(row) for row in zip(*CLASSES)]


@pytest.mark.parametrize("scale", [1e-9, 1e-3, 1, 1e9])
def test_cost_optimal_age(scale):
    best = keyed(x.REPLACE_OPTIMAL(1, 5, 2.5, 1000 * scale))
    assert best["time"] / scale == printed("493.047")
    assert best["cost_rate"] * scale == printed("0.00346204")
    assert best["cost_rate_no_pm"] * scale == printed("0.00563530")
    assert x.REPLACE_OPTIMAL(1, 5, 2.5, 1000 * scale, "time", None, "minimal") / scale == printed("446.66")


def test_pump():
    fit = keyed(x.GRP_FIT(PUMP))
    figures = ["2.52607", "753.476", "0.198908", "-128.610241"]
    assert [fit[key] for key in ("beta", "alpha", "q", "loglik")] == list(map(printed, figures))
    fit = keyed(x.GRP_FIT([*PUMP, 150], ["F"] * 20 + ["S"]))
    figures = ["2.43838", "726.801", "0.182410", "-129.557299"]
    assert [fit[key] for key in ("beta", "alpha", "q", "loglik")] == list(map(printed, figures))
    assert (fit["virtual_age"], fit["running"]) == (pytest.approx(fit["q"] * sum(PUMP)), 150)
    fit = keyed(x.GRP_FIT(PUMP, model="kijima2"))
    assert (fit["loglik"], fit["q"]) == (printed("-129.925882"), printed("0.947619"))
    assert x.GRP_FIT(PUMP, None, "loglik", q=0) == printed("-132.308787")
    assert x.GRP_FIT(PUMP, None, "loglik", q=1) == printed("-129.975099")
    assert x.GRP_FIT(PUMP, None, "p_renewal") == pytest.approx(math.erfc((132.308787 - 128.610241) ** 0.5), rel=1e-5)
    assert x.GRP_FIT(PUMP, None, "p_minimal") == pytest.approx(math.erfc((129.975099 - 128.610241) ** 0.5), rel=1e-5)


@pytest.mark.parametrize(
    ("t", "q", "state", "figure"),
    [
        (1000, 0, {}, 10.92),
        (1000, 0.3, {}, 34.20),
        (1000, 0.3, {"model": "kijima2"}, 14.26),
        (1000, 1, {}, 100),
        (200, 0.3, {"virtual_age": 150, "running": 40}, 8.37),
    ],
)
def test_expected_failures(t, q, state, figure):
    mean, se = (x.GRP_EXPECTED(t, 2, 100, q, key, runs=200_000, **state) for key in ("mean", "se"))
    assert se < 0.015
    # The figures are rounded, and come from a million runs: this is their own standard error.
    noise = {10.92: 0.0018, 34.20: 0.0054, 8.37: 0.0026}.get(figure, 0.0)
    assert mean == pytest.approx(figure, abs=0.005 + 3.5 * max(se, noise))


def test_sequential_test():
    result = keyed(x.SEQ_STOP(TRIALS, 2, 0.5, 3, 0.005))
    assert (result["stop"], result["stop_at"], result["w"]) == (True, 8, printed("0.688525"))
    assert result["total_cost"] == pytest.approx(10.5 / 15.25**2 + 0.05)
    header, *rows = x.SEQ_STOP(TRIALS, 2, 0.5, 3, 0.005, "table")
    risks = [row[header.index("risk")] for row in rows]
    assert risks[:3] + risks[-1:] == list(map(printed, ["0.0295239", "0.0166869", "0.0169350", "0.0036119"]))
    plan = keyed(x.SEQ_PLAN(0.5, 3, 0.005))
    assert (plan["n"], plan["total_cost"]) == (3, printed("0.0335185"))


@pytest.mark.parametrize(
    ("w", "a", "b", "n", "holds", "stopped"),
    [
        (0.8, 0.5, 3, 10, "0.720440", "0.721070"),
        (0.8, 0.5, 3, 13, "0.928266", "0.928392"),
        (0.2, 0.1, 2, 3, "0.729238", "0.737335"),
        (0.2, 0.1, 2, 4, "0.871462", "0.874700"),
        (0.5, 0.5, 3, 7, "0.793203", "0.794431"),
        (1, 0.1, 2, 10, "0.349188", "0.349959"),
        (0.8, 0.5, 3, 2, "0.016871", "0.018704"),
    ],
)
def test_chance_of_stopping(w, a, b, n, holds, stopped):
    assert x.SEQ_STOP_PROB(n, w, a, b, 0.005) == printed(holds)
    assert x.SEQ_STOP_PROB(n, w, a, b, 0.005, "exact") == printed(stopped)
    p = float(stopped)
    assert x.SEQ_STOP_PROB(n, w, a, b, 0.005, "montecarlo", 400_000) == pytest.approx(
        p, abs=4 * (p * (1 - p) / 4e5) ** 0.5
    )


def test_decision_tables():
    result = keyed(x.BAYES_DECISION([[0, 5], [10, 0]], [[0.25], [0.75]]))
    assert (result["decision"], result["risk"], result["sample"]) == (2, 1.25, False)
    assert x.BAYES_DECISION([[0], [10]], [0.25, 0.75], "risk") == 7.5

    def observe(p, key):
        return x.BAYES_DECISION([[0, 5], [5, 0]], [[p, 1 - p]], key, [[0.5, 0.5], [0.75, 0.25]], 0.5)

    assert (observe(0.5, "risk"), observe(0.5, "risk_sampling")) == (2.5, pytest.approx(2.375))
    edges = (7 / 15 - 1e-6, 7 / 15 + 1e-6, 13 / 25 - 1e-6, 13 / 25 + 1e-6)
    assert [observe(p, "sample") for p in edges] == [False, True, True, False]


@pytest.mark.parametrize("sharing", ["equal", "local"])
def test_bundles(sharing):
    assert x.BUNDLE_F(0.6, 5, 1, 2, None, sharing) == printed("0.131604")
    assert x.BUNDLE_F(0.6, 5, 1, 2, 10, sharing) == printed("0.756118")
