"""Where the search sets out: give a run of failures to one component, the rest to the other, and draw their lines."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.mixtures.likelihood import LEVELS, LOGIT, SHAPES, DistinctLogTimes

# Runs of failures, from one share of them to another.
_RUNS = [(0, 0.2), (0, 0.5), (0, 0.8), (0.5, 1), (0.8, 1), (0.1, 0.5), (0.3, 0.7), (0.5, 0.9), (0.15, 0.9)]
_LAST_RUNS = [(0.3, 1), (0.65, 1), (0.9, 1), (0.97, 1), (0, 0.05)]
_CLUSTER = 6  # failures in the smallest run
_CLUSTERS = 6  # crowded runs tried of each width
_SCATTERED = 48
_STEEPEST = {"mixture": 15.0, "competing": 100.0, "defective": 100.0}


def starts(model: str, sample: DistinctLogTimes, single: tuple[float, float]) -> Array:
    """`single` is the (a, b) of one Weibull."""
    y, weights = sample.y[: sample.split], sample.weights[: sample.split]
    order = np.argsort(sample.y, kind="stable")
    at_risk = sample.weights[order][::-1].cumsum()[::-1][np.searchsorted(sample.y[order], y)]
    hazards = weights / (at_risk + 0.5)  # the half leaves some survival after a last failure
    masses = -np.diff((1 - hazards).cumprod(), prepend=1.0)
    if model == "defective":
        shares = masses.sum() ** np.array([1.0, 0.7, 0.3])
        inside = np.ones((shares.size, y.size))
    else:
        inside = _memberships(model, y, weights, masses, single)
        shares = inside @ masses
    parts = np.array([inside, 1 - inside])
    steps = parts * (hazards if model == "competing" else masses / np.array([shares, 1 - shares])[:, :, None])
    reached = steps.cumsum(axis=2) - steps / 2
    z = np.log(np.maximum(reached if model == "competing" else -np.log1p(-reached), 1e-300))

    counted = parts * weights + 1e-300
    counted /= counted.sum(axis=2, keepdims=True)
    mean = counted @ y
    offsets = y - mean[:, :, None]
    slopes = (counted * offsets * z).sum(axis=2) / (counted * offsets**2).sum(axis=2)
    shapes = np.fmax(np.fmin(slopes, _STEEPEST[model]), single[1] / 10)
    levels = (counted * z).sum(axis=2) - shapes * mean
    if model == "competing":  # scale each mode to the failures that it was given, whatever ran beyond them
        exposure = np.exp(shapes[:, :, None] * (sample.y - sample.y.max())) @ sample.weights
        levels = np.log(parts @ weights / exposure) - shapes * sample.y.max()
    points = np.empty((shares.size, 5))
    points[:, LEVELS], points[:, SHAPES], points[:, LOGIT] = levels.T, shapes.T, np.log(shares / (1 - shares))
    if model == "defective":
        points[:, 2:4] = 0.0, 1.0
    return np.concatenate([points, _scattered(y, weights, masses, single)]) if model == "mixture" else points


def _scattered(y: Array, weights: Array, masses: Array, single: tuple[float, float]) -> Array:
    """Starts that no run suggests, such as a wide population round a narrow one. Spread evenly, not at random."""
    place, steep, size, width, shift = (np.outer(np.sqrt([2, 3, 5, 7, 11]), np.arange(1, _SCATTERED + 1))) % 1
    at = y[np.searchsorted(weights.cumsum(), place * weights.sum())]
    first = np.minimum(single[1] * (_STEEPEST["mixture"] / single[1]) ** steep, _STEEPEST["mixture"])
    second = single[1] * 2 ** (2 * width - 1)
    shares = masses.sum() * 0.8 * (min(_CLUSTER / weights.sum(), 0.3)) ** size
    levels = single[0] + 1.5 * (shift - 0.7)
    return np.column_stack([-first * at, first, levels, second, np.log(shares / (1 - shares))])


def _memberships(model: str, y: Array, weights: Array, masses: Array, single: tuple[float, float]) -> Array:
    """For each start, the part of each failure that goes to the first component."""
    total, after = weights.sum(), weights.cumsum()
    runs = np.array(_RUNS + _LAST_RUNS if model == "competing" else _RUNS) * total
    if model == "mixture":
        fitted = -np.expm1(-np.exp(single[0] + single[1] * y))
        ends = [(0, _CLUSTER), (total - _CLUSTER, total)]
        runs = np.concatenate([runs, ends, _crowded(y, after, masses, fitted)])
    low, high = runs.T[:, :, None]
    inside = np.clip(np.minimum(after, high) - np.maximum(after - weights, low), 0, None) / weights
    # A short run stands out from a background that goes on beneath it.
    return inside * np.where((low > 0) & (high < total), 0.7, 0.95)


def _crowded(y: Array, after: Array, masses: Array, fitted: Array) -> Array:
    """The runs that most exceed what one Weibull expects of their stretch of time. Each may hide a peak."""
    before, seen = np.append(0.0, after[:-1]), np.append(0.0, masses.cumsum())
    runs = []
    for width in (0.15, 0.45):  # in log time: the bulk of a shape of 20, and of 7
        last = np.maximum(np.searchsorted(y, y + width, "right") - 1, np.searchsorted(after, before + _CLUSTER - 1))
        last = np.minimum(last, y.size - 1)
        mass, count = seen[last + 1] - seen[:-1], after[last] - before
        expected = np.interp(np.maximum(y + width, y[last]), y, fitted) - fitted + masses
        excess = np.where(count >= _CLUSTER - 1, np.sqrt(count) * (1 - expected / mass), -np.inf)
        for _ in range(_CLUSTERS if width < 0.2 else _CLUSTERS // 2):
            first = int(excess.argmax())
            if excess[first] == -np.inf:
                break
            runs.append((before[first], after[last[first]]))
            middle = (first + last[first]) // 2
            excess[(last >= middle) & (np.arange(y.size) <= middle)] = -np.inf
    return np.reshape(runs, (-1, 2))
