"""A block diagram given as a table, checked and put in order. Nothing here recurses, so any depth is safe."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError
from rmes_xl.names import INVISIBLE, name_key


@dataclass(frozen=True, eq=False)
class Diagram:
    """A tree of rows. A row with children is a group, and any other is a block.

    Attributes:
        names: Of each row.
        children: The rows within each row.
        needed: How many of them must work.
        order: Every row after its parent, so the top comes first.

    >>> diagram = Diagram.of(["A", "Plant", "B"], ["Plant", None, "Plant"], None)
    >>> diagram.order, diagram.needed
    ([1, 0, 2], [0, 2, 0])
    """

    names: list[str]
    children: list[list[int]]
    needed: list[int]
    order: list[int]

    @classmethod
    def of(cls, names: Iterable[object], parents: Iterable[object], needed: ArrayLike | None) -> Diagram:
        """Check the table. A blank is None, NaN or empty text."""
        labels, above = _texts(names), _texts(parents)
        if not labels:
            raise InputError("empty", name="names")
        limits.at_most(len(labels), limits.DIAGRAM_ROWS, "limit_diagram_rows")
        if len(above) != len(labels):
            raise InputError("unequal", name="parents", size=len(above), other="names", other_size=len(labels))
        parent_of = _parent_rows(labels, above)
        children: list[list[int]] = [[] for _ in labels]
        for row, parent in parent_of.items():
            children[parent].append(row)
        order = _from_the_top(labels, parent_of, children)
        return cls(labels, children, _needed(needed, labels, children), order)

    @property
    def is_block(self) -> Array:
        """True for each row with no children."""
        return np.array([not rows for rows in self.children])

    def parameter(self, values: ArrayLike, name: str, *, zero: bool = False) -> Array:
        """A column that every block has and no group has, with 1 for each group. `zero` allows 0."""
        column, is_block = _beside(values, name, self.names), self.is_block
        for row in np.flatnonzero(np.isnan(column) == is_block)[:1].tolist():
            key = "block_without_parameter" if is_block[row] else "group_with_parameter"
            raise InputError(key, name=name, row=row + 1, block=self.names[row])
        filled = np.where(is_block, column, 1.0)
        return checks.non_negatives(filled, name) if zero else checks.positives(filled, name)


def _texts(cells: Iterable[object]) -> list[str]:
    return [_text(cell) for cell in ([cells] if isinstance(cells, str) else cells)]


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if not isinstance(cell, str) and str(cell) in ("None", "nan", "<NA>"):  # the last is pandas' blank
        return ""
    return str(cell).strip(INVISIBLE)


def _beside(values: ArrayLike | None, name: str, names: list[str]) -> Array:
    if values is None:
        return np.full(len(names), np.nan)
    cells = np.ravel(np.array(values, dtype=object))
    column = checks.floats([cell if _text(cell) else np.nan for cell in cells], name)
    return checks.beside(column, name, np.empty(len(names)), "names")


def _parent_rows(names: list[str], parents: list[str]) -> dict[int, int]:
    """The parent of each row that has one."""
    row_of: dict[str, int] = {}
    for row, name in enumerate(names):
        if not name:
            raise InputError("diagram_no_name", name="names", row=row + 1)
        if row_of.setdefault(name_key(name), row) != row:
            raise InputError("diagram_repeated", name="names", row=row + 1, block=name)
    for row, parent in enumerate(parents):
        if parent and name_key(parent) not in row_of:
            raise InputError("diagram_unknown_parent", name="parents", row=row + 1, parent=parent)
    return {row: row_of[name_key(parent)] for row, parent in enumerate(parents) if parent}


def _from_the_top(names: list[str], parent_of: dict[int, int], children: list[list[int]]) -> list[int]:
    order = [row for row in range(len(names)) if row not in parent_of]
    if len(order) > 1:
        # The likelier top is the one with children, so the other is the row to mend.
        top, stray, *_ = sorted(order, key=lambda row: not children[row])
        raise InputError("diagram_two_tops", name="parents", row=stray + 1, block=names[stray], top=names[top])
    for row in order:  # which grows meanwhile
        order.extend(children[row])
    if len(order) < len(names):
        loop = _loop(min(set(parent_of) - set(order)), parent_of)
        path = [names[row] for row in (*loop, loop[0])]
        raise InputError("diagram_loop" if order else "diagram_no_top", name="parents", row=loop[0] + 1, path=path)
    return order


def _loop(row: int, parent_of: dict[int, int]) -> list[int]:
    """The rows of the loop that is reached by climbing from `row`."""
    step_of: dict[int, int] = {}
    while row not in step_of:
        step_of[row] = len(step_of)
        row = parent_of[row]
    return list(step_of)[step_of[row] :]


def _needed(needed: ArrayLike | None, names: list[str], children: list[list[int]]) -> list[int]:
    given, sizes = _beside(needed, "needed", names), np.array([len(rows) for rows in children])
    counts = checks.wholes(np.where(np.isnan(given), sizes, given), "needed")
    checks.refuse_rows((counts < 1) & (sizes > 0), "diagram_needs_none", "needed", counts)
    # A 1 beside a block says only that the block is needed.
    for row in np.flatnonzero(counts > np.maximum(sizes, 1))[:1].tolist():
        facts = {"block": names[row], "value": float(counts[row]), "children": int(sizes[row])}
        raise InputError("diagram_needs_more", name="needed", row=row + 1, **facts)
    return np.minimum(counts, sizes).astype(int).tolist()
