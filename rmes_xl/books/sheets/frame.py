"""What every working sheet shares: data at the top left, and two panels beside them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any

from rmes_xl.books.layout import Feed, Panel
from rmes_xl.books.model import Book, Formula, Ref, text

CAPACITY = 2000
_DATA_WIDTHS = {2: (14, 14, 1, 1), 3: (10, 12, 9.5, 1.5)}
_PANEL_WIDTHS = (27, 11.5, 11.5, 11.5, 1.5, 27, 11.5, 11.5, 11.5)
_LEFT, _RIGHT, _TOP = 4, 9, 4
_WATCHED = 20_000  # rows below the last in which stray data raise the warning


@dataclass(frozen=True)
class Caption:
    name: str
    title: str
    subtitle: str
    unit: str
    capacity: int = CAPACITY
    advice: str = ""  # the plan's, on a report's detail sheet


def _computed(values: Sequence[Any]) -> bool:
    """Times worked out from dates have endless decimals, of which two are enough to show."""
    numbers = [value for value in values if isinstance(value, float)]
    return any(round(value, 6) != value for value in numbers) and 10 < max(numbers) < 1e6


class Frame:
    """The data start in row 1, header included, so the row that an error names is the sheet's own."""

    def __init__(self, book: Book, caption: Caption, data: dict[str, Sequence[Any]]) -> None:
        self.sheet = sheet = book.add(caption.name, _DATA_WIDTHS[len(data)] + _PANEL_WIDTHS)
        self.feed, self.capacity = Feed(book, sheet), caption.capacity
        self._rows = max(map(len, data.values()))
        self.data = []
        for column, (key, values) in enumerate(data.items()):
            style = "input centre" if key == "col_status" else "input d2" if _computed(values) else "input"
            sheet.put(0, column, text(key), "heading wrap centre")
            cells = sheet.put_column(1, column, chain(values, repeat(None, self.capacity - len(values))), style)
            self.data.append(sheet.ref(0, column, self.capacity + 1))
            if key == "col_status":
                sheet.choices.append((cells, ("F", "S"), False))
        sheet.heights[0], sheet.frozen_rows = 33, 1
        across = len(_PANEL_WIDTHS)
        sheet.put(0, _LEFT, caption.title, "title", (1, across))
        sheet.put(1, _LEFT, caption.subtitle, "prose muted", (2, across))
        beyond = sheet.ref(self.capacity + 1, 0, min(_WATCHED, 1_048_575 - self.capacity) or 1, len(data))
        overflow = text("too_many_rows", rows=self.capacity, row=self.capacity + 1)
        sheet.put(3, _LEFT, Formula(f'IF(COUNTA({beyond})>0,"{overflow}","")'), "warning", (1, across))
        top = _TOP
        if caption.advice:
            sheet.one_page = True
            advice = text("in_the_plan", advice=caption.advice)
            rows = sheet.lines_for(advice, _LEFT, across) + 1
            sheet.put(top, _LEFT, advice, "reading strong", (rows, across))
            top += rows + 1
        self.left, self.right = (Panel(sheet, self.feed, top, column, 4) for column in (_LEFT, _RIGHT))
        self.left.heading("options")
        self.unit = self.left.input("unit", caption.unit, choices=text("units").split(","), strict=False)

    def with_unit(self, key: str) -> Ref:
        """An axis title that follows the unit cell, which takes the place of {unit}."""
        before, after = text(key, unit="\n").split("\n")
        return self.feed.cell(f'"{before}"&{self.unit}&"{after}"')

    def level(self) -> None:
        """Go on below the longer of the two panels."""
        self.left.row = self.right.row = max(self.left.row, self.right.row) + 1

    def finish(self) -> None:
        self.sheet.portrait = True
        self.sheet.printed_rows = max(self.left.row, self.right.row, min(self._rows + 1, 70))
