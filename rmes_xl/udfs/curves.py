"""Formulas for curves and systems."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

import rmes_xl as core
from rmes_xl.language import say_all
from rmes_xl.life.bootstrap import resampling
from rmes_xl.life.bounds.methods import KINDS
from rmes_xl.life.families import FAMILIES
from rmes_xl.life.fitting import GAMMA_SEARCHES, WEIBULL_METHODS
from rmes_xl.life.nonparametric.ranks import POSITIONS
from rmes_xl.reading.cells.ranges import Rows, flatten, require_one_unit
from rmes_xl.systems import series
from rmes_xl.udfs.life import fit_of, weibull_of
from rmes_xl.udfs.runtime.answers import cell_value, columns, labelled
from rmes_xl.udfs.runtime.arguments import choice, each, each_labelled, level, number, shape_and_scale, simulation, word
from rmes_xl.udfs.runtime.declare import Answer, Cells, formula


def _model(beta: Cells, alpha: Cells, gamma: Cells) -> core.Weibull:
    return core.Weibull(*shape_and_scale(beta, alpha), number(gamma, "gamma", 0.0))


@formula("50,1.043,91.88", 0.588526)
def WEIBULL_R(t: Cells, beta: Cells, alpha: Cells, gamma: Cells = None, age: Cells = None) -> Answer:
    return each(t, "t", partial(_model(beta, alpha, gamma).reliability, age=number(age, "age", 0.0)))


@formula("50,1.043,91.88", 0.411474)
def WEIBULL_F(t: Cells, beta: Cells, alpha: Cells, gamma: Cells = None, age: Cells = None) -> Answer:
    return each(t, "t", partial(_model(beta, alpha, gamma).unreliability, age=number(age, "age", 0.0)))


@formula("100,2,100", 0.02 / math.e)
def WEIBULL_PDF(t: Cells, beta: Cells, alpha: Cells, gamma: Cells = None, age: Cells = None) -> Answer:
    return each(t, "t", partial(_model(beta, alpha, gamma).density, age=number(age, "age", 0.0)))


@formula("50,1.043,91.88", 0.0110586)
def WEIBULL_HAZARD(t: Cells, beta: Cells, alpha: Cells, gamma: Cells = None, age: Cells = None) -> Answer:
    return each(t, "t", partial(_model(beta, alpha, gamma).hazard, age=number(age, "age", 0.0)))


@formula("2,100", 50 * math.sqrt(math.pi))
def WEIBULL_MTTF(beta: Cells, alpha: Cells, gamma: Cells = None, age: Cells = None) -> Answer:
    return cell_value(_model(beta, alpha, gamma).mean(number(age, "age", 0.0)))


@formula(
    "0.9,ex_times,ex_status",
    1134.641 * (-math.log(0.9)) ** (1 / 7.41934),
    table=True,
    pick=(1, 1),
    choices={"bounds": KINDS, "method": WEIBULL_METHODS, "positions": POSITIONS, "gamma": GAMMA_SEARCHES},
)
def WEIBULL_LIFE(
    reliability: Cells, times: Cells, status: Cells = None, counts: Cells = None, confidence: Cells = None,
    bounds: Cells = None, runs: Cells = None, seed: Cells = None, method: Cells = None, positions: Cells = None,
    gamma: Cells = None, entry: Cells = None,
) -> Answer:  # fmt: skip
    fit = weibull_of(times, status, counts, word(method, "method", "mle"), positions, gamma, entry)
    with Rows(reliability=reliability) as rows:
        targets, kind = rows.numbers("reliability"), word(bounds, "bounds") or None
        lower, upper = fit.life_bounds(targets, level(confidence), kind, **simulation(runs, seed, resampling.RUNS))
        table = columns("#N/A", time=fit.life(targets), lower=lower, upper=upper)[1:]
        return [list(row) for row in rows.in_place(table, ("", "", ""))]


@formula(
    "1000,ex_times,ex_status",
    math.exp(-((1000 / 1134.641) ** 7.41934)),
    table=True,
    pick=(1, 1),
    choices={"bounds": KINDS, "distribution": FAMILIES, "output": "table note"},
)
def RELIABILITY_AT(
    t: Cells, times: Cells, status: Cells = None, counts: Cells = None, confidence: Cells = None, bounds: Cells = None,
    distribution: Cells = None, entry: Cells = None, runs: Cells = None, seed: Cells = None, output: Cells = None,
) -> Answer:  # fmt: skip
    with Rows(times=times, status=status, counts=counts, entry=entry) as lives:
        fit = fit_of(word(distribution, "distribution", "weibull"), lives, "mle", None)
    require_one_unit(lives, "t", t)
    kind = fit.kind_of_bounds(word(bounds, "bounds", "lr"))
    if choice(output, "output", "table") == "note":
        return say_all([*fit.notes, *lives.notes(), *fit.notes_on_bounds(kind)])
    with Rows(t=t) as rows:
        ages = rows.numbers("t")
        lower, upper = fit.reliability_bounds(ages, level(confidence), kind, **simulation(runs, seed, resampling.RUNS))
        table = columns("#N/A", R=fit.reliability(ages), lower=lower, upper=upper)[1:]
        return [list(row) for row in rows.in_place(table, ("", "", ""))]


@formula("100,2,100,3", math.exp(-3))
def SERIES_R(t: Cells, betas: Cells, alphas: Cells, counts: Cells = None) -> Answer:
    one_shape = len(flatten(betas, "betas")) == 1
    with Rows(alphas=alphas, betas=None if one_shape else betas, counts=counts) as rows:
        shapes = number(betas, "betas") if one_shape else rows.numbers("betas")
        scales, weights = rows.numbers("alphas"), rows.counts()
        require_one_unit(rows, "t", t)
        return each(t, "t", lambda times: core.series_reliability(times, shapes, scales, weights))


@formula("2,100,4", 50)
def SERIES_ALPHA(beta: Cells, alphas: Cells, counts: Cells = None) -> Answer:
    with Rows(alphas=alphas, counts=counts) as rows:
        return cell_value(core.series_alpha(number(beta, "beta"), rows.numbers("alphas"), rows.counts()))


@formula('4,2,100,"alpha"', 50, table=True, choices={"output": "alpha mean note mttf table"})
def WEIBULL_SIZE(size: Cells, beta: Cells, alpha: Cells, output: Cells = None) -> Answer:
    def answer(value: float, key: str) -> Answer:
        scale, mean = core.size_effect(value, *shape_and_scale(beta, alpha))
        return labelled(key, {"alpha": lambda: scale, "mean": lambda: mean}, tuple, more={"mttf": lambda: mean})

    return each_labelled(size, "size", output, answer)


@formula("0.6,5,1,2,10", 0.756118, choices={"sharing": series.SHARING})
def BUNDLE_F(
    x: Cells, beta: Cells, alpha: Cells, fibres: Cells, links: Cells = None, sharing: Cells = None,
    runs: Cells = None, seed: Cells = None,
) -> Answer:  # fmt: skip
    chain = *shape_and_scale(beta, alpha), number(fibres, "fibres"), number(links, "links", 1)
    options = {"sharing": word(sharing, "sharing", "equal"), **simulation(runs, seed, series.RUNS)}
    return each(x, "x", lambda loads: np.asarray(core.bundle_failure(loads, *chain, **options)))
