"""The live plan of a pasted log, on four pages. The rest of its long tables follow, and do not print."""

from __future__ import annotations

from rmes_xl.books.engine.layout import DASH
from rmes_xl.books.engine.model import Chart, Formula, Series, Sheet, text
from rmes_xl.books.engine.styles import BLUE, GREY, INK, PERCENT_AXIS, VERMILION, joined_points, line, points
from rmes_xl.books.sheets.log.board import WORDS, Board, Shown
from rmes_xl.books.sheets.prose import paragraph, section
from rmes_xl.udfs.log_sheet.board import ROWS

_HALF = 8
_PRINTED = {"plan": 12, "due": 24, "assets": 10}
_NUMBERED, _CHART_ROWS, _ADVICE_HEIGHT, _NUMBERED_HEIGHT = 14, 22, 48, 19.5
_TILES = (
    ("tile_assets", 3, "whole"),
    ("failures", 3, "whole"),
    ("col_availability", 3, "percent1"),
    ("log_overdue", 3, "whole"),
    ("log_saving", 4, "whole"),
)
_PLAN = (
    Shown("col_component", 3, WORDS + " strong", 0),
    Shown("col_to_do", 8, WORDS, 7, pieces=3),
    Shown("log_lives_failed", 1, "value whole", 1),
    Shown("log_beta", 1, "value d2", 2),
    Shown("log_age", 1, "value whole strong", 3),
    Shown("col_saving", 1, "value whole", 4),
    Shown("log_spares", 1, "value whole", 5),
)
_DUE = (
    Shown("col_component", 5, WORDS, 0),
    Shown("col_asset", 5, WORDS, 1),
    Shown("col_age_now", 2, "value whole", 2),
    Shown("col_due", 2, "value day", 3),
    Shown("col_state_due", 2, "label indent warning", 4),
)
_FIGURES = (
    Shown("failures", 2, "value whole", 1),
    Shown("col_downtime", 2, "value whole", 2),
    Shown("col_mtbf", 2, "value whole", 3),
    Shown("col_mttr", 2, "value d1", 4),
    Shown("col_availability", 2, "value percent1", 5),
)
_TABLES = {
    "plan": _PLAN,
    "due": _DUE,
    "families": (Shown("col_family", 6, WORDS, 0), *_FIGURES),
    "assets": (Shown("col_asset", 6, WORDS, 0), *_FIGURES),
    "months": (Shown("col_month", 6, WORDS, 0), *_FIGURES),
}
_VIEWS = {"parts": "component", "assets": "asset"}


def plan_sheet(sheet: Sheet, board: Board) -> None:
    sheet.widths, sheet.portrait = [8.6] * (2 * _HALF), True
    sheet.put(0, 0, text("plan_title"), "title", (1, 2 * _HALF))
    sheet.heights[0] = 30
    row = _tiles(sheet, board, board.banner(sheet, 1))
    row = board.paragraph(sheet, row, "status", 3, 46)
    row = _table(sheet, board, row, "plan", "log_to_do")
    row = board.paragraph(sheet, row, "overflow", 0)
    sheet.page_breaks.append(row)
    for name, title in (("due", "what_is_due"), ("families", "by_family"), ("assets", "log_by_asset")):
        row = _table(sheet, board, row, name, title)
    sheet.page_breaks.append(row)
    row = _losses(sheet, board, row)
    sheet.page_breaks.append(row)
    row = section(sheet, _table(sheet, board, row, "months", "by_month"), text("log_how_read"))
    for note in range(ROWS["note"]):
        row = board.paragraph(sheet, row, "note", note, 45)
    sheet.printed_rows = row
    for name in ("due", "assets", "plan"):
        row = section(sheet, row, text(f"log_rest_{name}"))
        rest = range(_PRINTED[name], ROWS[name])
        row = board.table(sheet, row, name, _TABLES[name], rest, height=_ADVICE_HEIGHT if name == "plan" else 0)


