"""Turn a described chart into a native one, with its data stored inside."""

from __future__ import annotations

from xlsxwriter.chart import Chart as NativeChart

from rmes_xl.books.engine.calculation import Calculator
from rmes_xl.books.engine.model import Chart, Options, Ref, Scalar
from rmes_xl.books.engine.package import Workbook
from rmes_xl.books.engine.styles import GREY, NAVY, RULE

_SMALL = {"size": 9, "color": GREY}


def build_chart(workbook: Workbook, chart: Chart, calculator: Calculator) -> NativeChart:
    native = _with_series(workbook, chart, calculator)
    native.set_title({"name": chart.title, "name_font": {"size": 11, "bold": True, "color": NAVY}})
    native.set_x_axis(_axis(chart.x_title, chart.x_axis, calculator, grid=chart.kind == "scatter"))
    native.set_y_axis(_axis(chart.y_title, chart.y_axis, calculator))
    series = [*chart.series, *(chart.second.series if chart.second else ())]
    unlisted = [k for k, one in enumerate(series) if not one.in_legend]
    if len(series) - len(unlisted) > 1:
        # Nothing may come between the axis and a title in the cell below.
        position = "bottom" if chart.x_title else "top"
        native.set_legend({"position": position, "font": _SMALL, "delete_series": unlisted})
    else:
        native.set_legend({"none": True})
    # With no border, a title in the cell below reads as the axis's own.
    native.set_chartarea({"border": {"color": RULE} if chart.x_title else {"none": True}})
    if chart.plot_area:
        native.set_plotarea(chart.plot_area)
    if chart.second:
        over = _with_series(workbook, chart.second, calculator, y2_axis=True)
        over.set_y2_axis(_axis(chart.second.y_title, chart.second.y_axis, calculator, grid=False))
        native.combine(over)
    return native


def _with_series(workbook: Workbook, chart: Chart, calculator: Calculator, **extra: object) -> NativeChart:
    native = workbook.add_chart({"type": chart.kind, **({"subtype": "straight"} if chart.kind == "scatter" else {})})
    for series in chart.series:
        x, y = ([row[0] for row in calculator.values(ref)] for ref in (series.x, series.y))
        native.add_series({
            **_name(series.name, calculator),
            "categories": f"={series.x}",
            "categories_data": _gaps(x) if chart.kind == "scatter" else x,
            "values": f"={series.y}",
            "values_data": _gaps(y),
            **series.look,
            **extra,
        })  # fmt: skip
    return native


def _gaps(values: list[Scalar]) -> list[float | None]:
    """One error among them would make XlsxWriter store the whole series as text."""
    return [value if isinstance(value, int | float) else None for value in values]


def _name(name: str | Ref, calculator: Calculator) -> Options:
    if isinstance(name, str):
        return {"name": name}
    value = calculator.values(name)[0][0]
    return {"name": f"={name}", "name_data": [value if isinstance(value, str) else ""]}


def _axis(title: str | Ref, options: Options, calculator: Calculator, grid: bool = True) -> Options:
    named = _name(title, calculator)
    return {
        "name": named["name"],
        "data": named.get("name_data"),
        "name_font": {**_SMALL, "bold": False},
        "num_font": _SMALL,
        "num_format": "General",
        "line": {"color": "#A6ADB5"},
        "major_gridlines": {"visible": grid, "line": {"color": "#E8EBEF", "width": 0.5}},
        **options,
    }
