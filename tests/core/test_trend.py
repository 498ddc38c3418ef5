"""The trend verdict: worked figures, outside references, level and power."""

import json
import math
from functools import partial
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rmes_xl as r
from benchmarks.trend import RENEWAL, closed, fleet, found, kijima, open_ended
from rmes_xl import udfs as x
from tests.support.reference import MODEL_SETS, needs_reference

SHRINKING = [1000, 700, 820, 560, 640, 470, 520, 410, 440, 350, 390, 330]
CLUSTERED = [20, 3000, 10, 2400, 40, 1500, 15, 60, 300, 10, 35, 120, 8]


@pytest.mark.parametrize(
    ("gaps", "statistic", "trend", "note"),
    [
        (SHRINKING, 3.13, "worsening", "more regular"),
        (SHRINKING[::-1], -3.13, "improving", "more regular"),
        (CLUSTERED, 1.67, "none", "clusters"),
    ],
)
def test_worked_histories(gaps, statistic, trend, note):
    assert x.TREND_TEST(gaps, None, "lewis_robinson") == pytest.approx(statistic, abs=0.005)
    assert x.TREND_TEST(gaps, None, "trend") == trend
    assert note in x.TREND_TEST(gaps, None, "note")
    assert x.TREND_TEST(gaps, None, "p_trend") == pytest.approx(stats.pearsonr(range(len(gaps)), gaps)[1])
    assert x.TREND_TEST(gaps, None, "z_trend") == pytest.approx(statistic / math.sqrt(1 + 1 / len(gaps)), abs=0.005)


@needs_reference
@pytest.mark.parametrize("name", ["grampus", "halfbeak"])
def test_reference(name):
    case = json.loads((MODEL_SETS / "expected.json").read_text())[name]
    expected = {entry["method"]: entry["values"] for entry in case["expected"]}
    data = pd.read_csv(MODEL_SETS / case["file"])
    result = r.trend_test(np.diff(data.time, prepend=0), data.event == "F")
    assert result.lewis_robinson == pytest.approx(expected["lewis_robinson"]["u"], rel=1e-6)
    assert result.p_lewis_robinson == pytest.approx(expected["lewis_robinson"]["p_value"], rel=1e-5)
    assert result.p_mann == pytest.approx(expected["mann_kendall"]["p_value"], rel=1e-5)


def test_mann_against_every_pair():
    rng = np.random.default_rng(4)
    machines = [rng.integers(1, 9, size) for size in (37, 1, 12)]
    score = sum(np.sign(later - earlier) for gaps in machines for earlier, later in combinations(gaps, 2))
    variance = sum(n * (n - 1) * (2 * n + 5) for n in (37, 1, 12))
    variance -= sum(n * (n - 1) * (2 * n + 5) for gaps in machines for n in np.bincount(gaps))
    p = x.TREND_TEST(np.concatenate(machines).tolist(), None, "p_mann", ["a"] * 37 + ["b"] + ["c"] * 12)
    assert p == pytest.approx(2 * stats.norm.sf((abs(score) - 1) / math.sqrt(variance / 18)))


def test_z_is_standard_over_all_orders():
    orders = [(*a, *b) for a in permutations([1, 2, 7, 30]) for b in permutations([100, 900, 400])]
    z = [r.trend_test(gaps, system="aaaabbb").z_trend for gaps in orders]
    assert (np.mean(z), np.var(z)) == pytest.approx((0, 1))


@pytest.mark.parametrize("gaps", [[10] * 8, np.diff(np.arange(30) / 10), [5, 3], [30, 20, 10], [40, 30, 20, 10]])
def test_equal_or_few_gaps_show_no_trend(gaps):
    assert r.trend_test(gaps).trend == "none"


def test_what_does_not_exist_is_missing():
    for key in ("lewis_robinson", "p_lewis_robinson", "p_mann", "z_trend", "p_trend"):
        assert x.TREND_TEST([10] * 8, None, key) == "#N/A"
        assert x.TREND_TEST([10, 4], ["F", "S"], key) == "#N/A"


def test_a_long_silence_withdraws_worsening():
    failed = [True] * 12 + [False]
    assert r.trend_test([*SHRINKING, 5], failed).trend == "worsening"
    assert r.trend_test([*SHRINKING, 3000], failed).trend == "none"


@pytest.mark.parametrize("law", ["β = 0.6", "β = 4"])
@pytest.mark.parametrize(("design", "size"), [(closed, 20), (open_ended, 20), (fleet, [3, 6, 12, 30])])
def test_level(law, design, size):
    verdict, _ = found(partial(design, RENEWAL[law], size), 2000)
    assert 3 <= verdict <= 7


def test_zero_gaps_on_many_machines():
    verdict, _ = found(partial(fleet, RENEWAL["Zero gaps"], [4] * 20), 1000)
    assert 3 <= verdict <= 7
    assert r.trend_test([5, 0, 0, 7], system="aaab").trend == "none"


@pytest.mark.parametrize(("beta", "q", "least"), [(3, 0.1, 70), (2, 1, 55)])
def test_power(beta, q, least):
    verdict, _ = found(partial(closed, partial(kijima, beta, q), 20), 1000)
    assert verdict >= least
