"""The visible sheets of an .xlsx, .xlsm, .xls or .ods file."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from rmes_xl import limits
from rmes_xl.errors import InputError
from rmes_xl.reading.cells.text import column_index
from rmes_xl.reading.files.error_cells import mark_errors, ods_errors, xls_errors, xlsx_errors
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.records.names import fold

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DIMENSION = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')


def check_unpacked(content: Any) -> None:
    """Refuse a small file that would unpack into a huge one."""
    if zipfile.is_zipfile(content):
        with zipfile.ZipFile(content) as package:
            size = sum(entry.file_size for entry in package.infolist())
        limits.at_most(size, limits.UNPACKED_BYTES, "limit_unpacked")


def read_workbook(content: bytes, wanted: str | None) -> Iterator[Sheet]:
    try:
        check_unpacked(io.BytesIO(content))
        is_xls = content.startswith(OLE)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        in_ods = {} if is_xls else ods_errors(content)
        pages = [page for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
        names = [page.name for page in pages if page.visible == SheetVisibleEnum.Visible]
        if wanted is not None:
            every = [page.name for page in pages]
            names = [name for name in every if fold(name) == fold(wanted)]
            if not names:
                raise InputError("unknown_option", name="--sheet", value=wanted, choices=every)
        for name in names:
            xml = _sheet_xml(content, name)
            _check_extent(xml)
            sheet = book.get_sheet_by_name(name)
            if sheet.end:
                limits.at_most((sheet.end[0] + 1) * (sheet.end[1] + 1), limits.SHEET_CELLS, "limit_cells")
                rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
                mark_errors(rows, xls_errors(content, name) if is_xls else in_ods.get(name) or xlsx_errors(xml))
                yield Sheet(name, rows)
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError, KeyError):
        raise InputError("unreadable_workbook") from None


def _sheet_xml(content: bytes, name: str) -> bytes:
    """The sheet's own part in an Office Open XML file; empty for other formats."""
    if not content.startswith(ZIP):
        return b""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if "xl/workbook.xml" not in package.namelist():
            return b""
        sheets = ElementTree.fromstring(package.read("xl/workbook.xml")).findall(".//{*}sheet")
        attributes = next(sheet.attrib for sheet in sheets if sheet.get("name") == name)
        link = next(value for key, value in attributes.items() if key.endswith("}id"))
        links = ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
        target = next(item.attrib["Target"] for item in links if item.get("Id") == link)
        return package.read(posixpath.normpath(posixpath.join("xl", target)).lstrip("/"))


def _check_extent(xml: bytes) -> None:
    """calamine fills the whole rectangle, so one stray far cell could take all memory."""

    def area(corners: list[tuple[bytes, bytes]]) -> int:
        columns = max((column_index(letters.decode()) for letters in {c[0] for c in corners}), default=0)
        return (columns + 1) * max((int(corner[1]) for corner in corners), default=0)

    stated = _DIMENSION.findall(xml[:5000])
    if not stated or area(stated) > limits.SHEET_CELLS or len(xml) < 2_000_000:
        limits.at_most(area(_FILLED.findall(xml)), limits.SHEET_CELLS, "limit_cells")
