"""calamine gives most error cells as blanks, and a blank status can mean a suspension. These recover them."""

from __future__ import annotations

import io
import re
import zipfile
from typing import Any

import xlrd

from rmes_xl.errors import InputError
from rmes_xl.reading.cells.text import column_index

ErrorCell = tuple[int, int, str]  # row and column from 0, and the error's text

_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*(?<!/)>.*?<v>(.*?)</v>', re.DOTALL)
_UNCALCULATED = re.compile(rb'<c r="([A-Z]+)(\d+)"(?![^>]* t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_ODS_CELL = re.compile(rb'<table:table-cell((?:\s+[\w:-]+="[^"]*")+)')
_ODS_VALUE = re.compile(rb'\s+office:(?:value-type|value|string-value)="[^"]*"')
_ODS_ERROR = b':value-type="error"'


def xlsx_errors(xml: bytes) -> list[ErrorCell]:
    """Those of one sheet's part. A formula that was never calculated counts too."""
    found = _ERROR.findall(xml) if b't="e"' in xml else []
    found += [(*cell, b"#CALC!") for cell in _UNCALCULATED.findall(xml)] if b"</f>" in xml else []
    return [(int(number) - 1, column_index(letters.decode()), code.decode()) for letters, number, code in found]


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


def mark_errors(rows: list[list[Any]], errors: list[ErrorCell]) -> None:
    for row, column, code in errors:
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = code


def ods_errors_as_text(content: bytes) -> bytes:
    """The file with each error cell typed as the text that it shows, since one may be stored as 0 or as nothing."""

    def retyped(cell: re.Match[bytes]) -> bytes:
        if _ODS_ERROR not in cell[1]:
            return cell[0]
        return b'<table:table-cell office:value-type="string"' + _ODS_VALUE.sub(b"", cell[1])

    with zipfile.ZipFile(io.BytesIO(content)) as old:
        if "content.xml" not in old.namelist() or _ODS_ERROR not in (xml := old.read("content.xml")):
            return content
        with zipfile.ZipFile(mended := io.BytesIO(), "w") as new:
            for name in old.namelist():
                new.writestr(name, _ODS_CELL.sub(retyped, xml) if name == "content.xml" else old.read(name))
    return mended.getvalue()
