"""The sheets of an "XML Spreadsheet 2003" file."""

from __future__ import annotations

import datetime as dt
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from rmes_xl import limits
from rmes_xl.errors import InputError
from rmes_xl.reading.cells.text import is_error
from rmes_xl.reading.files.sheet import Sheet

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = "{" + NAMESPACE + "}"
_DAY_ZERO = dt.datetime(1899, 12, 31)
_AFTER_LEAP_BUG = dt.datetime(1900, 3, 1)  # Excel counts a 29 February 1900


def xml_sheets(text: str, hidden_too: bool) -> list[Sheet]:
    try:
        book = ElementTree.fromstring(text.strip())
        elapsed = {_get(style, "ID") for style in book.iterfind(".//{*}Style") if _is_elapsed(style)}
        return [
            Sheet(_get(sheet, "Name"), _rows(sheet, elapsed))
            for sheet in book.iterfind("{*}Worksheet")
            if hidden_too or "Hidden" not in sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
        ]
    except InputError:
        raise
    except (ElementTree.ParseError, ValueError):
        raise InputError("unreadable_workbook") from None


def _get(element: Element, name: str) -> str:
    return element.get(_SS + name) or element.get(name, "")


def _is_elapsed(style: Element) -> bool:
    return any("[h" in _get(form, "Format").lower() for form in style.iterfind("{*}NumberFormat"))


def _rows(sheet: Element, elapsed: set[str]) -> list[list[object]]:
    """Blank rows and cells are left out of the file; the next one gives its index."""
    rows: list[list[object]] = []
    width = 1
    for element in sheet.iterfind("{*}Table/{*}Row"):
        number = max(int(_get(element, "Index") or 0), len(rows) + 1)
        limits.at_most(number, limits.ROWS, "limit_rows")
        rows.extend([] for _ in range(number - len(rows)))
        row = rows[-1]
        column = 0
        for cell in element.iterfind("{*}Cell"):
            column = max(int(_get(cell, "Index") or 0), column + 1)
            if (value := _value(cell, _get(cell, "StyleID") in elapsed)) != "":
                width = max(width, column)
                limits.at_most(width * number, limits.SHEET_CELLS, "limit_cells")
                row.extend([""] * (column - 1 - len(row)))
                row.append(value)
            column += int(_get(cell, "MergeAcross") or 0)
    return rows


def _value(cell: Element, elapsed: bool) -> object:
    data = cell.find("{*}Data")
    if data is None:
        return "#CALC!" if _get(cell, "Formula") else ""
    text, kind = "".join(data.itertext()), _get(data, "Type")
    if kind == "Error":
        return text if is_error(text) else "#VALUE!"
    if kind == "Boolean" and text.strip() in ("0", "1"):
        return text.strip() == "1"
    try:
        if kind == "Number":
            return float(text)
        if kind == "DateTime":
            return _moment(dt.datetime.fromisoformat(text.strip()).replace(tzinfo=None), elapsed)
    except ValueError:  # exporters mistype cells; as text it is read, or refused by its place
        pass
    return text


def _moment(moment: dt.datetime, elapsed: bool) -> dt.datetime | dt.time | dt.timedelta:
    """Times of day and durations are stored as dates near day 0."""
    if elapsed:
        return moment - _DAY_ZERO + dt.timedelta(days=1 if moment >= _AFTER_LEAP_BUG else 0)
    return moment.time() if moment.year == _DAY_ZERO.year else moment
