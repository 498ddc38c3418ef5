"""One asset's meter readings, made into a clock: typos are left out, and a meter that was changed starts again."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.records.meters import HOUR, Dial

_DAY = 24.0  # hours: a reading may have been taken that long before or after its order's date
_RECENT = 180 * _DAY  # over which the present use is measured
_LOOK_BACK = 5  # readings, so that as many as four bad ones in a row can be stepped over
_RESTART = 2.5  # in readings: it takes three that agree with each other to prove a new meter
_OFF_PACE = 0.3  # in readings, at most: of two that contradict each other, the one nearer the usual pace stays


class Sifted(NamedTuple):
    """`kept` are the places of the sound readings, and `restarts` those of them that begin a new meter."""

    dial: Dial
    kept: list[int]
    restarts: list[int]


def usual_pace(hours: Array, readings: Array) -> float | None:
    """Per calendar hour: the median over the steps in which the meter advanced, weighted by their length."""
    spans, advances = np.diff(hours), np.diff(readings)
    moving = (spans > 0) & (advances > 0)
    if not moving.any():
        return None
    paces, weights = advances[moving] / spans[moving], np.sqrt(spans[moving])
    in_turn = paces.argsort()
    reached = weights[in_turn].cumsum()
    return float(paces[in_turn][reached.searchsorted(reached[-1] / 2)])


def sift(moments: Array, readings: Array, pace: float, fastest: float) -> Sifted:
    """The readings are in order of time. No meter runs backwards, or faster than `fastest` per hour."""
    hours = moments / HOUR
    advances, spans = np.diff(readings), np.diff(hours)
    restarts: list[int] = []
    if ((advances >= 0) & (advances <= fastest * (spans + _DAY))).all():
        kept = list(range(readings.size))
    else:
        kept, restarts = _likeliest_chain(hours.tolist(), readings.tolist(), pace, fastest)
    advances, spans = np.diff(readings[kept]), np.diff(hours[kept])
    unknown = np.isin(kept[1:], restarts)
    totals = np.append(0.0, np.where(unknown, pace * spans, advances).cumsum())
    distinct = np.append(True, spans > 0)
    moments, totals = moments[kept][distinct], totals[distinct]
    early_use = _use_until(moments[0] - moments[::-1], -totals[::-1], pace)
    return Sifted(Dial(moments, totals, early_use, _use_until(moments, totals, pace)), kept, restarts)


def _use_until(moments: Array, totals: Array, pace: float) -> float:
    """Over the last half year of readings. A few days of them say less than the usual pace does."""
    first = max(int(moments.searchsorted(moments[-1] - _RECENT * HOUR, side="right")) - 1, 0)
    hours, advance = (moments[-1] - moments[first]) / HOUR, totals[-1] - totals[first]
    return float(advance / hours) if hours >= 14 * _DAY and advance > 0 else pace


def _likeliest_chain(
    hours: list[float], readings: list[float], pace: float, fastest: float
) -> tuple[list[int], list[int]]:
    """The longest run of readings that agree, less a price for each restart. By dynamic programming."""
    best: list[float] = []  # for the best chain that ends at each reading
    before, restarted = [], []
    for k, (hour, reading) in enumerate(zip(hours, readings)):
        score, source, restart = 1.0, -1, False
        for j in range(k - 1, max(k - 1 - _LOOK_BACK, -1), -1):
            if best[j] + 1 <= score:
                continue
            span, advance = hour - hours[j], reading - readings[j]
            follows = 0 <= advance <= fastest * (span + _DAY)
            if follows:
                price = _OFF_PACE * math.tanh(abs(advance - pace * span) / (pace * (span + 30 * _DAY)))
            else:
                price = _RESTART
            if best[j] + 1 - price > score:
                score, source, restart = best[j] + 1 - price, j, not follows
        best.append(score)
        before.append(source)
        restarted.append(restart)
    kept = [max(range(len(best)), key=best.__getitem__)]
    while before[kept[-1]] >= 0:
        kept.append(before[kept[-1]])
    kept.reverse()
    return kept, [k for k in kept if restarted[k]]
