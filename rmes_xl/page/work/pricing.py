"""The actions on the words for parts, on costs, and on the plan's own options."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

from rmes_xl import checks
from rmes_xl.errors import InputError, Message
from rmes_xl.page.work.action import Action, typed_numbers
from rmes_xl.page.work.giving import checked, text_file
from rmes_xl.page.work.state import PartName, Prices, State
from rmes_xl.planning.indicators import Indicator
from rmes_xl.reading.cells.numbers import is_number
from rmes_xl.reading.source import read_costs

SIDES = ("cost-planned", "cost-failure")
_LISTED = 15


def listed_parts(state: State, parts: Sequence[Indicator]) -> list[Indicator]:
    """The first few and any that has a cost, until the user asks for all."""
    prices, most = state.all_prices(), len(parts) if "costs" in state.in_full else _LISTED
    return [part for k, part in enumerate(parts) if k < most or (part.family, part.name) in prices]


def name_part(action: Action) -> State:
    return replace(action.state, words={**action.state.words, action.key: action.value.strip()})


def add_words(action: Action) -> State:
    words, part = action.values
    if not words.strip():
        raise InputError("page_no_words")
    return name_part(replace(action, key=words.strip(), values=(part,)))


def set_cost(action: Action) -> State:
    """`key` is the family, the component and the side. A block of cells fills the list from there, as on a sheet."""
    family, component, side = json.loads(action.key)
    rows = [line.split("\t") for line in action.value.splitlines()] or [[""]]
    if len(rows[0]) > len(SIDES) and not all(map(is_number, rows[-1])):
        return paste_costs(action)
    names = [(part.family, part.name) for part in listed_parts(action.state, action.reader.attempt(action.state).parts)]
    names = names[names.index((family, component)) :]
    if len(rows) > len(names) or max(map(len, rows)) > len(SIDES) - side:
        raise InputError("page_block_too_large")
    numbers = iter(_positives([cell for cells in rows for cell in cells], component))
    known, prices = action.state.all_prices(), {}
    for name, cells in zip(names, rows):
        both = list(known.get(name, (None, None)))
        both[side : side + len(cells)] = [next(numbers) for _ in cells]
        prices[name] = both[0], both[1]
    return _with_prices(action.state, prices)


def paste_costs(action: Action) -> State:
    """A table with the names of the components, pasted or in a file."""
    if not action.uploads and not action.value.strip():
        raise InputError("page_nothing_pasted")
    upload = action.uploads[0] if action.uploads else text_file(action.value, str(Message("page_pasted")))
    costs = read_costs(checked(upload))
    action.notices.append(Message("page_costs_taken", count=len(costs)))
    return _with_prices(action.state, costs)


def set_plan_option(action: Action) -> State:
    (number,) = _positives([action.value], f"--{action.key}")
    if number is not None and action.key == "reliability":
        if not 1 <= number < 100:
            raise InputError("page_not_a_percent", name="--reliability")
        number /= 100
    return replace(action.state, plan_flags={**action.state.plan_flags, action.key: number})


def half_priced(state: State, parts: Sequence[Indicator]) -> list[str]:
    """Those that have one cost and lack the other."""
    return [part.name for part in parts if state.prices.get((part.family, part.name), ()).count(None) == 1]


def _positives(texts: Sequence[str], name: str) -> list[float | None]:
    return [None if number is None else checks.positive(number, name) for number in typed_numbers(texts, name)]


def _with_prices(state: State, prices: Mapping[PartName, Prices]) -> State:
    return replace(state, prices={**state.prices, **prices})
