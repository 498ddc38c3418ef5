"""What a file turned out to hold, and the reading that gave it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from rmes_xl.errors import Message
from rmes_xl.reading.account import Account
from rmes_xl.reading.questions import Question
from rmes_xl.records.groups import Group
from rmes_xl.records.orders import Orders

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Reading:
    """The meaning given to a table.

    `columns` maps each role, named as its flag, to a header. `kinds` maps each type of order to `failure`,
    `renewal` or `skipped`, and `rows_of` to how many rows have it.
    """

    layout: str
    rows: int
    columns: Mapping[str, str]
    kinds: Mapping[str, str] = field(default_factory=dict)
    rows_of: Mapping[str, int] = field(default_factory=dict)

    def lines(self) -> list[Message]:
        lines = [Message("read_layout", layout=Message(f"layout_{self.layout}"), rows=self.rows)]
        for role, header in self.columns.items():
            lines.append(Message("read_column", role=Message(f"role_{role}"), column=header))
        return lines + self.kind_lines()

    def kind_lines(self) -> list[Message]:
        lines = []
        for meaning in ("failure", "renewal", "skipped"):
            values = [value for value, said in self.kinds.items() if said == meaning]
            values.sort(key=lambda value: -self.rows_of[value])
            counted = [Message("counted", value=v or Message("no_value"), rows=self.rows_of[v]) for v in values]
            if counted:
                lines.append(Message(f"read_kinds_{meaning}", kinds=counted))
        return lines

    def __str__(self) -> str:
        return "\n".join(map(str, self.lines()))

    def to_json(self) -> dict[str, dict[str, str]]:
        return {"columns": dict(self.columns), "kinds": dict(self.kinds)}


@dataclass(frozen=True, eq=False)
class Dataset:
    """What a table holds: `groups` of times, and for a log of dates its `orders`; and how it was read."""

    source: str
    reading: Reading
    groups: list[Group]
    unit: str  # one of numbers.UNITS' values, or ""
    account: Account
    orders: Orders | None = None
    in_order: bool = False  # whether a list of lives is named as times between failures
    doubts: tuple[Question, ...] = ()  # worth asking, though the reading stands without an answer

    @property
    def layout(self) -> str:
        return self.reading.layout

    @property
    def unit_name(self) -> Message:
        return Message(f"unit_{self.unit or 'unknown'}")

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
