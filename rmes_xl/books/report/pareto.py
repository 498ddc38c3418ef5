"""The Pareto chart."""

from __future__ import annotations

from collections.abc import Sequence

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Chart, Series, text
from rmes_xl.books.engine.styles import BLUE, GREY, PERCENT_AXIS, VERMILION, joined_points
from rmes_xl.planning.losses import Bar

_BARS = 12
_NAMES = {"num_font": {"size": 8, "color": GREY, "rotation": -45}}


def pareto(feed: Feed, title: str, measure: str, bars: Sequence[Bar]) -> Chart:
    """The tallest bars, with their running share of all."""
    names = feed.column(bar.name for bar in bars[:_BARS])
    sizes = feed.column(float(bar.size) for bar in bars[:_BARS])
    heights = Series(measure, names, sizes, {"fill": {"color": BLUE}, "gap": 50})
    reached = feed.column(bar.reached for bar in bars[:_BARS])
    shares = Series(text("cumulative_share"), names, reached, joined_points(VERMILION))
    second = Chart("", "", "", [shares], y_axis=PERCENT_AXIS, kind="line")
    if len(bars) > _BARS:
        title = text("first_of", title=title, shown=_BARS, count=len(bars))
    return Chart(title, "", measure, [heights], _NAMES, {"min": 0, "num_format": "#,##0"}, "column", second=second)
