"""A formula's ranges: headers and blank rows are skipped, and the columns stay in step."""

from __future__ import annotations

import struct
from collections.abc import Hashable, Sequence
from operator import countOf
from typing import Any

import numpy as np

from rmes_xl import limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.column import Column, read_labels, relocate
from rmes_xl.reading.cells.headers import is_datum, is_placeholder, is_unit, says_nothing, senses
from rmes_xl.reading.cells.numbers import read_numbers
from rmes_xl.reading.cells.status import meaning, read_status
from rmes_xl.reading.cells.text import OMITTED, is_blank, shown, tokens
from rmes_xl.reading.cells.totals import SURE_TOTAL, is_subtotal, says_total, summary_at_foot
from rmes_xl.reading.cells.units import header_of, require_same_unit

_LABELS = ("groups", "system")
_OPEN_ENDED = {"lower": "upper"}  # a first column that may be blank where this other one is not
_TIMES = ("times", "tbf", "ages", "alphas")  # the user's own data, under which a total may stand
_IN_ONE_UNIT = (*_TIMES, "entry", "lower", "upper")
_MAY_BE_OPEN = ("entry", "removed", "restored_at")  # where a blank says that there is none
_CUMULATIVE = ("cumul", "acumul", "accumul", "horometr", "horimetr", "odomet", "hodomet")


def plain(value: Any) -> Any:
    """numpy and pandas values as Python's own."""
    return value.tolist() if hasattr(value, "tolist") else value


def flatten(value: Any, name: str) -> list[Any]:
    """The cells of one column, one row or one value."""
    if type(value) is not list and not isinstance(value := plain(value), list | tuple):
        return [None if type(value) is int and value == OMITTED else value]
    limits.at_most(len(value), limits.ROWS, "limit_rows")
    if not value or not isinstance(value[0], (list, tuple)):
        return list(value)
    try:
        return [cell for (cell,) in value]
    except (ValueError, TypeError):
        if len(value) > 1:
            raise InputError("not_one_column", name=name) from None
        return list(value[0])


def is_row(value: Any) -> bool:
    """Whether a range runs across, so that a result per cell should too."""
    value = plain(value)
    return isinstance(value, list | tuple) and len(value) == 1 and len(flatten(value, "")) > 1


