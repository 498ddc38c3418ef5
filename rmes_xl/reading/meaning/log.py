"""A log of work orders: one row per failure, with its dates."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import DAY, read_dates, time_of_day, to_datetime
from rmes_xl.reading.cells.headers import senses, unit_of
from rmes_xl.reading.cells.text import is_blank, name_key, shown, tokens
from rmes_xl.reading.dataset import Account, Group
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.events import refuse_reversed, running_times
from rmes_xl.reading.meaning.grouping import read_modes, split_groups
from rmes_xl.reading.meaning.roles import Candidate, is_planned
from rmes_xl.reading.options import ReadOptions

_HOUR = 3600.0
_SECONDS = {"": _HOUR, "h": _HOUR, "min": 60.0, "d": DAY}
_CANCELLED = ("cancel", "anulad", "rechazad", "rejected", "void")


def observation_limit(text: str | None, flag: str, order: str | None) -> float | None:
    """The moment that `--start` or `--end` names."""
    return None if text is None else float(read_dates([Column(flag, [text])], order)[0][0][0])


def read_log(table: Table, columns: Mapping[str, Column], options: ReadOptions, account: Account) -> list[Group]:
    stops, restores, order = _moments(table, columns, options, account)
    start, end = (
        observation_limit(text, flag, order) for text, flag in ((options.start, "--start"), (options.end, "--end"))
    )
    if end is None:
        end = float(stops.max() if restores is None else np.nanmax([stops, restores]))
    account.notes.append(Message("read_end", moment=to_datetime(end)))
    account.notes.append(
        Message("read_no_start") if start is None else Message("read_start", moment=to_datetime(start))
    )
    _note_stray_dates(stops, columns["failed-at"], account)

    numbers, keep = np.array(table.rows), np.ones(stops.size, dtype=bool)

    def drop(why: str, rows: Array) -> None:
        account.skip(why, numbers[rows & keep])
        keep[rows] = False

    if kind := columns.get("kind"):
        planned = {cell: is_planned(cell) for cell in set(kind.cells)}
        drop("planned_work", np.array([planned[cell] for cell in kind.cells]))
    drop("outside_window", (stops > end) | (stops < (-np.inf if start is None else start)))
    if not options.keep_duplicates:
        drop("duplicate_row", _duplicates(table, columns, stops, restores))
    if not keep.any():
        raise InputError("no_data")
    _note_cancelled(table, keep, account)

    modes, scale = read_modes(columns.get("mode"), account), options.usage / _HOUR
    groups = []
    for name, every in split_groups(columns.get("group"), stops.size, account):
        rows = every[keep[every]]
        if not rows.size:
            times = np.array([] if start is None else [(end - start) * scale])
            groups.append(Group(name, times, np.zeros(times.size, dtype=bool), events=0))
            continue
        ups = None if restores is None else restores[rows]
        running = running_times(stops[rows], None if options.ignore_downtime else ups, start, end)
        account.skip("overlap", numbers[rows[running.merged]])
        notes = [Message("still_down")] if running.still_down else []
        downtime = availability = None
        if ups is not None:
            downtime = (running_times(stops[rows], ups, start, end) if options.ignore_downtime else running).downtime
            watched = end - (stops[rows].min() if start is None else start)
            availability = 1 - downtime / watched if watched > 0 and running.times.size else None
            downtime /= _HOUR
            if (missing := np.isnan(ups)).sum() > running.still_down:
                missing[stops[rows].argmax()] &= not running.still_down
                account.skip("no_restore", numbers[rows[missing]])
        ending = None if modes is None else np.where(running.failed, modes[rows[running.rows]], "")
        facts = running.stoppages.size, downtime, availability, tuple(notes)
        groups.append(Group(name, running.times * scale, running.failed, None, None, ending, *facts))
    return groups


def _moments(
    table: Table, columns: Mapping[str, Column], options: ReadOptions, account: Account
) -> tuple[Array, Array | None, str | None]:
    roles = [role for role in ("failed-at", "restored-at") if role in columns]
    values, order = read_dates([columns[role] for role in roles], options.date_order)
    if order:
        account.facts.append(Message(f"read_{order}"))
    for role, moments in zip(roles, values):
        if clock := columns.get(f"{role}-clock"):
            seconds = {cell: 0.0 if is_blank(cell) else time_of_day(cell) for cell in set(clock.cells)}
            for cell in (cell for cell, value in seconds.items() if value is None):
                raise clock.error_at("not_a_date", cell)
            moments += [seconds[cell] for cell in clock.cells]
    stops = columns["failed-at"].filled(values[0])
    if ending := columns.get("restored-at"):
        restores = values[1]
    elif (ending := columns.get("downtime")) and unit_of(ending.header) in _SECONDS:
        restores = stops + table.numbers(ending) * _SECONDS[unit_of(ending.header)]
    else:
        return stops, None, order
    refuse_reversed(stops, restores, ending)
    return stops, restores, order


def _duplicates(table: Table, columns: Mapping[str, Column], stops: Array, restores: Array | None) -> Array:
    """Rows equal to an earlier one in everything but a running row number."""
    frame = pd.DataFrame({"stop": stops, "restore": 0.0 if restores is None else restores})
    suspects = np.flatnonzero(frame.duplicated(keep=False))
    frame = frame.iloc[suspects].copy()
    dates = [column for role, column in columns.items() if role.startswith(("failed-at", "restored-at"))]
    for k, column in enumerate(table.columns):
        candidate = Candidate(k, column)
        counts_rows = candidate.counts_rows and not candidate.named("order")
        if not counts_rows and not any(column is date for date in dates):
            frame[k] = [name_key(shown(column.cells[row])) for row in suspects.tolist()]
    repeated = np.zeros(stops.size, dtype=bool)
    repeated[suspects] = frame.duplicated()
    return repeated


def _note_cancelled(table: Table, keep: Array, account: Account) -> None:
    """They stay in: the machine may have failed all the same, and "cancelada" can mean paid."""
    for column in (column for column in table.columns if "status" in senses(column.header)):
        marks = {cell for cell in set(column.cells) if any(w.startswith(_CANCELLED) for w in tokens(shown(cell)))}
        if rows := [row for row, cell in enumerate(column.cells) if cell in marks and keep[row]]:
            account.notes.append(Message("cancelled_orders", count=len(rows), place=column.place(rows[0])))


def _note_stray_dates(stops: Array, column: Column, account: Account) -> None:
    """A mistyped year at either end would stretch every asset's history."""
    order = stops.argsort()
    for edge, inner, far in (order[[-1, -2, 0]], order[[0, 1, -1]]) if stops.size > 5 else ():
        if abs(stops[edge] - stops[inner]) > max(abs(stops[inner] - stops[far]), 300 * DAY):
            account.notes.append(Message("stray_date", place=column.place(int(edge))))
