"""Formulas for life data."""

from __future__ import annotations

import math
import re
from functools import cache, partial
from typing import TypedDict

import rmes_xl as core
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.language import say_all
from rmes_xl.life import goodness
from rmes_xl.life.bounds.methods import KINDS
from rmes_xl.life.data import SHORT, LifeData
from rmes_xl.life.families import FAMILIES
from rmes_xl.life.fitting import GAMMA_SEARCHES, METHODS, WEIBULL_METHODS, short_estimate
from rmes_xl.life.nonparametric import ranks
from rmes_xl.life.nonparametric.ranks import POSITIONS
from rmes_xl.life.selection import CANDIDATES, CRITERIA
from rmes_xl.numerics import exp
from rmes_xl.reading.cells.column import read_labels
from rmes_xl.reading.cells.headers import is_datum
from rmes_xl.reading.cells.numbers import without_infinity
from rmes_xl.reading.cells.ranges import Rows, flatten, require_one_unit, without_nothings
from rmes_xl.reading.cells.status import status_letters
from rmes_xl.reading.cells.text import is_blank, shown
from rmes_xl.udfs.life_answers import EVERY_KEY, KEYS, b_life, fit_answer
from rmes_xl.udfs.runtime.answers import MISSING, Bounds, Values, cell_value, cell_values, columns, fields, labelled
from rmes_xl.udfs.runtime.arguments import (
    Cell,
    choice,
    level,
    like,
    number,
    optional_number,
    shape_and_scale,
    simulation,
    single,
    word,
)
from rmes_xl.udfs.runtime.cache import shared
from rmes_xl.udfs.runtime.declare import Answer, Cells, formula


def life_columns(rows: Rows) -> tuple[Array, Array | None, Array | None]:
    return rows.numbers("times"), rows.failed(), rows.counts()


def entry_ages(rows: Rows) -> Array | None:
    return rows.numbers("entry", 0.0) if "entry" in rows.columns else None


class _Options(TypedDict):
    method: str | None
    positions: str
    entry: Array | None


def _options(rows: Rows, method: Cells, positions: Cells) -> _Options:
    how, rule = word(method, "method") or None, word(positions, "positions", "benard")
    return {"method": how, "positions": rule, "entry": entry_ages(rows)}


def _weibull(rows: Rows, method: Cells, positions: Cells, gamma: Cells) -> core.LifeFit:
    cell = single(gamma, "gamma")
    location = word(cell, "gamma") if cell is not None and not is_datum(cell) else number(cell, "gamma", 0.0)
    return shared(core.fit_weibull, *life_columns(rows), gamma=location, **_options(rows, method, positions))


def _short_parameter(rows: Rows, output: Cells, method: Cells) -> Answer | None:
    """Beta or alpha of a few rows, for which building and keeping a whole fit would take longer than the sums."""
    key = word(output, "output")
    if key not in ("beta", "alpha") or len(rows.kept) > SHORT:
        return None
    estimate = short_estimate(rows.numbers("times"), rows.failed(), word(method, "method", "rry"))
    if estimate is None:
        return None
    mu, sigma = estimate
    return cell_value(1 / sigma if key == "beta" else exp(mu))


def weibull_of(
    times: Cells, status: Cells, counts: Cells, method: Cells, positions: Cells, gamma: Cells, entry: Cells = None
) -> core.LifeFit:
    with Rows(times=times, status=status, counts=counts, entry=entry) as rows:
        return _weibull(rows, method, positions, gamma)


def fit_of(distribution: str, rows: Rows, method: Cells, positions: Cells) -> core.LifeFit:
    return shared(core.fit_life, distribution, *life_columns(rows), **_options(rows, method, positions))


@formula(
    'ex_times,ex_status,"beta"',
    4.76692,
    table=True,
    choices={
        "output": KEYS["weibull"],
        "method": WEIBULL_METHODS,
        "positions": POSITIONS,
        "gamma": GAMMA_SEARCHES,
        "bounds": KINDS,
    },
)
def WEIBULL_FIT(
    times: Cells, status: Cells = None, output: Cells = None, method: Cells = None, positions: Cells = None,
    counts: Cells = None, gamma: Cells = None, confidence: Cells = None, bounds: Cells = None,
    runs: Cells = None, seed: Cells = None, entry: Cells = None,
) -> Answer:  # fmt: skip
    with Rows(times=times, status=status, counts=counts, entry=entry) as rows:
        by_default = positions is counts is gamma is confidence is bounds is runs is seed is entry is None
        if by_default and (parameter := _short_parameter(rows, output, method)) is not None:
            return parameter
        fit = _weibull(rows, method, positions, gamma)
    return fit_answer(fit, output, confidence, bounds, runs, seed, rows.notes)


