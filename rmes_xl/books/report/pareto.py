"""The Pareto chart."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Chart, Series, text
from rmes_xl.books.engine.styles import BLUE, GREY, PERCENT_AXIS, VERMILION, joined_points

_BARS = 12
_NAMES = {"num_font": {"size": 8, "color": GREY, "rotation": -45}}


def pareto(feed: Feed, title: str, measure: str, sizes: Iterable[tuple[str, float]]) -> Chart:
    """The largest of some named sizes, with their running share of all."""
    bars = sorted((bar for bar in sizes if bar[1] > 0), key=lambda bar: -bar[1])
    values = np.array([size for _, size in bars], dtype=float)
    names = feed.column(name if len(name) < 25 else name[:23] + "…" for name, _ in bars[:_BARS])
    heights = Series(measure, names, feed.column(values[:_BARS].tolist()), {"fill": {"color": BLUE}, "gap": 50})
    reached = feed.column((values.cumsum() / values.sum())[:_BARS].tolist())
    shares = Series(text("cumulative_share"), names, reached, joined_points(VERMILION))
    second = Chart("", "", "", [shares], y_axis=PERCENT_AXIS, kind="line")
    if len(bars) > _BARS:
        title = text("first_of", title=title, shown=_BARS, count=len(bars))
    return Chart(title, "", measure, [heights], _NAMES, {"min": 0, "num_format": "#,##0"}, "column", second=second)
