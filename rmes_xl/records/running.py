"""From the moments at which a machine stopped and restarted to its running times."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array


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


@dataclass(frozen=True, eq=False)
class Running:
    """`rows` holds the input row of the failure that ends each time, and −1 for the open interval."""

    times: Array
    rows: Array
    downtime: float

    @property
    def failed(self) -> Array:
        return self.rows >= 0


def find_stoppages(failed_at: Array, restored_at: Array | None) -> Stoppages:
    """A missing restore counts as immediate, except on the last failure, where the machine is still down."""
    restored = failed_at if restored_at is None else np.where(np.isnan(restored_at), failed_at, restored_at)
    order = np.lexsort((-restored, failed_at))
    stops, up_since = failed_at[order], np.maximum.accumulate(restored[order])
    first = np.concatenate(([True], stops[1:] > up_since[:-1]))
    # Rows of one moment with no length are separate failures: a log of days cannot tell them apart.
    moment_began = np.maximum.accumulate(np.where(first, stops, -np.inf))
    first |= up_since == moment_began
    last = np.append(first[1:], True)
    of_row = np.empty(order.size, dtype=int)
    of_row[order] = first.cumsum() - 1
    still_down = restored_at is not None and bool(first[-1] and np.isnan(restored_at[order[-1]]))
    return Stoppages(stops[first], up_since[last], order[first], of_row, still_down)


def running_times(stops: Stoppages, start: float | None, end: float | None, ignore_downtime: bool = False) -> Running:
    """Time runs from each restore to the next failure; before the first it is unknown without `start`."""
    down_until = stops.ends
    if end is not None:
        down_until = np.minimum(down_until, end)
        if stops.still_down:
            down_until[-1] = end
    up_since = stops.begins if ignore_downtime else down_until
    times, rows = stops.begins[1:] - up_since[:-1], stops.rows[1:]
    if start is not None:
        times, rows = np.append(stops.begins[0] - start, times), stops.rows
    if end is not None and end > up_since[-1]:
        times, rows = np.append(times, end - up_since[-1]), np.append(rows, -1)
    return Running(times, rows, float((down_until - stops.begins).sum()))
