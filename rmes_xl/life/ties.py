"""Times that differ by rounding alone, as 400.3 − 100.1 and 1500.6 − 1200.4 do."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array

# A life is often the difference of two far larger readings or dates, and keeps their rounding.
TIED = 1 - 1e-10


def tied(times: Array) -> Array:
    """`times`, with each run of nearly equal ones set to its least. Without such a run, the same array."""
    ascending = np.sort(times)
    before, after = ascending[:-1], ascending[1:]
    close = before >= after * TIED
    if not close.any() or not (close & (before < after)).any():
        return times
    least = ascending[np.append(True, ~close)]
    return least[least.searchsorted(times, side="right") - 1]
