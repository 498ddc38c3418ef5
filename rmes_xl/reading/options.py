"""The user's word on how to read a file. Whatever is None is worked out from the file."""

from __future__ import annotations

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from rmes_xl import checks
from rmes_xl.errors import InputError
from rmes_xl.reading.cells.dates import ORDERS
from rmes_xl.records.names import fold

LAYOUTS = ("life", "intervals", "events")
DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}
SECONDS_IN = {"h": 3600.0, "min": 60.0, "s": 1.0, "d": 86_400.0}
LIFE_ROLES = ("time", "status", "count", "entry", "lower", "upper", "installed", "removed")
LOG_ROLES = (
    *("failed-at", "failed-at-clock", "restored-at", "restored-at-clock", "downtime"),
    *("kind", "action", "component", "family", "cost"),
)
ROLES = ("group", *LIFE_ROLES, *LOG_ROLES, "mode")
NONE = "none"

Values = str | Sequence[str]  # a list, or one text with commas


def means_none(answer: object) -> bool:
    return isinstance(answer, str) and fold(answer) in (NONE, "ninguna", "ninguno")


def means_all(answer: str) -> bool:
    return fold(answer) in ("all", "todos", "todas")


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

    def __post_init__(self) -> None:
        checks.option(self.layout or LAYOUTS[0], "--layout", LAYOUTS)
        checks.option(self.date_order or ORDERS[0], "--date-order", ORDERS)
        checks.option(self.downtime_unit or "h", "--downtime-unit", SECONDS_IN)
        checks.positive(self.usage, "--usage")

    @property
    def own_ends(self) -> bool:
        """Whether each asset is observed to its own last row."""
        return self.end is not None and fold(self.end) in ("last", "ultima", "ultimo")

    def given(self, flag: str, value: Any) -> ReadOptions:
        """These options and one more, named as its flag is without the dashes. None changes nothing."""
        flag = flag.replace("_", "-")
        if value is None:
            return self
        if flag in ROLES:
            return replace(self, columns={**self.columns, flag: str(value)})
        if flag not in FLAGS:
            nearest = [name.replace("-", "_") for name in difflib.get_close_matches(flag, FLAGS, 5, 0)]
            raise InputError("unknown_option", name="read", value=flag.replace("-", "_"), choices=nearest)
        if flag == "where":
            value = (*self.where, *([value] if isinstance(value, str) else value))
        elif flag == "decimal":
            value = DECIMALS[checks.option(value, "--decimal", DECIMALS)]
        elif flag in ("start", "end"):
            value = str(value)
        return replace(self, **{flag.replace("-", "_"): value})


FLAGS = (*ROLES, *(item.name.replace("_", "-") for item in fields(ReadOptions) if item.name != "columns"))
