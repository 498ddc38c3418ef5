"""The user's word on how to read a file. Whatever is None is worked out from the file."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from rmes_xl import checks
from rmes_xl.errors import InputError
from rmes_xl.names import fold
from rmes_xl.reading.cells.dates import ORDERS

LAYOUTS = ("life", "intervals", "events")
DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_MARK_NAMES = {".": "point", ",": "comma", "\t": "tab", " ": "space", "": "none"}
SECONDS_IN = {"h": 3600.0, "min": 60.0, "s": 1.0, "d": 86_400.0}
LIFE_ROLES = ("time", "status", "count", "entry", "lower", "upper", "installed", "removed")
LOG_ROLES = (
    *("failed-at", "failed-at-clock", "restored-at", "restored-at-clock", "downtime"),
    *("kind", "action", "component", "family", "cost", "meter", "text"),
)
ROLES = ("group", "name", *LIFE_ROLES, *LOG_ROLES, "mode")
NONE = "none"
BY_ACTION = "by_action"  # the mark of planned work that renews a part only where the work done says so
MARKS = ("failure", "renewal", "skipped", BY_ACTION)

# What an earlier report's word on these would contradict, or leave stale, once the flag is given anew.
OUTDATED_BY = {
    "failed-at": ("failed-at-clock",),
    "restored-at": ("restored-at-clock", "downtime", "downtime-unit"),
    "restored-at-clock": ("downtime", "downtime-unit"),
    "downtime": ("restored-at", "restored-at-clock", "downtime-unit"),
    "time": ("installed", "removed", "lower", "upper"),
    "installed": ("time",),
    "meter": ("usage",),
    "usage": ("meter",),
}

Values = str | Sequence[str]  # a list, or one text with commas


def roles_of(layout: str, used: Collection[str]) -> tuple[str, ...]:
    """The roles that a table of this layout can have, beside those that it uses."""
    if "failed-at" in used:
        return ("group", "name", *LOG_ROLES, "mode")
    if "installed" in used:
        return ("group", "installed", "removed", "status", "count", "component", "family", "mode")
    if "time" not in used:
        return ("group", "lower", "upper", "status", "count")
    return ("group", "time", "status", "count", *(["entry"] if layout == "life" else []), "mode")


def means_none(answer: object) -> bool:
    return isinstance(answer, str) and fold(answer) in (NONE, "ninguna", "ninguno")


def means_all(answer: str) -> bool:
    return fold(answer) in ("all", "todos", "todas")


@dataclass(frozen=True)
class Earlier:
    """What `--like` brings besides the flags' values.

    `flags` are those whose value, or lack of one, is the earlier report's. `kinds` gives each type of order that
    it knew one of MARKS. `period` is the first and last moment of its export.
    """

    flags: frozenset[str] = frozenset()
    kinds: Mapping[str, str] = field(default_factory=dict)
    period: tuple[float, float] | None = None
    had_replacements: bool = False


@dataclass(frozen=True)
class ReadOptions:
    """Each field is a flag of `report`. `columns` maps a role to a column's name, letter or number, or to "none"."""

    layout: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    start: str | None = None
    end: str | None = None
    usage: float = 1.0
    ignore_downtime: bool = False
    keep_duplicates: bool = False
    failure_kinds: Values | None = None
    renewal_kinds: Values | None = None
    where: Sequence[str] = ()
    downtime_unit: str | None = None
    shortest_stop: float | None = None
    replacements: str | None = None
    replacements_sheet: str | None = None
    replacements_group: str | None = None
    replacements_at: str | None = None
    replacements_component: str | None = None
    parts: str | None = None
    review: bool = False
    part_words: tuple[tuple[str, str], ...] = ()  # the rows of `parts`, and then those of an earlier report
    earlier: Earlier = Earlier()

    def __post_init__(self) -> None:
        checks.option(self.layout or LAYOUTS[0], "--layout", LAYOUTS)
        checks.option(self.date_order or ORDERS[0], "--date-order", ORDERS)
        checks.option(self.downtime_unit or "h", "--downtime-unit", SECONDS_IN)
        checks.positive(self.usage, "--usage")

    @property
    def own_ends(self) -> bool:
        """Whether each asset is observed to its own last row."""
        return self.end is not None and fold(self.end) in ("last", "ultima", "ultimo")

    def value_of(self, flag: str) -> Any:
        return self.columns.get(flag) if flag in ROLES else getattr(self, _field(flag))

    def stated(self) -> list[tuple[str, Any]]:
        """Each flag that does not have its default, with its value as it would be typed. A flag may come again."""
        blank, stated = ReadOptions(), []
        for flag in ("layout", *(flag for flag in FLAGS if flag != "layout")):
            value = self.value_of(flag)
            if flag == "where":
                stated += [(flag, condition) for condition in value]
            elif value != blank.value_of(flag):
                stated.append((flag, _MARK_NAMES.get(value, value) if flag in ("decimal", "delimiter") else value))
        return stated

    def words(self) -> list[str]:
        """As the command line takes them."""
        return [word for flag, value in self.stated() for word in flag_words(flag, value)]

    def is_remembered(self, flag: str) -> bool:
        return flag in self.earlier.flags

    def given(self, flag: str, value: Any) -> ReadOptions:
        """These options and one more, named as its flag is without the dashes. None changes nothing."""
        flag = flag.replace("_", "-")
        if value is None:
            return self
        if flag not in FLAGS:
            nearest = [_field(name) for name in difflib.get_close_matches(flag, FLAGS, 5, 0)]
            raise InputError("unknown_option", name="read", value=_field(flag), choices=nearest)
        options = self._making_way_for(flag, value) if self.earlier.flags else self
        if flag in ROLES:
            return replace(options, columns={**options.columns, flag: str(value)})
        if flag == "where":
            value = (*options.where, *([value] if isinstance(value, str) else value))
        elif flag == "decimal":
            value = DECIMALS[checks.option(value, "--decimal", DECIMALS)]
        elif flag in ("start", "end"):
            value = str(value)
        elif flag == "shortest-stop":
            value = checks.non_negative(value, "--shortest-stop")
        return replace(options, **{_field(flag): value})

    def contradicted_by(self, flag: str, value: object) -> list[str]:
        """The roles given so far that have to become "none" for this answer to hold."""
        outdated = () if means_none(value) else OUTDATED_BY.get(flag, ())
        return [role for role in outdated if role in self.columns and not role.startswith(flag)]

    def without(self, *flags: str) -> ReadOptions:
        """As if these had been neither given nor remembered."""
        blank = ReadOptions()
        cleared = {_field(flag): blank.value_of(flag) for flag in flags if flag not in ROLES}
        columns = {role: name for role, name in self.columns.items() if role not in flags}
        earlier = replace(self.earlier, flags=self.earlier.flags - set(flags))
        return replace(self, columns=columns, earlier=earlier, **cleared)

    def _making_way_for(self, flag: str, value: object) -> ReadOptions:
        """A flag given now wins over an earlier report."""
        outdated, kinds = [flag], self.earlier.kinds
        if value != self.value_of(flag) and not means_none(value):
            outdated += ROLES if flag == "layout" else OUTDATED_BY.get(flag, ())
        if flag in ("kind", "status", "layout") and fold(str(value)) != fold(self.value_of(flag) or ""):
            kinds = {}
        options = self.without(*filter(self.is_remembered, outdated))
        return replace(options, earlier=replace(options.earlier, kinds=kinds))


def flag_words(flag: str, value: Values | float | bool) -> list[str]:
    if value is True:
        return [f"--{flag}"]
    if isinstance(value, int | float):
        return [f"--{flag}", repr(value).removesuffix(".0")]
    text = value if isinstance(value, str) else ",".join(value)
    return [f"--{flag}={text}"] if text.startswith("-") else [f"--{flag}", text]


def _field(flag: str) -> str:
    return flag.replace("-", "_")


_NO_FLAGS = ("columns", "part_words", "earlier")
FLAGS = (*ROLES, *(f.name.replace("_", "-") for f in fields(ReadOptions) if f.name not in _NO_FLAGS))
