"""A workbook described in memory, so that its values can be worked out before it is written."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count, repeat

from rmes_xl.language import words
from rmes_xl.reading.cells.text import column_letter

Place = tuple[int, int]  # row and column, from 0
Constant = str | float | bool | None  # what is typed in a cell; None is a blank
Columns = Sequence[Sequence[Constant]]  # a sheet's data, column by column
Options = Mapping[str, object]  # XlsxWriter's, for a format or a part of a chart
ROW_HEIGHT = 15.0  # in points, unless a sheet says otherwise
_LONGEST_LITERAL = 250
_ESCAPE = re.compile("(_x[0-9a-f]{4})_", re.IGNORECASE)  # a spreadsheet reads _x0041_ as A


def text(key: str, /, **facts: object) -> str:
    """A workbook's words in the current language."""
    return words("books", key, **facts)


def quoted(key: str) -> str:
    """The same, as a literal for a formula."""
    return literal(text(key))


def literal(content: str) -> str:
    """A text for a formula, in pieces where it is longer than Excel allows."""
    pieces = [content[k : k + _LONGEST_LITERAL] for k in range(0, len(content), _LONGEST_LITERAL)] or [""]
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


@lru_cache(maxsize=1024)  # a long table repeats its sentences
def _wrapped_lines(line: str, room: int) -> int:
    return 1 if len(line.expandtabs()) <= room else max(len(textwrap.wrap(line, room)), 1)


@dataclass(frozen=True)
class Error:
    code: str
    reason: str = ""


Scalar = Constant | Error  # the value of one cell
Grid = list[list[Scalar]]  # never changed in place: the rows that pad its end are all one list


@dataclass(frozen=True)
class Formula:
    """Only this is ever written as a formula; a plain string stays text. `stored` overrides its value."""

    text: str
    rows: int = 1
    columns: int = 1
    array: bool = False
    stored: Scalar | Grid = None


Content = Scalar | Formula


@dataclass(frozen=True)
class Ref:
    sheet: str
    top: int
    left: int
    rows: int = 1
    columns: int = 1

    def __str__(self) -> str:
        corner = f"${column_letter(self.left)}${self.top + 1}"
        end = f":${column_letter(self.left + self.columns - 1)}${self.top + self.rows}"
        return f"'{self.sheet}'!{corner}{end if self.rows * self.columns > 1 else ''}"

    def column(self, index: int, skip: int = 0) -> Ref:
        return Ref(self.sheet, self.top + skip, self.left + index, self.rows - skip)

    def at(self, row: int, column: int = 0) -> Ref:
        return Ref(self.sheet, self.top + row, self.left + column)

    def part(self, row: int, rows: int) -> Ref:
        return Ref(self.sheet, self.top + row, self.left, rows, self.columns)


@dataclass(frozen=True)
class Series:
    """`name` is a legend entry, or a cell whose text labels the first point; `look` is XlsxWriter's."""

    name: str | Ref
    x: Ref
    y: Ref
    look: Options
    in_legend: bool = True


@dataclass(frozen=True)
class Chart:
    """An `x_title` that is a cell is shown in a cell below the chart: Calc does not follow a linked title."""

    title: str
    x_title: str | Ref
    y_title: str | Ref
    series: Sequence[Series]
    x_axis: Options = field(default_factory=dict)
    y_axis: Options = field(default_factory=dict)
    kind: str = "scatter"
    plot_area: Options | None = None
    second: Chart | None = None  # drawn over it, on the right-hand axis


@dataclass(eq=False)
class Sheet:
    name: str
    widths: Sequence[float] = ()
    cells: dict[Place, tuple[Content, str]] = field(default_factory=dict)  # content and style
    merges: dict[Place, Place] = field(default_factory=dict)  # rows and columns spanned
    heights: dict[int, float] = field(default_factory=dict)
    # A cell, its choices or the range that holds them, and whether others are refused.
    choices: list[tuple[Ref, Sequence[str] | Ref, bool]] = field(default_factory=list)
    links: dict[Place, str] = field(default_factory=dict)
    verdicts: list[tuple[Ref, str, str]] = field(default_factory=list)  # a text, and its style
    charts: list[tuple[Chart, Ref]] = field(default_factory=list)
    page_breaks: list[int] = field(default_factory=list)
    printed_rows: int | None = None
    first_printed_column: int = 0
    header_row: int | None = None  # repeated on every page
    frozen_rows: int = 0
    filtered: Ref | None = None
    portrait: bool = False
    one_page: bool = False
    footer: str = ""  # of our own words, after the sheet's name
    colour: str = ""  # of its tab

    def ref(self, row: int, column: int, rows: int = 1, columns: int = 1) -> Ref:
        return Ref(self.name, row, column, rows, columns)

    def put(self, row: int, column: int, content: Content, style: str = "", span: Place = (1, 1)) -> Ref:
        self.cells[row, column] = content, style
        if span != (1, 1):
            self.merges[row, column] = span
        if isinstance(content, Formula):
            return self.ref(row, column, content.rows, content.columns)
        return self.ref(row, column)

    def put_column(self, row: int, column: int, contents: Iterable[Content], style: str = "") -> Ref:
        cells = [(content, style) for content in contents]
        self.cells.update(zip(zip(count(row), repeat(column)), cells))
        return self.ref(row, column, len(cells))

    def pixels(self, column: int, columns: int) -> int:
        return sum(int(width * 7 + 0.5) + 5 for width in self.widths[column : column + columns])

    def pixels_down(self, row: int, rows: int) -> int:
        return sum(round(self.heights.get(k, ROW_HEIGHT) * 4 / 3) for k in range(row, row + rows))

    def lines_for(self, content: str, column: int, columns: int = 1) -> int:
        """How many lines a wrapped text needs, generously: a spreadsheet does not fit merged rows itself."""
        room = max(int(self.pixels(column, columns) / 6.4), 4)
        return sum(_wrapped_lines(line, room) for line in content.split("\n"))

    def fit_row(self, row: int) -> None:
        """Make a row tall enough for its wrapped texts."""
        lines = [
            self.lines_for(cell[0], column, self.merges.get((row, column), (1, 1))[1])
            for column in range(len(self.widths))
            if (cell := self.cells.get((row, column))) and isinstance(cell[0], str)
        ]
        self.heights[row] = min(15 * max(lines, default=1) + 3, 400)


@dataclass(eq=False)
class Book:
    title: str
    sheets: list[Sheet] = field(default_factory=list)
    names: dict[str, Ref] = field(default_factory=dict)
    numbered_feeds: bool = False  # for a book whose sheets have long names, which their hidden sheets would repeat

    def add(self, wanted: str, widths: Sequence[float] = (), hidden: bool = False) -> Sheet:
        """A sheet under the nearest legal, unused name. Those of hidden sheets start with _."""
        legal = "".join(" " if c in "[]:*?/\\'\"!" or not c.isprintable() or c > "\uffff" else c for c in wanted)
        stem = "_" * hidden + (" ".join(legal.split()).lstrip("_ ") or "-")
        stem = _ESCAPE.sub(r"\1-", stem)
        taken = {sheet.name.upper().casefold() for sheet in self.sheets} | {"history", "historial"}
        name, number = stem[:31].rstrip(), 1
        while name.upper().casefold() in taken:
            number += 1
            name = f"{stem[:25].rstrip()} ({number})"
        self.sheets.append(Sheet(name, widths))
        return self.sheets[-1]
