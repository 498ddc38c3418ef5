"""Formulas for demonstration tests, warranty returns and block diagrams."""

from __future__ import annotations

import math

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.decisions.demonstration import demonstration_time, demonstration_units
from rmes_xl.decisions.warranty import AGES, fit_warranty
from rmes_xl.reading.cells.column import Column, located
from rmes_xl.reading.cells.diagrams import diagram_columns
from rmes_xl.reading.cells.nevada import read_nevada
from rmes_xl.reading.cells.numbers import read_numbers
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.cells.units import header_of, require_same_unit
from rmes_xl.systems.blocks import system_availability, system_life
from rmes_xl.udfs.runtime.answers import columns, fields, labelled
from rmes_xl.udfs.runtime.arguments import choice, each, grid, number, optional_number, word
from rmes_xl.udfs.runtime.declare import Answer, Cells, formula


@formula("0.95,0.95", 59)
def TEST_UNITS(
    reliability: Cells, confidence: Cells, failures: Cells = None, beta: Cells = None, mission: Cells = None,
    duration: Cells = None,
) -> Answer:  # fmt: skip
    plan = number(confidence, "confidence"), number(failures, "failures", 0)
    times = optional_number(beta, "beta"), optional_number(mission, "mission"), optional_number(duration, "duration")
    return each(reliability, "reliability", lambda targets: demonstration_units(targets, *plan, *times))


@formula("0.9,0.95,20,1.5,100", 126.4339)
def TEST_TIME(
    reliability: Cells, confidence: Cells, units: Cells, beta: Cells, mission: Cells, failures: Cells = None
) -> Answer:
    plan = number(confidence, "confidence"), number(units, "units"), number(beta, "beta"), number(mission, "mission")
    allowed = number(failures, "failures", 0)
    return each(reliability, "reliability", lambda targets: demonstration_time(targets, *plan, allowed))


@formula(
    'ex_shipped,ex_returns,"beta"',
    1.393701,
    table=True,
    choices={"output": "beta alpha next_period note loglik table", "ages": AGES},
)
def WARRANTY_FIT(
    shipped: Cells, returns: Cells, output: Cells = None, ages: Cells = None, length: Cells = None
) -> Answer:
    rule, end = choice(ages, "ages", "interval"), optional_number(length, "length")
    chart = read_nevada(grid(shipped, "shipped"), grid(returns, "returns"))
    with located(**chart.places):
        fit = fit_warranty(chart.shipped, chart.returns, ages=rule, length=end)
    if (key := word(output, "output")) == "table":
        return columns(age=fit.age, failures=fit.failures, suspensions=fit.suspensions)
    values, more = fields(fit, "beta alpha next_period"), {"loglik": lambda: fit.life.loglik}
    return labelled(key, values, lambda: [*chart.notes, *fit.notes], more=more)


def _diagram(table: dict[str, Column]) -> tuple[list[str], list[str], Array, Array, Array]:
    names, parents, *numeric = table.values()
    needed, first, second = map(read_numbers, numeric)
    return list(map(shown, names.cells)), list(map(shown, parents.cells)), needed, first, second


@formula("100,ex_blocks,ex_parents,ex_needed,ex_shapes,ex_means", 1 - (1 - 1 / math.e) ** 2)
def SYSTEM_R(t: Cells, names: Cells, parents: Cells, needed: Cells, betas: Cells, alphas: Cells) -> Answer:
    table = diagram_columns(names=names, parents=parents, needed=needed, betas=betas, alphas=alphas)
    require_same_unit({"t": header_of(grid(t, "t")), "alphas": table["alphas"].header})
    with located(**table):
        system = system_life(*_diagram(table))
    return each(t, "t", system.reliability)


@formula(
    'ex_blocks,ex_parents,ex_needed,ex_means,ex_repairs,"availability"',
    1 - 0.2**2,
    table=True,
    choices={"output": "table availability unavailability ranking"},
)
def SYSTEM_AVAILABILITY(
    names: Cells, parents: Cells, needed: Cells, mtbf: Cells, mttr: Cells, output: Cells = None
) -> Answer:
    key = choice(output, "output", "table")
    table = diagram_columns(names=names, parents=parents, needed=needed, mtbf=mtbf, mttr=mttr)
    require_same_unit({name: table[name].header for name in ("mtbf", "mttr")})
    with located(**table):
        system = system_availability(*_diagram(table))
    if key in ("availability", "unavailability"):
        return getattr(system, key)
    rows = system.ranking if key == "ranking" else slice(None)
    labels = np.array(system.names, dtype=object)
    return columns(name=labels[rows], availability=system.availabilities[rows], gain=system.gains[rows])
