"""Demonstration tests, warranty returns and block diagrams, from Python."""

import doctest
import importlib
import inspect
import itertools
import math
import pkgutil

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rmes_xl as r
from rmes_xl import decisions
from rmes_xl import udfs as x
from tests.support.reference import MODEL_SETS, cases_in, for_each_reference

CASES = cases_in(MODEL_SETS)
# Published figures come from rounded steps, so each is held to the last digit that its source can vouch for.
PUBLISHED = {"alpha": 6e-4, "reliability_at_test_time": 1e-3, "next_month_by_shipment": 1.5e-3}


def references(feature):
    return [
        pytest.param(case, entry, id=f"{name}-{k}")
        for name, case in CASES.items()
        for k, entry in enumerate(case["expected"])
        if entry["feature"] == feature
    ]


def agree(found, entry):
    for key, value in entry["values"].items():
        tolerance = PUBLISHED.get(key, 2e-5) if entry["origin"] == "published" else 1e-5
        assert found[key] == pytest.approx(value, rel=tolerance), key


@for_each_reference(("case", "entry"), references(8))
def test_reference_plans(case, entry):
    row = pd.read_csv(MODEL_SETS / case["file"], index_col="case").loc[entry["params"]["case"]]
    solve, target, level, failures, beta, mission, time, units = (None if pd.isna(cell) else cell for cell in row)
    if solve == "n":
        n = x.TEST_UNITS(target, level, failures, beta, mission, time)
        found = {"n": n, "achieved_confidence": r.demonstrated_confidence(target, n, failures, beta, mission, time)}
        if beta:  # the published steps, from the time that the same units need
            alpha = mission / r.replacement_time(target, beta, 1)
            unrounded = n * (x.TEST_TIME(target, level, n, beta, mission) / time) ** beta
            found |= {"alpha": alpha, "n_unrounded": unrounded}
            found["reliability_at_test_time"] = x.WEIBULL_R(time, beta, alpha)
    elif solve == "test_time":
        found = {solve: x.TEST_TIME(target, level, units, beta, mission, failures)}
    elif solve == "reliability":
        found = {solve: r.demonstrated_reliability(units, level, failures)}
    else:
        found = {solve: r.demonstrated_confidence(target, units, failures)}
    agree(found, entry)


@for_each_reference(("case", "entry"), references(9))
def test_reference_warranty(case, entry):
    chart, ages = pd.read_csv(MODEL_SETS / case["file"]), "exact" if "exact" in entry["method"] else "interval"
    fit = r.fit_warranty(chart["shipped"], chart.iloc[:, 2:], ages=ages)
    found = {"beta": fit.beta, "alpha": fit.alpha, "loglik": fit.life.loglik, "next_month_total": fit.next_period}
    found |= {"failures": fit.failures, "suspensions": fit.suspensions, "next_month_by_shipment": fit.by_shipment}
    agree(found, entry)


def rows_of(node, parent=None, name="top"):
    if isinstance(node, str):
        return [(node, parent, None)]
    below = (rows_of(child, name, f"{name}.{k}") for k, child in enumerate(node["of"]))
    return [(name, parent, node["k"]), *itertools.chain(*below)]


@for_each_reference(("case", "entry"), references(11))
def test_reference_systems(case, entry):
    table = pd.DataFrame(rows_of(case["structure"]), columns=["block", "parent", "needed"])
    table = table.merge(pd.read_csv(MODEL_SETS / case["file"]), how="left")
    diagram = table.block, table.parent, table.needed
    life = r.system_life(*diagram, table.beta, table.alpha)
    repaired = r.system_availability(*diagram, table.alpha * (1 + 1 / table.beta).map(math.gamma), table.mttr)
    found = {"reliability": life.reliability(entry["params"]["t"]), "mttf": life.mttf, "b10": life.b10}
    agree(found | {"availability": repaired.availability, "unavailability": repaired.unavailability}, entry)


@pytest.mark.parametrize("seed", range(20))
def test_a_plan_is_the_smallest_that_passes_in_any_unit(seed):
    rng = np.random.default_rng(seed)
    target, level, failures = rng.uniform(0.5, 0.999), rng.uniform(0.5, 0.99), int(rng.integers(4))
    beta, ratio, unit = rng.uniform(0.5, 4), rng.uniform(0.3, 3), 10 ** rng.uniform(-6, 6)
    n = r.demonstration_units(target, level, failures, beta, unit, ratio * unit)
    passing = stats.binom.cdf(failures, [n, n - 1], 1 - target ** (ratio**beta))
    assert passing[0] <= 1 - level < passing[1]
    time = r.demonstration_time(target, level, n, beta, unit, failures) / unit
    assert stats.binom.cdf(failures, n, 1 - target ** (time**beta)) == pytest.approx(1 - level)


