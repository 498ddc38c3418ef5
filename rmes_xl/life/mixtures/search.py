"""The best sound maximum: every start climbs at once, by Newton's method.

The likelihood has no upper bound, since a component can narrow on to one failure. So only a true peak
counts, and only one whose components are neither too steep nor built on too few failures.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.mixtures.likelihood import LEVELS, LOGIT, SHAPES, DistinctLogTimes, Terms, terms
from rmes_xl.life.mixtures.starts import starts
from rmes_xl.numerics import chunks

STEEP = 20.0  # the largest shape of a population
STEEPEST_MODE = 200.0  # a wear-out mode can be far steeper, if it has the failures to show it
LEAST = 5  # failures in a population
_CLASSES = 120  # of each status, in the search; its best peaks are then polished on every row
_POLISHED = 4
_STEPS = 120
_FLAT = 1e-8  # a curvature, as a share of the complete information, below which a peak is a ridge


class Peak(NamedTuple):
    height: float
    point: Array
    failures: Array


def best_peak(model: str, sample: DistinctLogTimes, single: tuple[float, float]) -> Peak | None:
    """`single` is the (a, b) of one Weibull."""
    coarse = sample.coarse(_CLASSES)
    peaks = climb(model, coarse, starts(model, coarse, single))
    if peaks and coarse.y.size < sample.y.size:
        near = [peak for peak in peaks if peak.height > peaks[0].height - 3 and is_sound(model, peak, slack=1.1)]
        near += [peak for peak in peaks if peak.height <= peaks[0].height - 3 and is_sound(model, peak)][:1]
        points = np.reshape([peak.point for peak in near[:_POLISHED]], (-1, 5))
        peaks = [peak for part in chunks(len(points), sample.y.size) for peak in climb(model, sample, points[part])]
    return max((peak for peak in peaks if is_sound(model, peak)), key=lambda peak: peak.height, default=None)


def is_sound(model: str, peak: Peak, slack: float = 1.0) -> bool:
    shapes, failures = peak.point[SHAPES] / slack, peak.failures * slack
    if model == "mixture":
        return bool(((shapes <= STEEP) & (failures >= LEAST)).all())
    if model == "competing":
        return bool(((shapes <= STEEP) | ((shapes < STEEPEST_MODE) & (failures >= LEAST))).all())
    return True


def climb(model: str, sample: DistinctLogTimes, points: Array) -> list[Peak]:
    """The distinct peaks that these points lead to, highest first."""
    peaks: list[Peak] = []
    steepest = {"mixture": 2 * STEEP, "competing": 2 * STEEPEST_MODE, "defective": np.inf}[model]
    fewest = {"mixture": LEAST / 2, "competing": 0.02, "defective": -1.0}[model]
    units = float(sample.weights.sum())
    origins, heights, steps = points, np.full(len(points), -np.inf), np.zeros_like(points)
    for _ in range(_STEPS):
        if not len(points):
            break
        now = terms(model, sample, points)
        ahead, promise, curvature = _step(model, points, now, units)
        rose = now.height >= heights - 1e-12 * np.abs(heights)
        arrived = rose & (promise < 1e-11)
        for k in np.flatnonzero(arrived & (curvature > _FLAT)):
            if all(abs(now.height[k] - peak.height) > 1e-7 for peak in peaks):
                peaks.append(Peak(float(now.height[k]), points[k] + ahead[k], now.failures[k]))
        lost = (points[:, SHAPES].max(axis=1) > steepest) | (now.failures.min(axis=1) < fewest)
        lost |= (np.abs(points[:, LOGIT]) > 25) | ~np.isfinite(promise)
        going = np.where(rose, ~(arrived | lost | _repeated(now.height, promise, curvature)), np.isfinite(heights))
        origins = np.where(rose[:, None], points, origins)[going]
        steps = np.where(rose[:, None], ahead, steps / 3)[going]
        heights = np.where(rose, now.height, heights)[going]
        points = origins + steps
    return sorted(peaks, key=lambda peak: -peak.height)


def _repeated(heights: Array, promise: Array, curvature: Array) -> Array:
    """Points about to reach the same peak as another."""
    tops = np.where((promise < 0.01) & (curvature > _FLAT), heights + promise / 2, np.nan)
    same = np.abs(tops[:, None] - tops) < 2e-4
    return (same & (promise[:, None] > promise)).any(axis=1)


def _step(model: str, points: Array, now: Terms, units: float) -> tuple[Array, Array, Array]:
    """Newton's step, turned uphill where the surface is a saddle; twice its promised gain; the least curvature."""
    shapes = points[:, SHAPES]
    total, first, second = now.exposure.transpose(2, 0, 1)
    middle = first / total
    spread = 1 / np.sqrt(second - first * middle + now.failures / shapes**2)
    # In this basis the complete information is the identity, whatever the unit of time.
    basis = np.zeros_like(now.missing)
    basis[:, (0, 2), (0, 2)] = 1 / np.sqrt(total)
    basis[:, (0, 2), (1, 3)] = -middle * spread
    basis[:, (1, 3), (1, 3)] = spread
    if model != "competing":
        basis[:, LOGIT, LOGIT] = 2 * np.cosh(points[:, LOGIT] / 2) / units**0.5
    missing = basis.transpose(0, 2, 1) @ now.missing @ basis
    missing[~np.isfinite(missing).all(axis=(1, 2))] = 0.0
    lacking, directions = np.linalg.eigh(missing)
    directions = basis @ directions
    slopes = (now.gradient[:, None, :] @ directions)[:, 0]
    lengths = slopes / (np.abs(1 - lacking) + 0.05 * np.minimum(np.abs(slopes), 1.0) + 1e-14)
    step = (directions @ lengths[:, :, None])[:, :, 0]
    reach = np.maximum(np.abs(step[:, SHAPES] / shapes) / 0.6, np.abs(step[:, LEVELS] + middle * step[:, SHAPES]) / 1.5)
    reach = np.maximum(reach.max(axis=1), np.abs(step[:, LOGIT]))
    # A share or a mode that is only fading away promises nothing either, but its steps stay long.
    promise = np.maximum((slopes * lengths).sum(axis=1), 1e-5 * reach**2)
    return step / np.maximum(reach, 1.0)[:, None], promise, 1 - lacking[:, -1]
