"""The rows that stacked exports share. Each counts once, as the newest export has it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import groupby

import numpy as np

from rmes_xl.reading.cells.column import ROWS_PER_TABLE
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.files.stacking import SOURCE
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.naming import profiles_of
from rmes_xl.reading.meaning.profiles import Profile, label_key
from rmes_xl.reading.options import ReadOptions


def without_overlap(table: Table, options: ReadOptions) -> Table:
    stacked = table.rows[0] // ROWS_PER_TABLE != table.rows[-1] // ROWS_PER_TABLE
    if not stacked or any(SOURCE in name for name in options.columns.values()):
        return table
    exports = [list(rows) for _, rows in groupby(range(len(table.rows)), lambda k: table.rows[k] // ROWS_PER_TABLE)]
    profiles = [p for p in profiles_of(table) if p.column.header != SOURCE and not _counts_rows(p, exports)]
    columns = [_labels(profile) for profile in profiles]
    rows = list(zip(*columns))
    numbers = next((c for p, c in zip(profiles, columns) if _names_orders(p) and _are_the_same_orders(c, rows)), None)
    keys: Sequence[Hashable] = rows
    if numbers is not None:
        # An order that was open in one export is closed in the next, whose numbers run higher.
        keys = [number or row for number, row in zip(numbers, rows)]
        exports.sort(key=lambda export: max((len(numbers[k]), numbers[k]) for k in export))
    told_apart = numbers is not None or any(p.dated or (not p.numeric and not p.repeats) for p in profiles)
    repeated = _repeated(keys, exports, told_apart)
    table.account.drop("in_another_export", (table.rows[k] for k in sorted(repeated)))
    return table.keep([k for k in range(len(rows)) if k not in repeated]) if repeated else table


def _repeated(keys: Sequence[Hashable], exports: list[list[int]], told_apart: bool) -> set[int]:
    """Where nothing tells one unit from another, equal rows are the same only if one whole export is in another."""
    seen: Counter[Hashable] = Counter()
    repeated = set()
    for export in reversed(exports):
        own = Counter(keys[k] for k in export)
        shared = own & seen if told_apart or own <= seen or seen <= own else Counter()
        seen += own - shared
        for k in export:
            if shared[keys[k]] > 0:
                shared[keys[k]] -= 1
                repeated.add(k)
    return repeated


def _labels(profile: Profile) -> list[str]:
    key = {cell: label_key(cell) for cell in set(profile.column.cells)}
    return [key[cell] for cell in profile.column.cells]


def _counts_rows(profile: Profile, exports: list[list[int]]) -> bool:
    """A running number starts again in each export."""
    firsts = [[shown(profile.column.cells[k]) for k in export[:3]] for export in exports]
    return all(cells in (["0", "1", "2"], ["1", "2", "3"]) for cells in firsts)


def _names_orders(profile: Profile) -> bool:
    return profile.named("order") and not profile.named("kind", "text", "status") and profile.label


def _are_the_same_orders(numbers: list[str], rows: list[tuple[str, ...]]) -> bool:
    """Whether rows with one number agree in most else. They would not if the numbering began anew."""
    first: dict[str, tuple[str, ...]] = {}
    pairs = [(first[number], row) for number, row in zip(numbers, rows) if first.setdefault(number, row) is not row]
    if len(first) < len(rows) / 10 or not pairs:
        return False
    return float(np.mean([[a == b for a, b in zip(*pair)] for pair in pairs[:2000]])) > 2 / 3
