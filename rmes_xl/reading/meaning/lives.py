"""Tables of lives, of inspections, and of times between failures."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.life.data import Intervals, LifeData
from rmes_xl.reading.cells.column import Column, located
from rmes_xl.reading.cells.dates import read_dates, to_datetime
from rmes_xl.reading.cells.headers import senses
from rmes_xl.reading.cells.numbers import without_infinity
from rmes_xl.reading.cells.status import marks_survivors, meaning, read_status
from rmes_xl.reading.cells.text import fold, is_blank, shown
from rmes_xl.reading.dataset import Account, Group
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.events import refuse_reversed
from rmes_xl.reading.meaning.grouping import read_modes, split_groups
from rmes_xl.reading.meaning.log import observation_limit
from rmes_xl.reading.options import ReadOptions
from rmes_xl.repairable.history import History

Columns = Mapping[str, Column]


def _numbers(table: Table, column: Column, blank: float | None = None) -> Array:
    return column.filled(table.numbers(column), blank)


def _counts(table: Table, columns: Columns) -> Array | None:
    return _numbers(table, columns["count"], 1.0) if "count" in columns else None


def _failed(table: Table, columns: Columns, account: Account) -> Array:
    if status := columns.get("status"):
        failed = read_status(status)
        for key, rows in (("read_failures", failed), ("read_suspensions", ~failed)):
            if words := [
                shown(cell) or Message("blank") for cell in dict.fromkeys(np.array(status.cells, object)[rows])
            ]:
                account.facts.append(Message(key, words=words))
        if marks_survivors(status.header):
            account.notes.append(Message("status_reversed", column=status.header))
        return failed
    if mode := columns.get("mode"):
        failed = np.array([not (is_blank(c) or (meaning(c) == "suspension" and len(shown(c)) > 1)) for c in mode.cells])
        if not failed.all():
            account.notes.append(Message("status_from_mode"))
        return failed
    account.notes.append(Message("all_failed"))
    return np.ones(len(table.rows), dtype=bool)


def _pick(values: Any, rows: Array) -> Any:
    return None if values is None else values[rows]


def read_lives(table: Table, columns: Columns, options: ReadOptions, account: Account) -> list[Group]:
    if "installed" in columns:
        times, failed = _lives_from_dates(columns, options, account)
        failed = failed & _failed(table, columns, account) if "status" in columns else failed
    else:
        times, failed = _numbers(table, columns["time"]), _failed(table, columns, account)
    counts, modes = _counts(table, columns), read_modes(columns.get("mode"), account)
    with located(times=columns.get("time") or columns["installed"], counts=columns.get("count")):
        LifeData.of(times, failed, counts)
    return [
        Group(name, times[rows], failed[rows], _pick(counts, rows), modes=_pick(modes, rows))
        for name, rows in split_groups(columns.get("group"), len(table.rows), account)
    ]


def _lives_from_dates(columns: Columns, options: ReadOptions, account: Account) -> tuple[Array, Array]:
    installed = columns["installed"]
    (begins, ends), order = read_dates([installed, columns["removed"]], options.date_order)
    begins = installed.filled(begins)
    refuse_reversed(begins, ends, columns["removed"])
    today = observation_limit(options.end, "--end", order)
    today = float(np.nanmax([begins, ends])) if today is None else today
    account.notes.append(Message("read_end", moment=to_datetime(today)))
    if (late := (begins > today) | (ends > today)).any():
        raise installed.error("after_end", int(late.argmax()))
    failed = ~np.isnan(ends)
    return (np.where(failed, ends, today) - begins) * options.usage / 3600, failed


def read_inspections(table: Table, columns: Columns, account: Account) -> list[Group]:
    lower, counts = _numbers(table, columns["lower"], 0.0), _counts(table, columns)
    column = columns["upper"]
    upper = _numbers(table, Column(column.name, without_infinity(column.cells), column.rows, "", column.letter), np.inf)
    blank = np.array([is_blank(cell) for cell in columns["lower"].cells])
    if (neither := blank & np.isinf(upper)).any():
        raise columns["lower"].error("value_missing", int(neither.argmax()))
    account.skip("lower_blank", np.array(table.rows)[blank])
    with located(lower=columns["lower"], upper=column, counts=columns.get("count")):
        Intervals.of(lower, upper, counts)
    return [
        Group(name, lower[rows], np.isfinite(upper[rows]), _pick(counts, rows), upper[rows])
        for name, rows in split_groups(columns.get("group"), len(table.rows), account)
    ]


def is_cumulative(columns: Columns) -> bool:
    """Histories as system, time, event: E ends one, and its times are the machine's age."""
    if "status" not in columns or "group" not in columns:
        return False
    return {fold(shown(cell)) for cell in set(columns["status"].cells)} == {"f", "e"}


def names_a_meter(columns: Columns) -> bool:
    return "time" in columns and "meter" in senses(columns["time"].header)


def read_histories(table: Table, columns: Columns, account: Account) -> list[Group]:
    """Times between failures in the file's order, or ages at failure."""
    times, failed = _numbers(table, columns["time"]), _failed(table, columns, account)
    with located(time=columns["time"]):
        checks.non_negatives(times, "time")
    if "count" in columns and (many := _numbers(table, columns["count"], 1.0) != 1).any():
        raise columns["count"].error("counts_in_history", int(many.argmax()))
    modes, cumulative = read_modes(columns.get("mode"), account), is_cumulative(columns) or names_a_meter(columns)
    account.notes.append(Message("times_cumulative" if cumulative else "times_in_order"))
    groups = []
    for name, rows in split_groups(columns.get("group"), len(table.rows), account):
        if cumulative:
            rows = rows[np.lexsort((~failed[rows], times[rows]))]
        gaps = np.diff(times[rows], prepend=0.0) if cumulative else times[rows]
        own = Column(columns["time"].name, gaps.tolist(), [table.rows[k] for k in rows], "", columns["time"].letter)
        with located(tbf=own, status=own):
            History.of(gaps, failed[rows])
        groups.append(Group(name, gaps, failed[rows], modes=_pick(modes, rows), events=int(failed[rows].sum())))
    return groups
