"""Weibull probability paper.

No spreadsheet has this scale, and Excel starts a log axis at 1 whatever the data. So both axes run from
0 to 1, the feed maps times and chances onto them, and each grid line is a series that labels itself.
"""

from __future__ import annotations

from rmes_xl.books.engine.layout import Feed, Term, number_or
from rmes_xl.books.engine.model import Chart, Ref, Series, text
from rmes_xl.books.engine.styles import BLUE, GREY, VERMILION, line, points

_PERCENTS = (  # the grid, for a lowest point above 1 %, above 0.1 %, and below
    (1, 2, 5, 10, 20, 30, 50, 70, 90, 99),
    (0.1, 0.3, 1, 2, 5, 10, 20, 50, 90, 99),
    (0.0001, 0.001, 0.01, 0.1, 1, 5, 20, 50, 90, 99),
)
_TOP = "LN(-LN(0.001))"
_X_TICKS = 11
_BAND = 25
_BLANK_AXIS = {
    "min": 0,
    "max": 1,
    "label_position": "none",
    "major_tick_mark": "none",
    "major_gridlines": {"visible": False},
}


class Paper:
    """`plotted` is ADJ_RANK's "plot" output. `band_at` holds the reliabilities at which to draw the band."""

    def __init__(self, feed: Feed, plotted: Ref) -> None:
        self._feed, self._times, self._y = feed, plotted.column(0, 1), plotted.column(3, 1)
        lowest = f"IFERROR({plotted.at(1, 1)},1)"
        scale = feed.cell(f"IF({lowest}>=0.01,1,IF({lowest}>=0.001,2,3))")
        self._percents = feed.formulas(f"CHOOSE({scale},{a},{b},{c})" for a, b, c in zip(*_PERCENTS))
        self._bottom = feed.cell(f"LN(-LN(1-{self._percents.at(0)}/100))")
        self._heights = feed.steps(0, 1, _BAND)
        self.band_at = feed.array(f"EXP(-EXP({self._bottom}+{self._heights}*({_TOP}-{self._bottom})))", _BAND)

    def chart(self, band: Ref, gamma: Ref, x_title: Ref) -> Chart:
        """`band` is WEIBULL_LIFE's answer at `band_at`."""
        feed, times = self._feed, self._times
        shift = feed.cell(number_or(gamma, "0"))
        # Ticks climb the ladder 1, 2, 5, 10, …; rung k is about 10^(k/3).
        first = feed.cell(f"INT(3*LOG10(({times.at(0)}-{shift})/1.3))")
        last = feed.cell(f"1+INT(3*LOG10((INDEX({times},COUNT({times}))-{shift})*1.3))")
        step = feed.cell(f"IF({last}-{first}<={_X_TICKS - 3},1,3*(1+INT(({last}-{first})/27)))")
        low = feed.cell(f"{step}*INT({first}/{step})-IF({last}-{first}<3,1,0)")
        high = feed.cell(f"{low}+{step}*MIN({_X_TICKS - 1},MAX(3,1+INT(({last}-{low}-0.5)/{step})))")
        rungs = feed.formulas(f"MIN({low}+{k}*{step},{high})" for k in range(_X_TICKS))
        ticks = feed.formulas(f"10^INT({rungs.at(k)}/3)*CHOOSE(1+MOD({rungs.at(k)},3),1,2,5)" for k in range(_X_TICKS))
        left = feed.cell(f"LN({ticks.at(0)})")
        width = feed.cell(f"LN({ticks.at(_X_TICKS - 1)})-{left}")

        def across(values: Ref) -> Ref:
            return feed.array(f"IFERROR((LN({values}-{shift})-{left})/{width},NA())", values.rows)

        def up(y: Term) -> str:
            return f"IFERROR(({y}-{self._bottom})/({_TOP}-{self._bottom}),NA())"

        edges, grid = feed.column((0, 1)), []
        for k in range(_X_TICKS):
            place = f"IFERROR((LN({ticks.at(k)})-{left})/{width},NA())"
            # A spare tick is named by a space: with an empty name Calc would make one up.
            label = feed.cell(f'IFERROR(IF({low}+{k}*{step}>{high}," ",{ticks.at(k)}&"")," ")')
            grid.append(_grid_line(label, feed.formulas([place] * 2), edges, "below"))
        for k in range(self._percents.rows):
            percent = self._percents.at(k)
            height = feed.formulas([up(f"LN(-LN(1-{percent}/100))")] * 2)
            grid.append(_grid_line(feed.cell(f'{percent}&" %"'), edges, height, "left"))
        dashed = line(BLUE, "dash", 1.25)
        series = [
            Series(text("failures"), across(times), feed.array(up(self._y), times.rows), points(VERMILION)),
            Series(text("fitted_line"), across(band.column(0)), self._heights, line(BLUE)),
            Series(text("band"), across(band.column(1)), self._heights, dashed),
            Series(text("band"), across(band.column(2)), self._heights, dashed, in_legend=False),
        ]
        area = {"layout": {"x": 0.16, "y": 0.2, "width": 0.78, "height": 0.74}, "border": {"color": "#A6ADB5"}}
        y_axis = {**_BLANK_AXIS, "name_layout": {"x": 0.01, "y": 0.4}}
        return Chart(text("paper"), x_title, text("axis_chance"), [*grid, *series], _BLANK_AXIS, y_axis, plot_area=area)


def _grid_line(label: Ref, x: Ref, y: Ref, side: str) -> Series:
    labels = {
        "series_name": True,
        "position": side,
        "font": {"size": 8, "color": GREY},
        "custom": [None, {"delete": True}],
    }
    return Series(label, x, y, {**line("#DDE1E6", width=0.5), "data_labels": labels}, in_legend=False)
