"""Where each table stands in LOG_BOOK's two answers.

The tables stand side by side, and an answer is only as long as its longest, since each cell is costly to send. The
sheet's array is longer, and fills the rest with #N/A. The answer itself holds none: the VBA would send the whole
export again to ask its reason. Saved workbooks read by position, so a table may be added at the end, and none may move.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rmes_xl.udfs.log_sheet.board import ROWS, WIDTH, Row, Value
from rmes_xl.udfs.log_sheet.entries import OPTIONS, ROLES

INSTRUCTIONS = ("plant_paste_title", "plant_paste_help")  # the workbook's own words, above the export
COLUMNS = (*ROLES, "text", "meter")
SETTINGS = (*COLUMNS, *OPTIONS)  # in the order of their cells
LISTS = ("component", "group", "failed-at", "family", *OPTIONS)  # the first also serves every role not named
POINTS = 12  # of a jack-knife diagram


class Size(NamedTuple):
    rows: int
    columns: int


Layout = Mapping[str, Size]

# What no cost changes.
READING: Layout = {
    "totals": Size(1, 4),
    "settings": Size(len(SETTINGS), 2),
    "lists": Size(150, len(LISTS)),
    "lengths": Size(1, len(LISTS) + 1),  # of those lists, and of that beside a type of order
    "kinds": Size(ROWS["kinds"], 7),
    "note": Size(ROWS["note"], WIDTH),
    "remarks": Size(2, 2),  # on the words, and on the tables that are cut
    "words": Size(150, 4),
    "families": Size(ROWS["families"], 6),
    "assets": Size(ROWS["assets"], 6),
    "months": Size(ROWS["months"], 6),
    "pareto_parts": Size(ROWS["pareto_parts"], 3),
    "pareto_assets": Size(ROWS["pareto_assets"], 3),
    "jackknife_parts": Size(POINTS, 7),
    "jackknife_assets": Size(POINTS, 7),
    "limits_parts": Size(2, 3),
    "limits_assets": Size(2, 3),
}
PLAN: Layout = {
    "state": Size(2, 1),  # and the unit of the ages
    "status": Size(WIDTH, 3),  # the status, the warnings and the period, each in pieces down its column
    "outlook": Size(1, 2),
    "costs": Size(ROWS["parts"], 1),  # what became of each row that the user typed
    "parts": Size(ROWS["parts"], 5),
    "length": Size(1, 1),  # of that list
    "plan": Size(ROWS["plan"], 10),
    "due": Size(ROWS["due"], 5),
}


def left_of(layout: Layout, name: str) -> int:
    names = list(layout)
    return sum(layout[before].columns for before in names[: names.index(name)])


def side_by_side(layout: Layout, found: Mapping[str, Sequence[Row]]) -> list[list[Value]]:
    tables = {name: found.get(name, ())[: size.rows] for name, size in layout.items()}
    width = sum(size.columns for size in layout.values())
    height = max(2, *map(len, tables.values()))  # a single row would be repeated down the array
    answer: list[list[Value]] = [[""] * width for _ in range(height)]
    for name, rows in tables.items():
        left = left_of(layout, name)
        for line, row in zip(answer, rows):
            line[left : left + len(row)] = ["" if value is None else value for value in row]
    return answer
