"""Calc's cells as Excel would pass them: blanks, errors, dates and booleans each as themselves."""

from __future__ import annotations

import datetime as dt
import struct

from .values import Rows, Uno

ERRORS = {503: "#NUM!", 519: "#VALUE!", 521: "#NULL!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!", 32767: "#N/A"}
_FROM_EXCEL = {2015: 519, 2036: 503, 2042: 32767}
_DATE, _LOGICAL = 2, 1024  # bits of a number format's type
_NAMED = 100  # errors of a range whose kind is looked up, at a round trip each; a formula stops at the first
_WHOLE_COLUMN = 1_048_575
_LARGE = 5000  # cells


def error_text(code: int) -> str:
    return ERRORS.get(code, "#VALUE!")


def error_value(excel_code: int) -> float:
    return float(struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | _FROM_EXCEL[excel_code]))[0])


def used_area(sheet: Uno) -> Uno:
    """From A1 to the last used cell."""
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.getRangeAddress()
    return sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)


def address_of(area: Uno) -> tuple[int, ...]:
    at = area.getRangeAddress()
    return at.Sheet, at.StartColumn, at.StartRow, at.EndColumn, at.EndRow


def plain_rows(value: object) -> Rows:
    """A constant, an array constant or another formula's result."""
    rows = value if isinstance(value, tuple) else ((value,),)
    rows = rows if rows and isinstance(rows[0], tuple) else (rows,)
    return [[_plain(cell) for cell in row] for row in rows]


def _plain(cell: object) -> object:
    if isinstance(cell, float) and cell != cell:
        return error_text(struct.unpack("<Q", struct.pack("<d", cell))[0] & 0xFFFF)
    if type(cell) is int:  # Basic narrows a whole number
        return float(cell)
    return cell if isinstance(cell, (bool, float, str)) and cell != "" else None


class Reader:
    def __init__(self, document: Uno) -> None:
        self._formats = document.getNumberFormats()
        zero = document.NullDate
        self._epoch = (dt.date(zero.Year, zero.Month, zero.Day) - dt.date(1899, 12, 30)).days

    def rows(self, area: Uno) -> Rows:
        """Only the first row is sure to be whole: the others may leave out the blanks at their end."""
        _, left, top, right, bottom = address_of(area)
        height, width = bottom - top + 1, right - left + 1
        if height * width < _LARGE:
            return self._cells(area, left, top)
        # Each cell is costly to fetch, and a range that waits for a paste is mostly beyond the last one in use.
        *_, last_column, last_row = address_of(used_area(area.getSpreadsheet()))
        if bottom - top == _WHOLE_COLUMN:
            height = last_row + 1
        across, down = min(right, last_column) - left, min(bottom, last_row) - top
        rows = self._cells(area.getCellRangeByPosition(0, 0, max(across, 0), max(down, 0)), left, top)
        rows[0] += [None] * (width - len(rows[0]))
        return rows + [[] for _ in range(height - len(rows))]

    def _cells(self, area: Uno, left: int, top: int) -> Rows:
        rows = [list(row) for row in area.getDataArray()]
        numbers, errors = False, 0
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell is None:
                    errors += 1
                    row[c] = error_text(area.getCellByPosition(c, r).getError()) if errors <= _NAMED else "#N/A"
                elif cell == "":
                    row[c] = None
                else:
                    numbers = numbers or isinstance(cell, float)
        for group in area.getUniqueCellFormatRanges() if numbers else ():
            kind = self._formats.getByKey(group.NumberFormat).Type
            for at in group.getRangeAddresses() if kind & (_DATE | _LOGICAL) else ():
                for row in rows[at.StartRow - top : at.EndRow - top + 1]:
                    for c in range(at.StartColumn - left, at.EndColumn - left + 1):
                        if isinstance(row[c], float):
                            row[c] = self._typed(row[c], kind)
        return rows

    def _typed(self, number: float, kind: int) -> object:
        if kind & _LOGICAL:
            return bool(number) if number in (0, 1) else number
        return {"days": number + self._epoch} if 0 <= number < 2e6 else number
