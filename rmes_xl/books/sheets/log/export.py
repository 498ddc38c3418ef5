"""The sheet that takes the export, and how no more of it than is filled reaches Python.

The VBA cuts whole columns at the last row in use, and a formula picks the narrowest range of them that holds every
cell. A range that ends in INDEX would fit exactly, but Excel is reported to recalculate one whenever the book opens,
which would cost a colleague with no Python the stored plan.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Formula, Ref, Sheet, quoted, text
from rmes_xl.udfs.log_sheet.plant.tables import INSTRUCTIONS

WIDTHS = (5, 6, 7, 8, 10, 12, 15, 19, 24, 31, 42, 70, 140)  # in columns
_WHOLE = 1_048_576
_GUARDED = 10  # columns beside the widest range, in which anything is an overflow
_PRINTED = 30  # or a PDF of the book would run to 300 pages


class Export(NamedTuple):
    """`width` holds the place among `areas` of the one to read, from 1; it is 0 while the sheet is empty."""

    areas: list[Ref]
    width: Ref
    overflow: Ref

    def read(self, call: Callable[[Ref], str], while_empty: str) -> str:
        formula = call(self.areas[-1])
        for place, area in reversed(list(enumerate(self.areas[:-1], 1))):
            formula = f"IF({self.width}={place},{call(area)},{formula})"
        return f"IF({self.width}=0,{while_empty},{formula})"


def export_sheet(sheet: Sheet, feed: Feed) -> Export:
    sheet.widths, sheet.printed_rows, sheet.footer = [17.0] * 10, _PRINTED, text("log_paste_footer")
    for row, (key, style) in enumerate(zip(INSTRUCTIONS, ("strong", "muted"))):
        sheet.put(row, 0, text(key), style)
    areas = [sheet.ref(0, 0, _WHOLE, width) for width in WIDTHS]
    # Their values are given, since working them out would take a million rows.
    counts = feed.column(Formula(_filled(area), stored=float(len(INSTRUCTIONS))) for area in areas)
    total = counts.at(len(areas) - 1)
    ours = "+".join(f"COUNTIF({areas[-1]},{quoted(key)})" for key in INSTRUCTIONS)
    beyond = _filled(sheet.ref(0, WIDTHS[-1], _WHOLE, _GUARDED))
    # MATCH passes over a range whose columns were deleted.
    choices = feed.column([
        Formula(f"IF({total}={ours},0,MATCH({total},{counts},0))", stored=0.0),
        Formula(f'IF({beyond}>0,{quoted("log_too_big")},"")', stored=""),
    ])  # fmt: skip
    return Export(areas, choices.at(0), choices.at(1))


def _filled(area: Ref) -> str:
    """Not COUNTA, which in Calc 7.4 finds cells in empty ranges."""
    return f'COUNT({area})+COUNTIF({area},"?*")'
