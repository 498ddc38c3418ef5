"""What a file turned out to hold, and the account of how it was read."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message


@dataclass
class Account:
    """`facts` say how the file was read; `notes` are what the user should check."""

    facts: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=dict)

    def skip(self, why: str, rows: Iterable[int]) -> None:
        if numbers := [int(row) for row in rows]:
            self.skipped.setdefault(why, []).extend(numbers)

    def skipped_rows(self, per_line: int = 25) -> list[Message]:
        """Every row that was skipped or merged, in lines short enough for a cell."""
        lines = []
        for why, rows in self.skipped.items():
            runs: list[list[int]] = []
            for row in sorted(rows):
                if runs and runs[-1][-1] == row - 1:
                    runs[-1].append(row)
                else:
                    runs.append([row])
            texts = [f"{run[0]}-{run[-1]}" if len(run) > 5 else ", ".join(map(str, run)) for run in runs]
            for start in range(0, len(texts), per_line):
                lines.append(Message("rows_skipped", rows=", ".join(texts[start : start + per_line]), why=Message(why)))
        return lines


@dataclass(frozen=True, eq=False)
class Sheet:
    """A file's rows as saved; the first is row 1. `delimiter` is None for a workbook."""

    name: str
    rows: list[list[Any]]
    delimiter: str | None = None
    ragged: dict[int, InputError] = field(default_factory=dict)  # by row: those that could not be split soundly


@dataclass(frozen=True, eq=False)
class Group:
    """An asset or a kind of part. For inspections, `times` holds the lower limits.

    In a log, `modes` is the mode of the failure that ends each time, and `events` counts every stoppage,
    the first too, whose running time may be unknown.
    """

    name: str
    times: Array
    failed: Array
    counts: Array | None = None
    upper: Array | None = None
    modes: Array | None = None
    events: int | None = None
    downtime: float | None = None
    availability: float | None = None
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True, eq=False)
class Dataset:
    source: str
    layout: str
    groups: list[Group]
    unit: str  # a key of numbers.UNITS' values, or ""
    account: Account
    in_order: bool = False  # whether a list of lives is named as times between failures

    @property
    def unit_name(self) -> Message:
        return Message(f"unit_{self.unit or 'unknown'}")
