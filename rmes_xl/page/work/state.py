"""All that the user has given and chosen. It never changes in place, so a refused action leaves it as it was."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from rmes_xl.planning.options import PlanOptions
from rmes_xl.reading.options import NONE, ROLES, ReadOptions, Values
from rmes_xl.reading.recipe import Recipe
from rmes_xl.records.costs import Costs

FILES, READING, COSTS, PLAN = STEPS = range(1, 5)
OF_THE_FILE = ("sheet", "encoding", "delimiter", "decimal", "replacements-sheet")  # needed before there is a table

PartName = tuple[str, str]  # family and component
Prices = tuple[float | None, float | None]  # planned and failure; one is missing while they are being typed
Setting = Values | float | bool | None  # None leaves the flag to the reader again


class Dropped(NamedTuple):
    """`use` is `export`, `report` (an earlier one) or `replacements`."""

    path: Path
    use: str


class Change(NamedTuple):
    """A choice about the reading, as flags. `column` is the one that it gave a role, if it came from its list."""

    flags: Mapping[str, Setting]
    column: str = ""


@dataclass(frozen=True)
class State:
    files: tuple[Dropped, ...] = ()
    recipe: Recipe = field(default_factory=Recipe)
    changes: tuple[Change, ...] = ()
    marks: Mapping[str, str] = field(default_factory=dict)  # of the types of order
    words: Mapping[str, str] = field(default_factory=dict)  # and the part that they name
    prices: Mapping[PartName, Prices] = field(default_factory=dict)
    plan_flags: Mapping[str, float | None] = field(default_factory=dict)
    is_example: bool = False
    step: int = FILES
    confirmed: bool = False
    in_full: frozenset[str] = frozenset()  # the long lists that are shown whole

    def paths(self, use: str) -> list[Path]:
        return [file.path for file in self.files if file.use == use]

    def keyed_files(self) -> dict[str, Dropped]:
        """By their place and name. A path would be another when the actions are repeated."""
        return {f"{place}:{file.path.name}": file for place, file in enumerate(self.files)}

    def changed(self, change: Change) -> State:
        return replace(self, changes=(*self.changes, change), confirmed=False)

    def reading(self) -> ReadOptions:
        """The earlier report's options, and then each choice in turn."""
        options = self.recipe.reading
        for change in self.changes:
            for flag, value in change.flags.items():
                options = _with(options, flag, value)
        remembered = [row for row in options.part_words if row[0] not in self.words]
        return replace(options, part_words=(*self.words.items(), *remembered))

    def all_prices(self) -> dict[PartName, Prices]:
        return {**self.recipe.costs, **self.prices}

    def all_plan_flags(self) -> dict[str, str | float]:
        return {flag: value for flag, value in {**self.recipe.plan, **self.plan_flags}.items() if value is not None}

    def cost_table(self) -> dict[PartName, Costs]:
        """The rows that have both costs."""
        prices = self.all_prices().items()
        return {name: Costs(planned, failure) for name, (planned, failure) in prices if planned and failure}

    def planning(self) -> PlanOptions:
        return PlanOptions.of(self.all_plan_flags(), self.cost_table(), self.recipe.results)


def _with(options: ReadOptions, flag: str, value: Setting) -> ReadOptions:
    if flag in ("kind", "status") and value != options.value_of(flag):
        options = options.without("failure-kinds", "renewal-kinds")  # they named the values of another column
    elif flag == "layout":
        options = options.without(*ROLES)
    if value is None:
        return options.without(flag)
    if flag == "where":  # the page shows and replaces all the conditions
        options = options.without(flag)
    options = options.given(flag, value)
    for role in options.contradicted_by(flag, value):
        options = options.given(role, NONE)
    return options
