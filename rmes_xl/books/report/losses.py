"""Where the downtime and the money go: Pareto charts, and Knights' jack-knife diagram."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Book, Chart, Series, Sheet, text
from rmes_xl.books.engine.styles import BLUE, GREY, INK, VERMILION, line, points
from rmes_xl.books.report.pareto import pareto
from rmes_xl.books.report.tables import WORDS, Field, spanning_table
from rmes_xl.books.sheets.prose import heading, paragraph, section
from rmes_xl.planning import indicators
from rmes_xl.planning.indicators import Indicator
from rmes_xl.planning.losses import class_key, jackknife_of, main_measure, pareto_of
from rmes_xl.planning.plan import Plan
from rmes_xl.planning.tables import mode_name

_HALF, _CHART_ROWS = 8, 17
_NUMBERED = 16  # points of a jack-knife diagram that its key names
_PLOTTED = 500
_LABELS = {"downtime": "col_downtime", "failures": "failures", "cost": "tile_failure_cost"}
_FAINT = {"visible": True, "line": {"color": "#F1F3F6", "width": 0.5}}


def losses_sheet(book: Book, sheet: Sheet, plan: Plan) -> None:
    assert plan.data.orders is not None
    sheet.widths, sheet.portrait, sheet.one_page = [8.6] * (2 * _HALF), True, True
    heading(sheet, text("losses_title"), text("losses_explained"))
    parts = indicators.by_component(plan.data.orders)
    parts = [replace(part, name=plan.name_of(part.family, mode_name(part.name))) for part in parts]
    assets = [replace(asset, name=plan.described(asset.name)) for asset in plan.assets]
    views = {key: items for key, items in (("component", parts), ("asset", assets)) if _failing(items) > 1}
    feed, row = Feed(book, sheet), 3
    measures = [main_measure(plan.assets), *(["cost"] if any(asset.cost for asset in plan.assets) else [])]
    timed = "downtime" in measures
    for measure in measures:
        label = text(_LABELS[measure])
        for k, (key, items) in enumerate(views.items()):
            chart = pareto(feed, text(f"by_{key}", measure=label), label, pareto_of(items, measure))
            width = _HALF if len(views) > 1 else 2 * _HALF
            sheet.charts.append((chart, sheet.ref(row, k * _HALF, _CHART_ROWS, width)))
        row += _CHART_ROWS
    for k, (key, items) in enumerate(views.items() if timed else ()):
        row = section(sheet, row, text(f"by_{key}", measure=text("jackknife")))
        if k == 0:
            row = paragraph(sheet, row, text("jackknife_explained"))
        row = _jackknife(sheet, feed, row, key, items)
    sheet.printed_rows = row


def _failing(items: Sequence[Indicator]) -> int:
    return sum(item.failures > 0 for item in items)


def _jackknife(sheet: Sheet, feed: Feed, row: int, key: str, items: Sequence[Indicator]) -> int:
    diagram = jackknife_of(items)
    ranked, limit_x, limit_y = diagram.points[:_PLOTTED], diagram.failures, diagram.mttr
    named, rest = ranked[:_NUMBERED], ranked[_NUMBERED:]
    across = _log_range([limit_x, *(item.failures for item in ranked)])
    up = _log_range([limit_y, *(item.mttr or 0.0 for item in ranked)])

    def series(name: str, shown: Sequence[Indicator], look: dict[str, object]) -> Series:
        x, y = feed.column(item.failures for item in shown), feed.column(item.mttr for item in shown)
        return Series(name, x, y, look, in_legend=False)

    numbers = [{"value": str(k)} for k in range(1, len(named) + 1)]
    labels = {"value": True, "custom": numbers, "position": "right", "font": {"size": 8, "color": INK}}
    drawn = [
        Series(text("limit_chronic"), feed.column([limit_x] * 2), feed.column(up), line(VERMILION, "dash", 1.25)),
        Series(text("limit_acute"), feed.column(across), feed.column([limit_y] * 2), line(GREY, "square_dot", 1.25)),
        series(text(f"col_{key}"), named, {**points(BLUE, size=6), "data_labels": labels}),
    ]
    if rest:
        drawn.append(series(text(f"col_{key}"), rest, points("#A6ADB5", size=4)))
    x_axis, y_axis = (
        {"log_base": 10, "min": low, "max": high, "crossing": "min", "minor_gridlines": _FAINT}
        for low, high in (across, up)
    )
    chart = Chart(text("jackknife_axes"), text("failures"), text("col_mttr"), drawn, x_axis, y_axis)
    fields: list[Field[tuple[int, Indicator]]] = [
        Field("", 1, "value whole", lambda pair: pair[0]),
        Field(text(f"col_{key}"), 3, WORDS, lambda pair: pair[1].name[:28]),
        Field(text("failures"), 1, "value whole", lambda pair: pair[1].failures),
        Field(text("col_mttr"), 1, "value d1", lambda pair: pair[1].mttr),
        Field(text("col_class"), 2, WORDS, lambda pair: jackknife_class(pair[1])),
    ]
    end = spanning_table(sheet, row, fields, list(enumerate(named, 1)), left=_HALF)
    for fixed in range(row, end):
        sheet.heights.pop(fixed)  # the chart beside it is as tall as rows of the usual height
    sheet.charts.append((chart, sheet.ref(row, 0, _NUMBERED + 1, _HALF)))
    return row + _NUMBERED + 1


def jackknife_class(item: Indicator) -> str | None:
    key = class_key(item)
    return key and text(key)


def _log_range(values: Sequence[float]) -> tuple[float, float]:
    """Excel starts a log axis at 1 unless it is told otherwise."""
    low, high = min(values) / 1.05, max(values) * 1.1
    rungs = [step * 10.0**power for power in range(math.floor(math.log10(low)), 16) for step in (1, 2, 5)]
    return max(rung for rung in rungs if rung <= low), min(rung for rung in rungs if rung >= high)
