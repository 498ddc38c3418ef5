"""Put our VBA into a workbook or an add-in."""

from __future__ import annotations

import tempfile
from functools import cache
from pathlib import Path

import xlsxwriter
from pyopenvba import ExcelFile

from rmes_xl.books.vba import MODULE, excel_module
from rmes_xl.books.vba.ribbon import add_ribbon

_ON_OPEN = "Private Sub Workbook_Open()\r\n    RMES_REGISTER\r\nEnd Sub\r\n"


def _add_module(book: ExcelFile, register: bool = True, add_in: bool = False) -> None:
    book.vba_project().add_module(MODULE, excel_module(add_in))
    if register:
        book.set_module("ThisWorkbook", _ON_OPEN)
    book.save()


@cache
def build_project(sheets: int) -> bytes:
    """vbaProject.bin for a workbook whose sheets have the code names Sheet1, Sheet2, …"""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsm")
        with xlsxwriter.Workbook(path) as empty:
            empty.set_vba_name("ThisWorkbook")
            for number in range(1, sheets + 1):
                empty.add_worksheet().set_vba_name(f"Sheet{number}")
        with ExcelFile(path) as book:
            book.add_vba_project()
            _add_module(book)
        with ExcelFile(path) as book:
            return bytes(book.vba_project_bytes())


def write_add_in(path: Path) -> None:
    with ExcelFile.create_new(path) as book:
        book.vba_project().delete_module("Module1")
        _add_module(book, add_in=True)
    add_ribbon(path, add_in=True)


def restore_vba(path: Path) -> None:
    """Give an .xlsm that another program saved without macros our module again."""
    with ExcelFile(path) as book:
        if not book.has_vba_project():
            book.add_vba_project()
            _add_module(book, register=False)
