"""Charts, each as the configuration that Chart.js takes. An axis may also have `marks`: its ticks and their labels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rmes_xl.books.engine.model import Book, Chart, Ref
from rmes_xl.books.engine.styles import BLUE, GREY, VERMILION
from rmes_xl.checks import Array
from rmes_xl.language import current
from rmes_xl.life.curves import Weibull
from rmes_xl.life.data import LifeData
from rmes_xl.life.families import WEIBULL
from rmes_xl.life.nonparametric.kaplan_meier import kaplan_meier
from rmes_xl.life.nonparametric.ranks import plot_points
from rmes_xl.page.screens.markup import Node, as_typed, number, tag, text
from rmes_xl.planning.indicators import Indicator

Config = dict[str, object]

_PERCENTS = (0.001, 0.01, 0.1, 1, 2, 5, 10, 20, 50, 90, 99)
_POINTS = 300
_PLAIN_TICKS = {"precision": 0, "format": {"useGrouping": False}}


class Paper(NamedTuple):
    """What a Weibull plot shows. `age` is that of replacement, if one is advised."""

    name: str
    data: LifeData
    life: Weibull
    age: float | None = None


def _figure(title: str, description: str, kind: str, data: Config, scales: Config, plugins: Config) -> Node:
    options = {"locale": current(), "animation": False, "maintainAspectRatio": False, "scales": scales}
    config = {"type": kind, "data": data, "options": options | {"plugins": plugins}}
    return tag("figure", tag("figcaption", title), tag("chart", config=config, label=description))


def by_month(months: Sequence[Indicator]) -> Node:
    bars = {"label": text("failures"), "data": [month.failures for month in months], "backgroundColor": BLUE}
    data: Config = {"labels": [month.name for month in months], "datasets": [bars]}
    across = {"grid": {"display": False}, "ticks": {"maxTicksLimit": 4, "maxRotation": 0}}
    scales: Config = {"x": across, "y": {"ticks": _PLAIN_TICKS}}
    return _figure(text("by_month"), text("by_month"), "bar", data, scales, {"legend": {"display": False}})


def pareto(book: Book, chart: Chart) -> Node:
    """One of the workbook's."""
    assert chart.second is not None
    (sizes,), (shares,) = chart.series, chart.second.series
    names, reached = _cells(book, sizes.x), [100 * share for share in _numbers(book, shares.y)]
    line = {"type": "line", "label": shares.name, "data": reached, "yAxisID": "share", "clip": False}
    bars = {"label": sizes.name, "data": _numbers(book, sizes.y), "backgroundColor": BLUE}
    data: Config = {"labels": names, "datasets": [line | _coloured(VERMILION), bars]}
    scales: Config = {
        "x": {"grid": {"display": False}, "ticks": {"autoSkip": False, "maxRotation": 60}},
        "y": {"ticks": _PLAIN_TICKS},
        "share": {"position": "right", "min": 0, "max": 100, "grid": {"display": False}},
    }
    return _figure(chart.title, f"{chart.title}: {', '.join(map(str, names))}", "bar", data, scales, {})


def _cells(book: Book, ref: Ref) -> list[object]:
    sheet = next(sheet for sheet in book.sheets if sheet.name == ref.sheet)
    return [sheet.cells[row, ref.left][0] for row in range(ref.top, ref.top + ref.rows)]


def _numbers(book: Book, ref: Ref) -> list[float]:
    return [float(cell) for cell in _cells(book, ref) if isinstance(cell, int | float)]


def _coloured(colour: str) -> Config:
    return {"borderColor": colour, "backgroundColor": colour}


def weibull_plot(paper: Paper, unit: str) -> Node:
    """Both axes are linear, in ln t and ln(−ln R), and marked in ages and percentages."""
    times, heights = _points(paper.data)
    ages = [times.min(), times.max(), *([paper.age] if paper.age else [])]
    left, right = math.log(min(ages) / 1.3), math.log(max(ages) * 1.3)
    bottom, top = min(heights.min() - 0.3, _height(4)), _height(99.9)
    fitted = [(x, paper.life.beta * (x - math.log(paper.life.alpha))) for x in (left, right)]
    line = {"showLine": True, "pointRadius": 0, "pointStyle": "line", "borderWidth": 2}
    series = [
        _series(text("failures"), list(zip(np.log(times).tolist(), heights.tolist())), VERMILION) | {"order": 1},
        _series(text("fitted", beta=number(paper.life.beta, 2), alpha=_age(paper.life.alpha)), fitted, BLUE) | line,
    ]
    if paper.age:
        upright = [(math.log(paper.age), y) for y in (bottom, top)]
        series.append(_series(text("age_advised"), upright, GREY) | line | {"borderDash": [5, 4]})
    percents = [(_height(percent), f"{as_typed(percent)}\xa0%") for percent in _PERCENTS]
    scales: Config = {
        "x": _axis(text("age_in", unit=unit), left, right, _ladder(left, right)),
        "y": _axis(text("share_failed"), bottom, top, percents),
    }
    plugins: Config = {"tooltip": {"enabled": False}, "legend": {"labels": {"usePointStyle": True}}}
    return _figure(paper.name, text("plot_of", part=paper.name), "scatter", {"datasets": series}, scales, plugins)


def _points(data: LifeData) -> tuple[Array, Array]:
    if data.entry is None:
        points = plot_points(data, most=_POINTS)
        return points.times, points.y
    # Ranks know nothing of entry ages. The middle of each of Kaplan-Meier's steps does.
    curve = kaplan_meier(data.times, data.failed, data.counts, entry=data.entry)
    middle = (np.append(1.0, curve.R[:-1]) + curve.R) / 2
    kept = np.flatnonzero(middle > 0)[:: 1 + middle.size // _POINTS]
    return curve.time[kept], WEIBULL.law.survived_by(middle[kept])


def _height(percent: float) -> float:
    return float(WEIBULL.law.quantile(percent / 100))


def _age(age: float) -> str:
    return number(age) if age >= 100 else as_typed(float(f"{age:.3g}"))


def _ladder(left: float, right: float) -> list[tuple[float, str]]:
    """Round ages, fewer to a decade the more decades there are."""
    first, last = left / math.log(10), right / math.log(10)
    steps: Sequence[float] = (1,) if last - first > 3 else (1, 2, 5) if last - first > 1 else (1, 1.5, 2, 3, 4, 5, 7)
    ages = [step * 10.0**power for power in range(math.floor(first), math.ceil(last)) for step in steps]
    return [(math.log(age), _age(age)) for age in ages]


def _series(name: str, points: Sequence[tuple[float, float]], colour: str) -> Config:
    return {"label": name, "data": [{"x": x, "y": y} for x, y in points]} | _coloured(colour)


def _axis(title: str, low: float, high: float, marks: Sequence[tuple[float, str]]) -> Config:
    inside = [{"value": place, "label": words} for place, words in marks if low <= place <= high]
    return {"min": low, "max": high, "title": {"display": True, "text": title}, "marks": inside}
