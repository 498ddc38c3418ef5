"""Work out the values that a workbook stores, so that it reads right with no Python and no macros.

It covers only the formulas that our own sheets use. The tests check every value against LibreOffice Calc.
"""

from __future__ import annotations

from typing import Any

from rmes_xl.books.calculation.functions import FUNCTIONS, OPERATORS, Error, Failed, each, scalar
from rmes_xl.books.calculation.syntax import Node, parse
from rmes_xl.books.model import UNSET, Book, Formula, Place, Ref
from rmes_xl.udfs import FORMULAS

_CODES = ("#N/A", "#NUM!", "#VALUE!")


class Calculator:
    """`calls` records each call of our formulas: its name and arguments."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._sheets = {sheet.name: sheet for sheet in book.sheets}
        self._values: dict[str, dict[Place, Any]] = {name: {} for name in self._sheets}
        self._ranges: dict[Ref, list[list[Any]]] = {}
        self.calls: list[tuple[str, list[Any]]] = []
        self._corner = {
            (sheet.name, (row + r, column + c)): (row, column)
            for sheet in book.sheets
            for (row, column), (content, _) in sheet.cells.items()
            if isinstance(content, Formula)
            for r in range(content.rows)
            for c in range(content.columns)
        }

    def value(self, sheet: str, place: Place) -> Any:
        corner = self._corner.get((sheet, place))
        if corner is None:
            return self._sheets[sheet].cells.get(place, (None,))[0]
        if place not in self._values[sheet]:
            self._calculate(sheet, corner)
        return self._values[sheet][place]

    def values(self, ref: Ref) -> list[list[Any]]:
        if ref not in self._ranges:
            columns = range(ref.left, ref.left + ref.columns)
            rows = range(ref.top, ref.top + ref.rows)
            self._ranges[ref] = [[self.value(ref.sheet, (r, c)) for c in columns] for r in rows]
        return self._ranges[ref]

    def _calculate(self, sheet: str, corner: Place) -> None:
        formula = self._sheets[sheet].cells[corner][0]
        result = self._evaluate(parse(formula.text)) if formula.stored is UNSET else formula.stored
        rows = result if isinstance(result, list) else [[result]]
        for r in range(formula.rows):
            # As in Excel, a single row or column is repeated, and anything else is padded with #N/A.
            row = rows[0] if len(rows) == 1 else rows[r] if r < len(rows) else []
            for c in range(formula.columns):
                value = row[0] if len(row) == 1 else row[c] if c < len(row) else Error("#N/A")
                self._values[sheet][corner[0] + r, corner[1] + c] = 0.0 if value is None else value

    def _evaluate(self, node: Node) -> Any:
        kind, payload, children = node
        if kind == "value":
            return payload
        if kind == "ref":
            return self.values(self._book.names.get(payload) or payload)
        if payload in ("IF", "IFERROR", "_xlfn.IFNA"):
            return self._choose(payload, children)
        arguments = [self._evaluate(child) for child in children]
        if kind == "operator":
            return each(OPERATORS[payload], *arguments)
        if payload in FORMULAS:
            return self._call(payload, arguments)
        try:
            return FUNCTIONS[payload](*arguments)
        except Failed as failure:
            return failure.args[0]

    def _choose(self, name: str, children: tuple[Node, ...]) -> Any:
        """Only the branch that is taken runs, unless the test is a whole array."""

        def branch(test: Any) -> int | None:
            if name == "IF":
                return None if isinstance(test, Error) else 1 if test else 2
            return 1 if isinstance(test, Error) and (name == "IFERROR" or test.code == "#N/A") else None

        test = scalar(self._evaluate(children[0]))
        if not isinstance(test, list):
            taken = branch(test)
            return test if taken is None else scalar(self._evaluate(children[taken]))
        options = [test, *(self._evaluate(child) for child in children[1:])]
        return each(lambda *cells: cells[branch(cells[0]) or 0], *options, pass_errors=True)

    def _call(self, name: str, arguments: list[Any]) -> Any:
        first = scalar(arguments[0]) if arguments else None
        if name == "RMES_WHY" and isinstance(first, Error) and first.reason:
            return first.reason
        cells = [
            [[_sent(cell) for cell in row] for row in value] if isinstance(value, list) else _sent(value)
            for value in arguments
        ]
        self.calls.append((name, cells))
        answer, cause = FORMULAS[name].with_cause(*cells)
        if not isinstance(answer, list):
            return Error(answer, cause) if answer in _CODES else answer
        if answer[0][0] in _CODES[1:]:
            return Error(*answer[0])
        return [[Error(cell, cause) if cell in _CODES else cell for cell in row] for row in answer]


def _sent(cell: Any) -> Any:
    return cell.code if isinstance(cell, Error) else float(cell) if type(cell) is int else cell
