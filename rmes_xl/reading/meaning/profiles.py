"""What one column's header and cells suggest, before it has any role."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import filterfalse

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.names import fold, name_key
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import DAY, date_readings, is_date, time_of_day
from rmes_xl.reading.cells.headers import header_words, is_missing, is_placeholder, senses, unit_of
from rmes_xl.reading.cells.numbers import is_number, read_numbers
from rmes_xl.reading.cells.status import limit_of, meaning
from rmes_xl.reading.cells.text import cut, shown
from rmes_xl.reading.options import means_none
from rmes_xl.reading.questions import Choice

_SAMPLED = 2000  # rows, spread over the table, on which columns are compared
_name_key = lru_cache(maxsize=32_768)(name_key)  # a sheet is read again at each edit
_CODE = re.compile(r"[A-Z]{1,4}[ -]?\d{1,2}$|[A-Z]{2,4}$")


@dataclass(frozen=True, eq=False)
class Profile:
    index: int
    column: Column
    shares_header: bool = False
    alone: bool = False  # whether it is the table's only column
    parts: tuple[Profile, ...] = ()  # the columns that it was joined from
    span_ends: list[str | None] | None = None  # where its cells were spans of hours, what was cut from them

    @property
    def name(self) -> str:
        """As messages show it."""
        column = self.column
        if self.parts:
            return " + ".join(part.name for part in self.parts)
        if not column.letter:  # a formula's argument
            return column.name
        return f'"{column.header}" ({column.letter})' if column.header else column.letter

    @property
    def reference(self) -> str:
        """What a flag takes to mean this column."""
        column = self.column
        if self.parts:
            return "+".join(part.reference for part in self.parts)
        return column.letter if column.letter and (self.shares_header or means_none(column.header)) else column.name

    def equals(self, other: Profile | None) -> bool:
        if other is None:
            return False
        ours, theirs = ((p.column, p.shares_header, p.alone, p.span_ends) for p in (self, other))
        return ours == theirs

    def choice(self) -> Choice:
        samples = dict.fromkeys(cut(shown(cell), 30 * max(len(self.parts), 1)) for cell in self.sample)
        return Choice(self.reference, self.name, tuple(samples)[:3])

    # The header

    @cached_property
    def senses(self) -> frozenset[str]:
        return senses(self.column.header)

    @cached_property
    def words(self) -> list[str]:
        return header_words(self.column.header)

    def named(self, *wanted: str) -> bool:
        return not self.senses.isdisjoint(wanted)

    # The cells

    @property
    def compared(self) -> list[int]:
        """The places of the rows on which columns are compared."""
        return _compared(len(self.column.cells))

    @cached_property
    def cells(self) -> list[object]:
        """Those of the rows compared."""
        cells = self.column.cells
        return [cells[place] for place in self.compared]

    @cached_property
    def value_of(self) -> dict[object, str]:
        """Each distinct cell's value as it was first spelt; "" for none."""
        first: dict[str, str] = {}
        cells = dict.fromkeys(self.column.cells)
        return {c: "" if is_missing(c) else first.setdefault(name_key(shown(c)), shown(c)) for c in cells}

    @cached_property
    def tally(self) -> Counter[str]:
        """How many rows hold each value, in order of first appearance."""
        return Counter(map(self.value_of.__getitem__, self.column.cells))

    def per_row(self, meanings: Mapping[str, object]) -> Array:
        """What `meanings` gives for each row's value; None where it gives nothing."""
        said = {cell: meanings.get(value) for cell, value in self.value_of.items()}
        return np.array([said[cell] for cell in self.column.cells], dtype=object)

    def holds(self, values: Iterable[str]) -> Array:
        """Whether each row has one of these values."""
        return self.per_row(dict.fromkeys(values, True)).astype(bool)

    @cached_property
    def values(self) -> list[str]:
        return [value for value in dict.fromkeys(self.value_of.values()) if value]

    @cached_property
    def keys(self) -> list[str]:
        """The rows compared, as labels."""
        key = dict.fromkeys(self._missing, "") | {cell: _key_of(cell) for cell in self._different - self._missing}
        return [key[cell] for cell in self.cells]

    @cached_property
    def _different(self) -> set[object]:
        return set(self.cells)

    @cached_property
    def _missing(self) -> set[object]:
        return set(filter(is_missing, self._different))

    @cached_property
    def sample(self) -> list[object]:
        """Up to 200 cells that hold something."""
        filled = list(filterfalse(self._missing.__contains__, self.cells))
        if not filled and len(self.cells) < len(self.column.cells):
            filled = [cell for cell in dict.fromkeys(self.column.cells) if not is_missing(cell)]
        return filled[:: 1 + len(filled) // 201]

    @cached_property
    def filled(self) -> float:
        """The share of rows with a value."""
        return sum(map(bool, self.keys)) / len(self.keys)

    @cached_property
    def distinct(self) -> int:
        return len(set(self.keys) - {""})

    @property
    def repeats(self) -> bool:
        """Whether its values come again, as a machine's name does and an order's number does not."""
        return self.distinct <= 0.7 * self.filled * len(self.keys)

    def mostly(self, test: Callable[[object], object], share: float = 0.5) -> bool:
        """Whether that share of the sample passes."""
        to_pass = math.ceil(share * len(self.sample))
        may_fail = len(self.sample) - to_pass
        for cell in self.sample:
            if test(cell):
                to_pass -= 1
            else:
                may_fail -= 1
            if to_pass == 0 or may_fail < 0:
                return to_pass == 0
        return False

    @cached_property
    def dated(self) -> bool:
        if self.mostly(is_date) or (self.named("date") and any(map(is_date, self.sample))):
            return True
        if self.named("date"):
            # "Data" is a date in Portuguese, and anything in English.
            if "data" in self.words and len(self.words) == 1:
                return not self.alone and self.mostly(
                    lambda cell: 36_000 < (date_readings(cell)[0] or 0) / DAY < 50_000
                )
            return self.mostly(lambda cell: is_number(cell) and np.isfinite(date_readings(cell)[0] or np.nan))
        if not self.serials or not self.column.header:
            return False
        if not self.senses:
            return not all(number.is_integer() for number in self.numbers[np.isfinite(self.numbers)])
        measures = self.named("life", "meter", "cost", "count", "index") or unit_of(self.column.header) not in ("", "h")
        return self.named("begins", "ends", "installed", "removed") and not measures and "horas" not in self.words

    @cached_property
    def serials(self) -> bool:
        """Numbers that are all what a spreadsheet makes of a date from 2000 to 2039."""
        if len(self.sample) < 2 or not all(map(is_number, self.sample)):
            return False
        return all(36_526 <= (date_readings(cell)[0] or 0) / DAY < 51_136 for cell in self.sample)

    @cached_property
    def years(self) -> bool:
        """Whole numbers that could all be years of the calendar."""
        if not self.whole:
            return False
        numbers = self.numbers[np.isfinite(self.numbers)]
        return bool(((numbers >= 1850) & (numbers <= 2100)).all())

    @cached_property
    def clock(self) -> bool:
        """Times of day, or durations that would pass for them."""
        return self.mostly(lambda cell: (seconds := time_of_day(cell)) is not None and seconds <= DAY, 0.9)

    @cached_property
    def numeric(self) -> bool:
        return not self.dated and self.mostly(is_number)

    @cached_property
    def whole(self) -> bool:
        """Whole numbers, as pandas too writes them."""
        return self.numeric and all(re.fullmatch(r"\d+(\.0)?", shown(c)) for c in self.sample if is_number(c))

    @cached_property
    def label(self) -> bool:
        """Whether it could name things."""
        return bool(self.sample) and not self.dated and not self.clock and (not self.numeric or self.whole)

    @cached_property
    def prose(self) -> bool:
        return self.named("text") or self.mostly(lambda cell: len(shown(cell).split()) > 3)

    @cached_property
    def coded(self) -> bool:
        """A few short codes, such as ZM01 and ZM02."""
        return 2 <= self.distinct <= 8 and self.repeats and all(_CODE.match(shown(cell)) for cell in self.sample)

    @cached_property
    def flags(self) -> bool:
        """Nothing but status words; a rare 1 among other numbers does not count."""
        known = self.mostly(lambda cell: meaning(cell) or limit_of(cell))
        return known and all(meaning(cell) for cell in self.sample if is_number(cell))

    @cached_property
    def yes_no(self) -> bool:
        return self.flags and all(meaning(c) in ("yes", "no") or fold(shown(c)) in ("s", "f") for c in self.sample)

    @cached_property
    def numbering(self) -> bool:
        """Row numbers or identifiers."""
        return self.named("index", "order") or fold(self.column.header) in ("#", "n°", "n.°", "n.o") or self.counts_rows

    @cached_property
    def counts_rows(self) -> bool:
        texts = [shown(cell) for cell in self.column.cells[:200] if not is_missing(cell)]
        if len(texts) < 3 or not all(text.isascii() and text.isdigit() for text in texts):
            return False
        return sorted(map(int, texts)) in (list(range(len(texts))), list(range(1, len(texts) + 1)))

    @cached_property
    def numbers(self) -> Array:
        """The rows compared, NaN for what is no number. Good enough to weigh a reading, and no more."""
        cells = [cell if is_number(cell) else None for cell in self.cells]
        for mark in (".", ","):
            try:
                return read_numbers(Column("", cells), mark)
            except ValueError:
                continue
        return np.full(len(cells), np.nan)

    @cached_property
    def _both_orders(self) -> Array:
        seen = {cell: date_readings(cell) for cell in self._different}
        seconds = np.array([seen[cell] for cell in self.cells], dtype=float).T
        return np.where(np.isfinite(seconds), seconds, np.nan)

    @property
    def month_first(self) -> int:
        """How many more dates can only be month first than only day first."""
        day_first, month_first = np.isfinite(self._both_orders).sum(axis=1)
        return int(month_first - day_first)

    def moments(self, month_first: bool) -> Array:
        return self._both_orders[int(month_first)]

    # Beside another column

    def follows(self, other: Profile) -> bool:
        """Whether each value of `other` always comes with the same one here, as a machine does with its model."""
        pairs = {(theirs, ours) for theirs, ours in zip(other.keys, self.keys) if theirs and ours}
        return bool(pairs) and len(pairs) == len({theirs for theirs, _ in pairs})

    def same_labels(self, other: Profile) -> bool:
        """Whether the two split the rows alike, as a code and its name do."""
        return self.follows(other) and other.follows(self) and abs(self.filled - other.filled) < 0.05


@lru_cache(maxsize=4)
def _compared(size: int) -> list[int]:
    """In a long table these are runs of neighbours."""
    if size <= _SAMPLED:
        return list(range(size))
    return [size * k // 20 + step for k in range(20) for step in range(_SAMPLED // 20)]


def label_key(cell: object) -> str:
    """Equal for cells that name the same thing; "" for none."""
    return "" if is_missing(cell) else _key_of(cell)


def _key_of(cell: object) -> str:
    return shown(cell) if isinstance(cell, (float, dt.date)) else _name_key(shown(cell))


def is_open(cell: object) -> bool:
    """Whether a cell that should hold a number or a date says that there is none."""
    return is_missing(cell) or (isinstance(cell, str) and cell[:1].isalpha() and is_placeholder(cell))
