"""Formulas for repairable equipment."""

from __future__ import annotations

import math
from collections.abc import Hashable
from functools import partial

import numpy as np

import rmes_xl as core
from rmes_xl.checks import Array
from rmes_xl.decisions import overhaul
from rmes_xl.errors import InputError, Message
from rmes_xl.language import say_all
from rmes_xl.reading.cells.ranges import Rows
from rmes_xl.repairable import simulation as forecast
from rmes_xl.repairable.grp import GrpFit
from rmes_xl.repairable.likelihood import MODELS
from rmes_xl.repairable.nhpp import NhppFit
from rmes_xl.udfs.runtime.answers import MISSING, cell_values, columns, fields, labelled
from rmes_xl.udfs.runtime.arguments import (
    choice,
    each,
    level,
    like,
    number,
    optional_number,
    shape_and_scale,
    simulation,
    word,
)
from rmes_xl.udfs.runtime.cache import shared
from rmes_xl.udfs.runtime.declare import Answer, Cells, formula


def _history(rows: Rows) -> tuple[Array, Array | None, list[Hashable] | None]:
    return rows.numbers("tbf"), rows.failed(), rows.labels("system")


def _model(model: Cells) -> str:
    return word(model, "model", "kijima1")


def _notes(fit: GrpFit | NhppFit, rows: Rows) -> tuple[Message, ...]:
    return *fit.notes, *fit.bounds_notes, *rows.notes()


@formula(
    'ex_tbf,"","q"',
    0.198908,
    table=True,
    choices={
        "output": "beta alpha q virtual_age running loglik p_renewal p_minimal "
        "failures systems note aicc age_now table",
        "model": MODELS,
    },
)
def GRP_FIT(
    tbf: Cells, status: Cells = None, output: Cells = None, model: Cells = None, system: Cells = None,
    q: Cells = None, confidence: Cells = None, q_max: Cells = None,
) -> Answer:  # fmt: skip
    fixed, most, kind = optional_number(q, "q"), number(q_max, "q_max", 1.0), _model(model)
    with Rows(tbf=tbf, status=status, system=system) as rows:
        fit = shared(core.fit_grp, *_history(rows), model=kind, q=fixed, q_max=most, confidence=level(confidence))
    values = fields(fit, "beta alpha q virtual_age running loglik p_renewal p_minimal failures systems")
    bounds = {name: partial(fit.bounds, name) for name in ("beta", "alpha")}
    on_q = {"q": lambda: fit.bounds("q") if fit.landscape else None}
    more = fields(fit, "aicc age_now")
    return labelled(word(output, "output"), values, partial(_notes, fit, rows), more=more, bounds={**bounds, **on_q})


@formula("ex_tbf,0.5", 458.5, pick=(2, 1), choices={"model": MODELS, "output": "age plot"})
def GRP_AGE(
    tbf: Cells, q: Cells, status: Cells = None, model: Cells = None, system: Cells = None, output: Cells = None
) -> Answer:
    with Rows(tbf=tbf, status=status, system=system) as rows:
        gaps, failed, labels = _history(rows)
        ages = core.virtual_ages(gaps, number(q, "q"), failed, labels, model=_model(model))
    if choice(output, "output", "age") == "age":
        return like(tbf, rows.in_place(cell_values(ages)))
    if labels and len(set(labels)) > 1:
        raise InputError("plot_one_machine")
    # The saw: the age just before each repair, and just after.
    before = np.concatenate(([0.0], ages[:-1])) + gaps
    saw = np.column_stack((before, ages)).ravel()
    return columns(MISSING, time=np.append(0.0, gaps.cumsum().repeat(2)), age=np.append(0.0, saw))


