"""The page of a worked example: tables worked by hand, each checked against our one formula."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rmes_xl.books.engine.layout import Panel
from rmes_xl.books.engine.model import Book, Content, Formula, Ref, quoted, text

COLUMNS = 9


class Worked:
    def __init__(self, book: Book, key: str) -> None:
        self.book, self.sheet = book, book.add(text(f"sheet_{key}"), [13.5] * COLUMNS)
        self.sheet.put(0, 0, text(f"title_{key}"), "title", (1, COLUMNS))
        self.sheet.heights[0], self.sheet.portrait, self.sheet.one_page = 30, True, True
        self.panel = Panel(self.sheet, None, 1, 0, COLUMNS)
        self.panel.prose(f"subtitle_{key}", "prose")
        self._top = self._rows = self._column = 0

    def section(self, key: str, *columns: str) -> None:
        self.panel.skip()
        self.panel.heading(key, *columns)

    def table(self, rows: int) -> None:
        """Start a table; `data` and `steps` then add its columns from the left."""
        self._top, self._rows, self._column = self.panel.row, rows, 0
        self.sheet.heights[self._top] = 32
        self.panel.skip(rows + 1)

    def data(self, key: str, values: Sequence[Content], name: str = "", style: str = "input") -> Ref:
        """`name` makes the column a named range for the self-check, so it is not offered for editing."""
        style = "value" if name else style
        self.sheet.put(self._top, self._column, text(key), "header right")
        ref = self.sheet.put_column(self._top + 1, self._column, values, style)
        self._column += 1
        if name:
            self.book.names[text(name)] = ref
        return ref

    def steps(self, key: str, formula: Callable[[int], str], style: str) -> Ref:
        return self.data(key, [Formula(formula(k)) for k in range(self._rows)], style=f"value {style}")

    def next_column(self) -> Ref:
        """Where the next column will lie, for a formula that uses its own previous row."""
        return self.sheet.ref(self._top + 1, self._column, self._rows)

    def comparison(self, key: str) -> None:
        self.section(key, "by_hand", "one_formula", "agree")

    def compare(self, label: str, by_hand: str, ours: str, style: str) -> Ref:
        """A row with both values and whether they agree. Returns the one by hand."""
        hand, formula = (self.sheet.ref(self.panel.row, COLUMNS - k) for k in (3, 2))
        same = f"IF(IFERROR(ABS({hand}-{formula})<=1E-9*ABS({hand}),0),{quoted('yes')},{quoted('no')})"
        verdict = self.panel.results(label, [by_hand, ours, same], (style, style, ""))[2]
        self.sheet.verdicts += [(verdict, text("yes"), "good"), (verdict, text("no"), "bad")]
        return hand

    def remark(self, key: str) -> None:
        self.panel.skip()
        self.panel.prose(key, "reading")
        self.sheet.heights[self.panel.row - 1] = 24
