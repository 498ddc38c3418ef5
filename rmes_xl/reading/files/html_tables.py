"""The tables of a web page, which is what many an exported ".xls" really is."""

from __future__ import annotations

from dataclasses import dataclass, field
from html.parser import HTMLParser

from rmes_xl import limits
from rmes_xl.reading.cells.headers import is_datum

Grid = list[list[str]]

_WIDEST_SPAN = 1000  # as in browsers


def html_tables(text: str) -> list[Grid]:
    """Each table with any text in it. One that was cut into pages is joined again."""
    parser = _Parser()
    parser.feed(text)
    parser.close()
    tables: list[Grid] = []
    for rows in parser.tables:
        if not any(map(any, rows)):
            continue
        earlier = next((table for table in reversed(tables) if _continues(table, rows)), None)
        if earlier is None:
            tables.append(rows)
        else:
            earlier.extend(rows)
    return tables


def _continues(table: Grid, rows: Grid) -> bool:
    """Whether the rows are as wide as the table, and start with its header again or with more of its data."""
    top = table[:20]
    if max(map(len, top)) != max(map(len, rows[:20])):
        return False
    first = max(rows[:3], key=len)
    if not (measured := _measured(first)):
        return first in top
    known = set().union(*map(_measured, top))
    return bool(measured & known) or (not known and len(table) <= 2)  # a header may have a table to itself


def _measured(row: list[str]) -> set[int]:
    return {c for c, cell in enumerate(row) if is_datum(cell)}


@dataclass
class _OpenTable:
    rows: Grid = field(default_factory=list)
    text: list[str] | None = None  # of the cell being read
    across: int = 1
    down: int = 1
    hanging: dict[int, tuple[int, str]] = field(default_factory=dict)  # by column: a tall cell's last row and text

    def end_cell(self) -> int:
        """Returns how many cells were added."""
        if self.text is None:
            return 0
        row = self.rows[-1]
        before = len(row)
        self.fill_hanging()
        value = " ".join("".join(self.text).split())
        for cell in [value] + [""] * (self.across - 1):
            if self.down > 1:
                self.hanging[len(row)] = (len(self.rows) + self.down - 1, cell)
            row.append(cell)
        self.fill_hanging()
        self.text = None
        return len(row) - before

    def fill_hanging(self) -> None:
        """A cell that spans rows holds for each of them."""
        row = self.rows[-1]
        while len(row) in self.hanging and self.hanging[len(row)][0] >= len(self.rows):
            row.append(self.hanging[len(row)][1])


class _Parser(HTMLParser):
    """End tags are optional in HTML, so a cell also ends where the next cell or row starts."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[Grid] = []
        self._open: list[_OpenTable] = []
        self._cells = 0
        self._in_code = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._in_code = tag in ("script", "style")
        if tag == "table":
            self._open.append(_OpenTable())
            self.tables.append(self._open[-1].rows)
        elif self._open and tag in ("tr", "td", "th"):
            self._end_cell()
            table = self._open[-1]
            if tag == "tr" or not table.rows:
                table.rows.append([])
                limits.at_most(len(table.rows) - 100, limits.ROWS, "limit_rows")
            if tag != "tr":
                given = dict(attrs)
                table.text = []
                table.across, table.down = _span(given.get("colspan")), _span(given.get("rowspan"))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._in_code = False
        if self._open and tag in ("table", "tr", "td", "th"):
            self._end_cell()
            if tag == "table":
                self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._open and not self._in_code and (text := self._open[-1].text) is not None:
            text.append(data)

    def close(self) -> None:
        super().close()
        while self._open:
            self.handle_endtag("table")

    def _end_cell(self) -> None:
        self._cells += self._open[-1].end_cell()
        limits.at_most(self._cells, limits.SHEET_CELLS, "limit_cells")


def _span(given: str | None) -> int:
    given = (given or "").strip()
    return min(max(int(given[:5]), 1), _WIDEST_SPAN) if given.isdecimal() else 1
