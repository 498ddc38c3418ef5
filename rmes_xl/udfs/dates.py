"""Formulas that turn dates or meter readings into running times."""

from __future__ import annotations

import numpy as np

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message, NoEstimateError
from rmes_xl.language import say_all
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import read_moments, refuse_reversed
from rmes_xl.reading.cells.ranges import Rows
from rmes_xl.reading.cells.status import status_letters
from rmes_xl.records.running import find_stoppages, running_times
from rmes_xl.udfs.runtime.answers import columns, keyed_value
from rmes_xl.udfs.runtime.arguments import choice, number, single, word
from rmes_xl.udfs.runtime.declare import Answer, Cells, Value, formula


def _moments(rows: Rows, second: str, usage: Cells, **limits: Cells) -> tuple[list[Array], float]:
    """The two ranges and then each single moment, NaN where blank; and running time per unit of them."""
    first = rows.columns[rows.first]
    other = rows.columns.get(second) or Column(second, [None] * len(first.cells))
    singles = [Column(name, [single(value, name)]) for name, value in limits.items()]
    values, per_hour = read_moments([first, other, *singles])
    for array, name in zip(values, (rows.first, second, *limits)):
        checks.numbers(np.where(np.isnan(array), 0.0, array), name)
    refuse_reversed(values[0], values[1], other)
    return values, per_hour / checks.positive(number(usage, "usage", 1.0), "usage")


def _intervals(times: Array, failed: Array) -> list[list[Value]]:
    return columns(time=times, status=status_letters(failed))


def _part_of_history(key: str, times: Array, failed: Array) -> Answer:
    """The table; a column of it, to nest in another formula; or a figure, for one cell."""
    table = _intervals(times, failed)
    if key == "table":
        return table
    if key in table[0]:
        return [[row[table[0].index(key)]] for row in table[1:]]
    total, failures = times.sum(), int(failed.sum())
    mtbf = total / failures if failures else None
    figures = {"mtbf": mtbf, "failures": failures, "total": total, "running": times[~failed].sum()}
    return keyed_value(key, figures[key])


@formula(
    "ex_upper", 450, table=True, pick=(2, 1), choices={"output": "table time status mtbf failures total running note"}
)
def TBF(
    failed_at: Cells, restored_at: Cells = None, start_at: Cells = None, end_at: Cells = None, usage: Cells = None,
    output: Cells = None,
) -> Answer:  # fmt: skip
    with Rows(failed_at=failed_at, restored_at=restored_at) as rows:
        (stops, restores, (start,), (end,)), unit = _moments(
            rows, "restored_at", usage, start_at=start_at, end_at=end_at
        )
    column = rows.columns["failed_at"]
    if (outside := (stops < start) | (stops > end)).any():
        raise column.error("outside_observation", int(outside.argmax()))
    has_restores = not np.isnan(restores).all()
    start, end = (None if np.isnan(limit) else float(limit) for limit in (start, end))
    stoppages = find_stoppages(stops, restores if has_restores else None)
    running = running_times(stoppages, start, end)
    if word(output, "output") == "note":
        merged = [str(rows.kept[k] + 1) for k in stoppages.merged]
        notes = [Message("rows_skipped", rows=merged, why=Message("overlap"))] if merged else []
        return say_all(notes + ([Message("still_down")] if stoppages.still_down else []))
    if not running.times.size:
        raise NoEstimateError("no_interval")
    return _part_of_history(choice(output, "output", "table"), running.times / unit, running.failed)


@formula("ex_lower,ex_upper", 450, table=True, pick=(1, 1))
def LIFE_TIMES(installed: Cells, removed: Cells, as_of: Cells = None, usage: Cells = None) -> Answer:
    with Rows(installed=installed, removed=removed) as rows:
        (begins, ends, (today,)), unit = _moments(rows, "removed", usage, as_of=as_of)
    column, failed = rows.columns["installed"], ~np.isnan(ends)
    failed &= ~(ends > today)  # a part removed later was still running then
    ends = np.where(failed, ends, today)
    if np.isnan(ends).any():
        raise InputError("needs_as_of", place=column.place(int(np.isnan(ends).argmax())))
    if (ends < begins).any():
        raise column.error("installed_after_as_of", int((ends < begins).argmax()))
    return [list(row) for row in rows.in_place(_intervals((ends - begins) / unit, failed)[1:], ("", ""))]
