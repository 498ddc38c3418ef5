"""The chance that a diagram of independent blocks works, and how much each row matters to it.

The chances of working (`up`) and of not (`down`) are both sums of positive terms, so a tiny one keeps its digits.
"""

from __future__ import annotations

import numpy as np

from rmes_xl import limits
from rmes_xl.checks import Array
from rmes_xl.systems.diagram import Diagram


def limit_work(diagram: Diagram, cases: int) -> None:
    """Refuse a diagram that is too large to work out.

    Args:
        diagram: The blocks and groups.
        cases: How many times it is to be worked out.

    >>> pair = Diagram.of(["Pair", "A", "B"], [None, "Pair", "Pair"], [1, None, None])
    >>> limit_work(pair, 1000)
    """
    sizes = map(len, diagram.children)
    steps = sum(1 + size * min(needed, size - needed + 1) for size, needed in zip(sizes, diagram.needed))
    limits.at_most(steps * max(cases, 10), limits.DIAGRAM_WORK, "limit_diagram_work")


def fill_groups(diagram: Diagram, up: Array, down: Array) -> None:
    """Work out the groups' chances from the blocks', in place.

    Args:
        diagram: The blocks and groups.
        up: The chance of working: a row for each of the diagram, and a column per case.
        down: That of not working, likewise.

    >>> pair = Diagram.of(["Pair", "A", "B"], [None, "Pair", "Pair"], [1, None, None])
    >>> up, down = np.full((3, 1), 0.5), np.full((3, 1), 0.5)
    >>> fill_groups(pair, up, down)
    >>> up[0].tolist()
    [0.75]
    """
    for group in reversed(diagram.order):
        if rows := diagram.children[group]:
            event, other, enough = _shorter_count(diagram, group, up, down)
            below, reached = np.zeros((enough, up.shape[1])), np.zeros(up.shape[1])
            below[0] = 1.0
            for row in rows:
                reached += below[-1] * event[row]
                below = _with_one_more(below, event[row], other[row])
            event[group], other[group] = np.minimum(reached, 1.0), np.minimum(below.sum(axis=0), 1.0)


def importances(diagram: Diagram, up: Array, down: Array) -> Array:
    """Birnbaum's importance of each row.

    Args:
        diagram: The blocks and groups.
        up: The chance that each row works, groups included.
        down: That it does not.

    Returns:
        For each row, the chance that it alone decides whether the system works.

    >>> pair = Diagram.of(["Pair", "A", "B"], [None, "Pair", "Pair"], [1, None, None])
    >>> importances(pair, np.array([0.75, 0.5, 0.5]), np.array([0.25, 0.5, 0.5])).tolist()
    [1.0, 0.5, 0.5]
    """
    importance = np.ones(up.size)
    for group in diagram.order:
        if rows := diagram.children[group]:
            event, other, enough = _shorter_count(diagram, group, up, down)
            before, after = (_tallies(order, event, other, enough) for order in (rows, rows[::-1]))
            # A child decides when the others fall short by exactly one.
            importance[rows] = importance[group] * (before * after[::-1, ::-1]).sum(axis=1)
    return importance


def _shorter_count(diagram: Diagram, group: int, up: Array, down: Array) -> tuple[Array, Array, int]:
    """The event to count, its opposite, and how many settle the group: successes or failures, whichever are fewer."""
    needed = diagram.needed[group]
    fatal = len(diagram.children[group]) - needed + 1
    return (up, down, needed) if needed <= fatal else (down, up, fatal)


def _with_one_more(tally: Array, event: Array, other: Array) -> Array:
    """The chances of 0, 1, … events, after one more child."""
    grown = tally * other
    grown[1:] += tally[:-1] * event
    return grown


def _tallies(rows: list[int], event: Array, other: Array, enough: int) -> Array:
    """For each of `rows`, the chances of 0, 1, … events among those before it."""
    tallies = np.zeros((len(rows), enough))
    tallies[0, 0] = 1.0
    for k, row in enumerate(rows[:-1]):
        tallies[k + 1] = _with_one_more(tallies[k], event[row], other[row])
    return tallies
