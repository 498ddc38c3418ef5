"""What each row of a list of lives is: a failure, a suspension, or a failure known only by its limits."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.headers import is_missing
from rmes_xl.reading.cells.status import limit_of, marks_survivors, meaning, read_status
from rmes_xl.reading.cells.text import is_blank, is_error, shown
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.profiles import Profile, is_open
from rmes_xl.reading.meaning.remembered import ask_about_new_kinds, new_values, remembered_marks
from rmes_xl.reading.meaning.values import named_values, value_choices, value_key
from rmes_xl.reading.questions import ask_values


def read_failed(draft: Draft) -> Array:
    """True for a unit that failed. Where the status leaves that open, a question is left instead."""
    account, status, mode = draft.account, draft.roles.get("status"), draft.roles.get("mode")
    if status is not None:
        failed = _from_status(draft, status)
        cells = np.array(status.column.cells, dtype=object)
        for key, rows in (("read_failures", failed), ("read_suspensions", ~failed)):
            if words := [shown(cell) or Message("blank") for cell in dict.fromkeys(cells[rows])]:
                account.facts.append(Message(key, words=words))
        return failed
    if draft.options.failure_kinds is not None and not draft.asked("status"):
        raise InputError("kinds_need_status")
    if mode is not None:
        failed = np.array([not _names_no_mode(cell) for cell in mode.column.cells])
        if not failed.all():
            account.notes.append(Message("status_from_mode"))
        return failed
    account.notes.append(Message("all_failed"))
    return np.ones(len(draft.table.rows), dtype=bool)


def _names_no_mode(cell: object) -> bool:
    return is_missing(cell) or (
        meaning(cell) in ("suspension", "no") and shown(cell).lower() not in ("s", "c", "e", "n")
    )


def _from_status(draft: Draft, status: Profile) -> Array:
    column, given = status.column, draft.options.failure_kinds
    for cell in filter(is_error, dict.fromkeys(column.cells)):
        raise column.error_at("not_a_status_file", cell)
    if given is not None or draft.options.earlier.kinds:
        return status.holds(_named_failures(draft, status))
    if "removed" in draft.roles and _blank_only_in_place(column, draft.roles["removed"].column):
        column = replace(column, cells=["suspension" if is_blank(cell) else cell for cell in column.cells])
    # A repair ends a time as a failure does, unless failures have a word of their own.
    plain = {"left": "F", "interval": "F", "end": "S"}
    if not any(meaning(value) == "failure" for value in status.values):
        plain["repair"] = "F"
    words = {cell: cell if meaning(cell) else plain.get(limit_of(cell) or "", cell) for cell in set(column.cells)}
    unknown = [cell for cell, word in words.items() if not is_blank(word) and not meaning(word)]
    if unknown and not _are_typos(unknown, status):
        return _ask(draft, status, Message("which_statuses", column=status.name))
    failed = read_status(replace(column, cells=[words[cell] for cell in column.cells]))
    if status.numeric and _survivors_came_first(draft, failed):
        return _ask(draft, status, Message("status_doubt", column=status.name))
    if marks_survivors(column.header):
        draft.account.notes.append(Message("status_reversed", column=column.header))
    return failed


def _named_failures(draft: Draft, status: Profile) -> set[str]:
    """The statuses that the user calls failures, now or for an earlier report."""
    options = draft.options
    if options.failure_kinds is not None:
        notes, known = draft.account.notes, options.earlier.kinds
        failures = named_values(options.failure_kinds, status, "failure-kinds", notes, known=known)
    else:
        known_failures = {value_key(value) for value, mark in remembered_marks(options).items() if mark == "failure"}
        failures = {value for value in status.tally if value_key(value) in known_failures}
        if new := new_values(options, status):
            ask_about_new_kinds(draft, status, new)
    draft.marks = {value: "failure" if value in failures else "skipped" for value in status.tally}
    return failures


def _blank_only_in_place(status: Column, removed: Column) -> bool:
    """A part that has not come out needs no word."""
    return all(is_open(out) for cell, out in zip(status.cells, removed.cells) if is_blank(cell))


def _are_typos(unknown: list[object], status: Profile) -> bool:
    """A word or two among many that we know is a slip; a word in many rows is the site's own."""
    if len(unknown) >= len(status.values):
        return False
    rows = sum(map(unknown.__contains__, status.column.cells))
    repeated = rows > len(unknown) and rows > len(status.column.cells) / 20
    return not repeated and rows <= len(status.column.cells) / 2 and not any(map(limit_of, unknown))


def _survivors_came_first(draft: Draft, failed: Array) -> bool:
    """Whether the "failures" all share the last moment, as survivors do at the end of a test.

    Programs differ on whether 1 under "censor" marks the survivor or the failure.
    """
    if "time" not in draft.roles or failed.all() or not failed.any():
        return False
    times = draft.table.numbers(draft.roles["time"].column)
    counts = np.nan_to_num(draft.table.numbers(draft.roles["count"].column), nan=1) if "count" in draft.roles else 1
    last = times == np.nanmax(times)
    return bool(failed[last].all() and (last * counts).sum() >= 3 and last.sum() >= failed.sum() / 2)


def _ask(draft: Draft, status: Profile, doubt: Message) -> Array:
    if not draft.asked("status"):
        draft.questions.append(ask_values("failure-kinds", doubt, value_choices(status)))
    return np.ones(len(draft.table.rows), dtype=bool)


def limits_of(draft: Draft) -> Array:
    """Each row's `left`, `interval` or `right`, or "" where its status is none of these."""
    if (status := draft.roles.get("status")) is None:
        return np.full(len(draft.table.rows), "")
    return np.array([limit_of(cell) or "" for cell in status.column.cells])
