"""What the user picks from the lists beside a pasted log.

Each choice names its subject and ends in a code of the export's headers, as in "PM01: failure [7F3A]". So it means
the same in whatever row it stands, and nothing beside another export. A cost cannot name its component, so costs
count only with a seal: a choice that carries a code of the list beside which they were typed.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rmes_xl.errors import Message
from rmes_xl.language import LANGUAGES, say, speaking
from rmes_xl.names import name_key
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.options import MARKS, NONE

ROLES = (
    *("group", "component", "kind", "failed-at", "failed-at-clock", "restored-at", "restored-at-clock"),
    *("downtime", "family", "action", "mode", "cost"),
)
OPTIONS = {
    "date-order": {"dmy": "day_first", "mdy": "month_first"},
    "downtime-unit": {"h": "in_hours", "min": "in_minutes", "s": "in_seconds", "d": "sheet_in_days"},
    "decimal": {"point": "decimal_point", "comma": "decimal_comma"},
}
SETTINGS = (*ROLES, *OPTIONS)  # in the order of their cells
_NAME_LENGTH = 120  # a choice must fit in one cell of an array

PartName = tuple[str, str]  # family and component


class Offer(NamedTuple):
    """One line of a list: its words, and what they stand for."""

    label: Message
    value: str


def code_of(names: Iterable[str]) -> str:
    return f"{zlib.crc32('|'.join(map(name_key, names)).encode('utf-8', 'replace')):08X}"[:5]


def column_label(*columns: Column) -> str:
    """Several make one role."""
    letters, headers = ([getattr(column, key) for column in columns] for key in ("letter", "header"))
    named = " + ".join(filter(None, headers))[:_NAME_LENGTH]
    return f"{'+'.join(letters)}: {named}" if named else "+".join(letters)


class Lists:
    """The choices that one export offers."""

    def __init__(self, table: Table) -> None:
        self._columns = table.columns
        self._code = code_of(column.header for column in table.columns)

    def _offer(self, words: Message | str, value: str) -> Offer:
        return Offer(Message("sheet_choice", words=words, code=self._code), value)

    def for_setting(self, setting: str) -> list[Offer]:
        if setting in OPTIONS:
            return [self._offer(Message(key), value) for value, key in OPTIONS[setting].items()]
        offers = [] if setting == "failed-at" else [self._offer(Message("sheet_no_column"), NONE)]
        if setting == "family":
            offers.append(self._offer(Message("every_asset"), "all"))
        return offers + [self.for_columns([column]) for column in self._columns]

    def for_columns(self, columns: Sequence[Column]) -> Offer:
        return self._offer(column_label(*columns), "+".join(column.letter for column in columns))

    def value_in(self, setting: str, entry: str) -> str | None:
        """None if the entry is no choice of this export. One that joins columns begins with their letters."""
        offers, by_letter = self.for_setting(setting), {column.letter: column for column in self._columns}
        letters = entry.partition(" ")[0].rstrip(":").split("+")
        if setting in ROLES and by_letter.keys() >= set(letters):
            offers.append(self.for_columns([by_letter[letter] for letter in letters]))
        return next((offer.value for offer in offers if as_key(entry) in wordings(offer.label)), None)

    def for_kind(self, kind: str) -> list[Offer]:
        name = kind or Message("no_value")
        marks = [Message("sheet_mark", kind=name, meaning=Message(f"sheet_means_{mark}")) for mark in MARKS]
        return [self._offer(words, mark) for words, mark in zip(marks, MARKS)]

    def mark_in(self, entry: str) -> tuple[str, str | None]:
        """The type that an entry names, and its mark; None if it is no choice of this export."""
        named = entry.rpartition(": ")[0]
        kind = "" if as_key(named) in wordings(Message("no_value")) else named
        return kind, next(
            (offer.value for offer in self.for_kind(kind) if as_key(entry) in wordings(offer.label)), None
        )


def wordings(label: Message) -> set[str]:
    """In every language, since a workbook travels between colleagues."""
    said = set()
    for language in LANGUAGES:
        with speaking(language):
            said.add(as_key(say(label)))
    return said


def as_key(entry: str) -> str:
    return " ".join(entry.casefold().split())


def seal_of(parts: Sequence[PartName]) -> Message:
    return Message("sheet_seal", count=len(parts), code=code_of(name for part in parts for name in part))


def sealed_rows(seal: str, parts: Sequence[PartName]) -> int:
    """How many rows the seal vouches for. Components that joined the end of the list do not break it."""
    counts = [int(word) for word in seal.split() if word.isascii() and word.isdigit() and len(word) < 6]
    return next((count for count in counts if as_key(seal) in wordings(seal_of(parts[:count]))), 0)