class Rows:
    """Ranges read side by side. The first decides which rows hold data.

    As a context manager, it puts the range's own row numbers into the core's errors.
    """

    def __init__(self, **ranges: Any) -> None:
        self.first = next(iter(ranges))
        cells = {self.first: flatten(ranges.pop(self.first), self.first)}
        self.size = len(cells[self.first])
        for name, value in ranges.items():
            if value is None or all(map(is_blank, column := flatten(value, name))):
                continue
            if len(column) != self.size:
                key = "unequal_one" if len(column) == 1 else "unequal"
                raise InputError(key, name=name, size=len(column), other=self.first, other_size=self.size)
            cells[name] = without_nothings(column) if name in _MAY_BE_OPEN else column
        self._numeric = _all_floats(cells[self.first])
        self.kept: Sequence[int] = range(self.size)
        numbers: Sequence[int] = range(1, self.size + 1)
        headers: dict[str, str] = {}
        if not self._numeric:
            cells = _without_padding(cells, self.size)
            whole = {name: Column(name, column, numbers) for name, column in cells.items()}
            start = _skip_headers(whole, whole[self.first], headers)
            self._numeric = _all_floats(cells[self.first][start:])
            if self._numeric:
                self.kept, numbers = self.kept[start:], numbers[start:]
                cells = {name: column[start:] for name, column in cells.items()}
            else:
                self.kept = self._filled_rows(whole, start)
                cells = {name: [column[k] for k in self.kept] for name, column in cells.items()}
                numbers = [k + 1 for k in self.kept]
        if not self.kept:
            raise InputError("empty", name=self.first)
        self.columns = {name: Column(name, column, numbers, headers.get(name, "")) for name, column in cells.items()}
        self._doubts: list[Message] = []
        if headers:
            require_same_unit({name: header for name, header in headers.items() if name in _IN_ONE_UNIT})

    def __enter__(self) -> Rows:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, InputError):
            relocate(error, self.columns)

    def numbers(self, name: str, blank: float | None = None) -> Array:
        """A column of numbers. Without a value for `blank`, one is an error."""
        if name not in self.columns:
            if blank is None:
                raise InputError("empty", name=name)
            return np.full(len(self.kept), blank)
        column = self.columns[name]
        if name == self.first and self._numeric:
            values = _as_array(column.cells)  # the core refuses a NaN
        else:
            values = column.filled(read_numbers(column), blank)
        if name in _TIMES:
            self._check_totals(column, values)
        if name in ("tbf", "counts") and column.header:
            self._check_cumulative(column, values)
        return values

    def failed(self) -> Array | None:
        return read_status(self.columns["status"]) if "status" in self.columns else None

    def counts(self) -> Array | None:
        return self.numbers("counts", 1.0) if "counts" in self.columns else None

    def notes(self) -> list[Message]:
        """What was assumed in reading. A pivot table leaves a count of 0 blank, where we take 1."""
        notes = [*self._doubts, *self.notes_by([""] * len(self.kept)).values()]
        return notes + [note for name in _LABELS if name in self.columns for note in unnamed(self.columns[name])]

    def notes_by(self, groups: Sequence[Hashable]) -> dict[Hashable, Message]:
        """The same for each group that has a blank count, given each row's group."""
        if "counts" not in self.columns or self.columns["counts"].is_empty():  # a header alone says no counts
            return {}
        column = self.columns["counts"]
        blank: dict[Hashable, list[int]] = {}
        for index, cell in enumerate(column.cells):
            if type(cell) is not float and is_blank(cell):
                blank.setdefault(groups[index], []).append(index)
        return {
            group: Message("blank_counts", place=column.place(rows[0]), count=len(rows))
            for group, rows in blank.items()
        }

    def labels(self, name: str) -> list[Hashable] | None:
        return read_labels(self.columns[name])[0] if name in self.columns else None

    def in_place(self, values: Sequence[Any], blank: Any = "") -> list[Any]:
        """One value per row of the range, `blank` beside headers and blank rows."""
        result = [blank] * self.size
        for index, value in zip(self.kept, values):
            result[index] = value
        return result

    def _check_totals(self, column: Column, values: Array) -> None:
        """Refuse a total, since most answers have no note in which to say that it was left out."""
        for name in filter(self.columns.__contains__, ("modes", *_LABELS)):
            cells = self.columns[name].cells
            for label in filter(says_total, dict.fromkeys(cells)):  # Total is also a supplier
                if cells.count(label) == 1 and is_subtotal(values, cells.index(label)):
                    raise column.error("total_in_range", cells.index(label))
        index = summary_at_foot(values)
        if index is None:
            return
        beside = [self.columns[name].cells for name in ("status", "modes", *_LABELS) if name in self.columns]
        if not all(is_blank(cells[index]) or says_total(cells[index]) for cells in beside):
            return
        if index >= SURE_TOTAL:
            raise column.error("total_in_range", index)
        self._doubts = [Message("total_in_doubt", place=column.place(index))]

    def _check_cumulative(self, column: Column, values: Array) -> None:
        """Refuse running totals, where the header says so and the values never fall."""
        if values.size < 3 or not any(word.startswith(_CUMULATIVE) for word in tokens(column.header)):
            return
        falls = np.flatnonzero(np.diff(values) < 0).tolist()
        machines = self.columns["system"].cells if "system" in self.columns else None
        if not falls or (machines and all(machines[k] != machines[k + 1] for k in falls)):
            raise InputError(f"cumulative_{column.name}", header=column.header)

    def _filled_rows(self, columns: dict[str, Column], start: int) -> list[int]:
        first = columns[self.first]
        cells, partner = first.cells, columns.get(_OPEN_ENDED.get(self.first, ""))
        filled = [cell is not None and (type(cell) is float or not is_blank(cell)) for cell in cells]
        if partner:
            filled = [here or not is_blank(cell) for here, cell in zip(filled, partner.cells)]
        empty = [k for k in range(start, self.size) if not filled[k]]
        for name, column in columns.items():
            for k in empty:
                if column.cells[k] is not None and not is_blank(column.cells[k]):
                    raise InputError("row_without_time", place=first.place(k), other=name)
        return [k for k in range(start, self.size) if filled[k]]


