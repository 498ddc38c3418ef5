"""Seeded properties: the unit of time, the order of rows, and counts against repeated rows."""

import numpy as np
import pytest

from rmes_xl import udfs as x
from tests.support import close

CALLS = {
    "rry": lambda t, s, c: x.WEIBULL_FIT(t, s, None, "rry", "exact", c, None, None, "bootstrap", 200),
    "rrx": lambda t, s, c: x.WEIBULL_FIT(t, s, None, "rrx", "hazen", c),
    "fisher": lambda t, s, c: x.WEIBULL_FIT(t, s, None, "mle", None, c),
    "lr": lambda t, s, c: x.WEIBULL_FIT(t, s, None, "mle", None, c, None, None, "lr"),
    "moments": lambda t, s, c: x.WEIBULL_FIT(t, None, None, "moments", None, c, None, None, "bootstrap", 200),
    "lmoments": lambda t, s, c: x.WEIBULL_FIT(t, None, None, "lmoments", None, c),
    "gamma_rry": lambda t, s, c: x.WEIBULL_FIT(t, s, None, "rry", None, c, "auto"),
    "gamma_mle": lambda t, s, c: x.WEIBULL_FIT(t, s, None, "mle", None, c, "auto"),
    "exponential": lambda t, s, c: x.EXP_FIT(t, s, None, "rry", None, c, None, "bootstrap", 200),
    "exponential_lr": lambda t, s, c: x.EXP_FIT(t, s, None, "mle", None, c, None, "lr"),
    "lognormal": lambda t, s, c: x.LOGNORMAL_FIT(t, s, None, "mle", None, c, None, "bootstrap", 200)[1:],
    "normal": lambda t, s, c: x.NORMAL_FIT(t, s, None, "mle", None, c, None, "lr"),
    "intervals": lambda t, s, c: x.INTERVAL_FIT(t, np.where(s, 1.3 * t, None), c, None, None, None, "bootstrap", 200),
    "weibayes": lambda t, s, c: x.WEIBAYES(t, 2.5, s, None, c),
    "test": lambda t, s, c: x.FIT_TEST(t, s, None, None, None, c, 200),
    "kaplan_meier": lambda t, s, c: x.KAPLAN_MEIER(t, s, c)[1:],
    "ranks": lambda t, s, c: [row[:4] for row in x.ADJ_RANK(t, s, "table", None, c)[1:]],
    "best": lambda t, s, c: [row[:2] for row in x.BEST_FIT(t, s, None, "aicc", c, "all")],
}
POWERS = {"alpha": 1, "gamma": 1, "mttf": 1, "b10": 1, "lambda": -1}


def data(seed):
    rng = np.random.default_rng(seed)
    return np.ceil(40 + 100 * rng.weibull(2.2, 24)), rng.random(24) < 0.7, rng.integers(0, 4, 24).astype(np.intp)


def same(one, other):
    assert "#VALUE!" not in one[0]
    assert one == close(other, 2e-6)


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("seed", range(3))
def test_row_order_and_counts(name, seed):
    times, failed, counts = data(seed)
    rows = np.random.default_rng(seed).permutation(np.repeat(np.arange(24), counts))
    same(CALLS[name](times, failed, counts), CALLS[name](times[rows], failed[rows], None))


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_unit_of_time(name, unit):
    times, failed, counts = data(4)
    powers = {**POWERS, "mu": 1, "sigma": 1} if name == "normal" else POWERS

    def scaled(table, factor):
        if isinstance(table[0][0], float):
            return [[row[0] * factor, *row[1:]] for row in table]
        rows = (row for row in table if row[0] != "loglik")
        return [[v * factor ** powers.get(row[0], 0) if isinstance(v, float) else v for v in row] for row in rows]

    plain = CALLS[name](times, failed, counts)
    assert "#NUM!" not in plain[0]
    same(scaled(plain, unit), scaled(CALLS[name](times * unit, failed, counts), 1))
