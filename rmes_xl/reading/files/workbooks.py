"""The visible sheets of an .xlsx, .xlsm, .xls or .ods file."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from rmes_xl import limits
from rmes_xl.errors import InputError, RmesError
from rmes_xl.reading.files.error_cells import mark_errors, ods_errors, xls_errors
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.files.sheet_xml import check_sheet, sheet_xml

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def check_unpacked(content: Path | io.BytesIO) -> None:
    """Refuse a small file that would unpack into a huge one."""
    if zipfile.is_zipfile(content):
        with zipfile.ZipFile(content) as package:
            size = sum(entry.file_size for entry in package.infolist())
        limits.at_most(size, limits.UNPACKED_BYTES, "limit_unpacked")


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except RmesError:
        raise
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError, ExpatError, KeyError, ValueError):
        raise InputError("unreadable_workbook") from None


class Workbook:
    """`names` are those of all its worksheets. Each is read only when it is asked for."""

    def __init__(self, content: bytes) -> None:
        self._content, self._is_xls = content, content.startswith(OLE)
        with _refusing_damage():
            check_unpacked(io.BytesIO(content))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self._ods_errors = {} if self._is_xls else ods_errors(content)
        pages = [page for page in self._book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
        self.names = [page.name for page in pages]
        self.visible = [page.name for page in pages if page.visible == SheetVisibleEnum.Visible]

    def sheet(self, name: str) -> Sheet:
        with _refusing_damage():
            if self._is_xls:
                errors = xls_errors(self._content, name)
            else:
                errors = self._ods_errors.get(name) or check_sheet(sheet_xml(self._content, name))
            page = self._book.get_sheet_by_name(name)
            if not page.end:
                return Sheet(name, [])
            limits.at_most((page.end[0] + 1) * (page.end[1] + 1), limits.SHEET_CELLS, "limit_cells")
            sheet = Sheet(name, page.to_python(skip_empty_area=False))
        mark_errors(sheet.rows, errors)
        return sheet
