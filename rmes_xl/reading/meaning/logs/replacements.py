"""A second table, whose rows are planned replacements unless they coincide with a failure."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.names import name_key
from rmes_xl.reading.cells.dates import DAY
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.draft import Draft, role_name
from rmes_xl.reading.meaning.filters import apply_filters, conditions_of
from rmes_xl.reading.meaning.logs.assets import find_asset, find_details
from rmes_xl.reading.meaning.logs.components import implied_families
from rmes_xl.reading.meaning.logs.dates import find_dates
from rmes_xl.reading.meaning.logs.moments import read_moments
from rmes_xl.reading.meaning.logs.rows import Log, read_log
from rmes_xl.reading.meaning.naming import by_lasting_name, columns_named, lasting_name, profiles_of
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.options import NONE, Earlier, ReadOptions
from rmes_xl.reading.questions import OpenQuestionsError, Question, as_question, ask_column
from rmes_xl.records.orders import Orders

FLAG_OF = {"group": "replacements-group", "failed-at": "replacements-at", "component": "replacements-component"}
_SHARED = (*FLAG_OF, "failed-at-clock", "restored-at", "restored-at-clock", "downtime", "cost")


def with_replacements(draft: Draft, log: Log, table: Table, name: str) -> Log:
    """The log, with the second table's rows after its own."""
    try:
        second = _second_draft(draft, log.orders, table)
        extra = read_log(second, {}, read_moments(second), known=draft.period)
    except OpenQuestionsError as error:
        raise OpenQuestionsError([_about_the_second(question, name) for question in error.questions]) from None
    except InputError as error:
        if question := as_question(error):
            raise OpenQuestionsError([question]) from None
        raise InputError("of_table", origin=name, said=error.message) from None
    for role, flag in FLAG_OF.items():
        column = lasting_name(second.columns, second.roles[role]) if role in second.roles else NONE
        draft.options = draft.options.given(flag, column)
    for role, profile in second.in_order().items():
        second.account.facts.append(Message("read_column", role=role_name(role), column=profile.reference))
    draft.account.origins = draft.account.origins or [draft.source]
    shift = draft.account.absorb(second.account, name)
    return _appended(draft, log, extra.orders, extra.numbers + shift)


def _second_draft(draft: Draft, orders: Orders, table: Table) -> Draft:
    """It takes the first table's roles and filters where it has the same headers, and finds the rest itself."""
    first, profiles = draft.options, profiles_of(table)
    names = {role: lasting_name(draft.columns, draft.roles[role]) for role in _SHARED if role in draft.roles}
    columns = {role: name for role, name in names.items() if columns_named(profiles, name, by_lasting_name)}
    columns |= {role: first.value_of(flag) for role, flag in FLAG_OF.items() if first.value_of(flag)}
    columns |= dict.fromkeys(("kind", "family", "mode", "name", "meter"), NONE)
    conditions = conditions_of(first, draft.columns)
    options = ReadOptions(
        columns=columns,
        date_order=draft.date_order or first.date_order,
        start=first.start,
        end=first.end,
        keep_duplicates=first.keep_duplicates,
        downtime_unit=first.downtime_unit if "downtime" in columns else None,
        where=[
            condition.lasting(draft.columns)
            for condition in conditions
            if by_lasting_name(profiles, lasting_name(draft.columns, condition.profile))
        ],
        earlier=Earlier(frozenset({"date-order", *(r for r, flag in FLAG_OF.items() if first.is_remembered(flag))})),
    )
    second = Draft(apply_filters(table, options), options, draft.source)
    second.require_answers()
    find_dates(second)
    if "group" in draft.roles:
        second.take("group", lambda profile: _share_among(profile, orders.names))
        find_asset(second)
    if orders.components is not None:
        second.take("component", lambda profile: _share_among(profile, orders.components))
    find_details(second)
    for role in ("group", "component"):
        if role in draft.roles and second.is_open(role) and not second.asked(role):
            second.ask(role, Message("ambiguous_columns", role=role_name(role)), [])
    for question in [question for question in second.questions if question.flag not in FLAG_OF]:
        second.questions.remove(question)  # the length of a planned stop matters too little to ask
        second.roles.pop(question.flag, None)
    second.require_answers()
    return second