def without_nothings(cells: list[Any]) -> list[Any]:
    """A blank for each cell that says there is none, such as N/A or a dash."""
    nothings = set(filter(says_nothing, {cell for cell in cells if type(cell) is str}))
    return [None if type(cell) is str and cell in nothings else cell for cell in cells] if nothings else cells


def unnamed(column: Column) -> list[Message]:
    """A note on labels that may stand for a blank. They are kept: NA is also a region, and "none" a coating."""
    words = [shown(cell) for cell in dict.fromkeys(column.cells) if says_nothing(cell)]
    return [Message("blank_as_label", column=column.name, words=words)] if words else []


def require_one_unit(rows: Rows, name: str, value: Any) -> None:
    """Refuse a range of times whose header gives another unit than that of the data."""
    if type(value) is list and rows.columns[rows.first].header:
        header = header_of([row if isinstance(row, list | tuple) else [row] for row in value[:9]])
        require_same_unit({rows.first: rows.columns[rows.first].header, name: header})


def _without_padding(cells: dict[str, list[Any]], size: int) -> dict[str, list[Any]]:
    """An array formula fills its spare rows with #N/A. Last rows that hold it in every range are blank."""
    end = size
    while end and all(isinstance(column[end - 1], str) and column[end - 1] == "#N/A" for column in cells.values()):
        end -= 1
    if end in (0, size):
        return cells
    return {name: column[:end] + [None] * (size - end) for name, column in cells.items()}


def _all_floats(cells: Sequence[Any]) -> bool:
    return 0 < len(cells) == countOf(map(type, cells), float)


def _as_array(floats: Sequence[object]) -> Array:
    """On a long column, twice as quick as numpy's own conversion, which looks at each cell's type again."""
    if len(floats) < 200:
        return np.array(floats, dtype=float)
    values = np.empty(len(floats))
    struct.Struct(f"{len(floats)}d").pack_into(values.data, 0, *floats)
    return values


def _has_words(cells: Sequence[Any]) -> bool:
    """Above 1 and 0, "Censurado" is a header; above "Falla", it may be a status."""
    return any(meaning(cell) in ("failure", "suspension") for cell in set(cells))


def _skip_headers(columns: dict[str, Column], first: Column, headers: dict[str, str]) -> int:
    """The first row of data. Text above it is a title or a header, unless it looks like data gone wrong."""
    others = [column for column in columns.values() if column is not first and column.name not in _LABELS]
    named = False
    for k, cell in enumerate(first.cells):
        if is_datum(cell):
            return k
        text = shown(cell)
        known = bool(senses(text) & {"time", "life", "date"})
        if text and (is_placeholder(text) or (named and not known and not is_unit(text))):
            return k
        for column in others:
            beside = column.cells[k]
            code = meaning(beside) and (
                len(shown(beside)) <= 2 or ((not text or column.name in headers) and _has_words(column.cells[k + 1 :]))
            )
            if (is_datum(beside) or code) and (not known or any(map(str.isdigit, text))):
                return k
        named = named or (known and len(text.split()) <= 2)
        if not (text and is_unit(text) and headers.keys() - {first.name}):
            headers.update({c.name: shown(c.cells[k]) for c in columns.values() if not is_blank(c.cells[k])})
    return len(first.cells)
