"""What the sheets share: their frame, columns of formulas, and the first of several messages."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Columns, Formula, Ref, Sheet, quoted
from rmes_xl.books.sheets.frame import Frame

MOST = 500  # rows of data on a sheet
ROWS = MOST + 1  # and one for a pasted header
Check = tuple[str, str]  # the formulas of a condition, and of what to say when it holds


class PlainFrame(Frame):
    """Where the template warns of stray rows, `Entries` refuses them or leaves them out."""

    def _watch(self, data: Columns) -> None:
        if data:
            super()._watch(data)
            self._warnings.clear()
        else:
            self.filled, self.is_sample = self.feed.cell("FALSE"), None


def fill(sheet: Sheet, cells: Ref, formula: Callable[[int], str], style: str = "") -> Ref:
    """Put `formula(k)` in row k of a column."""
    return sheet.put_column(cells.top, cells.left, (Formula(formula(k)) for k in range(cells.rows)), style)


def reserve(feed: Feed, rows: int) -> Ref:
    """A column to fill later, for formulas that refer to each other."""
    return feed.column([None] * rows)


def column(feed: Feed, rows: int, formula: Callable[[int], str]) -> Ref:
    return feed.formulas(map(formula, range(rows)))


def above(cells: Ref, row: int, start: object = 0) -> str:
    """The cell above, or `start` in the first row."""
    return str(cells.at(row - 1) if row else start)


def first_message(feed: Feed, checks: Iterable[Check]) -> Ref:
    """The message of the first condition that holds, or "". One that cannot be worked out holds."""
    message = '""'
    for condition, said in reversed(list(checks)):
        last = feed.cell(f"IF(IFERROR({condition},TRUE),{said},{message})")
        message = str(last)
    return last


def notes(checks: Iterable[Check]) -> str:
    """A formula for the messages of all the conditions that hold."""
    return "&".join(f'IF({condition},{said}&" ","")' for condition, said in checks)


def not_a_share(cell: Ref, key: str) -> Check:
    return f"NOT(AND(ISNUMBER({cell}),{cell}>0,{cell}<1))", quoted(key)


def power(base: object, exponent: object) -> str:
    """For a base of 0 or more. With ^, Calc gives an error for a result too small to hold."""
    return f"IF({base}>0,EXP({exponent}*LN({base})),0)"


def mean_of_unit(beta: Ref) -> str:
    """The mean of a Weibull whose scale is 1."""
    return f"EXP(GAMMALN(1+1/{beta}))"
