"""From the moments at which a machine stopped and restarted to its running times."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.reading.cells.column import Column


@dataclass(frozen=True, eq=False)
class Running:
    """`rows` holds the input row of the failure that ends each time, and −1 for the open interval."""

    times: Array
    rows: Array
    stoppages: Array  # the input row that begins each, in order
    merged: Array  # input rows that began during another stoppage
    downtime: float
    still_down: bool

    @property
    def failed(self) -> Array:
        return self.rows >= 0


def refuse_reversed(begins: Array, ends: Array, column: Column) -> None:
    if (reversed_ := ends < begins).any():
        raise column.error("ends_before_start", int(reversed_.argmax()))


def running_times(failed_at: Array, restored_at: Array | None, start: float | None, end: float | None) -> Running:
    """Time runs from each restore to the next failure; before the first it is unknown without `start`.

    A missing restore counts as immediate, except on the last failure, where the machine is still down.
    """
    restored = failed_at if restored_at is None else np.where(np.isnan(restored_at), failed_at, restored_at)
    order = np.lexsort((restored, failed_at))
    stops, up_since = failed_at[order], np.maximum.accumulate(restored[order])
    gaps = stops - np.concatenate(([stops[0] if start is None else start], up_since[:-1]))
    overlaps = gaps < 0
    known = ~overlaps
    known[0] = start is not None
    times, rows = gaps[known], order[known]
    still_down = restored_at is not None and bool(np.isnan(restored_at[order[-1]])) and not overlaps[-1]
    last = up_since[-1] if end is None else end if still_down else min(up_since[-1], end)
    if end is not None and end > last:
        times, rows = np.append(times, end - last), np.append(rows, -1)
    downtime = float(last - stops[0] - gaps[1:][~overlaps[1:]].sum())
    return Running(times, rows, order[~overlaps], order[overlaps], downtime, still_down)
