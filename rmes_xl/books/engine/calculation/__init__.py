"""Work out the values that a workbook stores, so that it reads right with no Python and no macros.

It covers only the formulas that our own sheets use. The tests check every value against LibreOffice Calc.
"""

from __future__ import annotations

from typing import cast

from rmes_xl.books.engine.calculation.functions import FUNCTIONS, OPERATORS, Failed, Value, by_row, each, scalar
from rmes_xl.books.engine.calculation.syntax import Literal, Name, Node, Operation, parse
from rmes_xl.books.engine.model import Book, Error, Formula, Grid, Place, Ref, Scalar, Sheet
from rmes_xl.udfs import FORMULAS

_CODES = ("#N/A", "#NUM!", "#VALUE!")
_PADDING = Error("#N/A")


class _Extents:
    """Where a sheet's arrays lie, and where its cells end."""

    def __init__(self, sheet: Sheet) -> None:
        self.rows = max(sheet.cells, default=(-1, 0))[0] + 1
        self._arrays: dict[int, list[Ref]] = {}  # by each of their columns
        for place, (content, _) in sheet.cells.items():
            if isinstance(content, Formula) and content.rows * content.columns > 1:
                array = sheet.ref(*place, content.rows, content.columns)
                self.rows = max(self.rows, array.top + array.rows)
                for column in range(array.left, array.left + array.columns):
                    self._arrays.setdefault(column, []).append(array)

    def corner(self, place: Place) -> Place:
        """The first cell of the array that covers a place, or else the place itself."""
        for array in self._arrays.get(place[1], ()):
            if array.top <= place[0] < array.top + array.rows:
                return array.top, array.left
        return place


class Calculator:
    """`calls` records each call of our formulas: its name and arguments."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._sheets = {sheet.name: sheet for sheet in book.sheets}
        self._extents: dict[str, _Extents] = {}
        self._results: dict[tuple[str, Place], Grid] = {}  # by each formula's first cell
        self._ranges: dict[Ref, Grid] = {}
        self._arguments: dict[int, tuple[Grid, Grid]] = {}  # by a range's id: itself, and as a formula gets it
        self.calls: list[tuple[str, list[Value]]] = []

    def value(self, sheet: str, place: Place) -> Scalar:
        corner = self._extents_of(sheet).corner(place)
        content = self._sheets[sheet].cells.get(corner, (None,))[0]
        if not isinstance(content, Formula):
            return content
        if (sheet, corner) not in self._results:
            self._results[sheet, corner] = self._calculate(content)
        return self._results[sheet, corner][place[0] - corner[0]][place[1] - corner[1]]

    def values(self, ref: Ref) -> Grid:
        if ref not in self._ranges:
            self._ranges[ref] = self._within_result(ref) or self._cell_by_cell(ref)
        return self._ranges[ref]

    def _extents_of(self, sheet: str) -> _Extents:
        if sheet not in self._extents:
            self._extents[sheet] = _Extents(self._sheets[sheet])
        return self._extents[sheet]

    def _within_result(self, ref: Ref) -> Grid | None:
        """The values of a range that is part of one formula's result."""
        self.value(ref.sheet, (ref.top, ref.left))
        corner = self._extents_of(ref.sheet).corner((ref.top, ref.left))
        result, top, left = self._results.get((ref.sheet, corner)), ref.top - corner[0], ref.left - corner[1]
        if result is None or top + ref.rows > len(result) or left + ref.columns > len(result[0]):
            return None
        return by_row(lambda row: row[left : left + ref.columns], result[top : top + ref.rows])

    def _cell_by_cell(self, ref: Ref) -> Grid:
        rows = range(ref.top, min(ref.top + ref.rows, self._extents_of(ref.sheet).rows))
        columns = range(ref.left, ref.left + ref.columns)
        used = [[self.value(ref.sheet, (r, c)) for c in columns] for r in rows]
        blank: list[Scalar] = [None] * ref.columns
        count = len(used)
        while count and used[count - 1] == blank:
            count -= 1
        return used[:count] + [blank] * (ref.rows - count)

    def _calculate(self, formula: Formula) -> Grid:
        result = self._evaluate(parse(formula.text)) if formula.stored is None else formula.stored
        if formula.rows * formula.columns == 1 and not isinstance(result, list):
            return [[0.0 if result is None else result]]
        rows = result if isinstance(result, list) else [[result]]
        # As in Excel, a single row or column is repeated, and anything else is padded with #N/A.
        rows = rows * formula.rows if len(rows) == 1 else rows[: formula.rows]
        fitted = by_row(lambda row: _widened(row, formula.columns), rows)
        return fitted + [[_PADDING] * formula.columns] * (formula.rows - len(rows))

    def _evaluate(self, node: Node) -> Value:
        if isinstance(node, Literal):
            return node.value
        if isinstance(node, Ref):
            return self.values(node)
        if isinstance(node, Name):
            return self.values(self._book.names[node.text])
        if isinstance(node, Operation):
            return each(OPERATORS[node.sign], self._evaluate(node.left), self._evaluate(node.right))
        if node.name in ("IF", "IFERROR", "_xlfn.IFNA"):
            return self._choose(node.name, node.arguments)
        arguments = [self._evaluate(argument) for argument in node.arguments]
        if node.name in FORMULAS:
            return self._call(node.name, arguments)
        try:
            return FUNCTIONS[node.name](*arguments)
        except Failed as failure:
            return failure.args[0]

    def _choose(self, name: str, children: tuple[Node, ...]) -> Value:
        """Only the branch that is taken runs, unless the test is a whole array."""

        def branch(test: Scalar) -> int | None:
            """Which argument answers; None if the test itself does."""
            if isinstance(test, Error):
                caught = name == "IFERROR" or (name == "_xlfn.IFNA" and test.code == "#N/A")
                return 1 if caught else None
            if name == "IF":
                return 1 if test else 2
            return None

        test = scalar(self._evaluate(children[0]))
        if not isinstance(test, list):
            taken = branch(test)
            return test if taken is None else scalar(self._evaluate(children[taken]))
        options = [test, *(self._evaluate(child) for child in children[1:])]
        return each(lambda *cells: cells[branch(cells[0]) or 0], *options, pass_errors=True)

    def _call(self, name: str, arguments: list[Value]) -> Value:
        first = scalar(arguments[0]) if arguments else None
        if name == "RMES_WHY" and isinstance(first, Error) and first.reason:
            return first.reason
        cells = [self._sent_range(value) if isinstance(value, list) else _sent(value) for value in arguments]
        self.calls.append((name, cells))
        answer, cause = FORMULAS[name].with_cause(*cells)
        if not isinstance(answer, list):
            return Error(str(answer), cause) if answer in _CODES else cast(Scalar, answer)
        if answer[0][0] in _CODES[1:]:
            return Error(*answer[0])
        return [[Error(cell, cause) if cell in _CODES else cell for cell in row] for row in answer]

    def _sent_range(self, grid: Grid) -> Grid:
        """A sheet passes its data to some thirty calls, which share one copy."""
        if id(grid) not in self._arguments:
            self._arguments[id(grid)] = grid, by_row(lambda row: list(map(_sent, row)), grid)
        return self._arguments[id(grid)][1]


def _widened(row: list[Scalar], columns: int) -> list[Scalar]:
    cells = row * columns if len(row) == 1 else row[:columns] + [_PADDING] * (columns - len(row))
    return [0.0 if cell is None else cell for cell in cells]


def _sent(cell: Scalar) -> Scalar:
    if isinstance(cell, Error):
        return cell.code
    return float(cell) if type(cell) is int else cell
