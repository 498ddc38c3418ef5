"""Formulas for maintenance and testing decisions."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

import rmes_xl as core
from rmes_xl import limits
from rmes_xl.decisions import sequential
from rmes_xl.decisions.replacement import POLICIES
from rmes_xl.reading.cells.ranges import Rows, require_one_unit
from rmes_xl.reading.cells.text import is_blank
from rmes_xl.udfs.runtime.answers import MISSING, columns, fields, labelled
from rmes_xl.udfs.runtime.arguments import (
    choice,
    each,
    each_labelled,
    grid,
    is_omitted,
    level,
    matrix,
    number,
    optional_number,
    shape_and_scale,
    simulation,
    word,
)
from rmes_xl.udfs.runtime.cache import shared
from rmes_xl.udfs.runtime.declare import Answer, Cells, formula


@formula("0.95,1.043,91.88", 5.32675)
def REPLACE_TIME(reliability: Cells, beta: Cells, alpha: Cells, gamma: Cells = None, age: Cells = None) -> Answer:
    life, state = shape_and_scale(beta, alpha), {"gamma": number(gamma, "gamma", 0.0), "age": number(age, "age", 0.0)}
    return each(reliability, "reliability", lambda targets: core.replacement_time(targets, *life, **state))


@formula(
    '1,5,2.5,1000,"time"',
    493.047,
    table=True,
    choices={"output": "time cost_rate cost_rate_no_pm saving note table", "policy": POLICIES},
)
def REPLACE_OPTIMAL(
    cost_planned: Cells, cost_failure: Cells, beta: Cells, alpha: Cells, output: Cells = None, gamma: Cells = None,
    policy: Cells = None,
) -> Answer:  # fmt: skip
    given = number(cost_planned, "cost_planned"), number(cost_failure, "cost_failure"), *shape_and_scale(beta, alpha)
    result = core.optimal_replacement(*given, gamma=number(gamma, "gamma", 0.0), policy=word(policy, "policy", "age"))
    values = fields(result, "time cost_rate cost_rate_no_pm saving")
    return labelled(word(output, "output"), values, lambda: result.notes)


@formula("493.047,1,5,2.5,1000", 0.00346204, choices={"policy": POLICIES})
def REPLACE_COST(
    t: Cells, cost_planned: Cells, cost_failure: Cells, beta: Cells, alpha: Cells, gamma: Cells = None,
    policy: Cells = None,
) -> Answer:  # fmt: skip
    given = number(cost_planned, "cost_planned"), number(cost_failure, "cost_failure"), *shape_and_scale(beta, alpha)
    location, rule = number(gamma, "gamma", 0.0), word(policy, "policy", "age")
    return each(t, "t", lambda ages: core.replacement_cost_rate(ages, *given, gamma=location, policy=rule))


@formula(
    '100,ex_times,1,100,"mean"',
    10 * (1 - 1 / math.e),
    table=True,
    choices={"output": "mean spares note with_replacements table"},
)
def FAILURE_FORECAST(
    t: Cells, ages: Cells, beta: Cells, alpha: Cells, output: Cells = None, counts: Cells = None,
    gamma: Cells = None, confidence: Cells = None,
) -> Answer:  # fmt: skip
    options = {"gamma": number(gamma, "gamma", 0.0), "confidence": level(confidence)}
    with Rows(ages=ages, counts=counts) as rows:
        fleet = rows.numbers("ages"), *shape_and_scale(beta, alpha), rows.counts()

        def answer(horizon: float, key: str) -> Answer:
            result = core.failure_forecast(horizon, *fleet, **options)
            more = fields(result, "with_replacements")
            return labelled(key, fields(result, "mean spares"), lambda: [*result.notes, *rows.notes()], more=more)

        require_one_unit(rows, "t", t)
        return each_labelled(t, "t", output, answer)


# Ten units at a constant rate use a Poisson number of parts with mean 10, whose 90th percentile is 14.
@formula("100,ex_times,1,100", 14, choices={"output": "spares failures planned note"})
def SPARES(
    horizon: Cells, ages: Cells, beta: Cells, alpha: Cells, replace_at: Cells = None, confidence: Cells = None,
    counts: Cells = None, gamma: Cells = None, output: Cells = None,
) -> Answer:  # fmt: skip
    life, limit = shape_and_scale(beta, alpha), optional_number(replace_at, "replace_at")
    location, cover = number(gamma, "gamma", 0.0), level(confidence)
    with Rows(ages=ages, counts=counts) as rows:
        fleet, units = rows.numbers("ages"), rows.counts()

        def answer(ahead: float, key: str) -> Answer:
            stock = shared(
                core.spares_needed, ahead, fleet, *life, limit, confidence=cover, counts=units, gamma=location
            )
            return labelled(key, fields(stock, "spares failures planned"), lambda: [*stock.notes, *rows.notes()])

        require_one_unit(rows, "horizon", horizon)
        horizons = sum(not is_blank(cell) for row in grid(horizon, "horizon") for cell in row)
        limits.at_most(horizons, min(limits.HORIZONS, max(limits.HORIZON_WORK // fleet.size, 1)), "limit_horizons")
        return each_labelled(horizon, "horizon", choice(output, "output", "spares"), answer)


@formula("3,50000,20000", 3)
def SPARES_FROM_RATE(failures: Cells, hours: Cells, demand: Cells, confidence: Cells = None) -> Answer:
    given = number(failures, "failures"), number(hours, "hours"), number(demand, "demand")
    return core.spares_from_rate(*given, confidence=level(confidence))


def _prior(shape: Cells, rate: Cells, cost: Cells) -> tuple[float, float, float]:
    return number(shape, "prior_shape"), number(rate, "prior_rate"), number(cost, "cost")


@formula(
    'ex_trials,2,0.5,3,0.005,"stop_at"',
    8,
    table=True,
    choices={"output": "stop stop_at n risk cost w alpha variance total_cost note table"},
)
def SEQ_STOP(
    times: Cells, beta: Cells, prior_shape: Cells, prior_rate: Cells, cost: Cells, output: Cells = None,
    status: Cells = None, time_unit: Cells = None, confidence: Cells = None,
) -> Answer:  # fmt: skip
    given, unit = (number(beta, "beta"), *_prior(prior_shape, prior_rate, cost)), number(time_unit, "time_unit", 1.0)
    with Rows(times=times, status=status) as rows:
        lives = rows.numbers("times")
        test = core.sequential_test(lives, *given, rows.failed(), time_unit=unit)
    by_trial = {"n": test.n, "risk": test.risk, "cost": np.full(lives.size, test.cost), "w": test.w}
    by_trial.update(alpha=test.alpha, variance=test.variance, total_cost=test.total_cost)
    if (key := word(output, "output")) == "table":
        return columns(MISSING, trial=np.arange(1, lives.size + 1), time=lives, **by_trial, stop=test.holds)
    values = fields(test, "stop stop_at")
    values.update({name: partial(column.item, -1) for name, column in by_trial.items()})
    bounds = {name: partial(test.bounds, name, level(confidence)) for name in ("w", "alpha")}
    return labelled(key, values, lambda: [*test.notes, *rows.notes()], bounds=bounds)


@formula("10,0.8,0.5,3,0.005", 0.720440, choices={"method": sequential.METHODS})
def SEQ_STOP_PROB(
    n: Cells, w: Cells, prior_shape: Cells, prior_rate: Cells, cost: Cells, method: Cells = None,
    runs: Cells = None, seed: Cells = None,
) -> Answer:  # fmt: skip
    given = number(w, "w"), *_prior(prior_shape, prior_rate, cost)
    options = {"method": word(method, "method", "gamma"), **simulation(runs, seed, sequential.RUNS)}
    return each(n, "n", lambda trials: core.stop_probability(trials, *given, **options))


@formula('0.5,3,0.005,"total_cost"', 0.0335185, table=True, choices={"output": "n risk total_cost note table"})
def SEQ_PLAN(prior_shape: Cells, prior_rate: Cells, cost: Cells, output: Cells = None) -> Answer:
    plan = core.fixed_plan(*_prior(prior_shape, prior_rate, cost))
    return labelled(word(output, "output"), fields(plan, "n risk total_cost"), lambda: plan.notes)


@formula('2,10,1,1,"p"', 0.25, table=True, choices={"output": "p a b note table"})
def BAYES_BINOMIAL(
    failures: Cells, trials: Cells, prior_a: Cells, prior_b: Cells, output: Cells = None, confidence: Cells = None
) -> Answer:
    data = number(failures, "failures"), number(trials, "trials")
    prior = number(prior_a, "prior_a"), number(prior_b, "prior_b")
    result = core.binomial_posterior(*data, *prior, confidence=level(confidence))
    bounds = {"p": lambda: (result.lower, result.upper)}
    return labelled(word(output, "output"), fields(result, "p a b"), lambda: result.notes, bounds=bounds)


@formula(
    'ex_losses,ex_prior,"risk"', 1.25, table=True, choices={"output": "decision risk sample risk_sampling note table"}
)
def BAYES_DECISION(
    losses: Cells, prior: Cells, output: Cells = None, likelihood: Cells = None, cost: Cells = None,
    max_trials: Cells = None,
) -> Answer:  # fmt: skip
    chances = None if is_omitted(likelihood) else matrix(likelihood, "likelihood")
    price, depth = number(cost, "cost", 0.0), number(max_trials, "max_trials", 1)
    with Rows(prior=prior) as rows:
        result = core.bayes_decision(
            matrix(losses, "losses"), rows.numbers("prior"), chances, cost=price, max_trials=depth
        )
    values = fields(result, "decision risk sample risk_sampling")
    return labelled(word(output, "output"), values, lambda: result.notes)
