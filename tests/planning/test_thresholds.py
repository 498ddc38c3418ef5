"""Each threshold of the decision, from just either side. The cases are placed with scipy, apart from our code."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import rmes_xl
from rmes_xl import udfs as x
from rmes_xl.planning.evidence import Plausible
from rmes_xl.planning.policy import Policy, beside_practice, decide
from rmes_xl.records.costs import Costs
from tests.support import close


def cost_rate(age, beta, ratio):
    """Of a part with a scale of 1, whose failure costs `ratio` planned replacements."""
    cycle = integrate.quad(lambda t: np.exp(-(t**beta)), 0, age)[0]
    return (1 + (ratio - 1) * -np.expm1(-(age**beta))) / cycle


def best_saving(beta, ratio):
    best = optimize.minimize_scalar(cost_rate, bounds=(0.01, 4), args=(beta, ratio), method="bounded")
    return 1 - best.fun / cost_rate(40, beta, ratio)


def ratio_that_saves(share, beta):
    return optimize.brentq(lambda ratio: best_saving(beta, ratio) - share, 1.2, 50)


def shape_that_saves(share, ratio):
    return optimize.brentq(lambda beta: best_saving(beta, ratio) - share, 1.05, 5)


def typical(size, beta):
    return 1000 * (-np.log(1 - (np.arange(size) + 0.5) / size)) ** (1 / beta)


def planned_both_ways(lives, **costs):
    """The same lives as a component of a log, and as a list."""
    moments = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.append(0, np.cumsum(lives)), "h")
    log = pd.DataFrame({"Asset": "A", "Component": "Seal", "Failure date": moments})
    (component,) = rmes_xl.plan(log, **costs).to_json()["components"]
    (group,) = rmes_xl.plan(pd.DataFrame({"Hours": lives}), method="mle", **costs).to_json()["groups"]
    assert component["replace_at"] == close(group["replace_at"], rel=1e-4)
    return component


@pytest.mark.parametrize(("share", "reason"), [(0.0098, "does_not_pay"), (0.0102, "cheapest")])
def test_an_age_must_save_one_percent(share, reason):
    fit = SimpleNamespace(beta=3.0, alpha=1.0, failures=50, contradicted=False, phase=lambda confidence: "wear-out")
    policy = decide(fit, None, Costs(1, ratio_that_saves(share, 3.0)), 0.9)
    assert policy.reason == reason and (policy.replace_at is None) == (reason == "does_not_pay")


def unproven(steepest):
    """Lives at a constant rate, whose shape could be as steep as that."""
    one = np.ones(1)
    fit = SimpleNamespace(beta=1.0, alpha=1.0)
    return SimpleNamespace(
        fit=fit, patched=0.0, beta_bounds=lambda: (0.8, steepest), plausible=Plausible(one, one, one)
    )


@pytest.mark.parametrize(("share", "action"), [(0.049, "run_to_failure"), (0.051, "keep")])
@pytest.mark.parametrize(("costs", "ratio"), [(Costs(1, 4), 4), (None, 10)])
def test_running_to_failure_needs_a_saving_of_five_percent_ruled_out(share, action, costs, ratio):
    evidence = unproven(shape_that_saves(share, ratio))
    assert beside_practice(Policy("keep", "no_wear"), evidence, costs, None).action == action


@pytest.mark.parametrize(("share", "action"), [(0.148, "run_to_failure"), (0.152, "keep")])
def test_a_wasteful_interval_is_dropped_once_fifteen_percent_is_ruled_out(share, action):
    policy = beside_practice(Policy("keep", "no_wear"), unproven(shape_that_saves(share, 4)), Costs(1, 4), 0.3)
    assert (policy.action, policy.replace_at) == (action, 0.3 if action == "keep" else None)


@pytest.mark.parametrize(("failures", "action"), [(4, "more_data"), (5, "replace")])
def test_a_policy_takes_five_failures(failures, action):
    component = planned_both_ways(typical(failures, 8), cost_planned=1, cost_failure=10)
    assert component["action"] == action and (component["replace_at"] is None) == (action == "more_data")


def doubt(lives):
    """The likelihood-ratio p-value against a constant rate, with the correction for few failures."""
    beta, _, alpha = stats.weibull_min.fit(lives, floc=0)
    gain = stats.weibull_min.logpdf(lives, beta, 0, alpha).sum() - stats.expon.logpdf(lives, 0, lives.mean()).sum()
    return stats.chi2.sf(2 * gain / (1 + 2 / lives.size), 1)


@pytest.mark.parametrize(
    ("shapes", "verdict", "action"), [((1.05, 3), "wear-out", "replace"), ((0.3, 0.9), "early", "investigate")]
)
@pytest.mark.parametrize("p_value", [0.097, 0.103])
def test_wear_and_early_failures_are_shown_at_ninety_percent(shapes, verdict, action, p_value):
    lives = typical(12, optimize.brentq(lambda beta: doubt(typical(12, beta)) - p_value, *shapes))
    assert (planned_both_ways(lives, cost_planned=1, cost_failure=30)["action"] == action) == (p_value < 0.1)
    assert x.LIFE_VERDICT(lives.tolist(), None, "mle") == (verdict if p_value < 0.1 else "random")


def test_early_failures_among_wear_give_no_age_in_a_plan_or_on_a_sheet():
    lives = np.append(np.linspace(60, 160, 8), typical(60, 12))
    assert "fail young" in planned_both_ways(lives, cost_planned=1, cost_failure=30)["recommendation"]
    verdicts = [
        x.LIFE_VERDICT(lives.tolist(), method="mle", **costs) for costs in ({}, {"cost_planned": 1, "cost_failure": 30})
    ]
    assert verdicts == ["wear-out", "mixed"]


@pytest.mark.parametrize(("planned", "claimed_against"), [(2, "running to failure"), (3, "the present 2000 h")])
def test_a_practice_takes_three_planned_replacements(planned, claimed_against):
    lives = [*typical(8, 5), *[2000] * planned]
    moments = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.append(0, np.cumsum(lives)), "h")
    kinds = ["Corrective"] * 9 + ["Preventive replacement"] * planned
    log = pd.DataFrame({"Asset": "A", "Component": "Seal", "Type": kinds, "Date": moments})
    (component,) = rmes_xl.plan(log, cost_planned=1, cost_failure=30).to_json()["components"]
    assert f"against {claimed_against}" in component["recommendation"]
