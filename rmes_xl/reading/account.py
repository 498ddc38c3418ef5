"""The account of how a file was read, so that nothing is dropped in silence."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from rmes_xl.errors import Message
from rmes_xl.reading.cells.column import ROWS_PER_TABLE


@dataclass
class Account:
    """`facts` say how the file was read; `notes` are what the user should check, and `warnings` come before all.

    `skipped` lists rows by a reason: titles, remarks on rows that were kept, and the rows of data that were left out.
    Those last are counted in `dropped` too. `origins` names the tables, where there are several.
    """

    facts: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)
    dropped: dict[str, int] = field(default_factory=dict)
    origins: list[str] = field(default_factory=list)

    def skip(self, why: str, rows: Iterable[int]) -> None:
        if numbers := [int(row) for row in rows]:
            self.skipped.setdefault(why, []).extend(numbers)

    def drop(self, why: str, rows: Iterable[int]) -> None:
        """List and count rows of data that are left out."""
        if numbers := list(rows):
            self.skip(why, numbers)
            self.dropped[why] = self.dropped.get(why, 0) + len(numbers)

    def note_once(self, note: Message) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def copy(self) -> Account:
        skipped = {why: list(rows) for why, rows in self.skipped.items()}
        return Account([*self.facts], [*self.notes], skipped, [*self.warnings], dict(self.dropped), [*self.origins])

    def restore(self, earlier: Account) -> None:
        """Forget all that was said since that copy was made."""
        vars(self).update(vars(earlier))

    def absorb(self, other: Account, origin: str) -> int:
        """Take in the account of one more table. Returns what is added to the numbers of its rows."""
        shift = len(self.origins) * ROWS_PER_TABLE
        self.origins += other.origins or [origin]
        for ours, theirs in ((self.facts, other.facts), (self.notes, other.notes), (self.warnings, other.warnings)):
            ours.extend(Message("of_table", origin=origin, said=said) for said in theirs)
        for why, rows in other.skipped.items():
            self.skip(why, (row + shift for row in rows))
        for why, count in other.dropped.items():
            self.dropped[why] = self.dropped.get(why, 0) + count
        return shift

    def skipped_rows(self, per_line: int = 25) -> list[Message]:
        """Every row that was skipped or merged, in lines short enough for a cell."""
        lines = []
        for why, rows in self.skipped.items():
            for table, texts in _runs_by_table(rows).items():
                key = "rows_skipped_of" if self.origins else "rows_skipped"
                facts = {"origin": self.origins[table]} if self.origins else {}
                for start in range(0, len(texts), per_line):
                    listed = ", ".join(texts[start : start + per_line])
                    lines.append(Message(key, rows=listed, why=Message(why), **facts))
        return lines


def _runs_by_table(rows: list[int]) -> dict[int, list[str]]:
    runs: list[list[int]] = []
    for row in sorted(rows):
        if runs and runs[-1][-1] == row - 1:
            runs[-1].append(row)
        else:
            runs.append([row])
    texts: dict[int, list[str]] = {}
    for run in runs:
        numbers = [row % ROWS_PER_TABLE for row in run]
        text = f"{numbers[0]}-{numbers[-1]}" if len(run) > 5 else ", ".join(map(str, numbers))
        texts.setdefault(run[0] // ROWS_PER_TABLE, []).append(text)
    return texts
