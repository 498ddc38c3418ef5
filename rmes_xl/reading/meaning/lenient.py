"""Columns in which one bad cell must not stop the reading."""

from __future__ import annotations

from dataclasses import replace

from rmes_xl.checks import Array
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import BROKEN
from rmes_xl.reading.cells.numbers import is_number
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.profiles import is_open


def without_placeholders(column: Column) -> Column:
    """With a blank for each NA, dash or 00.00.0000."""
    marks = {cell for cell in set(column.cells) if cell is not None and is_open(cell)}
    return replace(column, cells=[None if cell in marks else cell for cell in column.cells]) if marks else column


def lenient_numbers(table: Table, column: Column) -> Array:
    """NaN for a blank, and BROKEN for what is no number."""
    column = without_placeholders(column)
    typos = {cell for cell in set(column.cells) if cell is not None and not is_number(cell)}
    values = table.numbers(replace(column, cells=[None if cell in typos else cell for cell in column.cells]))
    values[[cell in typos for cell in column.cells]] = BROKEN
    return values
