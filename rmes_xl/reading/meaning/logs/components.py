"""What each order of a log did to which component, and the families over which components are pooled."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.names import name_key, without_number
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.kinds import kind_of, renews_nothing, said_by
from rmes_xl.reading.cost_table import without_currency
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.grouping import most_usual, read_names
from rmes_xl.reading.meaning.lenient import lenient_numbers
from rmes_xl.reading.meaning.logs.order_kinds import Kinds
from rmes_xl.reading.meaning.values import value_choices
from rmes_xl.reading.options import BY_ACTION, NONE, means_all, means_none
from rmes_xl.reading.questions import Choice, ask_values


def planned_effects(draft: Draft, kinds: Kinds, said: Array) -> tuple[Array, Array]:
    """Which rows are planned replacements, and which are planned work that may have been one."""
    renewed, other = said == "renewal", said == "skipped"
    if draft.options.renewal_kinds is not None or not kinds:
        return renewed, np.zeros(said.size, dtype=bool)
    other &= ~draft.roles["kind"].holds(value for value, mark in draft.marks.items() if mark != BY_ACTION)
    doubtful = other & draft.roles["kind"].holds(value for value in kinds if not renews_nothing(value))
    if action := draft.roles.get("action"):
        replacing = [v for v in action.values if "renewal" in said_by(v) and "no_part" not in said_by(v)]
        renewed = renewed | (other & action.holds(replacing))
        doubtful &= ~action.holds(action.values)
    return renewed, doubtful


def read_components(draft: Draft, modes: Array | None, renewed: Array) -> Array | None:
    """Each row's component. Modes stand in for them, and failing that an asset that is itself replaced."""
    part, notes = draft.roles.get("component"), draft.account.notes
    if part is not None:
        return modes if part is draft.roles.get("mode") else read_names(part.column, draft.account)
    if draft.is_given("component"):
        return None
    if modes is not None:
        notes.append(Message("modes_as_components", column=draft.roles["mode"].name))
        return modes
    if renewed.any():
        notes.append(Message("assets_as_components"))
        return np.full(renewed.size, str(Message("whole_asset")), dtype=object)
    return None


def ask_about_renewals(draft: Draft, doubtful: Array) -> None:
    """The reading can go on without the answer, so only a terminal or a dialog asks."""
    kind = draft.roles["kind"]
    values = {kind.value_of[kind.column.cells[row]] for row in np.flatnonzero(doubtful).tolist()}
    settled = "action" in draft.roles or any(kind_of(value) == "renewal" for value in kind.values)
    if settled or values <= draft.marks.keys():
        return
    choices = [*value_choices(kind, values), Choice(NONE, Message("none_renews"))]
    question = ask_values("renewal-kinds", Message("which_renewals", column=kind.name), choices)
    known = tuple(value for value, mark in draft.options.earlier.kinds.items() if mark == "renewal")
    draft.doubts.append(replace(question, kept=known))


def read_families(draft: Draft, names: Array) -> dict[str, str]:
    """Each asset's family; "" is that of every asset together."""
    stated: dict[str, str] = {}
    if "family" in draft.roles and "group" in draft.roles:
        for asset, family in zip(names.tolist(), read_names(draft.roles["family"].column, draft.account).tolist()):
            if asset and family and stated.setdefault(asset, family) != family:
                draft.account.note_once(Message("two_families", asset=asset, family=stated[asset]))
    families = implied_families(draft, names, stated)
    implied = [family for asset, family in families.items() if asset and asset not in stated]
    by_names = "family" in draft.roles or not draft.is_given("family")
    if by_names and len(implied) > len(set(implied)) and draft.roles.keys() & {"component", "mode", "installed"}:
        pooled = [family or Message("every_asset") for family in dict.fromkeys(implied)]
        draft.account.notes.append(Message("families_from_names", names=pooled))
    return families


def implied_families(draft: Draft, names: Array, stated: Mapping[str, str]) -> dict[str, str]:
    """The stated families, and for each other asset the one that `--family` or its name implies."""
    given, spelling = draft.options.columns.get("family", ""), {name_key(family): family for family in stated.values()}
    families = {}
    for asset in dict.fromkeys(names.tolist()):
        if means_all(given):
            families[asset] = ""
        elif means_none(given) or "group" not in draft.roles:
            families[asset] = asset
        else:
            family = without_number(asset)
            families[asset] = spelling.setdefault(name_key(family), family)
    return families | dict(stated)


def read_descriptions(draft: Draft, names: Array) -> dict[str, str]:
    if (profile := draft.roles.get("name")) is None:
        return {}
    usual = most_usual(names, read_names(profile.column, Account()))
    return {name: text for name, text in usual.items() if name_key(name) != name_key(text)}


def read_costs(draft: Draft) -> Array | None:
    """NaN where an order has none. A column that the user did not name never stops the reading."""
    if (profile := draft.roles.get("cost")) is None:
        return None
    try:
        costs = lenient_numbers(draft.table, without_currency(profile.column))
    except InputError as error:
        if draft.is_given("cost"):
            raise
        draft.account.notes.append(Message("costs_unread", column=profile.name, why=error.message))
        del draft.roles["cost"]
        return None
    draft.account.skip("broken_cost", np.array(draft.table.rows)[np.isinf(costs)])
    return np.where(np.isinf(costs), np.nan, costs)