def _share_among(profile: Profile, names: Iterable[str] | None) -> float:
    """How much of the column is made of these names, if that is much."""
    known = set(map(name_key, set(names if names is not None else ()))) - {""}
    share = sum(key in known for key in profile.keys) / len(profile.keys) if profile.label else 0.0
    return share if share >= 0.5 else 0.0


def _about_the_second(question: Question, name: str) -> Question:
    possible = question.choices[len(question.likely) :]
    doubt = Message("of_table", origin=name, said=question.doubt)
    return ask_column(FLAG_OF[question.flag], doubt, question.likely, question.others, possible)


def _spelt_as(names: Array, known: Array) -> Array:
    spelling = {name_key(name): name for name in set(known.tolist())}
    own = {name: spelling.get(name_key(name), name) for name in set(names.tolist())}
    return np.array([own[name] for name in names.tolist()], dtype=object)


def _appended(draft: Draft, log: Log, extra: Orders, numbers: Array) -> Log:
    orders, account = log.orders, draft.account
    size, more = orders.names.size, extra.names.size
    names = _spelt_as(extra.names, orders.names)
    if not set(names.tolist()) & set(orders.names.tolist()):
        draft.warn(Message("no_asset_shared"))
    whole = str(Message("whole_asset")) if orders.components is None and extra.components is None else ""
    ours = np.full(size, whole, dtype=object) if orders.components is None else orders.components.copy()
    parts = np.full(more, whole, dtype=object) if extra.components is None else _spelt_as(extra.components, ours)
    account.drop("renews_no_part", numbers[extra.failed & (parts == "")])
    renewed = extra.failed & (parts != "")
    repeated = _coinciding(orders, ours, replace(extra, names=names, components=parts), renewed)
    account.drop("with_a_failure", numbers[repeated])

    def both(first: Array | None, second: Array | None, blank: Array) -> Array | None:
        return None if first is None else np.concatenate((first, blank if second is None else second))

    none = np.zeros(more, dtype=bool)
    costs = orders.costs if extra.costs is None or orders.costs is not None else np.full(size, np.nan)
    orders = replace(
        orders,
        names=np.concatenate((orders.names, names)),
        begins=np.concatenate((orders.begins, extra.begins)),
        ends=both(orders.ends, extra.ends, extra.begins),
        failed=np.concatenate((orders.failed, none)),
        renewed=np.concatenate((orders.renewed, renewed & ~repeated)),
        doubtful=np.concatenate((orders.doubtful, none)),
        paused=np.concatenate((orders.paused, (extra.failed & ~repeated) | extra.carried)),
        carried=np.concatenate((orders.carried, none)),
        families=implied_families(draft, names, orders.families),
        end=None if orders.end is None or extra.end is None else max(orders.end, extra.end),
        modes=both(orders.modes, None, np.full(more, "", dtype=object)),
        components=np.concatenate((ours, parts)),
        not_parts={whole: "asset"} if whole else orders.not_parts,
        positions=both(orders.positions, None, np.full(more, "", dtype=object)),
        patched=both(orders.patched, None, none),
        costs=both(costs, extra.costs, np.full(more, np.nan)),
    )
    return replace(log, orders=orders)


def _coinciding(orders: Orders, components: Array, extra: Orders, renewed: Array) -> Array:
    """The replacements made on the days of a failure of that part. A failure that names none takes their part."""
    assert extra.components is not None
    ends = orders.begins if orders.ends is None else np.fmax(orders.begins, orders.ends)
    first_day, last_day = orders.begins // DAY, ends // DAY
    failures = defaultdict(list)
    for row in np.flatnonzero(orders.failed).tolist():
        failures[orders.names[row]].append(row)
    by_asset = {name: np.array(rows) for name, rows in failures.items()}
    coinciding = np.zeros(renewed.size, dtype=bool)
    for k in np.flatnonzero(renewed).tolist():
        if (rows := by_asset.get(extra.names[k])) is None:
            continue
        day, part = extra.begins[k] // DAY, extra.components[k]
        rows = rows[(first_day[rows] <= day) & (day <= last_day[rows])]
        unnamed = rows[components[rows] == ""]
        if unnamed.size and part not in components[rows]:
            components[unnamed[0]] = part
        coinciding[k] = part in components[rows]
    return coinciding
