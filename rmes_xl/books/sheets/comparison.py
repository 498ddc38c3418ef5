"""Compare groups: which supplier's part lasts longer, and by how much."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rmes_xl.books.engine.layout import call, number_or, reason_or
from rmes_xl.books.engine.model import Book, Chart, Formula, Ref, Series, text
from rmes_xl.books.engine.styles import BLUE, FROM_ZERO, GREEN, ORANGE, PERCENT_AXIS, VERMILION, line
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.udfs.factors import PLOT_POINTS

_ROWS = 500
_LISTED = 6  # groups in the table
_LOOKS = ((BLUE, "solid"), (VERMILION, "dash"), (GREEN, "long_dash"), (ORANGE, "dash_dot"))  # groups in the chart
_EXAMPLE: dict[str, tuple[str | int, ...]] = {
    "ex_makers": ("A", "A", "A", "B", "B", "B"),
    "ex_lasted": (100, 200, 300, 400, 600, 800),
}


def comparison_sheet(book: Book, caption: Caption, data: Sequence[Sequence[float | str]]) -> None:
    """`data` is times, status, groups and counts."""
    columns = {"col_time": "times", "col_status": "status", "compare_col_group": "groups", "col_count": "counts"}
    frame = Frame(book, replace(caption, capacity=_ROWS), columns, data, verdict=True)
    (times, status, groups, counts), feed, left, right = frame.data, frame.feed, frame.left, frame.right
    for name, values in _EXAMPLE.items():  # for the reference and the self-check
        book.names[text(name)] = feed.column(values)

    def compare(key: str) -> str:
        return call("COMPARE_FIT", groups, times, status, key, counts)

    verdict = feed.cell(compare("verdict_text"))
    frame.verdict(feed.reworded(f'IF({frame.filled},{reason_or(verdict, str(verdict))},"")'))
    left.skip()
    left.heading("compare_tests", "compare_p")
    for key in ("p_same", "p_same_shape", "p_same_scale", "p_logrank"):
        left.result(f"compare_{key}", number_or(feed.cell(compare(key))), "d4")
    left.prose("compare_p_help")
    left.forget()
    left.note(compare("note"), 4)

    table = feed.array(compare("groups"), _LISTED + 2, 8)
    frame.warn(f"ISNUMBER({table.at(_LISTED + 1, 1)})", text("compare_unlisted", listed=_LISTED))
    _by_group(frame, table, ("compare_fits", "failures", "beta_short", "alpha_short"), {1: "whole", 3: "d2", 4: "time"})
    right.skip()
    _by_group(frame, table, ("compare_lives", "suspensions", "b10", "compare_mean"), {2: "whole", 6: "time", 5: "time"})
    frame.level()
    _chart(frame, feed.array(compare("plot"), PLOT_POINTS + 1, 1 + 2 * len(_LOOKS)))
    frame.finish()


def _by_group(frame: Frame, table: Ref, headings: Sequence[str], styles: dict[int, str]) -> None:
    """A row per group. `styles` has the columns of `table` to show."""
    frame.right.heading(*headings)
    for row in range(1, _LISTED + 1):
        values = [number_or(table.at(row, column), '""') for column in styles]
        frame.right.results(Formula(f'IFERROR({table.at(row)}&"","")'), values, list(styles.values()))


def _chart(frame: Frame, plot: Ref) -> None:
    t, series = plot.column(0, 1), []
    for k, (colour, dash) in enumerate(_LOOKS):
        name = frame.feed.cell(f'IFERROR({plot.at(0, 1 + 2 * k)}&"","—")')
        series.append(Series(name, t, plot.column(1 + 2 * k, 1), line(colour, dash)))
        series.append(Series(text("observed"), t, plot.column(2 + 2 * k, 1), line(colour, width=0.75), in_legend=False))
    axis = frame.with_unit("axis_time")
    wide = frame.left
    wide.columns = frame.right.left + frame.right.columns - wide.left
    wide.chart(Chart(text("compare_chart"), axis, text("axis_reliability"), series, FROM_ZERO, PERCENT_AXIS), 20)
    wide.prose("compare_chart_help")
