"""The user's word on how to read a file. Whatever is None is worked out from the file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from rmes_xl import checks
from rmes_xl.reading.cells.dates import ORDERS

LAYOUTS = ("life", "intervals", "events")
ROLES = ("time", "status", "count", "group", "mode", "lower", "upper", "failed-at", "restored-at")


@dataclass(frozen=True)
class ReadOptions:
    """`columns` maps a role to a column's name, letter or number, or to "none"."""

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

    def __post_init__(self) -> None:
        checks.option(self.layout or LAYOUTS[0], "--layout", LAYOUTS)
        checks.option(self.date_order or ORDERS[0], "--date-order", ORDERS)
        checks.positive(self.usage, "--usage")