@formula("ex_times,ex_status", 11 / 6, pick=(6, 1), choices={"output": "rank f x y table plot", "positions": POSITIONS})
def ADJ_RANK(
    times: Cells, status: Cells = None, output: Cells = None, positions: Cells = None, counts: Cells = None
) -> Answer:
    keys = {"rank": "rank", "f": "F", "x": "x", "y": "y"}
    key, rule = choice(output, "output", "rank"), word(positions, "positions", "benard")
    with Rows(times=times, status=status, counts=counts) as rows:
        data = life_columns(rows)
        if key in keys:
            result = core.adjusted_ranks(*data, positions=rule)
            return like(times, rows.in_place(cell_values(getattr(result, keys[key]), "")))
        if key == "table":
            t = ranks.rank_table(LifeData.of(*data), rule)
            return columns(time=t.times, status=status_letters(t.failed), rank=t.rank, F=t.F, x=t.x, y=t.y)
        checked = LifeData.of(*data)
        checked.require_failure()
        t = ranks.plot_points(checked, rule)
        return columns(time=t.times, F=t.F, x=t.x, y=t.y)


@formula(
    'ex_times,ex_status,"lambda"',
    6.240585e-4,
    table=True,
    choices={"output": KEYS["exponential"], "method": METHODS, "positions": POSITIONS, "bounds": KINDS},
)
def EXP_FIT(
    times: Cells, status: Cells = None, output: Cells = None, method: Cells = None, positions: Cells = None,
    counts: Cells = None, confidence: Cells = None, bounds: Cells = None, runs: Cells = None, seed: Cells = None,
    entry: Cells = None,
) -> Answer:  # fmt: skip
    with Rows(times=times, status=status, counts=counts, entry=entry) as rows:
        fit = fit_of("exponential", rows, method, positions)
    return fit_answer(fit, output, confidence, bounds, runs, seed, rows.notes)


@formula(
    'ex_trials,"","mu","mle"',
    -0.01253804,
    table=True,
    choices={"output": KEYS["lognormal"], "method": METHODS, "positions": POSITIONS, "bounds": KINDS},
)
def LOGNORMAL_FIT(
    times: Cells, status: Cells = None, output: Cells = None, method: Cells = None, positions: Cells = None,
    counts: Cells = None, confidence: Cells = None, bounds: Cells = None, runs: Cells = None, seed: Cells = None,
    entry: Cells = None,
) -> Answer:  # fmt: skip
    with Rows(times=times, status=status, counts=counts, entry=entry) as rows:
        fit = fit_of("lognormal", rows, method, positions)
    return fit_answer(fit, output, confidence, bounds, runs, seed, rows.notes)


@formula(
    'ex_trials,"","mu","mle"',
    1.05,
    table=True,
    choices={"output": KEYS["normal"], "method": METHODS, "positions": POSITIONS, "bounds": KINDS},
)
def NORMAL_FIT(
    times: Cells, status: Cells = None, output: Cells = None, method: Cells = None, positions: Cells = None,
    counts: Cells = None, confidence: Cells = None, bounds: Cells = None, runs: Cells = None, seed: Cells = None,
    entry: Cells = None,
) -> Answer:  # fmt: skip
    with Rows(times=times, status=status, counts=counts, entry=entry) as rows:
        fit = fit_of("normal", rows, method, positions)
    return fit_answer(fit, output, confidence, bounds, runs, seed, rows.notes)


def _inspections(lower: Cells, upper: Cells, counts: Cells) -> Rows:
    typed = flatten(lower, "lower")
    starts, ends = list(without_nothings(typed)), without_nothings(without_infinity(flatten(upper, "upper")))
    for k, (start, end) in enumerate(zip(starts, ends)):
        if start is None and is_blank(end):  # open at both ends, it is no blank row: it is refused
            starts[k] = typed[k]
    return Rows(lower=starts, upper=ends, counts=counts)


