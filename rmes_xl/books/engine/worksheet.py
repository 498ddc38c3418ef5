"""XlsxWriter's worksheet, made quick for plain cells and able to store a few things more."""

from __future__ import annotations

import math
import sys
from typing import Any, TypeAlias

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name, xl_range
from xlsxwriter.worksheet import Worksheet

from rmes_xl.books.engine.cleaning import cell_text
from rmes_xl.books.engine.model import Constant, Error, Grid, Scalar

Corners = tuple[int, int, int, int]  # top, left, bottom and right
Stored: TypeAlias = Any  # in the table: our pair, or one of XlsxWriter's private named tuples
_SURELY_FITS = 16_000  # characters; XlsxWriter knows where to cut a text that is too long for a cell
_BLOCK = 16  # rows that share a span of columns


class _EmptyText(str):
    """Empty, but not equal to ""."""

    def __eq__(self, other: object) -> bool:
        return False

    __hash__ = str.__hash__


class _Styles(dict[Format | None, str]):
    """Each format's attribute. XlsxWriter numbers formats as they are first written."""

    def __missing__(self, look: Format | None) -> str:
        self[look] = f' s="{look._get_xf_index()}"' if look else ""
        return self[look]


class Page(Worksheet):
    """XlsxWriter spends a dozen calls on each cell. Here a plain one is a pair: its format and the end of its XML.

    The file is the one that XlsxWriter would write. Our rows and columns have no formats of their own.
    """

    def __init__(self) -> None:
        super().__init__()
        self._styles = _Styles()

    def put(self, row: int, column: int, value: Scalar, look: Format | None) -> None:
        """Store a constant. Text stays text, whatever it looks like."""
        if isinstance(value, Error):  # with no formula, which XlsxWriter cannot store
            self.table[row][column] = look, f' t="e"><v>{value.code}</v></c>'
        elif isinstance(value, str):
            self._put_text(row, column, cell_text(value), look)
        elif isinstance(value, bool):
            self.write_boolean(row, column, value, look)
        elif value is not None and math.isfinite(value):
            self.table[row][column] = look, f"><v>{value:.16G}</v></c>"
        elif look:
            self.table[row][column] = look, "/>"

    def put_rows(self, top: int, left: int, rows: Grid, look: Format | None) -> None:
        """Store a block of constants. Most rows of a chart's array are one row of errors, which is copied."""
        errors, stored = None, {}
        for row, values in enumerate(rows, top):
            if values is errors:
                self.table[row].update(stored)
                continue
            for column, value in enumerate(values, left):
                self.put(row, column, value, look)
            if values is rows[-1] and all(isinstance(value, Error) for value in values):
                errors, stored = values, {c: self.table[row][c] for c in range(left, left + len(values))}

    def put_array_formula(self, corners: Corners, formula: str, look: Format | None, first: Constant) -> None:
        """Its first cell only. XlsxWriter would fill the others with zeros, for us to overwrite."""
        top, left = corners[:2]
        self.write_array_formula(top, left, top, left, formula, look, first)
        self.table[top][left] = self.table[top][left]._replace(range=xl_range(*corners))

    def _put_text(self, row: int, column: int, text: str, look: Format | None) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for markup
            self.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [look]))
        elif len(text) > _SURELY_FITS:
            self.write_string(row, column, text, look)
        else:
            number = self.str_table._get_shared_string_index(text)
            self.table[row][column] = look, sys.intern(f' t="s"><v>{number}</v></c>')  # one copy for a repeated text

    def _assemble_xml_file(self) -> None:
        if self.table:  # `put` leaves the used range to be measured once
            columns = set().union(*self.table.values())
            self._check_dimensions(min(self.table), min(columns))
            self._check_dimensions(max(self.table), max(columns))
        super()._assemble_xml_file()

    def _write_rows(self) -> None:
        letters = [xl_col_to_name(column) for column in range((self.dim_colmax or 0) + 1)]
        for top in range(0, self.dim_rowmax + 1, _BLOCK):
            # Taken out of the table, so that a long sheet is not held twice.
            block = {row: self.table.pop(row, {}) for row in range(top, top + _BLOCK)}
            used = set().union(*block.values())
            span = f"{min(used) + 1}:{max(used) + 1}" if used else None
            for row, cells in block.items():
                if row in self.row_info:
                    self._write_row(row, span, self.row_info[row], not cells)
                elif cells:
                    self.fh.write(f'<row r="{row + 1}" spans="{span}">')
                if cells:
                    self._finish_row(row, cells, letters)

    def _finish_row(self, row: int, cells: dict[int, Stored], letters: list[str]) -> None:
        number, xml = str(row + 1), ""
        for column in sorted(cells):
            if type(cells[column]) is tuple:
                look, ending = cells[column]
                xml += f'<c r="{letters[column]}{number}"{self._styles[look]}{ending}'
            else:
                self.fh.write(xml)
                self._write_cell(row, column, cells[column])
                xml = ""
        self.fh.write(xml + "</row>")

    def _write_cell(self, row: int, col: int, cell: Stored) -> None:
        # It takes "" to mean "not calculated", which makes a spreadsheet recalculate the cell.
        super()._write_cell(row, col, cell._replace(value=_EmptyText()) if getattr(cell, "value", None) == "" else cell)

    def _write_ignored_error(self, kind: str, cells: str) -> None:
        # Excel honours one rule for a cell, and XlsxWriter would write one for each kind.
        self._xml_empty_tag("ignoredError", [("sqref", cells), (kind, 1), ("formulaRange", 1)])
