"""The rows of a list of lives, of inspections, or of times between failures. Here a typo stops the reading."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.labels import number_labels, rows_by_label
from rmes_xl.life.data import Intervals, LifeData
from rmes_xl.reading.cells.column import Column, located
from rmes_xl.reading.cells.numbers import without_infinity
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.grouping import read_names, split_groups
from rmes_xl.reading.meaning.lenient import without_placeholders
from rmes_xl.reading.meaning.lives.changeout_rows import clock_of, read_spans
from rmes_xl.reading.meaning.lives.states import limits_of
from rmes_xl.reading.meaning.logs.components import read_families
from rmes_xl.records.groups import Group
from rmes_xl.repairable.history import History


def _column(draft: Draft, role: str) -> Column | None:
    return draft.roles[role].column if role in draft.roles else None


def _numbers(draft: Draft, role: str, blank: float | None = None) -> Array:
    column = draft.roles[role].column
    return column.filled(draft.table.numbers(column), blank)


def _counts(draft: Draft) -> Array | None:
    if (column := _column(draft, "count")) is None:
        return None
    counts = draft.table.numbers(column)
    if (blank := np.isnan(counts)).any() and not blank.all():
        draft.account.notes.append(
            Message("blank_counts", place=column.place(int(blank.argmax())), count=int(blank.sum()))
        )
    return column.filled(counts, 1.0)


def _modes(draft: Draft) -> Array | None:
    return read_names(draft.roles["mode"].column, draft.account) if "mode" in draft.roles else None


def _groups(draft: Draft) -> list[tuple[str, Array]]:
    groups = split_groups(_column(draft, "group"), len(draft.table.rows), draft.account)
    return [(name or draft.source, rows) for name, rows in groups]


def _pick(values: Array | None, rows: Array) -> Array | None:
    return None if values is None else values[rows]


def read_lives(draft: Draft, failed: Array) -> list[Group]:
    return _lives(draft, _numbers(draft, "time"), failed, _groups(draft))


def read_changeouts(draft: Draft, failed: Array) -> tuple[list[Group], str]:
    """The lives, and their unit."""
    spans = read_spans(draft, failed)
    if not spans.ran.any():
        raise InputError("no_sound_spans", installed=draft.roles["installed"].name, removed=draft.roles["removed"].name)
    groups = _pooled(draft) if pools_assets(draft) else _groups(draft)
    groups = [(name, rows[spans.ran[rows]]) for name, rows in groups if spans.ran[rows].any()]
    return _lives(draft, np.where(spans.ran, spans.times, 1.0), failed & spans.removed, groups), spans.unit


def pools_assets(draft: Draft) -> bool:
    """Beside a meter, the asset says whose meter it is. The lives are those of a family's parts, as in a log."""
    if not {"installed", "removed"} <= draft.roles.keys():
        return False
    return clock_of(draft) == "meter" or draft.is_given("family") or "component" in draft.roles


def _pooled(draft: Draft) -> list[tuple[str, Array]]:
    names = np.empty(len(draft.table.rows), dtype=object)
    for name, rows in _groups(draft):
        names[rows] = name
    families = read_families(draft, names)
    labels = [families[name] or str(Message("every_asset")) for name in names.tolist()]
    if "component" in draft.roles:
        parts = read_names(draft.roles["component"].column, draft.account)
        labels = [f"{family} · {part}" if part else family for family, part in zip(labels, parts)]
    pools, pool_of = number_labels(labels)
    return list(zip(pools, rows_by_label(pool_of)))


def _lives(draft: Draft, times: Array, failed: Array, groups: list[tuple[str, Array]]) -> list[Group]:
    counts, modes = _counts(draft), _modes(draft)
    entry = _numbers(draft, "entry", 0.0) if "entry" in draft.roles else None
    measured = _column(draft, "time") or _column(draft, "installed")
    with located(times=measured, counts=_column(draft, "count"), entry=_column(draft, "entry")):
        LifeData.of(times, failed, counts, entry)
    if entry is not None and not entry.any():
        entry = None
    return [
        Group(name, times[rows], failed[rows], _pick(counts, rows), modes=_pick(modes, rows), entry=_pick(entry, rows))
        for name, rows in groups
    ]


