"""What each order of a log did to which component, and the families over which components are pooled."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.names import name_key, without_number
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.kinds import kind_of, renews_nothing, said_by
from rmes_xl.reading.cells.text import tokens
from rmes_xl.reading.cost_table import without_currency
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.grouping import most_usual, read_names
from rmes_xl.reading.meaning.lenient import lenient_numbers
from rmes_xl.reading.meaning.logs.causes import what_components_are, what_modes_are
from rmes_xl.reading.meaning.logs.order_kinds import Kinds
from rmes_xl.reading.meaning.logs.work import Work
from rmes_xl.reading.meaning.values import value_choices
from rmes_xl.reading.options import BY_ACTION, NONE, means_all, means_none
from rmes_xl.reading.questions import Choice, ask_values


def planned_effects(draft: Draft, kinds: Kinds, said: Array, work: Work | None) -> tuple[Array, Array]:
    """Which rows are planned replacements, and which are planned work that may have been one."""
    renewed, other = said == "renewal", said == "skipped"
    if work:
        renewed &= (work.actions != "inspect") & (work.actions != "repair")
    if draft.options.renewal_kinds is not None or not kinds:
        return renewed, np.zeros(said.size, dtype=bool)
    other &= ~draft.roles["kind"].holds(value for value, mark in draft.marks.items() if mark != BY_ACTION)
    doubtful = other & draft.roles["kind"].holds(value for value in kinds if not renews_nothing(value))
    if work:
        renewed |= other & (work.actions == "replace") & ((work.parts != "") | (work.tagging is None))
        doubtful &= work.actions == "other"
    if (action := draft.roles.get("action")) and not (work and work.tagging):
        replacing = [v for v in action.values if "renewal" in said_by(v) and "no_part" not in said_by(v)]
        renewed = renewed | (other & action.holds(replacing))
        doubtful &= ~action.holds(action.values)
    return renewed, doubtful


def read_components(
    draft: Draft, modes: Array | None, work: Work | None, renewed: Array
) -> tuple[Array | None, dict[str, str]]:
    """Each row's component: by its column, else the text, else the mode, else an asset that is itself replaced.

    With them, what each name is that is no part.
    """
    part, notes = draft.roles.get("component"), draft.account.notes
    if part is not None:
        names = read_names(part.column, draft.account) if modes is None or part is not draft.roles["mode"] else modes
        return names, what_components_are(set(names.tolist()))
    if work and work.tagging and work.tagging.share:
        notes.append(
            Message("parts_from_text", column=draft.roles["text"].name, percent=round(100 * work.tagging.share))
        )
        return work.parts, what_components_are(set(work.parts.tolist()))
    if draft.is_given("component"):
        return None, {}
    if modes is not None:
        notes.append(Message("modes_as_components", column=draft.roles["mode"].name))
        return modes, what_modes_are(set(modes.tolist()))
    if renewed.any():
        notes.append(Message("assets_as_components"))
        whole = str(Message("whole_asset"))
        return np.full(renewed.size, whole, dtype=object), {whole: "asset"}
    return None, {}


def ask_about_renewals(draft: Draft, doubtful: Array) -> None:
    """The reading can go on without the answer, so only a terminal or a dialog asks."""
    kind = draft.roles["kind"]
    values = {kind.value_of[kind.column.cells[row]] for row in np.flatnonzero(doubtful).tolist()}
    settled = bool(draft.roles.keys() & {"action", "text"}) or any(kind_of(value) == "renewal" for value in kind.values)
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
    if (
        by_names
        and len(implied) > len(set(implied))
        and draft.roles.keys() & {"component", "text", "mode", "installed"}
    ):
        pooled = [family or Message("every_asset") for family in dict.fromkeys(implied)]
        draft.account.notes.append(Message("families_from_names", names=pooled))
    return families


def implied_families(draft: Draft, names: Array, stated: Mapping[str, str]) -> dict[str, str]:
    """The stated families, and for each other asset the one that `--family` or its name implies."""
    given, spelling = draft.options.columns.get("family", ""), {name_key(family): family for family in stated.values()}
    families, described = {}, _by_description(draft, names)
    for asset in dict.fromkeys(names.tolist()):
        if means_all(given):
            families[asset] = ""
        elif means_none(given) or "group" not in draft.roles:
            families[asset] = asset
        else:
            family = described.get(asset) or without_number(asset)
            families[asset] = spelling.setdefault(name_key(family), family)
    return families | dict(stated)


def _by_description(draft: Draft, names: Array) -> dict[str, str]:
    """The family of each asset whose code would pool it with other kinds of machine, as "310-100" does."""
    if "name" not in draft.roles or names.size != len(draft.table.rows):
        return {}
    by_code: dict[str, dict[str, str]] = {}
    for asset, description in read_descriptions(draft, names).items():
        by_code.setdefault(name_key(without_number(asset)), {})[asset] = _kind_of_machine(description)
    families: dict[str, str] = {}
    for members in by_code.values():
        if not set.intersection(*(set(filter(str.isalpha, tokens(text))) for text in members.values())):
            families |= members
    return families


def _kind_of_machine(description: str) -> str:
    """A description may itself begin with a code, as "PRO-086_DX300" does."""
    coded = re.match(r"([^\W\d_]+)[-_ ]?\d", description)
    return coded[1] if coded else without_number(description)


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
