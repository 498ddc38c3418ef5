"""A finished draft as a `Reading`: what to show the owner, and what it takes to read so again."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rmes_xl.errors import Message
from rmes_xl.reading.cells.kinds import renews_nothing
from rmes_xl.reading.dataset import Reading, RowCounts, Totals
from rmes_xl.reading.files.stacking import SOURCE
from rmes_xl.reading.meaning.draft import Draft, role_name
from rmes_xl.reading.meaning.filters import conditions_of
from rmes_xl.reading.meaning.logs.order_kinds import is_free_text
from rmes_xl.reading.meaning.naming import lasting_name
from rmes_xl.reading.meaning.remembered import remembered_marks
from rmes_xl.reading.meaning.values import BLANK, value_key
from rmes_xl.reading.options import BY_ACTION, NONE, ROLES, Earlier, ReadOptions, means_none, roles_of
from rmes_xl.records.groups import Group
from rmes_xl.records.orders import Orders, to_datetime

_MERGED = ("overlap", "with_a_failure")
_WORST = 5


def summarise(draft: Draft, layout: str, groups: Sequence[Group], orders: Orders | None = None) -> Reading:
    roles = draft.in_order()
    if draft.headless and draft.source:
        for role, profile in roles.items():
            draft.account.notes.append(Message("read_column", role=role_name(role), column=profile.name))
    if unused := [profile.column.name for profile in draft.free if profile.column.header != SOURCE]:
        draft.account.notes.append(Message("columns_unused", names=unused))
    rows_of = dict(roles["kind"].tally) if draft.kinds else {}
    totals = _totals(groups, orders)
    return Reading(
        layout=layout,
        rows=len(draft.table.rows),
        columns={role: profile.reference for role, profile in roles.items()},
        kinds={value: str(draft.kinds[value]) for value in rows_of},
        rows_of=rows_of,
        samples={role: profile.choice().samples for role, profile in roles.items()},
        totals=totals,
        counts=_row_counts(draft, groups, orders, totals),
        options=_repeating(draft, layout, is_log=orders is not None),
        recipe=_recipe(draft, layout),
    )


def _failures(group: Group) -> int:
    if group.events is not None:
        return group.events
    return int(group.failed.sum() if group.counts is None else group.counts[group.failed].sum())


def _totals(groups: Sequence[Group], orders: Orders | None) -> Totals:
    failures = {group.name: _failures(group) for group in groups}
    worst = sorted((name for name in failures if failures[name]), key=lambda name: -failures[name])[:_WORST]
    totals = Totals(len(groups), sum(failures.values()), tuple((name, failures[name]) for name in worst))
    if orders is None:
        return totals
    counted = orders.begins[orders.failed | orders.renewed]
    return replace(
        totals,
        downtime=None if orders.ends is None else sum(group.downtime or 0.0 for group in groups),
        first=to_datetime(float(counted.min())) if counted.size else None,
        last=to_datetime(float(counted.max())) if counted.size else None,
        descriptions=orders.descriptions,
    )


def _row_counts(draft: Draft, groups: Sequence[Group], orders: Orders | None, totals: Totals) -> RowCounts:
    dropped = draft.account.dropped
    merged = {why: count for why, count in dropped.items() if why in _MERGED}
    skipped = {why: count for why, count in dropped.items() if why not in _MERGED}
    if orders is not None:
        return RowCounts(totals.failures, int(orders.renewed.sum()), merged, skipped)
    # A row of a history may have been written out several times, by its count.
    others = sum(int((~group.failed).sum()) for group in groups)
    unread = sum(dropped.get(why, 0) for why in ("never_ran", "broken_reading", "none_counted"))
    return RowCounts(len(draft.table.rows) - unread - others, others, merged, skipped)


def _settled(draft: Draft, layout: str) -> ReadOptions:
    """The user's options, with the layout and the order of dates that were found."""
    return replace(draft.options, layout=layout, date_order=draft.date_order or draft.options.date_order, review=False)


def _repeating(draft: Draft, layout: str, is_log: bool) -> ReadOptions:
    """Flags that read this same file in this same way, with no question."""
    options = _settled(draft, layout)
    # An earlier report let no other column be guessed. For a component or a family, "none" would say more than that.
    possible = roles_of(layout, draft.roles)
    unused = [role for role in possible if options.is_remembered(role) and role not in ("component", "family")]
    columns = dict.fromkeys(unused, NONE) | dict(options.columns)
    columns |= {role: profile.reference for role, profile in draft.roles.items()}
    marks = marks_of_kinds(draft)
    failures = [value or BLANK for value, mark in marks.items() if mark == "failure"]
    renewals = [value or BLANK for value, mark in marks.items() if mark == "renewal"]
    told = options.renewal_kinds is not None or "renewal" in draft.marks.values() or "skipped" in draft.marks.values()
    by_action = _says_the_work(draft) and BY_ACTION in marks.values()
    return replace(
        options,
        columns={role: columns[role] for role in ROLES if role in columns},
        where=[str(condition) for condition in conditions_of(options, draft.columns)],
        failure_kinds=failures or None,
        renewal_kinds=(renewals or NONE) if is_log and told and not by_action else None,
        earlier=Earlier(),
    )


def _recipe(draft: Draft, layout: str) -> ReadOptions:
    """The same for the next export, in which columns may have moved, and types have come and gone."""
    options = _settled(draft, layout)
    columns = {role: NONE if means_none(name) else name for role, name in options.columns.items()}
    columns |= {role: lasting_name(draft.columns, profile) for role, profile in draft.roles.items()}
    marks = marks_of_kinds(draft)
    seen = set(map(value_key, marks))
    marks |= {value: mark for value, mark in remembered_marks(options).items() if value_key(value) not in seen}
    return replace(
        options,
        columns=columns,
        where=[condition.lasting(draft.columns) for condition in conditions_of(options, draft.columns)],
        failure_kinds=None,
        renewal_kinds=None,
        earlier=Earlier(kinds=marks, period=draft.period, had_replacements=options.replacements_at is not None),
    )


def _says_the_work(draft: Draft) -> bool:
    return "action" in draft.roles or "text" in draft.roles


def marks_of_kinds(draft: Draft) -> dict[str, str]:
    """What each type of order, or each status that the user explained, was taken for."""
    options = draft.options
    if not draft.kinds:
        return draft.marks
    if is_free_text(draft.roles["kind"]) and options.failure_kinds is None and not options.earlier.kinds:
        return {}  # each text is new, and its words are read afresh
    marks = {}
    for value, _ in draft.roles["kind"].tally.most_common():
        marks[value] = str(draft.kinds[value])
        if marks[value] != "skipped" or options.renewal_kinds is not None:
            continue
        if value in draft.marks:
            marks[value] = draft.marks[value]
        elif _says_the_work(draft) or not renews_nothing(value):
            marks[value] = BY_ACTION
    return marks
