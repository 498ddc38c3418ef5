"""The global maximum of the GRP likelihood over q, and the region of q that the data allow."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.numerics import newton, zoom
from rmes_xl.repairable.history import History
from rmes_xl.repairable.likelihood import Profile, Sections, profiles, spans_of

_NOISE = 1e-9  # of ln L: a peak must gain more than this over an end of the range
_MOST_PEAKS = 8
_NUDGE = 1e-5  # of the space between two points of a scan, to measure a slope


@dataclass(frozen=True, eq=False)
class Landscape:
    """The profile likelihood at ascending values of q, peaks included."""

    history: History
    model: str
    q: Array
    height: Array
    peaks: tuple[tuple[float, float], ...]  # (height, q), highest first

    def height_at(self, q: float) -> float:
        """The profile at any q."""
        known = self.height[self.q == q]
        if known.size:
            return float(known[0])
        return float(profiles([self.history], [np.array([q])], self.model)[0].height[0])

    def above(self, level: float) -> list[tuple[float, float]]:
        """The stretches of q whose profile reaches `level`."""
        inside = np.concatenate(([False], self.height >= level, [False]))
        edges = np.flatnonzero(inside[1:] != inside[:-1])
        ends = self.q[np.minimum(edges, self.q.size - 1)]
        if (within := (edges > 0) & (edges < self.q.size)).any():
            ends[within] = self._crossings(edges[within], level)
        return list(zip(ends[::2].tolist(), ends[1::2].tolist()))

    def _crossings(self, after: Array, level: float) -> Array:
        """Where the profile passes `level`, between each of the points `after` and the one before it."""
        low, span = self.q[after - 1], self.q[after] - self.q[after - 1]
        falling = np.where(self.height[after] < level, 1.0, -1.0)

        def excess(share: Array) -> tuple[Array, Array]:
            q = low + span * np.array([share, share + _NUDGE])
            (profile,) = profiles([self.history], [q.ravel()], self.model)
            here, beside = falling * (profile.height.reshape(q.shape) - level)
            return here, (beside - here) / _NUDGE

        # With `root`, a first fit would wait as long again for scipy.optimize to load.
        return low + span * newton(excess, np.full(low.size, 0.5), 0.0, 1.0)


def require_maximum(history: History, q: Array, model: str) -> None:
    """Where every failure falls at the greatest virtual age, beta grows without bound."""
    sections = Sections.at(history, q, model)
    if (sections.failure_sum > -1e-10 * history.failures).any():
        raise NoEstimateError("grp_no_maximum")


def require_estimable_q(history: History, model: str, q_max: float) -> None:
    """Refuse a history that says nothing of q, or has no maximum at some q up to `q_max`."""
    if not _after_repair(history).any():
        raise NoEstimateError("q_unidentified")
    # Two failures in a row share a virtual age at one q only, so that is the one other q to check.
    second = 1 + np.flatnonzero(history.is_first[:-1] & ~history.is_first[1:] & history.failed[1:])[:1]
    tied = 1 - history.gaps[second] / history.gaps[second - 1]
    require_maximum(history, np.append(tied[(tied > 0) & (tied <= q_max * (1 + 1e-12))], 0.0), model)


def survey(histories: Sequence[History], model: str, q_max: float) -> list[Landscape]:
    """For each history, scan q from 0 to `q_max`, and refine every peak that could be the highest.

    Each must have passed `require_estimable_q`. All take each step together, which saves a plant seconds.
    """
    shared = _shared_grid(q_max)
    grids = [_grid(history, model, shared) for history in histories]
    scans = profiles(histories, grids, model, tolerance=1e-3)
    lows, highs = zip(*map(_brackets, scans))
    spans = spans_of(lows)
    latest = scans

    def heights(q: Array) -> Array:
        nonlocal latest
        qs = [q[span].ravel() for span in spans]
        start = np.concatenate([last.log_beta_near(own) for last, own in zip(latest, qs)])
        latest = profiles(histories, qs, model, start, tolerance=1e-4)
        return np.concatenate([profile.height for profile in latest]).reshape(q.shape)

    low, high = np.concatenate(lows), np.concatenate(highs)
    place, top = zoom(heights, low, high)
    for side, end in ((low, 0), (high, -1)):
        at_end = np.repeat([(scan.q[end], scan.height[end]) for scan in scans], [own.size for own in lows], axis=0)
        end_q, end_height = at_end.T
        no_better = (side == end_q) & (top <= end_height + _NOISE)
        place, top = np.where(no_better, end_q, place), np.where(no_better, end_height, top)
    return [
        _landscape(history, model, scan, place[span], top[span]) for history, scan, span in zip(histories, scans, spans)
    ]


def _brackets(scan: Profile) -> tuple[Array, Array]:
    """The values of q on either side of each peak that could be the highest."""
    q, height = scan.q, scan.height
    padded = np.concatenate((height[:1], height, height[-1:]))
    left, right = padded[:-2], padded[2:]
    # A peak can hide between points, but not by much more than the drop to its neighbours.
    reach = 2 * height - np.minimum(left, right)
    tops = np.flatnonzero((height >= left) & (height >= right) & (reach > height.max() - 4))
    tops = tops[np.argsort(-height[tops])[:_MOST_PEAKS]]
    return q[np.maximum(tops - 1, 0)], q[np.minimum(tops + 1, q.size - 1)]


def _landscape(history: History, model: str, scan: Profile, place: Array, top: Array) -> Landscape:
    q, first = np.unique(np.concatenate((place, scan.q)), return_index=True)
    height = np.concatenate((top, scan.height))[first]
    peaks = sorted(set(zip(top.tolist(), place.tolist())), reverse=True)
    return Landscape(history=history, model=model, q=q, height=height, peaks=tuple(peaks))


def _after_repair(history: History) -> Array:
    """The rows that q acts on."""
    return ~history.is_first & (history.gaps > 0)


def _shared_grid(q_max: float) -> Array:
    """The values of q that every scan takes. The last is `q_max`."""
    parts = [np.zeros(1), _geometric(1e-3, 0.2, 6), np.linspace(0.2, 1, 9)]
    if q_max > 1:
        parts.append(_geometric(1, q_max, 8))
    return np.append(np.concatenate(parts), q_max)


def _grid(history: History, model: str, shared: Array) -> Array:
    """Dense wherever the profile can turn: on a log scale near 0 and, for Kijima II, near 1."""
    follows = _after_repair(history)
    before = (history.clock if model == "kijima1" else history.gaps)[:-1][follows[1:]]
    # Below this q no virtual age matters beside the gap that follows it.
    least = max(1e-4 * min(float((history.gaps[follows] / before).min()), 1e-2), 1e-30)
    parts = [shared, _geometric(least, 1e-3, 2.5)]
    if model == "kijima2":
        longest = max(span.stop - span.start for span in history.spans)
        near = _geometric(0.05 / longest, 0.3, 6)
        parts += [np.linspace(0.25, 0.95, 8), 1 - near, 1 + near]
    grid = np.sort(np.concatenate(parts))
    grid = grid[grid <= shared[-1]]
    return grid[np.append(grid[1:] > grid[:-1] * (1 + 1e-9), True)]


def _geometric(low: float, high: float, per_decade: float) -> Array:
    steps = math.ceil(per_decade * math.log10(high / low))
    return low * (high / low) ** (np.arange(steps) / steps)
