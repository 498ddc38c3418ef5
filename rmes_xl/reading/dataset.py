"""What a file turned out to hold, and the reading that gave it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from rmes_xl.errors import Message
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.text import cut
from rmes_xl.reading.options import ReadOptions
from rmes_xl.reading.questions import Question
from rmes_xl.records.groups import Group
from rmes_xl.records.orders import Orders

if TYPE_CHECKING:
    from pandas import DataFrame

    from rmes_xl.reading.texts import Tagging


@dataclass(frozen=True)
class Totals:
    """What the owner of a file can check from memory. `worst` are the assets that fail most, with their failures.

    The rest belongs to a log: its hours down, and the dates of its first and last failure or replacement.
    """

    assets: int
    failures: int
    worst: tuple[tuple[str, int], ...]
    downtime: float | None = None
    first: dt.datetime | None = None
    last: dt.datetime | None = None
    descriptions: Mapping[str, str] = field(default_factory=dict)

    def described(self, asset: str) -> str:
        """Its code, with its description if it has one."""
        return f"{asset} ({cut(self.descriptions[asset], 40)})" if asset in self.descriptions else asset

    def lines(self, layout: str) -> list[Message]:
        key = "totals_of_assets" if layout == "events" else "totals_of_groups"
        said = [Message(key, assets=self.assets, failures=self.failures)]
        if self.downtime is not None:
            said.append(Message("totals_downtime", hours=round(self.downtime, 1)))
        if self.first and self.last:
            said.append(Message("totals_period", first=f"{self.first:%Y-%m-%d}", last=f"{self.last:%Y-%m-%d}"))
        if self.assets > 1:
            worst = [Message("asset_counted", asset=self.described(name), count=count) for name, count in self.worst]
            said.append(Message("totals_worst", assets=worst))
        return said

    def to_json(self) -> dict[str, object]:
        return {
            "assets": self.assets,
            "failures": self.failures,
            "downtime": self.downtime,
            "first": self.first and self.first.isoformat(),
            "last": self.last and self.last.isoformat(),
            "worst": dict(self.worst),
        }


@dataclass(frozen=True)
class RowCounts:
    """What became of every row of data. `merged` and `skipped` are by reason.

    In a list of lives, `replacements` counts the rows that are suspensions.
    """

    failures: int
    replacements: int
    merged: Mapping[str, int]
    skipped: Mapping[str, int]

    def to_json(self) -> dict[str, int]:
        merged, skipped = sum(self.merged.values()), sum(self.skipped.values())
        counts = {"failures": self.failures, "replacements": self.replacements, "merged": merged, "skipped": skipped}
        return {"read": sum(counts.values()), **counts}

    def reasons(self) -> list[tuple[Message, int]]:
        return [(Message(why), count) for why, count in (*self.merged.items(), *self.skipped.items())]


@dataclass(frozen=True)
class Reading:
    """The meaning given to a table, and what came of it. `str` shows it.

    `columns` maps each role, named as its flag, to a header, and `samples` to a few of its values. `kinds` maps
    each type of order to `failure`, `renewal` or `skipped`, and `rows_of` to how many rows have it.
    `options` repeat the reading on this file, and `recipe` on the next export.
    """

    layout: str
    rows: int
    columns: Mapping[str, str]
    kinds: Mapping[str, str]
    rows_of: Mapping[str, int]
    samples: Mapping[str, tuple[str, ...]]
    totals: Totals
    counts: RowCounts
    options: ReadOptions
    recipe: ReadOptions

    @property
    def is_log(self) -> bool:
        """Whether the table is a log of dates."""
        return "failed-at" in self.columns

    def lines(self) -> list[Message]:
        """The whole reading, a sentence at a time."""
        lines = [Message("read_layout", layout=Message(f"layout_{self.layout}"))]
        for role, header in self.columns.items():
            samples = " | ".join(self.samples[role])
            lines.append(Message("read_column_as", role=Message(f"role_{role}"), column=header, samples=samples))
        reasons = [Message("rows_with_reason", count=count, why=why) for why, count in self.counts.reasons()]
        return [*lines, *self.kind_lines(), *self.totals.lines(self.layout), self.rows_line(), *reasons]

    def kind_lines(self) -> list[Message]:
        """The types of order, by their meaning, with their counts."""
        lines = []
        for meaning in ("failure", "renewal", "skipped"):
            values = [value for value, said in self.kinds.items() if said == meaning]
            values.sort(key=lambda value: -self.rows_of[value])
            counted = [Message("counted", value=v or Message("no_value"), rows=self.rows_of[v]) for v in values]
            if counted:
                lines.append(Message(f"read_kinds_{meaning}", kinds=counted))
        return lines

    def rows_line(self) -> Message:
        """How many rows were read, and what became of them."""
        return Message("rows_of_log" if self.is_log else "rows_of_list", **self.counts.to_json())

    def __str__(self) -> str:
        return "\n".join(map(str, self.lines()))

    def to_json(self) -> dict[str, object]:
        """The `reading` of `rmes-xl report --json`."""
        return {
            "columns": dict(self.columns),
            "kinds": dict(self.kinds),
            "options": self.options.words(),
            "rows": self.counts.to_json(),
            "samples": {role: list(values) for role, values in self.samples.items()},
            "totals": self.totals.to_json(),
            "names": dict(self.totals.descriptions),
        }


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """What `rmes_xl.read` returns: `groups` of times, and for a log of dates its `orders`; and its `reading`.

    >>> import pandas as pd, rmes_xl
    >>> rmes_xl.read(pd.DataFrame({"Hours": [120, 340, 410]}))
    <Dataset of data: layout: life, groups: 1, failures: 3>
    """

    source: str
    reading: Reading
    groups: list[Group]
    unit: str  # one of numbers.UNITS' values, or ""
    account: Account
    orders: Orders | None = None
    in_order: bool = False  # whether a list of lives is named as times between failures
    doubts: tuple[Question, ...] = ()  # worth asking, though the reading stands without an answer
    review: tuple[Question, ...] = ()  # one for each thing that can be changed, if the options ask for them
    tagging: Tagging | None = None  # where the parts were read from a column of text

    def __repr__(self) -> str:
        failures = self.reading.totals.failures
        return f"<Dataset of {self.source}: layout: {self.layout}, groups: {len(self.groups)}, failures: {failures}>"

    @property
    def layout(self) -> str:
        """`life`, `intervals` or `events`."""
        return self.reading.layout

    @property
    def unit_name(self) -> Message:
        """The unit of the times, in the user's language."""
        return Message(f"unit_{self.unit or 'unknown'}")

    @property
    def clock_name(self) -> Message:
        """The unit, with what it is counted on: "calendar hours", or "h of running"."""
        return self.orders.clock.name if self.orders else Message("clock_running", unit=self.unit_name)

    @property
    def notes(self) -> list[str]:
        """What to check, and every row that was skipped."""
        account = self.account
        return [str(note) for note in (*account.warnings, *account.notes, *account.skipped_rows())]

    def to_frame(self) -> DataFrame:
        """A row per time: `group`, `time` and `failed`, with `upper`, `count`, `entry` and `mode` where known."""
        import pandas as pd

        frames = []
        for g in self.groups:
            known = {"upper": g.upper, "count": g.counts, "entry": g.entry, "mode": g.modes}
            known = {name: values for name, values in known.items() if values is not None}
            frames.append(pd.DataFrame({"group": g.name, "time": g.times, "failed": g.failed, **known}))
        return pd.concat(frames, ignore_index=True)
