"""Tables of values, and the headings above them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from rmes_xl.books.engine.model import Content, Sheet, text
from rmes_xl.books.sheets.prose import paragraph
from rmes_xl.language import say
from rmes_xl.planning.components import Component
from rmes_xl.planning.groups import Finding
from rmes_xl.planning.plan import Plan

T = TypeVar("T")
Pages = Mapping[Component | Finding, str]  # the name of each detail sheet
WORDS = "label wrap indent"


@dataclass(frozen=True)
class Field(Generic[T]):
    """`width` is in characters on a sheet that the table lays out, and in columns on one that is laid out already."""

    header: str
    width: float
    style: str
    value: Callable[[T], Content]


def table(sheet: Sheet, top: int, fields: Sequence[Field[T]], items: Sequence[T]) -> int:
    """Lay the sheet out for one table, without the columns that have nothing to show. Returns the next free row."""
    columns = [(field, [field.value(item) for item in items]) for field in fields]
    columns = [(field, values) for field, values in columns if any(value is not None for value in values)]
    sheet.widths, sheet.header_row = [field.width for field, _ in columns], top
    for c, (field, values) in enumerate(columns):
        sheet.put(top, c, field.header, _heading_style(field))
        sheet.put_column(top + 1, c, ("—" if value is None else value for value in values), field.style)
    return _fit_rows(sheet, top, len(items))


def spanning_table(sheet: Sheet, top: int, fields: Sequence[Field[T]], items: Sequence[T], left: int = 0) -> int:
    """One of several tables on a grid of equal columns. Returns the next free row."""
    for field in fields:
        span = 1, int(field.width)
        sheet.put(top, left, field.header, _heading_style(field), span)
        for row, item in enumerate(items, top + 1):
            value = field.value(item)
            sheet.put(row, left, "—" if value is None else value, field.style, span)
        left += span[1]
    return _fit_rows(sheet, top, len(items))


def _heading_style(field: Field[T]) -> str:
    return "heading wrap " + ("right" if "value" in field.style else "indent")


def _fit_rows(sheet: Sheet, top: int, rows: int) -> int:
    for row in range(top, top + rows + 1):
        sheet.fit_row(row)
    return top + rows + 1


def warnings(sheet: Sheet, row: int, plan: Plan) -> int:
    for warning in plan.warnings:
        row = paragraph(sheet, row, say(warning), "prose warning")
    return row


def link_details(sheet: Sheet, top: int, column: int, items: Sequence[Component | Finding], pages: Pages) -> None:
    """Calc does not wrap a link, so a name too long for one line goes without."""
    for row, item in enumerate(items, top + 1):
        span = sheet.merges.get((row, column), (1, 1))[1]
        if item in pages and sheet.lines_for(str(sheet.cells[row, column][0]), column, span) == 1:
            sheet.cells[row, column] = sheet.cells[row, column][0], "link wrap indent"
            sheet.links[row, column] = pages[item]


def unit(plan: Plan) -> str:
    return say(plan.data.unit_name)


def name_header(plan: Plan) -> str:
    return text("col_asset" if plan.data.layout == "events" else "col_group")


def component_namer(plan: Plan) -> Callable[[Component], str]:
    return lambda component: plan.name_of(component.part.family, component.part.name)