@formula("1000,2,100,1", 100, choices={"output": "mean se lower upper", "model": MODELS})
def GRP_EXPECTED(
    t: Cells, beta: Cells, alpha: Cells, q: Cells, output: Cells = None, model: Cells = None,
    virtual_age: Cells = None, running: Cells = None, confidence: Cells = None, runs: Cells = None, seed: Cells = None,
) -> Answer:  # fmt: skip
    key = choice(output, "output", "mean")
    process = *shape_and_scale(beta, alpha), number(q, "q")
    options = simulation(runs, seed, forecast.RUNS)
    options.update(model=_model(model), confidence=level(confidence))
    options.update(virtual_age=number(virtual_age, "virtual_age", 0.0), running=number(running, "running", 0.0))
    return each(t, "t", lambda times: getattr(shared(core.expected_failures, times, *process, **options), key))


@formula(
    '1,4,2,100,1,"time"', 200, table=True, choices={"output": "time cost_rate failures note table", "model": MODELS}
)
def GRP_OVERHAUL(
    cost_repair: Cells, cost_overhaul: Cells, beta: Cells, alpha: Cells, q: Cells, output: Cells = None,
    model: Cells = None, runs: Cells = None, seed: Cells = None,
) -> Answer:  # fmt: skip
    costs = number(cost_repair, "cost_repair"), number(cost_overhaul, "cost_overhaul")
    options = {"model": _model(model), **simulation(runs, seed, overhaul.RUNS)}
    result = shared(core.optimal_overhaul, *costs, *shape_and_scale(beta, alpha), number(q, "q"), **options)
    return labelled(word(output, "output"), fields(result, "time cost_rate failures"), lambda: result.notes)


@formula(
    'ex_tbf,"","loglik"',
    -129.975099,
    table=True,
    choices={"output": "beta alpha lambda mtbf_now mtbf_cumulative loglik failures note beta_unbiased table"},
)
def NHPP_FIT(
    tbf: Cells, status: Cells = None, output: Cells = None, system: Cells = None, confidence: Cells = None
) -> Answer:
    with Rows(tbf=tbf, status=status, system=system) as rows:
        fit = shared(core.fit_nhpp, *_history(rows), confidence=level(confidence))
    values = {**fields(fit, "beta alpha"), "lambda": lambda: fit.rate or math.nan}
    values.update(fields(fit, "mtbf_now mtbf_cumulative loglik failures"))
    bounds = {name: partial(fit.bounds, name) for name in ("beta", "alpha", "mtbf_now")}
    bounds["lambda"] = partial(fit.bounds, "rate")
    more = fields(fit, "beta_unbiased")
    return labelled(word(output, "output"), values, partial(_notes, fit, rows), more=more, bounds=bounds)


@formula(
    'ex_tbf,"","laplace"',
    1.989373,
    table=True,
    choices={
        "output": "laplace p_laplace chi2 p_chi2 trend note z_trend p_trend "
        "lewis_robinson p_lewis_robinson p_mann trend_text table"
    },
)
def TREND_TEST(tbf: Cells, status: Cells = None, output: Cells = None, system: Cells = None) -> Answer:
    with Rows(tbf=tbf, status=status, system=system) as rows:
        result = core.trend_test(*_history(rows))
    values = fields(result, "laplace p_laplace chi2 p_chi2 trend")
    more = fields(result, "z_trend p_trend lewis_robinson p_lewis_robinson p_mann")
    more["trend_text"] = lambda: str(Message(f"trend_{result.trend}"))
    return labelled(word(output, "output"), values, lambda: [*result.notes, *rows.notes()], more=more)


@formula("ex_tbf", 917, table=True, pick=(3, 1), choices={"output": "table note"})
def MCF(
    tbf: Cells, status: Cells = None, system: Cells = None, confidence: Cells = None, output: Cells = None
) -> Answer:
    with Rows(tbf=tbf, status=status, system=system) as rows:
        result = core.mean_cumulative(*_history(rows), confidence=level(confidence))
    if choice(output, "output", "table") == "note":
        return say_all([*result.notes, *rows.notes()])
    return columns(time=result.time, mcf=result.mcf, lower=result.lower, upper=result.upper)
