"""Fields beyond the header, which mean that a delimiter inside a value has shifted the row."""

from __future__ import annotations

import re
from itertools import pairwise

from rmes_xl.errors import InputError
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import is_date
from rmes_xl.reading.cells.headers import is_datum
from rmes_xl.reading.cells.text import is_blank, shown

_SAMPLE = 200
_CUT_NUMBER = re.compile(r"-?\d+,\d+")


def without_spill(
    columns: list[Column], delimiter: str, padded: set[str]
) -> tuple[list[Column], dict[int, InputError]]:
    """The true columns, and an error for each row that runs past them.

    `padded` are the letters of the columns for which the header's line has a field, if only a blank one.
    """
    named = max((c + 1 for c, column in enumerate(columns) if column.header), default=len(columns))
    edge = named
    for c in range(named, len(columns)):
        filled = _filled(columns[c])
        if len(filled) > len(columns[c].cells) / 2:
            if delimiter != "," or not _has_cut_numbers(columns[: c + 1], filled):
                edge = c + 1
        elif delimiter != "," and columns[c].letter in padded and _are_remarks(columns[:named], columns[c], filled):
            edge = c + 1
    ragged: dict[int, InputError] = {}
    for column in columns[edge:]:
        for k in _filled(column):
            assert column.rows is not None
            if column.rows[k] not in ragged:
                ragged[column.rows[k]] = column.error("extra_field", k, fields=edge)
    return columns[:edge], ragged


def _filled(column: Column) -> list[int]:
    return [k for k, cell in enumerate(column.cells) if cell and not is_blank(cell)]


def _has_cut_numbers(columns: list[Column], filled: list[int]) -> bool:
    """Unquoted decimal commas lengthen most rows, and must not pass for one more column."""
    return any(
        all(_CUT_NUMBER.fullmatch(f"{shown(left.cells[k])},{shown(right.cells[k])}") for k in filled[:_SAMPLE])
        for left, right in pairwise(columns)
    )


def _are_remarks(named: list[Column], beside: Column, filled: list[int]) -> bool:
    """Notes typed beside a list in a spreadsheet shift nothing. Dated rows hold free text, which may."""
    if any(isinstance(cell, str) and is_date(cell) for column in named for cell in column.cells[:5]):
        return False
    if set(named[-1].cells) & {beside.cells[k] for k in filled}:
        return False
    for column in named:
        sample = column.cells[:_SAMPLE]
        measured = sum(map(is_datum, sample)) > len(sample) / 2
        if measured and not all(is_blank(column.cells[k]) or is_datum(column.cells[k]) for k in filled):
            return False
    return True
