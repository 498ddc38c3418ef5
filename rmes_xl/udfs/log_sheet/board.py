"""The one table that LOG_SHEET gives: every part of a saved template's log sheets, each in rows of its own.

A pasted log may be 400,000 cells, and crosses to Python once. Saved workbooks read these rows by position, so a
part may be added at the end, and none may move.
"""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence

Value = str | float | None
Row = Sequence[Value]

WIDTH = 12
GAP = "#N/A"  # what a chart leaves out
ROWS = {
    "status": 4,  # the state, then the texts of the status, the warnings and the period
    "settings": 15,
    "setting_lists": 44,  # a column for each of: most roles, the date, the family, the three options, the seal
    "kinds": 40,
    "parts": 150,
    "totals": 1,
    "plan": 150,
    "due": 150,
    "families": 15,
    "assets": 150,
    "months": 24,
    "pareto_parts": 12,
    "pareto_assets": 12,
    "jackknife_parts": 60,
    "jackknife_assets": 60,
    "limits": 4,
    "note": 12,
    "overflow": 1,
}
LISTS = ("group", "failed-at", "family", "date-order", "downtime-unit", "decimal")
_PIECE = 250  # Excel takes no more than 255 characters in a cell of an array


def top_of(part: str) -> int:
    names = list(ROWS)
    return sum(ROWS[name] for name in names[: names.index(part)])


def pieces(text: str, count: int = WIDTH) -> list[str]:
    """A long text over several cells, for the sheet to join."""
    cut = [text] if len(text) <= _PIECE else textwrap.wrap(text, _PIECE, drop_whitespace=False)
    if len(cut) > count:
        cut[count - 1 :] = [cut[count - 1] + "…"]
    return cut + [""] * (count - len(cut))


def padded(part: str, rows: Sequence[Row]) -> list[list[Value]]:
    blank = GAP if part.startswith(("jackknife", "limits")) else ""
    filled = [["" if value is None else value for value in row] for row in rows[: ROWS[part]]]
    filled += [[] for _ in range(ROWS[part] - len(filled))]
    return [[*row, *[blank] * (WIDTH - len(row))] for row in filled]


def board(parts: Mapping[str, Sequence[Row]]) -> list[list[Value]]:
    return [row for part in ROWS for row in padded(part, parts.get(part, ()))]
