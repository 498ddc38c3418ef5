"""What calamine does not tell of a sheet in an .xlsx: how far its cells reach, and which of them are errors."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree
from xml.parsers import expat

from rmes_xl import limits
from rmes_xl.reading.cells.text import column_index
from rmes_xl.reading.files.error_cells import ErrorCell

_LARGE = 2_000_000  # bytes, from which parsing a sheet twice is a wait
_DIMENSION = re.compile(rb"""dimension ref=["'][A-Z]+\d+:([A-Z]+)(\d+)""")
_MAY_HOLD_ERRORS = re.compile(rb"""["']e["']|[<:]f[\s/>]""")  # the type of an error, or any formula
_DIGITS = "0123456789"


def sheet_xml(content: bytes, name: str) -> bytes:
    """The sheet's own part in an Office Open XML file; empty for other packages."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if "xl/workbook.xml" not in package.namelist():
            return b""
        sheets = ElementTree.fromstring(package.read("xl/workbook.xml")).findall(".//{*}sheet")
        attributes = next(sheet.attrib for sheet in sheets if sheet.get("name") == name)
        link = next(value for key, value in attributes.items() if key.endswith("}id"))
        links = ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
        target = next(item.attrib["Target"] for item in links if item.get("Id") == link)
        return package.read(posixpath.normpath(posixpath.join("xl", target)).lstrip("/"))


def check_sheet(xml: bytes) -> list[ErrorCell]:
    """The error cells, among which a formula that was never calculated counts.

    A sheet that reaches too far is refused: calamine fills the whole rectangle, and could take all memory.
    """
    if not xml or (len(xml) >= _LARGE and _says_it_fits(xml) and not _MAY_HOLD_ERRORS.search(xml)):
        return []
    scan = _Scan(xml)
    limits.at_most(scan.height * scan.width, limits.SHEET_CELLS, "limit_cells")
    return scan.errors


def _says_it_fits(xml: bytes) -> bool:
    corner = _DIMENSION.search(xml[:5000])
    return corner is not None and (column_index(corner[1].decode()) + 1) * int(corner[2]) <= limits.SHEET_CELLS


class _Scan:
    """One pass over the cells. A row or a cell with no address follows the one before it."""

    def __init__(self, xml: bytes) -> None:
        self.errors: list[ErrorCell] = []
        self.height = self.width = 0
        self._row = self._column = -1
        self._type = self._value = self._element = ""
        self._has_formula = False
        self._columns: dict[str, int] = {}
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(xml, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._element = tag.rpartition(":")[2]
        if self._element == "c":
            self._column = self._column_of(attributes["r"]) if "r" in attributes else self._column + 1
            self._type, self._value, self._has_formula = attributes.get("t", ""), "", False
        elif self._element == "row":
            self._row = int(attributes.get("r", self._row + 2)) - 1
            self._column = -1
        elif self._element == "f":
            self._has_formula = True

    def _column_of(self, address: str) -> int:
        letters = address.rstrip(_DIGITS)
        if letters not in self._columns:
            self._columns[letters] = column_index(letters)
        self._row = int(address[len(letters) :]) - 1
        return self._columns[letters]

    def _text(self, text: str) -> None:
        if self._element in ("v", "t"):
            self._value += text

    def _end(self, tag: str) -> None:
        self._element = ""
        if tag.rpartition(":")[2] != "c" or not (self._value or self._has_formula):
            return
        self.height, self.width = max(self.height, self._row + 1), max(self.width, self._column + 1)
        if self._type == "e":
            self.errors.append((self._row, self._column, self._value.strip() or "#VALUE!"))
        elif not self._value and self._type not in ("str", "inlineStr"):
            self.errors.append((self._row, self._column, "#CALC!"))
