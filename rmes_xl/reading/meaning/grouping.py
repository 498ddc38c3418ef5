"""Columns of names: assets, groups, components and modes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.labels import number_labels, rows_by_label
from rmes_xl.language import LISTED
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.column import Column, read_labels, row_name
from rmes_xl.reading.cells.headers import is_missing
from rmes_xl.reading.cells.text import is_blank, is_error, shown

_UNSTATED = "\x00"


def _names(column: Column, account: Account) -> list[str]:
    labels, merged = read_labels(column)
    spellings = {other: kept for kept, others in merged.items() for other in others}
    renamed: dict[Hashable, list[str]] = {kept: [] for kept in merged}
    for row, cell in zip(column.rows or (), column.cells) if merged else ():
        if shown(cell) in spellings:
            renamed[spellings[shown(cell)]].append(row_name(row, column.origins))
    for kept, rows in renamed.items():
        account.notes.append(Message("names_merged", kept=shown(kept), others=merged[kept]))
        for start in range(0, len(rows), LISTED):
            account.facts.append(Message("rows_renamed", rows=rows[start : start + LISTED], kept=shown(kept)))
    text = {label: shown(label) for label in set(labels)}
    return list(map(text.__getitem__, labels))


def filled_down(column: Column, account: Account) -> Column:
    """Merged cells leave each name once, at the top of its rows."""
    if not any(map(is_blank, set(column.cells))):
        return column
    named = [cell for cell in column.cells if not is_blank(cell)]
    if len(set(named)) < len(named) or is_blank(column.cells[0]):
        return column
    cells = list(column.cells)
    for k in range(1, len(cells)):
        if is_blank(cells[k]):
            cells[k] = cells[k - 1]
    account.note_once(Message("names_filled_down", column=column.name))
    return replace(column, cells=cells)


def split_groups(column: Column | None, size: int, account: Account) -> list[tuple[str, Array]]:
    """Each group's name and rows, in order of first appearance. One unnamed group without a column."""
    if column is None:
        return [("", np.arange(size))]
    names, codes = number_labels(_names(filled_down(column, account), account))
    return list(zip(map(str, names), rows_by_label(codes)))


def read_names(column: Column, account: Account) -> Array:
    """The name in each row; "" where none is stated."""
    unstated = {cell for cell in set(column.cells) if is_missing(cell) or is_error(cell)}
    if not unstated:
        return np.array(_names(column, account), dtype=object)
    filled = replace(column, cells=[_UNSTATED if cell in unstated else cell for cell in column.cells])
    return np.array(["" if name == _UNSTATED else name for name in _names(filled, account)], dtype=object)


def most_usual(names: Array, labels: Array) -> dict[str, str]:
    """For each name, the label that most often stands beside it."""
    usual: dict[str, str] = {}
    for (name, label), _ in Counter(zip(names.tolist(), labels.tolist())).most_common():
        if name and label:
            usual.setdefault(name, label)
    return usual
