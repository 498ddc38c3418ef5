"""The global maximum of the GRP likelihood over q, and the region of q that the data allow."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.numerics import root, zoom
from rmes_xl.repairable.history import History
from rmes_xl.repairable.likelihood import Sections, profile

NOISE = 1e-9  # of ln L: a peak must gain more than this over an end of the range


@dataclass(frozen=True, eq=False)
class Landscape:
    """The profile likelihood at ascending values of q, peaks included."""

    history: History
    model: str
    q: Array
    height: Array
    peaks: tuple[tuple[float, float], ...]  # (height, q), highest first

    def height_at(self, q: float) -> float:
        known = self.height[self.q == q]
        return float(known[0] if known.size else profile(self.history, np.array([q]), self.model)[0, 0])

    def above(self, level: float) -> list[tuple[float, float]]:
        """The stretches of q whose profile reaches `level`."""
        inside = np.concatenate(([False], self.height >= level, [False]))
        edges = np.flatnonzero(inside[1:] != inside[:-1])
        ends = [self._crossing(int(k), level) for k in edges]
        return list(zip(ends[::2], ends[1::2]))

    def _crossing(self, k: int, level: float) -> float:
        if k in (0, self.q.size):
            return float(self.q[min(k, self.q.size - 1)])
        return root(lambda q: self.height_at(q) - level, self.q[k - 1], self.q[k], 1e-8 * self.q[k])


def require_maximum(history: History, q: Array, model: str) -> None:
    """Where every failure falls at the greatest virtual age, beta grows without bound."""
    sections = Sections.at(history, q, model)
    if (sections.failure_sum > -1e-10 * history.failures).any():
        raise NoEstimateError("grp_no_maximum")


def survey(history: History, model: str, q_max: float) -> Landscape:
    """Scan q from 0 to `q_max`, and refine every peak that could be the highest."""
    follows = ~history.is_first & (history.gaps > 0)
    if not follows.any():
        raise NoEstimateError("q_unidentified")
    # Two failures in a row share a virtual age at one q only, so that is the one other q to check.
    second = 1 + np.flatnonzero(history.is_first[:-1] & ~history.is_first[1:] & history.failed[1:])[:1]
    tied = 1 - history.gaps[second] / history.gaps[second - 1]
    require_maximum(history, np.append(tied[(tied > 0) & (tied <= q_max * (1 + 1e-12))], 0.0), model)

    grid = grid_of_q(history, model, q_max, follows)
    height, log_beta = profile(history, grid, model, tolerance=1e-3)
    padded = np.concatenate((height[:1], height, height[-1:]))
    left, right = padded[:-2], padded[2:]
    # A peak can hide between points, but not by much more than the drop to its neighbours.
    reach = 2 * height - np.minimum(left, right)
    tops = np.flatnonzero((height >= left) & (height >= right) & (reach > height.max() - 4))
    tops = tops[np.argsort(-height[tops])[:8]]

    known = grid, log_beta

    def heights(q: Array) -> Array:
        nonlocal known
        found, reached = profile(history, q.ravel(), model, np.interp(q.ravel(), *known), 1e-4)
        order = q.ravel().argsort()
        known = q.ravel()[order], reached[order]  # each round starts from the betas of the last
        return found.reshape(q.shape)

    low, high = grid[np.maximum(tops - 1, 0)], grid[np.minimum(tops + 1, grid.size - 1)]
    place, top = zoom(heights, low, high)
    for end in (0, -1):
        on_end = ((low == grid[end]) | (high == grid[end])) & (top <= height[end] + NOISE)
        place, top = np.where(on_end, grid[end], place), np.where(on_end, height[end], top)
    q, first = np.unique(np.concatenate((place, grid)), return_index=True)
    peaks = tuple(sorted(set(zip(top.tolist(), place.tolist())), reverse=True))
    return Landscape(history, model, q, np.concatenate((top, height))[first], peaks)


def grid_of_q(history: History, model: str, q_max: float, follows: Array) -> Array:
    """Dense wherever the profile can turn: on a log scale near 0 and, for Kijima II, near 1."""
    before = (history.clock if model == "kijima1" else history.gaps)[:-1][follows[1:]]
    # Below this q no virtual age matters beside the gap that follows it.
    least = max(1e-4 * min(float((history.gaps[follows] / before).min()), 1e-2), 1e-30)
    parts: list[Any] = [[0.0, q_max], _geometric(least, 1e-3, 2.5), _geometric(1e-3, 0.2, 6), np.linspace(0.2, 1, 9)]
    if q_max > 1:
        parts.append(_geometric(1, q_max, 8))
    if model == "kijima2":
        longest = max(span.stop - span.start for span in history.spans)
        near = _geometric(0.05 / longest, 0.3, 6)
        parts += [np.linspace(0.25, 0.95, 8), 1 - near, 1 + near]
    grid = np.unique(np.concatenate(parts))
    grid = grid[grid <= q_max]
    return grid[np.append(grid[1:] > grid[:-1] * (1 + 1e-9), True)]


def _geometric(low: float, high: float, per_decade: float) -> Array:
    steps = math.ceil(per_decade * math.log10(high / low))
    return low * (high / low) ** (np.arange(steps) / steps)
