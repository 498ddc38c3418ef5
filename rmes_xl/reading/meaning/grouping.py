"""Split a table by asset, and read its failure modes."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.language import LISTED
from rmes_xl.life.fleet import number_labels
from rmes_xl.reading.cells.column import Column, read_labels
from rmes_xl.reading.cells.text import is_blank, shown
from rmes_xl.reading.dataset import Account

_UNSTATED = "\x00"


def _names(column: Column, account: Account) -> list[str]:
    labels, merged = read_labels(column)
    spellings = {other: kept for kept, others in merged.items() for other in others}
    renamed: dict[Hashable, list[str]] = {kept: [] for kept in merged}
    for row, cell in zip(column.rows or (), column.cells) if merged else ():
        if shown(cell) in spellings:
            renamed[spellings[shown(cell)]].append(str(row))
    for kept, rows in renamed.items():
        account.notes.append(Message("names_merged", kept=shown(kept), others=merged[kept]))
        for start in range(0, len(rows), LISTED):
            account.facts.append(Message("rows_renamed", rows=rows[start : start + LISTED], kept=shown(kept)))
    text = {label: shown(label) for label in set(labels)}
    return [text[label] for label in labels]


def split_groups(column: Column | None, size: int, account: Account) -> list[tuple[str, Array]]:
    """Each group's name and rows, in order of first appearance. One unnamed group without a column."""
    if column is None:
        return [("", np.arange(size))]
    named = [cell for cell in column.cells if not is_blank(cell)]
    if len(named) < size and len(set(named)) == len(named) and not is_blank(column.cells[0]):
        # Merged cells leave each name once, at the top of its rows.
        cells = list(column.cells)
        for k in range(1, size):
            cells[k] = cells[k - 1] if is_blank(cells[k]) else cells[k]
        account.notes.append(Message("names_filled_down", column=column.name))
        column = replace(column, cells=cells)
    names, codes = number_labels(_names(column, account))
    rows = np.split(codes.argsort(kind="stable"), np.bincount(codes).cumsum()[:-1])
    return list(zip(map(str, names), rows))


def read_modes(column: Column | None, account: Account) -> Array | None:
    """The mode of each row; "" where none is stated."""
    if column is None:
        return None
    filled = replace(column, cells=[_UNSTATED if is_blank(cell) else cell for cell in column.cells])
    return np.array(["" if name == _UNSTATED else name for name in _names(filled, account)], dtype=object)
