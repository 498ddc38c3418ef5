"""Rows of cells, before any table is found in them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from rmes_xl.errors import InputError


@dataclass(frozen=True, eq=False)
class Sheet:
    """A file's rows as saved; the first is row 1. `delimiter` is None for a workbook."""

    name: str
    rows: list[list[Any]]
    delimiter: str | None = None
    ragged: dict[int, InputError] = field(default_factory=dict)  # by row: those that could not be split soundly
