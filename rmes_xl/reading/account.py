"""The account of how a file was read, so that nothing is dropped in silence."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from rmes_xl.errors import Message


@dataclass
class Account:
    """`facts` say how the file was read; `notes` are what the user should check, and `warnings` come before all."""

    facts: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)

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
