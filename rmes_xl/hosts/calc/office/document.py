"""The open workbook."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

import unohelper
from com.sun.star.beans import PropertyValue
from com.sun.star.util import XChangesListener

from .bridge import Bridge
from .calls import find_calls, normalised
from .cells import address_of, error_text, used_area
from .charts import ChartLinks
from .values import CellError, Rows, Uno

_FORMULAS = 16  # CellFlags
_ERROR_RESULT = 4
_NEVER = 0  # MacroExecMode.NEVER_EXECUTE and UpdateDocMode.NO_UPDATE
_FILTERS = {".pdf": "calc_pdf_Export", ".xlsx": "Calc MS Excel 2007 XML"}


def properties(**values: object) -> tuple[Uno, ...]:
    return tuple(PropertyValue(name, 0, value, 0) for name, value in values.items())


class Document(unohelper.Base, XChangesListener):
    def __init__(self, model: Uno, bridge: Bridge, names: Collection[str]) -> None:
        self.model, self._bridge, self._names = model, bridge, names
        self._may_be_ours = re.compile(rf"(?:{'|'.join(names)})\(")  # in capitals; a quick look before parsing
        model.createInstance("ooo.vba.VBAGlobals")  # without it Basic is given no Range objects
        model.enableAutomaticCalculation(False)
        for sheet in model.Sheets:
            self._normalise(sheet)
        bridge.serve(model)
        model.enableAutomaticCalculation(True)
        model.calculateAll()
        model.setModified(False)
        self._charts = ChartLinks(model)
        model.addChangesListener(self)

    @classmethod
    def open(cls, desktop: Uno, url: str, window: bool, bridge: Bridge, names: Collection[str]) -> Document | None:
        bridge.reader = None
        options = properties(Hidden=not window, MacroExecutionMode=_NEVER, UpdateDocMode=_NEVER)
        model = desktop.loadComponentFromURL(url, "_blank", 0, options)
        if model is None or not model.supportsService("com.sun.star.sheet.SpreadsheetDocument"):
            return None
        return cls(model, bridge, names)

    def changesOccurred(self, event: Uno) -> None:
        for change in event.Changes:
            if change.Accessor == "cell-change":
                self._normalise(change.ReplacedElement)
        self._charts.mend()

    def disposing(self, event: Uno) -> None:
        pass

    def read(self, sheet: str, cells: str) -> Rows:
        assert self._bridge.reader
        page = self.model.Sheets.getByName(sheet)
        return self._bridge.reader.rows(page.getCellRangeByName(cells) if cells else used_area(page))

    def write(self, sheet: str, cells: str, rows: Rows) -> None:
        area = self.model.Sheets.getByName(sheet).getCellRangeByName(cells)
        _, left, top, right, bottom = address_of(area)
        block: Rows = [[""] * (right - left + 1) for _ in range(top, bottom + 1)]
        for line, row in zip(block[: len(rows)], rows, strict=True):
            line[: len(row)] = ["" if cell is None else cell for cell in row]
        # One change, as a paste is. With automatic calculation off, array formulas would read stale cells.
        area.setDataArray(tuple(map(tuple, block)))
        self.model.calculate()

    def errors(self) -> list[CellError]:
        found: list[CellError] = []
        for sheet in self.model.Sheets:
            for cell, _, _ in self._our_cells(sheet, sheet.queryFormulaCells(_ERROR_RESULT)):
                if code := cell.getError():
                    place = cell.AbsoluteName.replace("$", "").rpartition(".")
                    found.append({
                        "place": f"{place[0]}!{place[2]}",
                        "code": error_text(code),
                        "reason": self._bridge.reason(cell),
                        "hidden": not sheet.IsVisible,
                    })  # fmt: skip
        return found

    def export(self, url: str, suffix: str) -> None:
        self.model.storeToURL(url, properties(FilterName=_FILTERS[suffix]))

    def save(self) -> None:
        if self.model.getCurrentController() is not None and self.model.isModified():
            self.model.store()

    def _normalise(self, area: Uno) -> None:
        sheet = area.getSpreadsheet()
        for cell, formula, block in self._our_cells(sheet, area.queryContentCells(_FORMULAS)):
            mended = normalised(formula, self._names)
            # On import Calc leaves the name of a macro that it has not met unresolved, in lower case.
            unresolved = any(name not in mended for name, _ in find_calls(mended, self._names))
            if mended != formula or unresolved:
                if block is None:
                    cell.setFormula(mended)
                else:
                    block.setArrayFormula(mended)

    def _is_ours(self, formula: str) -> bool:
        if not self._may_be_ours.search(formula.upper()):
            return False
        return bool(find_calls(normalised(formula, self._names), self._names))

    def _our_cells(self, sheet: Uno, ranges: Uno) -> Iterator[tuple[Uno, str, Uno]]:
        """Each cell that calls a formula of ours, its text and, at the corner of an array, that array."""
        for at in ranges.getRangeAddresses():
            area = sheet.getCellRangeByPosition(at.StartColumn, at.StartRow, at.EndColumn, at.EndRow)
            arrays: list[tuple[int, ...]] = []
            ours: dict[str, bool] = {}
            for r, row in enumerate(area.getFormulaArray(), at.StartRow):
                for c, text in enumerate(row, at.StartColumn):
                    if text not in ours:
                        ours[text] = self._is_ours(text)
                    if not ours[text] or any(a[1] <= c <= a[3] and a[2] <= r <= a[4] for a in arrays):
                        continue
                    cell = sheet.getCellByPosition(c, r)
                    if not text.startswith("{"):
                        yield cell, text, None
                        continue
                    cursor = sheet.createCursorByRange(cell)
                    cursor.collapseToCurrentArray()
                    arrays.append(address_of(cursor))
                    if arrays[-1][1:3] == (c, r):
                        yield cell, text[1:-1], sheet.getCellRangeByPosition(*arrays[-1][1:])
