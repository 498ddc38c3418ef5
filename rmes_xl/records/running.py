"""From the moments at which a machine stopped and restarted to its running times."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array

_RARE = 0.005  # the chance of a silence in service, below which it is doubted


@dataclass(frozen=True, eq=False)
class Stoppages:
    """One machine's stoppages in order. Rows that overlap or touch, as at a change of shift, are one."""

    begins: Array
    ends: Array
    rows: Array  # the input row that begins each
    of_row: Array  # for each input row, its stoppage
    still_down: bool

    @property
    def merged(self) -> Array:
        """The input rows that only continue a stoppage."""
        return np.flatnonzero(self.rows[self.of_row] != np.arange(self.of_row.size))

    def down_until(self, end: float) -> Array:
        """When each ends, in an observation that ends at `end`."""
        ends = np.minimum(self.ends, end)
        if self.still_down:
            ends[-1] = end
        return ends


@dataclass(frozen=True, eq=False)
class Running:
    """`rows` holds the input row of the failure that ends each time, and −1 for the open interval."""

    times: Array
    rows: Array

    @property
    def failed(self) -> Array:
        return self.rows >= 0


def find_stoppages(failed_at: Array, restored_at: Array | None) -> Stoppages:
    """A missing restore counts as immediate, except on the last failure, where the machine is still down."""
    restored = failed_at if restored_at is None else np.where(np.isnan(restored_at), failed_at, restored_at)
    order = np.lexsort((-restored, failed_at))
    stops, up_since = failed_at[order], np.maximum.accumulate(restored[order])
    apart = stops[1:] > up_since[:-1]
    unrestored = restored_at is not None and math.isnan(restored_at[order[-1]])
    if apart.all():  # as on most machines, and a plant has thousands
        return Stoppages(stops, up_since, order, order.argsort(), still_down=unrestored)
    first = np.concatenate(([True], apart))
    # Rows of one moment with no length are separate failures: a log of days cannot tell them apart.
    moment_began = np.maximum.accumulate(np.where(first, stops, -np.inf))
    first |= up_since == moment_began
    last = np.concatenate((first[1:], [True]))
    of_row = np.empty(order.size, dtype=int)
    of_row[order] = first.cumsum() - 1
    return Stoppages(stops[first], up_since[last], order[first], of_row, still_down=unrestored and bool(first[-1]))


def running_times(stops: Stoppages, start: float | None, end: float | None) -> Running:
    """Time runs from each restore to the next failure; before the first it is unknown without `start`."""
    up_since = stops.ends if end is None else stops.down_until(end)
    times, rows = stops.begins[1:] - up_since[:-1], stops.rows[1:]
    if start is not None:
        times, rows = np.append(stops.begins[0] - start, times), stops.rows
    if end is not None and end > up_since[-1]:
        times, rows = np.append(times, end - up_since[-1]), np.append(rows, -1)
    return Running(times, rows)


def time_up(begins: Array, ends: Array, moments: Array) -> Array:
    """The time outside these stoppages, which are in order and apart, from the first of them to each moment."""
    reached = np.concatenate(([0.0], begins[1:] - ends[:-1])).cumsum()
    latest = begins.searchsorted(moments, side="right") - 1
    since = np.maximum(moments - ends[latest], 0.0)
    return np.where(latest < 0, moments - begins[0], reached[latest] + since)


def is_long_silence(silence: float, gaps: Array) -> bool:
    """Whether it is three times the longest of the gaps, and longer than chance allows."""
    gaps = gaps[gaps > 0]
    if gaps.size < 2:
        return False
    n, ratio = gaps.size, silence / gaps.max()
    if ratio < 3:
        return False
    # At a constant rate, the chance that one gap exceeds `ratio` times the longest of n others.
    return math.lgamma(n + 1) + math.lgamma(ratio + 1) - math.lgamma(n + ratio + 1) < math.log(_RARE)
