"""The hidden tables that LOG_BOOK fills, and the visible cells that show them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rmes_xl.books.engine.layout import Feed, sentence
from rmes_xl.books.engine.model import Content, Formula, Ref, Sheet, literal, quoted, text
from rmes_xl.language import words
from rmes_xl.udfs.log_sheet.plant.tables import Layout, left_of

# With no rules, so that the unused end of a table does not show.
WORDS, NUMBER = "left indent", "right"


class Shown(NamedTuple):
    """A visible column: it spans `span` cells, and joins `pieces` of the board's from `source` on."""

    header: Content
    style: str
    source: int
    span: int = 1
    pieces: int = 1


@dataclass(frozen=True)
class Entries(Ref):
    """A list's choices: as much of a row or a column as is filled. Excel would open a longer list at its blank end.

    `length` is the cell that counts them. COUNTIF would not do: in Calc it counts the #N/A below an answer.
    """

    length: str = ""

    def __str__(self) -> str:
        count = f"IFERROR(MAX(1,{self.length}),1)"
        return f"OFFSET({self.at(0)},0,0,{count},1)" if self.columns == 1 else f"OFFSET({self.at(0)},0,0,1,{count})"

    @classmethod
    def of(cls, ref: Ref, length: Ref) -> Entries:
        return cls(ref.sheet, ref.top, ref.left, ref.rows, ref.columns, str(length))


class Board:
    def __init__(self, feed: Feed, formula: str, layout: Layout) -> None:
        rows, columns = zip(*layout.values())
        self._layout, self.whole = layout, feed.array(formula, max(rows), sum(columns))
        self.failed = feed.cell(f"ISERROR({self.whole.at(0)})")

    def part(self, name: str) -> Ref:
        return Ref(self.whole.sheet, self.whole.top, self.whole.left + left_of(self._layout, name), *self._layout[name])

    def value(self, name: str, row: int, column: int = 0, pieces: int = 1) -> str:
        """Blank below the answer's end, and where the call failed: the status says why."""
        joined = "&".join(str(self.part(name).at(row, column + k)) for k in range(pieces))
        return f'IF({self.failed},"",IFERROR({joined},""))'

    def table(
        self, sheet: Sheet, top: int, left: int, name: str, columns: Sequence[Shown], height: float = 16.5
    ) -> int:
        """A part under its headers. Returns the next free row."""
        count = self._layout[name].rows
        for column in columns:
            span, side = (1, column.span), "right" if NUMBER in column.style or "value" in column.style else "indent"
            sheet.put(top, left, column.header, f"heading wrap {side}", span)
            for line in range(count):
                shown = Formula(self.value(name, line, column.source, column.pieces))
                sheet.put(top + 1 + line, left, shown, column.style, span)
            left += column.span
        # Fixed, so that the charts stay in place.
        sheet.heights.update({top: 32, **dict.fromkeys(range(top + 1, top + 1 + count), height)})
        return top + 1 + count

    def printed(self, sheet: Sheet, row: int, name: str, count: int) -> None:
        """Print `count` rows of the table whose header comes after this row, which says so if there are more."""
        more = literal(text("plant_printed", count=count))
        sheet.put(row, 0, Formula(f'IF({self.value(name, count)}="","",{more})'), "muted")
        sheet.printed_rows, sheet.header_row = row + 2 + count, row + 1


class Status:
    """What the plan's answer says of the whole workbook. `sample` is its words for simulated data, or nothing."""

    def __init__(self, feed: Feed, plan: Board, overflow: Ref) -> None:
        pieces = plan.part("status")
        said, warnings, notes = (
            "&".join(f'IFERROR({pieces.at(row, column)},"")' for row in range(pieces.rows)) for column in range(3)
        )
        # A failed call leaves its reason beside its error, unless it never reached Python.
        reason = f'IFERROR({plan.whole.at(0, 1)}&"",{quoted("log_broken")})'
        self.said = feed.cell(f"IF({plan.failed},{reason},{said})")
        self.warnings = feed.cell(f'IFERROR({overflow},"")&IF({plan.failed},"",{warnings})')
        self.notes = feed.cell(f'IF({plan.failed},"",{notes})')
        simulated = literal(words("messages", "sheet_sample") + " ")
        self.sample = feed.cell(f'IF({plan.value("state", 0)}="sample",{simulated},"")')
        unit = plan.value("state", 1)
        self._unit = feed.cell(f'IF({unit}="","h",{unit})')

    def with_unit(self, key: str) -> Formula:
        """A header that names the unit of the ages."""
        return Formula(sentence(key, unit=str(self._unit)))

    def banner(self, sheet: Sheet, row: int, said: str = "") -> int:
        """The status, or `said` in its place, and the warnings. Returns the next free row."""
        for formula, style, length in (
            (said or self.said, "reading strong", 370),
            (self.warnings, "prose warning", 540),
        ):
            lines = sheet.lines_for("x" * length, 0, len(sheet.widths))
            row = line(sheet, row, formula, style, 15 * lines + 4)
        return row


def line(sheet: Sheet, row: int, formula: str | Ref, style: str, height: float) -> int:
    """A computed text across the sheet. Returns the next row."""
    sheet.put(row, 0, Formula(str(formula)), style, (1, len(sheet.widths)))
    sheet.heights[row] = height
    return row + 1


def title(sheet: Sheet, key: str) -> None:
    sheet.put(0, 0, text(key), "title", (1, len(sheet.widths)))
    sheet.heights[0] = 30