def _interval_columns(rows: Rows) -> tuple[Array, Array, Array | None]:
    return rows.numbers("lower", 0.0), rows.numbers("upper", math.inf), rows.counts()


@formula(
    'ex_lower,ex_upper,ex_counts,"beta"',
    3.450507,
    table=True,
    choices={"output": EVERY_KEY, "distribution": FAMILIES, "bounds": KINDS},
)
def INTERVAL_FIT(
    lower: Cells, upper: Cells, counts: Cells = None, output: Cells = None, distribution: Cells = None,
    confidence: Cells = None, bounds: Cells = None, runs: Cells = None, seed: Cells = None,
) -> Answer:  # fmt: skip
    with _inspections(lower, upper, counts) as rows:
        data = _interval_columns(rows)
        fit = shared(core.fit_intervals, *data, distribution=word(distribution, "distribution", "weibull"))
    return fit_answer(fit, output, confidence, bounds, runs, seed, rows.notes)


@formula('ex_times,1,ex_status,"alpha"', 6847 / 3, table=True, choices={"output": "alpha b10 failures note table"})
def WEIBAYES(
    times: Cells, beta: Cells, status: Cells = None, output: Cells = None, counts: Cells = None,
    confidence: Cells = None,
) -> Answer:  # fmt: skip
    with Rows(times=times, status=status, counts=counts) as rows:
        data = life_columns(rows)
        fit = core.weibayes(data[0], number(beta, "beta"), *data[1:], confidence=level(confidence))
    key = word(output, "output")
    lives = dict([("b10", 0.9), b_life(key) or ("b10", 0.9)])
    points = {name: partial(lambda r: fit.life(r)[0], r) for name, r in lives.items()}
    bounds = {name: partial(lambda r: fit.life(r)[1:], r) for name, r in lives.items()}
    values: Values = {"alpha": lambda: fit.alpha, "b10": points["b10"], "failures": lambda: fit.failures}
    ends: Bounds = {"alpha": lambda: (fit.alpha_lower, fit.alpha_upper), **bounds}
    answer = labelled(key, values, lambda: [*rows.notes(), *fit.notes], more=points, bounds=ends)
    if isinstance(answer, list) and not fit.failures:
        answer[0][3] = answer[1][3] = ""  # a one-sided bound has no upper end
    return answer


@formula(
    'ex_times,ex_status,"best"',
    "weibull",
    table=True,
    choices={"output": "best p_exponential note table", "criterion": CRITERIA, "candidates": FAMILIES},
)
def BEST_FIT(
    times: Cells, status: Cells = None, output: Cells = None, criterion: Cells = None, counts: Cells = None,
    candidates: Cells = None, entry: Cells = None,
) -> Answer:  # fmt: skip
    typed = re.split(r"[,;\s]+", " ".join(map(shown, flatten(candidates, "candidates"))))
    names = [word(name, "candidates") for name in typed if name not in ("", "y", "and")] or list(CANDIDATES)
    names = list(FAMILIES) if names == ["all"] else names
    with Rows(times=times, status=status, counts=counts, entry=entry) as rows:
        rule = word(criterion, "criterion") or None
        result = shared(core.best_fit, *life_columns(rows), criterion=rule, candidates=names, entry=entry_ages(rows))
    if (key := word(output, "output", "table")) != "table":
        return labelled(key, fields(result, "best p_exponential"), lambda: [*rows.notes(), *result.notes])
    header = ["distribution", "r2", "loglik", "aicc"]
    return [header, *([cell_value(getattr(row, name)) for name in header] for row in result.ranking)]


@formula(
    'ex_times,ex_status,"statistic","weibull","fictitious"',
    0.7 / 3.4,
    table=True,
    choices={"output": "statistic p_value note table", "distribution": FAMILIES, "test": goodness.TESTS},
)
def FIT_TEST(
    times: Cells, status: Cells = None, output: Cells = None, distribution: Cells = None, test: Cells = None,
    counts: Cells = None, runs: Cells = None, seed: Cells = None,
) -> Answer:  # fmt: skip
    options = simulation(runs, seed, goodness.RUNS)
    options.update(distribution=word(distribution, "distribution", "weibull"), test=word(test, "test", "ad"))
    with Rows(times=times, status=status, counts=counts) as rows:
        result = shared(core.fit_test, *life_columns(rows), **options)
    values = fields(result, "statistic p_value")
    return labelled(word(output, "output"), values, lambda: [*rows.notes(), *result.notes])


