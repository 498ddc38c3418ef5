"""Times that differ by rounding alone, as 400.3 − 100.1 and 1500.6 − 1200.4 do."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array

# A life is often the difference of two far larger readings or dates, and keeps their rounding.
TIED = 1 - 1e-10
_LAST_BITS = 0xFFFF


def tied(times: Array, ascending: Array | None = None) -> Array:
    """`times`, with each run of nearly equal ones set to its least. Without such a run, the same array.

    `ascending` is the same times sorted, where the caller has them.
    """
    if ascending is None:
        ascending = np.sort(times)
    before, after = ascending[:-1], ascending[1:]
    close = before >= after * TIED
    if not np.count_nonzero(close) or not (moved := after[close & (before < after)]).size:
        return times
    least = ascending[np.append(True, ~close)]
    # Long data have a few such pairs by chance. Only a time that ends in the same bits as one can move.
    suspect = np.zeros(_LAST_BITS + 1, dtype=bool)
    suspect[moved.view(np.int64) & _LAST_BITS] = True
    rows = suspect[times.view(np.int64) & _LAST_BITS].nonzero()
    result = times.copy()
    result[rows] = least[least.searchsorted(times[rows], side="right") - 1]
    return result
