"""The values that the workbook stores, worked out by IronCalc."""

from __future__ import annotations

import ironcalc

from rmes_xl.books.engine.calculation import Calculator
from rmes_xl.books.engine.model import Book, Content, Error, Formula, Grid, Place, Ref, Scalar


class Engine(Calculator):
    """A calculator for a book of ordinary formulas alone."""

    def __init__(self, book: Book) -> None:
        super().__init__(book)
        self._model = ironcalc.create(book.title)
        self._numbers = {sheet.name: number for number, sheet in enumerate(book.sheets, 1)}  # 0 is IronCalc's own
        for sheet in book.sheets:
            self._model.add_sheet(sheet.name)
        for sheet in book.sheets:
            for place, (content, _) in sheet.cells.items():
                self._enter(self._address(sheet.name, place), content)
        self._model.evaluate()

    def value(self, sheet: str, place: Place) -> Scalar:
        address = self._address(sheet, place)
        value = self._model.get_cell_value(*address)
        if self._model.get_cell_type(*address) == ironcalc.CellType.ErrorValue:
            return Error(str(value))
        return value

    def values(self, ref: Ref) -> Grid:
        rows, columns = range(ref.top, ref.top + ref.rows), range(ref.left, ref.left + ref.columns)
        return [[self.value(ref.sheet, (row, column)) for column in columns] for row in rows]

    def _address(self, sheet: str, place: Place) -> tuple[int, int, int]:
        return self._numbers[sheet], place[0] + 1, place[1] + 1

    def _enter(self, address: tuple[int, int, int], content: Content) -> None:
        if isinstance(content, Formula):
            formula = "=" + content.text.replace("_xlfn.", "")
            if content.array:
                self._model.set_user_array_formula(*address, content.columns, content.rows, formula)
            else:
                self._model.update_cell_with_formula(*address, formula)
        elif isinstance(content, str):
            self._model.update_cell_with_text(*address, content)
        elif isinstance(content, int | float):
            self._model.update_cell_with_number(*address, content)
