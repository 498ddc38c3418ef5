"""The hidden table that LOG_SHEET fills, and the visible cells that show it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Formula, Ref, Sheet, quoted, text
from rmes_xl.udfs.log_sheet.board import ROWS, WIDTH, top_of

WORDS = "label wrap indent"


class Shown(NamedTuple):
    """A visible column: it spans `span` cells, and joins `pieces` of the board's from `source` on."""

    header: str
    span: int
    style: str
    source: int
    pieces: int = 1


class Board:
    def __init__(self, feed: Feed, formula: str, overflow: str) -> None:
        self._table = feed.array(formula, sum(ROWS.values()), WIDTH)
        corner = self._table.at(0)
        self._failed = feed.cell(f"ISERROR({corner})")
        # A failed call leaves its reason beside its error, unless it never reached Python.
        reason = f'IFERROR({self._table.at(0, 1)}&"",{quoted("log_broken")})'
        self.status = feed.cell(f"IF({self._failed},{reason},{self._joined('status', 1, 0, WIDTH)})")
        self.warnings = feed.cell(f'IFERROR({overflow},"")&{self.value("status", 2, 0, WIDTH)}')

    def part(self, name: str) -> Ref:
        return self._table.part(top_of(name), ROWS[name])

    def _joined(self, name: str, row: int, column: int, pieces: int) -> str:
        return "&".join(str(self.part(name).at(row, column + k)) for k in range(pieces))

    def value(self, name: str, row: int, column: int = 0, pieces: int = 1) -> str:
        """Blank where the call failed: the status says why."""
        return f'IF({self._failed},"",IFERROR({self._joined(name, row, column, pieces)},""))'

    def banner(self, sheet: Sheet, row: int) -> int:
        """The status and the warnings. Returns the next free row."""
        for k, (ref, style) in enumerate(((self.status, "reading strong"), (self.warnings, "prose warning"))):
            sheet.put(row + k, 0, Formula(str(ref)), style, (1, len(sheet.widths)))
            sheet.heights[row + k] = 48
        return row + 2

    def paragraph(self, sheet: Sheet, row: int, name: str, line: int, height: float = 32) -> int:
        sheet.put(row, 0, Formula(self.value(name, line, 0, WIDTH)), "prose muted", (1, len(sheet.widths)))
        sheet.heights[row] = height
        return row + 1

    def table(
        self, sheet: Sheet, top: int, name: str, columns: Sequence[Shown], rows: range, left: int = 0, height: float = 0
    ) -> int:
        """Some rows of a part under their headers. Returns the next free row."""
        for column in columns:
            span, side = (1, column.span), "right" if "value" in column.style else "indent"
            sheet.put(top, left, column.header and text(column.header, unit="h"), f"heading wrap {side}", span)
            for row, line in enumerate(rows, top + 1):
                sheet.put(row, left, Formula(self.value(name, line, column.source, column.pieces)), column.style, span)
                sheet.heights[row] = height or 15  # fixed, so that the charts stay in place
            left += column.span
        sheet.heights[top] = 32
        return top + 1 + len(rows)