@formula("3,1,100", 100 * math.log(2), pick=(2, 1), choices={"positions": POSITIONS})
def FICTITIOUS_TIMES(n: Cells, beta: Cells, alpha: Cells, positions: Cells = None) -> Answer:
    rule = word(positions, "positions", "benard")
    return like(None, cell_values(core.fictitious_times(number(n, "n"), *shape_and_scale(beta, alpha), positions=rule)))


@formula("ex_times,ex_status", 0.8, table=True, pick=(2, 4))
def KAPLAN_MEIER(
    times: Cells, status: Cells = None, counts: Cells = None, confidence: Cells = None, entry: Cells = None
) -> Answer:
    with Rows(times=times, status=status, counts=counts, entry=entry) as rows:
        curve = core.kaplan_meier(*life_columns(rows), confidence=level(confidence), entry=entry_ages(rows))
    table = columns(**_pick(curve, "time at_risk failures R lower upper"))
    if curve.notes:  # the table has no note, so the first lower bound that is lost says why
        lower = table[0].index("lower")
        for row in table:
            if row[lower] == "":
                row[lower] = say_all(curve.notes)
                break
    return table


@formula("ex_lower,ex_upper,ex_counts", 1 - 7 / 130, table=True, pick=(2, 2))
def TURNBULL(lower: Cells, upper: Cells, counts: Cells = None) -> Answer:
    with _inspections(lower, upper, counts) as rows:
        return columns(**_pick(core.turnbull(*_interval_columns(rows)), "time R"))


def _pick(result: object, names: str) -> dict[str, Array]:
    return {name: getattr(result, name) for name in names.split()}


@formula("ex_times,2", 5, table=True, pick=(2, 3))
def CLASS_TABLE(times: Cells, classes: Cells = None) -> Answer:
    size = optional_number(classes, "classes")
    with Rows(times=times) as rows:
        return columns(**_pick(core.class_table(rows.numbers("times"), size), "lower upper count cumulative"))


@formula("ex_upper,ex_counts,300", 0.965176, table=True, pick=(2, 2), choices={"output": "best table"})
def GAMMA_SCAN(upper: Cells, counts: Cells, candidates: Cells, output: Cells = None) -> Answer:
    with Rows(upper=upper, counts=counts) as rows, Rows(candidates=candidates) as tried:
        require_one_unit(rows, "candidates", candidates)
        scan = core.gamma_scan(rows.numbers("upper"), rows.numbers("counts"), tried.numbers("candidates"))
    if choice(output, "output", "table") == "table":
        return columns(MISSING, **_pick(scan, "gamma r2 r2_loglog"))
    return scan.best


@formula("ex_groups,ex_times,ex_status", 4.76692, table=True, pick=(2, 4), choices={"method": WEIBULL_METHODS})
def FLEET_FIT(
    groups: Cells, times: Cells, status: Cells = None, method: Cells = None, counts: Cells = None, entry: Cells = None
) -> Answer:
    with Rows(times=times, groups=groups, status=status, counts=counts, entry=entry) as rows:
        if "groups" not in rows.columns:
            raise InputError("empty", name="groups")
        labels, merged = read_labels(rows.columns["groups"])
        fits = core.fit_fleet(
            labels, *life_columns(rows), method=word(method, "method") or None, entry=entry_ages(rows)
        )
    blank_counts = rows.notes_by(labels)
    table: list[list[object]] = [["group", "failures", "suspensions", "beta", "alpha", "mttf", "b10", "r2", "note"]]
    said = cache(say_all)
    for fit in fits:
        row: list[Cell] = list(fit)
        notes = row.pop()
        if row[0] in merged:
            notes = (*notes, Message("names_merged", kept=shown(row[0]), others=merged[row[0]]))
        if row[0] in blank_counts:
            notes = (blank_counts[row[0]], *notes)
        if row[7] is None or not math.isfinite(row[4] + row[5] + row[6]):
            row[3:] = map(cell_value, row[3:])
        row.append(said(notes))
        table.append(row)
    return table
