"""The user's table of costs, in which each row names its component."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from rmes_xl.errors import InputError, Message
from rmes_xl.language import LANGUAGES, say, speaking
from rmes_xl.names import name_key
from rmes_xl.reading.cells.text import is_blank, shown
from rmes_xl.records.costs import Costs
from rmes_xl.udfs.log_sheet.board import Row
from rmes_xl.udfs.log_sheet.entries import PartName
from rmes_xl.udfs.log_sheet.reading import Grid
from rmes_xl.udfs.log_sheet.setup import part_name


class Priced(NamedTuple):
    """`outcomes` says what became of each row."""

    costs: dict[PartName, Costs]
    outcomes: list[Row]
    warnings: list[Message]


def priced(parts: Sequence[PartName], rows: Grid) -> Priced:
    typed = {k: row for k, row in enumerate(rows) if not all(map(is_blank, row))}
    if typed and len(rows[0]) != 3:
        raise InputError("plant_cost_columns")
    known = _by_name(parts)
    entries = {k: (known.get(name_key(shown(row[0]))), _amounts(row[1:])) for k, row in typed.items()}
    found = Priced({}, [[] for _ in range(max(typed, default=-1) + 1)], [])
    unused = []
    for k, (part, costs) in entries.items():
        name = shown(typed[k][0])
        if not name:
            outcome = "plant_cost_unnamed"
        elif part is None:
            outcome = "plant_absent"
        elif costs is None:
            outcome = "plant_cost_wrong"
        elif any(other == part and theirs not in (costs, None) for other, theirs in entries.values()):
            outcome = "plant_cost_twice"
        else:
            outcome, found.costs[part] = "plant_cost_used", costs
        found.outcomes[k] = [say(Message(outcome))]
        if outcome != "plant_cost_used":
            unused.append(name or say(Message("no_value")))
    if unused:
        found.warnings.append(Message("plant_costs_unused", names=list(dict.fromkeys(unused))))
    return found


def _by_name(parts: Sequence[PartName]) -> dict[str, PartName]:
    """A component's name alone stands for it in every family that has no row of its own."""
    known = {name_key(name): ("", name) for _, name in parts}
    for language in LANGUAGES:  # the family of all assets has a name in each
        with speaking(language):
            known |= {name_key(part_name(part)): part for part in parts}
    return known


def _amounts(cells: Sequence[object]) -> Costs | None:
    amounts = [float(cell) for cell in cells if type(cell) is int or type(cell) is float]
    return Costs(*amounts) if len(amounts) == 2 and all(0 < amount < math.inf for amount in amounts) else None