def _limit(draft: Draft, role: str) -> Array:
    """NaN for an open limit: a blank, "inf", NA, or Minitab's asterisk."""
    column = without_placeholders(draft.roles[role].column)
    return draft.table.numbers(replace(column, cells=without_infinity(column.cells)))


def read_inspections(draft: Draft, failed: Array) -> list[Group]:
    said = limits_of(draft)
    if "time" in draft.roles:
        lower = upper = _numbers(draft, "time")
        if (inside := said == "interval").any():
            raise draft.roles["status"].column.error("interval_needs_limits", int(inside.argmax()))
    else:
        lower, upper = _limit(draft, "lower"), _limit(draft, "upper")
    columns = [_column(draft, end) or draft.roles["time"].column for end in ("lower", "upper")]
    if (neither := np.isnan(lower) & np.isnan(upper)).any():
        raise columns[0].error("value_missing", int(neither.argmax()))
    # A survivor was last seen at its later limit, but "right censored" speaks of the lower one.
    seen = np.where((said == "right") & (lower > 0), lower, np.fmax(lower, upper))
    before = said == "left"
    draft.account.skip("lower_blank", np.array(draft.table.rows)[np.isnan(lower) & failed & ~before])
    if "status" in draft.roles:
        upper = np.where(np.isnan(upper) & failed, lower, upper)
    lower = np.where(failed, np.where(before, 0.0, np.nan_to_num(lower)), seen)
    upper = np.where(failed & ~np.isnan(upper), upper, np.inf)
    counts = _counts(draft)
    with located(lower=columns[0], upper=columns[1], counts=_column(draft, "count")):
        Intervals.of(lower, upper, counts)
    return [
        Group(name, lower[rows], np.isfinite(upper[rows]), _pick(counts, rows), upper[rows])
        for name, rows in _groups(draft)
    ]


def read_histories(draft: Draft, failed: Array, cumulative: bool) -> list[Group]:
    """Times between failures in the file's order, or ages at failure."""
    column, times = draft.roles["time"].column, _numbers(draft, "time")
    with located(time=column):
        checks.non_negatives(times, "time")
    repeats = _repeats(draft, failed)
    draft.account.notes.append(Message("times_cumulative" if cumulative else "times_in_order"))
    modes, groups = _modes(draft), []
    for name, rows in _groups(draft):
        if cumulative:
            rows = rows[np.lexsort((~failed[rows], times[rows]))]
        rows = rows.repeat(repeats[rows])
        gaps = np.diff(times[rows], prepend=0.0) if cumulative else times[rows]
        own = Column(column.name, gaps.tolist(), [draft.table.rows[k] for k in rows], "", column.letter)
        with located(tbf=own, status=own):
            History.of(gaps, failed[rows])
        groups.append(Group(name, gaps, failed[rows], modes=_pick(modes, rows), events=int(failed[rows].sum())))
    return groups


def _repeats(draft: Draft, failed: Array) -> Array:
    """How often each row of a history counts. The row that ends one counts no failure, so it may say 0."""
    if (counts := _counts(draft)) is None:
        return np.ones(failed.size, dtype=np.intp)
    column = draft.roles["count"].column
    with located(counts=column):
        checks.wholes(counts, "counts")
    if (several_ends := ~failed & (counts > 1)).any():
        raise column.error("counts_in_history", int(several_ends.argmax()))
    limits.at_most(counts.sum(), limits.FAILURES, "limit_failures")
    draft.account.drop("none_counted", np.array(draft.table.rows)[failed & (counts == 0)])
    return np.where(failed, counts, 1).astype(np.intp)
