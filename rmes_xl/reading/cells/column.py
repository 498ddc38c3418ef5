"""A column of cells that knows where each came from, so that an error can name the place."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.names import name_key
from rmes_xl.reading.cells.text import is_blank, is_error, shown

ROWS_PER_TABLE = 10_000_000  # where tables are stacked, the rows of the kth are numbered from k times this


@dataclass(slots=True)
class Column:
    """`letter` is set for a file's column. `rows` is None for a single value. `origins` names stacked tables."""

    name: str
    cells: Sequence[object]
    rows: Sequence[int] | None = None
    header: str = ""
    letter: str = ""
    origins: Sequence[str] = ()

    def place(self, index: int) -> Message | str:
        if self.rows is None:
            return self.name
        if self.origins:
            return Message("in_stacked", row=row_name(self.rows[index], self.origins), column=self.name)
        row = str(self.rows[index])
        if self.letter:
            return Message("in_cell", cell=self.letter + row, row=row, column=self.name)
        return Message("in_row", name=self.name, row=row, place="")

    def error(self, key: str, index: int, **facts: object) -> InputError:
        cell = self.cells[index]
        if is_error(cell):
            return InputError("error_cell", place=self.place(index), value=cell if isinstance(cell, str) else "#…!")
        return InputError(key, place=self.place(index), value=" ".join(shown(cell).split())[:40], **facts)

    def error_at(self, key: str, cell: object, **facts: object) -> InputError:
        """The same, at the first cell equal to `cell`."""
        return self.error(key, self.cells.index(cell), **facts)

    def filled(self, values: Array, blank: float | None = None) -> Array:
        """This column's values, with `blank` for each NaN. Without a `blank`, a NaN is an error."""
        if not (missing := np.isnan(values)).any():
            return values
        if blank is None:
            raise self.error("value_missing", int(missing.argmax()))
        return np.where(missing, blank, values)

    def for_file(self, key: str) -> str:
        """The key of a message whose remedy, in a file, is a flag."""
        return f"{key}_file" if self.letter else key

    def is_empty(self) -> bool:
        return all(map(is_blank, self.cells))


def row_name(row: int, origins: Sequence[str]) -> str:
    """Its number in its own table, with the name of that table if there are several."""
    table, number = divmod(row, ROWS_PER_TABLE)
    return f"{number} ({origins[table]})" if origins else str(number)


def read_labels(column: Column) -> tuple[list[Hashable], dict[Hashable, list[str]]]:
    """Each row's label as first typed, and the other spellings merged into it."""
    first: dict[str, Hashable] = {}
    label: dict[object, Hashable] = {}
    merged: dict[Hashable, list[str]] = {}
    for cell in dict.fromkeys(column.cells):
        if is_blank(cell) or is_error(cell) or (isinstance(cell, float) and not math.isfinite(cell)):
            raise column.error_at("label_missing", cell)
        text = shown(cell).replace("\xa0", " ")
        label[cell] = first.setdefault(name_key(text), cell if type(cell) in (int, float) else text)
        if shown(label[cell]) != text:
            merged.setdefault(label[cell], []).append(text)
    if all(cell == name for cell, name in label.items()):
        return list(column.cells), merged
    return list(map(label.__getitem__, column.cells)), merged


def relocate(error: InputError, columns: Mapping[str, Column | None]) -> None:
    """The core counts only the rows that it was given; name the user's own row instead."""
    facts = error.message.facts
    if "row" in facts and "place" not in facts and (column := columns.get(facts["name"])):
        facts["place"] = column.place(facts["row"] - 1)


@contextmanager
def located(**columns: Column | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        relocate(error, columns)
        raise
