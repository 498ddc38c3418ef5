"""Titles and paragraphs that span a sheet."""

from __future__ import annotations

from rmes_xl.books.engine.model import Sheet


def paragraph(sheet: Sheet, row: int, content: str, style: str = "prose muted") -> int:
    sheet.put(row, 0, content, style, (1, len(sheet.widths)))
    sheet.fit_row(row)
    return row + 1


def heading(sheet: Sheet, title: str, subtitle: str) -> None:
    sheet.put(0, 0, title, "title", (1, len(sheet.widths)))
    sheet.heights[0] = 30
    paragraph(sheet, 1, subtitle)


def section(sheet: Sheet, row: int, title: str) -> int:
    sheet.put(row, 0, title, "section", (1, len(sheet.widths)))
    sheet.heights[row] = 30
    return row + 1
