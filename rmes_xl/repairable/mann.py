"""Mann's test of trend: do later gaps outrank earlier ones more often than chance allows?"""

from __future__ import annotations

import math

import numpy as np

from rmes_xl.checks import Array


def mann_p_value(gaps: Array, machine: Array) -> float | None:
    """Two-sided, corrected for ties and continuity. None if no machine has two different gaps.

    The rows come machine by machine, and a gap is compared only with those of its own machine.
    """
    # Complex numbers sort by machine and then by gap, so no pair from two machines is out of order.
    _, ranks, ties = np.unique(machine + 1j * gaps, return_inverse=True, return_counts=True)
    sizes = np.bincount(machine)
    untied_pairs = _pairs(sizes) - _pairs(ties)
    if not untied_pairs:
        return None
    score = untied_pairs - 2 * _inversions(ranks)
    z = max(abs(score) - 1, 0) / math.sqrt(_variance(sizes) - _variance(ties))
    return math.erfc(z / math.sqrt(2))


def _pairs(sizes: Array) -> int:
    return int((sizes.astype(np.int64) * (sizes - 1)).sum()) // 2


def _variance(sizes: Array) -> float:
    n = sizes.astype(float)
    return float((n * (n - 1) * (2 * n + 5)).sum()) / 18


def _inversions(ranks: Array) -> int:
    """The pairs in which the earlier rank is the larger, by a merge sort of all runs at once."""
    places = np.arange(ranks.size, dtype=np.int64)
    count, width = 0, 1
    while width < ranks.size:
        pair_of_runs = places // (2 * width)
        order = np.argsort(pair_of_runs * ranks.size + ranks, kind="stable")
        # An element that moves forward passes one larger element with each place.
        count += int(np.maximum(order - places, 0).sum())
        ranks = ranks[order]
        width *= 2
    return count
