"""Formulas for what makes a life longer or shorter."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from functools import partial

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.language import say_all
from rmes_xl.life.covariates.comparison import Comparison, GroupLife, compare_groups
from rmes_xl.life.covariates.design import TRANSFORMS, Category, Factor, Point, require_distinct
from rmes_xl.life.covariates.logrank import logrank_test
from rmes_xl.life.covariates.regression import Estimate, LifeRegression, Term, life_regression
from rmes_xl.life.families import FAMILIES
from rmes_xl.names import name_key
from rmes_xl.numerics import Interval
from rmes_xl.reading.cells.column import located
from rmes_xl.reading.cells.factors import factor_columns, factor_values
from rmes_xl.reading.cells.ranges import Rows, flatten, is_row, unnamed
from rmes_xl.reading.cells.text import is_blank, shown
from rmes_xl.udfs.runtime.answers import cell_value, cell_values, fields, labelled
from rmes_xl.udfs.runtime.arguments import Cell, choice, grid, is_omitted, level, number, single, word
from rmes_xl.udfs.runtime.cache import shared
from rmes_xl.udfs.runtime.declare import Answer, Cells, formula

PLOT_POINTS = 121
_B_LIFE = re.compile(r"(b(\d{1,2}(?:[.,]\d+)?))(?:_lower|_upper)?")


@formula(
    'ex_makers,ex_lasted,"","p_logrank"',
    0.02460235,
    table=True,
    choices={
        "output": "p_same p_same_shape p_logrank note p_same_scale best beta ratio verdict_text groups plot table"
    },
)
def COMPARE_FIT(
    groups: Cells, times: Cells, status: Cells = None, output: Cells = None, counts: Cells = None
) -> Answer:
    key = word(output, "output")
    with Rows(times=times, groups=groups, status=status, counts=counts) as rows:
        if (labels := rows.labels("groups")) is None:
            raise InputError("empty", name="groups")
        data = labels, rows.numbers("times"), rows.failed(), rows.counts()
        if key == "p_logrank":  # it needs no fit, so it serves where a group has no failure
            return logrank_test(*data).p_value
        result = shared(compare_groups, *data)
    if key == "groups":
        return _table(GroupLife._fields, result.groups)
    if key == "plot":
        return _plot(result)

    def lead() -> Estimate:
        return result.ratio(*result.ranking[:2])

    more = {**fields(result, "p_same_scale best"), **fields(result.common, "beta")}
    more.update(ratio=lambda: lead().value, verdict_text=lambda: say_all(result.verdict))
    bounds: dict[str, Callable[[], Interval]]
    bounds = {"ratio": lambda: lead()[1:], "beta": partial(result.common.bounds, "beta")}
    values = fields(result, "p_same p_same_shape p_logrank")
    return labelled(
        key, values, lambda: [*result.notes, *rows.notes()], more=more, bounds=None if key in ("", "table") else bounds
    )


@formula(
    'ex_lasted,ex_makers,"","mttf","exponential","","","B"',
    600,
    table=True,
    choices={
        "output": "beta sigma loglik alpha mttf b10 note aicc p_value failures table",
        "distribution": FAMILIES,
        "transforms": TRANSFORMS,
    },
)
def LIFE_REGRESSION(
    times: Cells, factors: Cells, status: Cells = None, output: Cells = None, distribution: Cells = None,
    transforms: Cells = None, counts: Cells = None, at: Cells = None, confidence: Cells = None,
) -> Answer:  # fmt: skip
    key, family = word(output, "output"), choice(distribution, "distribution", "weibull")
    with Rows(times=times, status=status, counts=counts) as rows:
        columns = factor_columns(_lines(factors, is_row(times)), rows)
        names = [column.name for column in columns]
        require_distinct(names)
        lives, failed, units = rows.numbers("times"), rows.failed(), rows.counts()
        laws = _transforms(transforms)
        with located(**dict(zip(names, columns))):
            fit = shared(
                _fit, lives, failed, units, names, laws, family, level(confidence), *map(factor_values, columns)
            )
    if key in ("", "table"):
        return _table(Term._fields, fit.terms)
    return _keyed(fit, key, at, lambda: [*rows.notes(), *(note for column in columns for note in unnamed(column))])


def _fit(
    times: Array, failed: Array | None, counts: Array | None, names: list[str], transforms: list[str] | None,
    distribution: str, confidence: float, *columns: Array | list[Hashable],
) -> LifeRegression:  # fmt: skip
    """The cache takes columns, not a dict of them."""
    return life_regression(
        times,
        dict(zip(names, columns)),
        failed,
        counts,
        distribution=distribution,
        transforms=transforms,
        confidence=confidence,
    )


def _keyed(fit: LifeRegression, key: str, at: Cells, on_reading: Callable[[], list[Message]]) -> Answer:
    point = None if at is None or is_omitted(at) else _point(at, fit.factors)
    lives: dict[str, Callable[[Point], Estimate]]
    lives = {"alpha": fit.alpha, "mttf": fit.mttf, "b10": partial(fit.life, 0.9)}
    if (asked := _B_LIFE.fullmatch(key)) and (percent := float(asked[2].replace(",", "."))):
        lives[asked[1]] = partial(fit.life, 1 - percent / 100)

    def estimate(name: str) -> Estimate:
        if point is None:
            raise InputError("factor_needs_at", key=name, factors=[factor.name for factor in fit.factors])
        return lives[name](point)

    def value(name: str) -> float | None:
        return estimate(name).value

    def ends(name: str) -> Sequence[float | None]:
        return estimate(name)[1:] if name in lives else fit.bounds(name)

    values = fields(fit, "beta sigma loglik")
    values.update({name: partial(value, name) for name in lives})
    bounds = {name: partial(ends, name) for name in ("beta", "sigma", *lives)}
    more = fields(fit, "aicc p_value failures")

    def notes() -> list[Message]:
        return [*(fit.notes if point is None else fit.notes_at(point)), *on_reading()]

    return labelled(key, values, notes, more=more, bounds=bounds)


def _lines(factors: Cells, across: bool) -> Sequence[Sequence[Hashable]]:
    """The cells of each factor, which runs the same way as the times."""
    rows = grid(factors, "factors")
    if across and len(rows[0]) > len(rows):
        return rows
    return list(zip(*rows))


def _listed(value: Cells, name: str) -> list[Cells]:
    """The cells of a range, or the parts of one text such as "log, arrhenius"."""
    cells = flatten(value, name)
    if len(cells) == 1 and isinstance(cells[0], str):
        return list(re.split("[,;]", cells[0]))
    return cells


def _transforms(transforms: Cells) -> list[str] | None:
    if transforms is None or is_omitted(transforms):
        return None
    return [choice(cell, "transforms", "linear") for cell in _listed(transforms, "transforms")]


def _point(at: Cells, factors: Sequence[Factor]) -> list[float | str]:
    """One value per factor: in their order, or in any order under or beside their names."""
    names = [factor.name for factor in factors]
    keys, rows = [name_key(name) for name in names], grid(at, "at")
    cells = [cell for row in rows for cell in row]
    for lines in (rows, list(zip(*rows))):
        headers = [name_key(shown(cell)) for cell in lines[0]]
        if len(lines) == 2 and sorted(headers) == sorted(keys):
            cells = [lines[1][headers.index(key)] for key in keys]
    given = sum(not is_blank(cell) for cell in cells)
    if not len(cells) == given == len(factors):
        raise InputError("factor_count", argument="at", size=given, factors=names)
    return [
        shown(single(cell, "at")) if isinstance(factor, Category) else number(cell, "at")
        for factor, cell in zip(factors, cells)
    ]


def _table(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> Answer:
    return [list(header), *(list(map(cell_value, row)) for row in rows)]


def _plot(result: Comparison) -> Answer:
    """The time, then two columns for each group: its Weibull, under its name, and Kaplan-Meier's estimate."""
    t, fitted, seen = result.curves(PLOT_POINTS)
    columns = [["time", *cell_values(t)]]
    for group, curve, steps in zip(result.groups, fitted, seen):
        label: Cell = group.group
        columns += [[cell_value(label), *cell_values(curve)], ["kaplan_meier", *cell_values(steps)]]
    return [list(row) for row in zip(*columns)]
