"""What each order of a log did to which component, and the families over which components are pooled."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.kinds import kind_of, renews_nothing, said_by
from rmes_xl.reading.cost_table import without_currency
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.grouping import read_names
from rmes_xl.reading.meaning.moments import lenient_numbers
from rmes_xl.reading.meaning.order_kinds import BY_ACTION, Kinds, value_choices
from rmes_xl.reading.options import NONE, means_all, means_none
from rmes_xl.reading.questions import Choice, ask_values
from rmes_xl.records.names import name_key, without_number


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
    if not draft.is_open("component"):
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
    choices = [choice for choice, (value, _) in zip(value_choices(kind), kind.tally.most_common()) if value in values]
    none = Choice(NONE, Message("none_renews"))
    question = ask_values("renewal-kinds", Message("which_renewals", column=kind.name), [*choices, none])
    if not any(kind_of(value) == "renewal" for value in kind.values) and "action" not in draft.roles:
        draft.doubts.append(question)


def read_families(draft: Draft, names: Array) -> dict[str, str]:
    """Each asset's family; "" is that of every asset together."""
    assets, given = list(dict.fromkeys(names.tolist())), draft.options.columns.get("family", "")
    if means_all(given):
        return dict.fromkeys(assets, "")
    if means_none(given) or "group" not in draft.roles:
        return {asset: asset for asset in assets}
    stated: dict[str, str] = {}
    if profile := draft.roles.get("family"):
        for asset, family in zip(names.tolist(), read_names(profile.column, draft.account).tolist()):
            if asset and family and stated.setdefault(asset, family) != family:
                draft.account.notes += _once(draft, Message("two_families", asset=asset, family=stated[asset]))
    spelling = {name_key(family): family for family in stated.values()}
    implied = {asset: without_number(asset) for asset in assets if asset and asset not in stated}
    implied = {asset: spelling.setdefault(name_key(family), family) for asset, family in implied.items()}
    if len(implied) > len(set(implied.values())) and draft.roles.keys() & {"component", "mode"}:
        pooled = [family or Message("every_asset") for family in dict.fromkeys(implied.values())]
        draft.account.notes.append(Message("families_from_names", names=pooled))
    return {"": ""} | implied | stated


def _once(draft: Draft, note: Message) -> list[Message]:
    return [] if note in draft.account.notes else [note]


def read_costs(draft: Draft) -> Array | None:
    """NaN where an order has none. A column that the user did not name never stops the reading."""
    if (profile := draft.roles.get("cost")) is None:
        return None
    try:
        costs = lenient_numbers(draft, without_currency(profile.column))
    except InputError as error:
        if "cost" in draft.options.columns:
            raise
        draft.account.notes.append(Message("costs_unread", column=profile.name, why=error.message))
        del draft.roles["cost"]
        return None
    draft.account.skip("broken_cost", np.array(draft.table.rows)[np.isinf(costs)])
    return np.where(np.isinf(costs), np.nan, costs)
