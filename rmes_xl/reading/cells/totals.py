"""Totals that were selected along with the data."""

from __future__ import annotations

import math

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.data import SHORT
from rmes_xl.reading.cells.text import shown, tokens

SURE_TOTAL = 5  # values above it, from which their sum is no coincidence
_WORDS = {"total", "totales", "totals", "totais", "subtotal", "suma", "soma", "sum"}
_FOOT = 3  # last rows that may hold a total, a mean and the like


def says_total(cell: object) -> bool:
    return isinstance(cell, str) and not _WORDS.isdisjoint(tokens(shown(cell)))


def summary_at_foot(values: Array) -> int | None:
    """The index of a last value that is the sum of three or more above it, or their mean to the last digit."""
    first = max(values.size - _FOOT, 3)
    if first >= values.size:
        return None
    above, (before, *foot) = values[:first], values[first - 1 :].tolist()
    total = sum(above.tolist()) if first <= SHORT else float(above.sum())
    for index, value in enumerate(foot, first):
        if 0 < total < math.inf and value != before:
            doubles = value == 2 * before  # in 1, 1, 2, 4, 8 each is the sum of those before
            if math.isclose(value, total, rel_tol=1e-9) and not doubles and value > values[:index].max():
                return index
            if math.isclose(value, total / index, rel_tol=1e-13) and round(value, 4) != value:
                return index
        total, before = total + value, value
    return None


def is_subtotal(values: Array, index: int) -> bool:
    """Whether a value is the sum of two or more just above it."""
    return bool(np.isclose(values[:index][::-1].cumsum()[1:], values[index], rtol=1e-9, atol=0).any())


def ends_in_totals(table: Array) -> bool:
    """Whether the last column is the sum of the others, in every row, beyond what small counts do by chance."""
    others, last = np.nan_to_num(table[:, :-1]), np.nan_to_num(table[:, -1])
    if (others.sum(axis=1) != last).any() or np.count_nonzero(last) < 2:
        return False
    return bool((np.count_nonzero(others, axis=1) > 1).any() and last.sum() >= 6)
