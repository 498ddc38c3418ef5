"""calamine gives most error cells as blanks, and a blank status can mean a suspension. These recover them."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

import xlrd

from rmes_xl import limits
from rmes_xl.errors import InputError
from rmes_xl.reading.cells.text import is_error

ErrorCell = tuple[int, int, str]  # row and column from 0, and the error's text

_ODS_SIGN = re.compile(rb'error|>#|value="#|Err:')  # spares most files a second parsing
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def xls_errors(content: bytes, name: str) -> list[ErrorCell]:
    lenient = {"ignore_workbook_corruption": True, "logfile": io.StringIO()}  # exporters bend the format
    try:
        with xlrd.open_workbook(file_contents=content, on_demand=True, ragged_rows=True, **lenient) as book:
            sheet = book.sheet_by_name(name)
    except Exception:  # a damaged file raises whatever its parser trips on
        raise InputError("unreadable_workbook") from None
    return [
        (row, column, xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#VALUE!"))
        for row in range(sheet.nrows)
        for column, kind in enumerate(sheet.row_types(row))
        if kind == xlrd.XL_CELL_ERROR
    ]


def mark_errors(rows: list[list[object]], errors: list[ErrorCell]) -> None:
    for row, column, code in errors:
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = code


def ods_errors(content: bytes) -> dict[str, list[ErrorCell]]:
    """Those of each sheet, by its name; nothing for another format. An error may be stored as 0 or as no text."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        xml = package.read("content.xml") if "content.xml" in package.namelist() else b""
    if not _ODS_SIGN.search(xml):
        return {}
    sheets: dict[str, list[ErrorCell]] = {}
    found: list[ErrorCell] = []
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag == _TABLE + "table-row":
            repeats = int(element.get(_TABLE + "number-rows-repeated", 1))
            for columns, code in _ods_row_errors(element):
                limits.at_most((row + repeats) * columns.stop, limits.SHEET_CELLS, "limit_cells")
                found += [(r, c, code) for r in range(row, row + repeats) for c in columns]
            row += repeats
            element.clear()
        elif element.tag == _TABLE + "table":
            sheets[element.get(_TABLE + "name", "")] = found
            found, row = [], 0
    return sheets


def _ods_row_errors(row: ElementTree.Element) -> Iterator[tuple[range, str]]:
    column = 0
    for cell in row:
        repeats = int(cell.get(_TABLE + "number-columns-repeated", 1))
        if code := _ods_error(cell):
            yield range(column, column + repeats), code
        column += repeats


def _ods_error(cell: ElementTree.Element) -> str:
    """The cell's error, or "" if it is sound."""
    attributes = [(key.rpartition("}")[2], value) for key, value in cell.items()]
    named = dict(attributes)
    text = "".join(part for paragraph in cell.findall("{*}p") for part in paragraph.itertext())
    code = next((said for said in (text, named.get("error-value"), named.get("string-value")) if is_error(said)), None)
    if ("value-type", "error") in attributes or "error-value" in named:
        return code or "#VALUE!"
    # OpenOffice marks nothing: it stores 0, and shows the error.
    return code or ""
