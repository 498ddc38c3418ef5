"""A jack-knife diagram laid out in a unit square.

A chart's logarithmic axes span whole powers of ten, in which like machines crowd into one spot, and a formula cannot
set an axis. So the axes are fixed, and the points are stretched to fill them.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from rmes_xl.errors import Message
from rmes_xl.language import say
from rmes_xl.planning.losses import Jackknife
from rmes_xl.udfs.log_sheet.board import Row
from rmes_xl.udfs.log_sheet.plant.tables import POINTS
from rmes_xl.udfs.log_sheet.results import point_rows

_MARGIN = 0.08
_ACROSS, _UP = 0.06, 0.05  # the room that a point takes with its number
_STEPS = 16  # each way, which cross the whole square


def diagram_rows(diagram: Jackknife) -> tuple[list[Row], list[Row]]:
    """The points, each with its place; and both ends of the limits, with their words."""
    points = diagram.points[:POINTS]
    if not points:
        return [], []
    upright, *across = _stretched([diagram.failures, *(item.failures for item in points)])
    level, *up = _stretched([diagram.mttr, *(item.mttr or 0.0 for item in points)])
    places: list[tuple[float, float]] = []
    for x, y in zip(across, up):
        places.append(_clear_of(places, x, y, upright, level))
    chronic = say(Message("plant_chronic", failures=float(f"{diagram.failures:.3g}")))
    acute = say(Message("plant_acute", hours=float(f"{diagram.mttr:.3g}")))
    rows: list[Row] = [[*row, *place] for row, place in zip(point_rows(diagram), places)]
    return rows, [[upright, level, chronic], [upright, level, acute]]


def _stretched(values: Sequence[float]) -> list[float]:
    logs = [math.log(value) for value in values]
    low, span = min(logs), max(logs) - min(logs)
    if span < 1e-9:
        return [0.5] * len(logs)
    return [_MARGIN + (1 - 2 * _MARGIN) * (value - low) / span for value in logs]


def _clear_of(
    taken: Sequence[tuple[float, float]], x: float, y: float, upright: float, level: float
) -> tuple[float, float]:
    """The nearest free place that is on the same side of both limits."""

    def is_free(at: tuple[float, float]) -> bool:
        inside = 0.02 < at[0] < 1 - _ACROSS and 0.02 < at[1] < 0.98
        same_class = (at[0] > upright, at[1] > level) == (x > upright, y > level)
        covers = any(abs(at[0] - a) < 0.99 * _ACROSS and abs(at[1] - b) < 0.99 * _UP for a, b in taken)
        return inside and same_class and not covers

    steps = range(-_STEPS, _STEPS + 1)
    nearest = sorted(((i, j) for i in steps for j in steps), key=lambda step: math.hypot(*step))
    return next(filter(is_free, ((x + i * _ACROSS, y + j * _UP) for i, j in nearest)), (x, y))
