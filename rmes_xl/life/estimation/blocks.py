"""Long ascending rows as a few weighted points that give the same sums of any smooth function."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from rmes_xl.checks import Array


@lru_cache(maxsize=16)
def _starts(size: int) -> Array:
    """Blocks are single places at both ends, where the points thin out, and grow by a third towards the middle."""
    steps = np.unique((1.33 ** np.arange(np.log(size / 2) / np.log(1.33))).astype(int))
    return np.unique(np.concatenate(([0, size // 2], steps, size - steps)))


def condensed(x: Array, weights: Array) -> tuple[Array, Array]:
    """Two points for each block, with its weight, mean, variance and skew: Gauss's rule for that block."""
    starts = _starts(x.shape[1])
    base = x[:, starts]
    offset = x - base.repeat(np.diff(starts, append=x.shape[1]), axis=1)
    total, term, moments = np.add.reduceat(weights, starts, axis=1), weights, []
    for _ in range(3):
        term = term * offset
        moments.append(np.add.reduceat(term, starts, axis=1) / np.maximum(total, 1e-300))
    mean, square, cube = moments
    variance = square - mean * mean
    spread = variance > 1e-8 * square
    variance = np.where(spread, variance, 0.0)
    lean = np.where(spread, (cube - mean * (3 * variance + mean * mean)) / (2 * variance), 0.0)
    reach = np.sqrt(lean * lean + variance)
    upper = np.where(spread, (reach - lean) / (2 * reach), 0.5)
    centre = base + mean + lean
    return np.hstack((centre - reach, centre + reach)), np.hstack((total * (1 - upper), total * upper))
