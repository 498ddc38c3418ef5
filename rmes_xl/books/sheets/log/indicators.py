"""Where the losses are: Pareto and jack-knife, and then the indicators by asset, by month and by family."""

from __future__ import annotations

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Chart, Ref, Series, Sheet, text
from rmes_xl.books.engine.styles import BLUE, GREY, INK, PERCENT_AXIS, VERMILION, joined_points, points
from rmes_xl.books.engine.styles import line as stroke
from rmes_xl.books.sheets.log.board import NUMBER, WORDS, Board, Shown, Status, line, title
from rmes_xl.books.sheets.prose import paragraph, section
from rmes_xl.udfs.log_sheet.plant.tables import POINTS

_HALF = (26, 8, 13, 10, 10, 14)
_RIGHT = len(_HALF) + 1
_CHART_ROWS, _POINT_HEIGHT, _PRINTED = 20, 24, 60
_VIEWS = {"parts": "component", "assets": "asset"}


def indicators_sheet(sheet: Sheet, reading: Board, status: Status, feed: Feed) -> None:
    sheet.widths, sheet.portrait = (*_HALF, 3, *_HALF), True
    title(sheet, "losses_title")
    row = line(sheet, 1, status.said, "reading strong", 34)
    for k, (name, key) in enumerate(_VIEWS.items()):
        sheet.charts.append((_pareto(reading, feed, name, key), sheet.ref(row, k * _RIGHT, _CHART_ROWS, len(_HALF))))
    row += _CHART_ROWS
    for k, (name, key) in enumerate(_VIEWS.items()):
        row = section(sheet, row, text(f"by_{key}", measure=text("jackknife")))
        if k == 0:
            explained = text("jackknife_explained"), text("log_needs_downtime"), text("plant_jackknife_help")
            row = paragraph(sheet, row, " ".join(explained))
        sheet.charts.append((_jackknife(reading, feed, name, key), sheet.ref(row, 0, POINTS + 1, len(_HALF))))
        shown = (
            Shown(None, f"{NUMBER} whole", 0),
            Shown(text(f"col_{key}"), WORDS, 1),
            Shown(text("failures"), f"{NUMBER} whole", 2),
            Shown(text("col_mttr"), f"{NUMBER} d1", 3),
            Shown(text("col_class"), WORDS, 4, span=3),
        )
        row = reading.table(sheet, row, _RIGHT - 1, f"jackknife_{name}", shown, _POINT_HEIGHT)
    sheet.page_breaks.append(row)
    _tables(sheet, reading, row)


def _tables(sheet: Sheet, reading: Board, row: int) -> None:
    row = line(sheet, row, reading.value("remarks", 1, 0, 2), "prose warning", 18)
    sheet.put(row, 0, text("log_by_asset"), "section")
    sheet.put(row, _RIGHT, text("by_month"), "section")
    sheet.heights[row] = 22
    reading.printed(sheet, row + 1, "assets", _PRINTED)
    sheet.header_row = None
    reading.table(sheet, row + 2, 0, "assets", _figures("col_asset"))
    row = reading.table(sheet, row + 2, _RIGHT, "months", _figures("col_month"))
    sheet.put(row + 1, _RIGHT, text("by_family"), "section")
    reading.table(sheet, row + 2, _RIGHT, "families", _figures("col_family"))
    sheet.heights[row + 2] = sheet.heights[row]  # it is also a row of the assets


def _figures(key: str) -> list[Shown]:
    figures = {"failures": "whole", "col_downtime": "whole", "col_mtbf": "whole", "col_mttr": "d1"}
    figures["col_availability"] = "percent1"
    shown = [Shown(text(name, unit="h"), f"{NUMBER} {style}", k) for k, (name, style) in enumerate(figures.items(), 1)]
    return [Shown(text(key), WORDS, 0), *shown]


def _plotted(feed: Feed, column: Ref) -> Ref:
    """A chart takes an empty text for 0, and leaves out an #N/A."""
    return feed.formulas(f"IF(ISNUMBER({column.at(k)}),{column.at(k)},NA())" for k in range(column.rows))


def _pareto(reading: Board, feed: Feed, name: str, key: str) -> Chart:
    table, measure = reading.part(f"pareto_{name}"), reading.part("totals").at(0, 3)
    names = feed.formulas(reading.value(f"pareto_{name}", k) for k in range(table.rows))
    bars = Series(measure, names, _plotted(feed, table.column(1)), {"fill": {"color": BLUE}, "gap": 50})
    shares = Series(text("cumulative_share"), names, _plotted(feed, table.column(2)), joined_points(VERMILION))
    second = Chart("", "", "", [shares], y_axis=PERCENT_AXIS, kind="line")
    slanted = {"num_font": {"size": 8, "color": GREY, "rotation": -45}}
    heading = text(f"by_{key}", measure=text("log_pareto", count=table.rows))
    # The legend names the measure: Calc would not follow an axis title linked to it.
    return Chart(heading, text(f"col_{key}"), "", [bars], slanted, {"min": 0}, "column", second=second)


def _jackknife(reading: Board, feed: Feed, name: str, key: str) -> Chart:
    table, limits, ends = reading.part(f"jackknife_{name}"), reading.part(f"limits_{name}"), feed.column([0.0, 1.0])
    numbers = [{"value": str(k + 1)} for k in range(table.rows)]
    labels = {"value": True, "custom": numbers, "position": "right", "font": {"size": 8, "color": INK}}
    across, up = (_plotted(feed, table.column(k)) for k in (5, 6))
    upright, level = (_plotted(feed, limits.column(k)) for k in (0, 1))
    drawn = [
        Series(limits.at(0, 2), upright, ends, stroke(VERMILION, "dash", 1.25)),
        Series(limits.at(1, 2), ends, level, stroke(GREY, "square_dot", 1.25)),
        Series(text(f"col_{key}"), across, up, {**points(BLUE, size=6), "data_labels": labels}, in_legend=False),
    ]
    axis = {"min": 0, "max": 1, "label_position": "none", "major_tick_mark": "none"}
    bare = {**axis, "major_gridlines": {"visible": False}}
    return Chart(text("jackknife_axes"), text("plant_more_failures"), text("plant_longer_repairs"), drawn, bare, bare)
