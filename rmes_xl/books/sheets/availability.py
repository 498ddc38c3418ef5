"""A system's availability, and which block to improve."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rmes_xl.books.engine.layout import call, reason_or, rounded, sentence
from rmes_xl.books.engine.model import Book, Chart, Formula, Ref, Series, literal, quoted, text
from rmes_xl.books.engine.styles import BLUE, GREY
from rmes_xl.books.sheets.frame import Caption, Frame

Table = Sequence[Sequence[str | float | None]]  # by columns

_ROWS, _LISTED = 300, 10
_HEADERS = {"system_col_name": "names", "system_col_parent": "parents", "system_col_needed": "needed"}
_WIDTHS = (19, 17, 11.5, 10, 10)


class _DiagramFrame(Frame):
    """Five columns of data, with names and blanks among them. The fifth takes the place of the margin."""

    def __init__(self, book: Book, caption: Caption, table: Table) -> None:
        self._table = table
        super().__init__(book, caption, {**_HEADERS, "system_col_mtbf": "mtbf"}, table[:4], verdict=True)
        self.sheet.widths = (*_WIDTHS, *self.sheet.widths[len(_WIDTHS) :])

    def _watch(self, data: Table) -> None:
        table = self._table
        self.data.append(self._column(4, "system_col_mttr", "mttr", table[4]))
        for column in (0, 1):
            for row in range(1, self.capacity + 1):
                self.sheet.cells[row, column] = self.sheet.cells[row, column][0], "input left"
        body, beyond = (self.sheet.ref(top, 0, self.capacity, len(table)) for top in (1, self.capacity + 1))
        self.filled = self.feed.cell(f"COUNTA({body})>0")
        self.warn(f"COUNTA({beyond})>0", text("too_many_rows", rows=self.capacity, row=self.capacity + 1))
        self.is_sample = None
        if table[0]:
            cells = [cell for column in table for cell in column if cell is not None]
            total = sum(cell for cell in cells if not isinstance(cell, str))
            self.is_sample = self.feed.cell(f"IFERROR(AND(COUNTA({body})={len(cells)},SUM({body})={total}),0)")
            last = len(table[0]) - 1
            remain = f"{body.at(last)}={literal(str(table[0][last]))},{body.at(last, 3)}={table[3][last]}"
            self.warn(f"IF({self.is_sample},0,AND({remain}))", text("sample_remains", row=last + 2))


def availability_sheet(book: Book, caption: Caption, table: Table) -> None:
    """`table` is names, parents, needed, MTBF and MTTR."""
    frame = _DiagramFrame(book, replace(caption, capacity=_ROWS), table)
    feed, left = frame.feed, frame.left
    period = left.input("system_period", 8760, "whole")
    left.prose("system_explained")
    down = feed.cell(call("SYSTEM_AVAILABILITY", *frame.data, "unavailability"))
    feed.when = ready = feed.cell(f"ISNUMBER({down})")
    ranking = feed.array(call("SYSTEM_AVAILABILITY", *frame.data, "ranking"), _LISTED + 1, 3)
    names = feed.formulas(f'IFERROR({ranking.at(k)},"")' for k in range(1, _LISTED + 1))
    shares = feed.formulas(f"IFERROR({ranking.at(k, 2)}/{down},NA())" for k in range(1, _LISTED + 1))
    span = feed.cell(f"IF(ISNUMBER({period}),MAX({period},0),0)")
    lost = feed.cell(f"{down}*{span}")
    left.heading("system_whole")
    left.result("system_availability", f"100*(1-{down})", "d4")
    left.result("system_downtime", str(lost), "time")
    left.skip()
    _blocks(frame, ranking, names, shares, span)

    # Enough decimals that a system which does stop never reads as 100 %.
    percent = f"ROUND(100*(1-{down}),MAX(1,-1-INT(LOG10(MAX({down},1E-12)))))"
    stopped = sentence("system_stopped", lost=rounded(lost), period=str(span), unit=str(frame.unit))
    advice = sentence("system_improve", block=str(names.at(0)), share=f"ROUND(100*{shares.at(0)},0)")
    found = f'{sentence("system_verdict", percent=percent)}&IF({span}>0," "&{stopped},"")&" "&{advice}'
    fault = feed.reworded(f"IF({frame.filled},{reason_or(down, quoted('system_needs'))},{quoted('system_needs')})")
    frame.verdict(f"IF({ready},IF({down}>0,{found},{quoted('system_never_down')}),{fault})")
    bars = Series(text("system_share"), names, shares, {"fill": {"color": BLUE}, "gap": 50})
    x_axis, y_axis = {"num_font": {"size": 8, "color": GREY, "rotation": -45}}, {"min": 0, "num_format": "0%"}
    chart = Chart(text("system_chart"), text("system_block"), text("system_share"), [bars], x_axis, y_axis, "column")
    frame.right.chart(chart, left.row - frame.right.row)
    frame.finish()


def _blocks(frame: Frame, ranking: Ref, names: Ref, shares: Ref, span: Ref) -> None:
    left = frame.left
    frame.feed.when = None
    left.heading("system_blocks", "system_own", "system_saved", "system_of_total")
    for k in range(_LISTED):
        cells = (f"100*{ranking.at(k + 1, 1)}", f"{ranking.at(k + 1, 2)}*{span}", str(shares.at(k)))
        shown = [f'IFERROR({cell},"")' for cell in cells]
        left.results(Formula(str(names.at(k))), shown, ("d3", "time", "strong percent1"))
    left.prose("system_gain_explained")