def test_a_plan_that_meets_the_confidence_exactly():
    assert [r.demonstration_units(0.5, 1 - 0.5**n) for n in range(1, 20)] == list(range(1, 20))


@pytest.mark.parametrize("seed", range(5))
def test_a_chart_is_its_units_written_out(seed):
    rng = np.random.default_rng(seed)
    shipped, periods = rng.integers(50, 200, 5).astype(np.intp), 4 + seed
    lives = [np.ceil(12 * rng.weibull(1.5, size)) for size in shipped]
    returns = [[np.sum(life == j - i) for j in range(1, periods + 1)] for i, life in enumerate(lives)]
    ages, watched = np.concatenate(lives), np.repeat(periods - np.arange(5), shipped)
    data = stats.CensoredData(ages[ages <= watched], right=watched[(ages > watched) & (watched > 0)])
    beta, _, alpha = stats.weibull_min.fit(data, 2, floc=0, scale=8)
    fit = r.fit_warranty(shipped, returns, ages="exact")
    assert (fit.beta, fit.alpha) == pytest.approx((beta, alpha), rel=1e-3)
    now = watched[ages > watched] / alpha
    assert fit.next_period == pytest.approx(np.sum(1 - np.exp(now**beta - (now + 1 / alpha) ** beta)), rel=1e-3)
    larger = r.fit_warranty(7 * shipped, 7 * np.array(returns), ages="exact")
    assert (larger.beta, larger.next_period) == pytest.approx((fit.beta, 7 * fit.next_period))


def enumerated(parents, needed, up, sure=None):
    """The top's chance of working, summed over every state of the blocks. The row `sure` never fails."""

    def works(row, state):
        children = [k for k, parent in enumerate(parents) if parent == row]
        if row == sure or not children:
            return row == sure or state[row]
        return sum(works(k, state) for k in children) >= needed[row]

    blocks = [row for row in range(len(parents)) if row not in parents]
    states = (dict(zip(blocks, state)) for state in itertools.product((True, False), repeat=len(blocks)))
    return sum(math.prod(up[k] if state[k] else 1 - up[k] for k in blocks) for state in states if works(0, state))


@pytest.mark.parametrize("seed", range(25))
def test_small_diagrams_by_enumeration_in_any_order_and_unit(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 11))
    parents = [None, *(int(rng.integers(min(row, 1 + seed % 4))) for row in range(1, size))]
    needed = [int(rng.integers(parents.count(row))) + 1 if row in parents else None for row in range(size)]
    first, second = np.where([row in parents for row in range(size)], np.nan, rng.uniform(0.5, 4, (2, size)))
    order, unit = rng.permutation(size), 10 ** rng.uniform(-6, 6)
    diagram = order.tolist(), [parents[k] for k in order], [needed[k] for k in order]
    life = r.system_life(*diagram, first[order], unit * second[order])
    assert life.reliability(unit) == pytest.approx(enumerated(parents, needed, np.exp(-((1 / second) ** first))))
    found, up = r.system_availability(*diagram, unit * first[order], unit * second[order]), first / (first + second)
    whole = enumerated(parents, needed, up)
    assert found.availability == pytest.approx(whole)
    assert found.gains == pytest.approx([enumerated(parents, needed, up, row) - whole for row in order])


def test_deep_and_wide_diagrams_and_tiny_chances():
    depth = 5000
    chain, blank = (range(depth), [None, *range(depth - 1)], None), [None] * (depth - 1)
    assert r.system_life(*chain, [*blank, 1], [*blank, 10]).reliability(10) == pytest.approx(1 / math.e)
    assert r.system_availability(*chain, [*blank, 9], [*blank, 1]).gains == pytest.approx(0.1)
    vote = range(201), [None] + [0] * 200, [100] + [None] * 200
    found = r.system_availability(*vote, [None] + [9] * 200, [None] + [1] * 200)
    assert found.unavailability == pytest.approx(stats.binom.cdf(99, 200, 0.9), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "name",
    [
        *("errors", "systems.blocks", "systems.diagram", "systems.redundancy"),
        *(f"decisions.{module.name}" for module in pkgutil.iter_modules(decisions.__path__)),
    ],
)
def test_public_names_have_docstrings_whose_examples_run(name):
    module = importlib.import_module(f"rmes_xl.{name}")
    for key, value in vars(module).items():
        if getattr(value, "__module__", "") == module.__name__ and not key.startswith("_"):
            text = inspect.getdoc(value)
            assert ">>>" in text and all(f"{argument}:" in text for argument in arguments_of(value)), key
    assert not doctest.testmod(module).failed


def arguments_of(value):
    return inspect.signature(value).parameters if inspect.isfunction(value) else ()