def _tiles(sheet: Sheet, board: Board, row: int) -> int:
    left = 0
    for k, (key, span, style) in enumerate(_TILES):
        value = board.value("totals", 0, k)
        sheet.put(row, left, Formula(f'IF({value}="",{DASH},{value})'), f"tile big {style}", (1, span))
        sheet.put(row + 1, left, text(key), "tile muted", (1, span))
        left += span
    sheet.heights[row], sheet.heights[row + 1] = 30, 20
    return row + 2


def _table(sheet: Sheet, board: Board, row: int, name: str, title: str) -> int:
    count, height = _PRINTED.get(name, ROWS[name]), _ADVICE_HEIGHT if name == "plan" else 0
    row = board.table(sheet, section(sheet, row, text(title)), name, _TABLES[name], range(count), height=height)
    if name in _PRINTED:
        words = '"' + text("log_goes_on", count=count) + '"'
        sheet.put(row, 0, Formula(f'IF({board.value(name, count)}="","",{words})'), "warning")
        row += 1
    return row


def _losses(sheet: Sheet, board: Board, row: int) -> int:
    row = section(sheet, row, text("losses_title"))
    for k, (name, key) in enumerate(_VIEWS.items()):
        sheet.charts.append((_pareto(board, name, key), sheet.ref(row, k * _HALF, _CHART_ROWS, _HALF)))
    row += _CHART_ROWS
    for k, (name, key) in enumerate(_VIEWS.items()):
        row = section(sheet, row, text(f"by_{key}", measure=text("jackknife")))
        if k == 0:
            row = paragraph(sheet, row, text("jackknife_explained") + " " + text("log_needs_downtime"))
        sheet.charts.append((_jackknife(board, name, key, 2 * k), sheet.ref(row, 0, _NUMBERED + 1, _HALF)))
        columns = (
            Shown("", 1, "value whole", 0),
            Shown(f"col_{key}", 3, WORDS, 1),
            Shown("failures", 1, "value whole", 2),
            Shown("col_mttr", 1, "value d1", 3),
            Shown("col_class", 2, WORDS, 4),
        )
        row = board.table(sheet, row, f"jackknife_{name}", columns, range(_NUMBERED), _HALF, _NUMBERED_HEIGHT)
    return row


def _pareto(board: Board, name: str, key: str) -> Chart:
    table, measure = board.part(f"pareto_{name}"), board.part("totals").at(0, 5)
    bars = Series(measure, table.column(0), table.column(1), {"fill": {"color": BLUE}, "gap": 50})
    shares = Series(text("cumulative_share"), table.column(0), table.column(2), joined_points(VERMILION))
    second = Chart("", "", "", [shares], y_axis=PERCENT_AXIS, kind="line")
    names = {"num_font": {"size": 8, "color": GREY, "rotation": -45}}
    title = text(f"by_{key}", measure=text("log_pareto", count=table.rows))
    # The legend names the measure: Calc would not follow an axis title linked to it.
    return Chart(title, text(f"col_{key}"), "", [bars], names, {"min": 0}, "column", second=second)


def _jackknife(board: Board, name: str, key: str, first_limit: int) -> Chart:
    table, limits = board.part(f"jackknife_{name}"), board.part("limits").part(first_limit, 2)
    numbers = [{"value": str(k)} if k <= _NUMBERED else {"delete": True} for k in range(1, table.rows + 1)]
    labels = {"value": True, "custom": numbers, "position": "right", "font": {"size": 8, "color": INK}}
    look = {**points(BLUE, size=6), "data_labels": labels}
    drawn = [
        Series(text("limit_chronic"), limits.column(0), limits.column(1), line(VERMILION, "dash", 1.25)),
        Series(text("limit_acute"), limits.column(2), limits.column(3), line(GREY, "square_dot", 1.25)),
        Series(text(f"col_{key}"), table.column(2), table.column(3), look, in_legend=False),
    ]
    axis = {"log_base": 10, "crossing": "min"}
    return Chart(text("jackknife_axes"), text("failures"), text("col_mttr"), drawn, axis, axis)
