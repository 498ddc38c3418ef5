"""What every working sheet shares: data at the top left, and two panels beside them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, repeat

from rmes_xl.books.engine.layout import Feed, Panel, sentence
from rmes_xl.books.engine.model import (
    ROW_HEIGHT,
    Book,
    Columns,
    Constant,
    Formula,
    Ref,
    literal,
    quoted,
    text,
)

CAPACITY = 2000
_DATA_WIDTHS = {0: (1,), 2: (14, 14, 1, 1), 3: (10, 12, 9.5, 1.5), 4: (11, 8, 16, 16, 1.5)}
_DATA_STYLES = {"status": "input centre", "failed_at": "input moment", "restored_at": "input moment"}
_PANEL_WIDTHS = (27, 11.5, 11.5, 11.5, 1.5, 27, 11.5, 11.5, 11.5)
_RIGHT, _TOP = 5, 4  # the right panel's columns from the left one's, and their first row
_WATCHED = 20_000  # rows below the last in which stray data raise the warning
_PAGE_HEIGHT = 940  # points of rows that fill a page as wide as the two panels
# Fixed heights keep the charts in their place. XlsxWriter would not fix the default one.
_LOWEST_ROW, _TALLEST_ROW = ROW_HEIGHT + 0.75, 22.5


@dataclass(frozen=True)
class Caption:
    name: str
    title: str
    subtitle: str
    unit: str
    capacity: int = CAPACITY
    advice: str = ""  # the plan's, on a report's detail sheet
    sample: str = ""  # what the data are, where they are a sample that the user will replace
    empty: str = ""  # what to paste


def _computed(values: Sequence[Constant]) -> bool:
    """Times worked out from dates have endless decimals, of which two are enough to show."""
    numbers = [value for value in values if isinstance(value, float)]
    return any(round(value, 6) != value for value in numbers) and 10 < max(numbers) < 1e6


class Frame:
    """The data start in row 1, header included, so the row that an error names is the sheet's own.

    `columns` maps each header's key to the argument that its column feeds. `filled` is a cell that is true
    once there are data, and `is_sample` one that is true until the user changes them.
    """

    def __init__(
        self,
        book: Book,
        caption: Caption,
        columns: dict[str, str],
        data: Columns,
        verdict: bool = False,
    ) -> None:
        self.sheet = sheet = book.add(caption.name, _DATA_WIDTHS[len(data)] + _PANEL_WIDTHS)
        self.feed, self.capacity, self._caption = Feed(book, sheet), caption.capacity, caption
        self._edge = edge = len(_DATA_WIDTHS[len(data)])
        self.data = [self._column(k, *column, values) for k, (column, values) in enumerate(zip(columns.items(), data))]
        self._warnings: list[tuple[str, str]] = []
        self._watch(data)
        sheet.heights[0], sheet.frozen_rows = 33, 1
        across = len(_PANEL_WIDTHS)
        sheet.put(0, edge, caption.title, "title", (1, across))
        sheet.put(1, edge, caption.subtitle, "prose muted", (2, across))
        top = _TOP
        self._verdict = Panel(sheet, self.feed, top, edge, across)
        if caption.advice:
            advice = text("in_the_plan", advice=caption.advice)
            rows = sheet.lines_for(advice, edge, across) + 1
            sheet.put(top, edge, advice, "reading strong", (rows, across))
            top += rows + 1
        elif verdict:
            top += 5
        self.left, self.right = (Panel(sheet, self.feed, top, column, 4) for column in (edge, edge + _RIGHT))
        self.feed.when = self.filled
        self.left.heading("options")
        self.unit = self.left.input("unit", caption.unit, choices=text("units").split(","), strict=False)

    def _column(self, column: int, key: str, argument: str, values: Sequence[Constant]) -> Ref:
        style = _DATA_STYLES.get(argument, "input d2" if _computed(values) else "input")
        self.sheet.put(0, column, text(key), "heading wrap centre")
        cells = self.sheet.put_column(1, column, chain(values, repeat(None, self.capacity - len(values))), style)
        if argument == "status":
            self.sheet.choices.append((cells, ("F", "S"), False))
        self.feed.name(argument, text(key))
        return self.sheet.ref(0, column, self.capacity + 1)

    def _watch(self, data: Columns) -> None:
        """Tell no data from the sample and from the user's own, and warn of rows that should not be there."""
        body = self.sheet.ref(1, 0, self.capacity, len(data))
        self.filled = self.feed.cell(f"COUNTA({body})>0")
        beyond = self.sheet.ref(self.capacity + 1, 0, min(_WATCHED, 1_048_575 - self.capacity) or 1, len(data))
        self.warn(f"COUNTA({beyond})>0", text("too_many_rows", rows=self.capacity, row=self.capacity + 1))
        self.is_sample: Ref | None = None
        if self._caption.sample and data[0]:
            cells = [cell for values in data for cell in values]
            total = sum(cell for cell in cells if isinstance(cell, int | float))
            self.is_sample = self.feed.cell(
                f"IFERROR(AND(COUNTA({body})={len(cells)},ABS(SUM({body})-{total})<1E-6),0)"
            )
            last = len(data[0]) - 1
            remain = ",".join(f"{body.at(row)}={data[0][row]}" for row in (last - 1, last))
            self.warn(f"IF({self.is_sample},0,AND({remain}))", text("sample_remains", row=last + 2))

    def warn(self, condition: str, warning: str) -> None:
        """A line above the panels. The last warning added comes first, after that of too many rows."""
        self._warnings.insert(1, (condition, warning))

    def example(self, value: float | str) -> Formula | float | str:
        """The content of an input whose value suits only the sample: it goes blank when the sample does."""
        if self.is_sample is None:
            return value
        return Formula(f'IF({self.is_sample},{literal(value) if isinstance(value, str) else value},"")')

    def verdict(self, formula: str) -> None:
        """The sheet's conclusion, across its top. On a report's sheet the plan's advice stands there instead."""
        if not self._caption.advice:
            self._verdict.heading("verdict")
            self._verdict.shown(formula, 3, "reading strong")

    def with_unit(self, key: str) -> Ref:
        """An axis title that follows the unit cell, which takes the place of {unit}."""
        return self.feed.cell(sentence(key, unit=str(self.unit)))

    def level(self) -> None:
        """Go on below the longer of the two panels."""
        self.left.row = self.right.row = max(self.left.row, self.right.row) + 1

    def finish(self) -> None:
        """Write the line on the state of the data, and fill one page with the panels."""
        sheet, caption = self.sheet, self._caption
        state = f'IF({self.is_sample},{literal(caption.sample)},"")' if self.is_sample else '""'
        state = f"IF({self.filled},{state},{literal(caption.empty) if caption.empty else quoted('no_data')})"
        for condition, warning in reversed(self._warnings):
            state = f"IF(IFERROR({condition},0),{literal(warning)},{state})"
        sheet.put(3, self._edge, Formula(state), "warning", (1, len(_PANEL_WIDTHS)))
        sheet.portrait = sheet.one_page = True
        sheet.printed_rows, sheet.first_printed_column = max(self.left.row, self.right.row), self._edge
        height = min(max(_PAGE_HEIGHT / sheet.printed_rows // 0.75 * 0.75, _LOWEST_ROW), _TALLEST_ROW)
        sheet.heights.update(dict.fromkeys(range(1, sheet.printed_rows), height))
