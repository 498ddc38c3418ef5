"""A described sheet of values as elements, so that the page and the workbook cannot say different things."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from rmes_xl.books.engine.model import Content, Sheet
from rmes_xl.page.screens.markup import Node, number, tag, tiles

_DECIMALS = {"whole": 0, "d1": 1, "d2": 2}


class _Cell(NamedTuple):
    words: str
    styles: list[str]
    span: int


def drawn(sheet: Sheet) -> Iterator[Node]:
    for kind, run in groupby(_rows(sheet), _kind):
        rows = list(run)
        if kind == "tiles":
            yield tiles((name.words, value.words) for value, name in zip(*rows))
        elif kind == "table":
            yield _table(rows)
        else:
            yield from (_paragraph(cell) for (cell,) in rows)


def _rows(sheet: Sheet) -> Iterator[list[_Cell]]:
    places = sorted(place for place in sheet.cells if place[0] < (sheet.printed_rows or place[0] + 1))
    for _, row in groupby(places, lambda place: place[0]):
        cells = [(*sheet.cells[place], sheet.merges.get(place, (1, 1))[1]) for place in row]
        yield [_Cell(_words(content, style.split()), style.split(), span) for content, style, span in cells]


def _kind(row: list[_Cell]) -> str:
    if "tile" in row[0].styles:
        return "tiles"
    return "table" if len(row) > 1 else "text"


def _words(content: Content, styles: list[str]) -> str:
    if not isinstance(content, int | float):
        return str(content or "")
    if "percent1" in styles:
        return f"{number(100 * content, 1)}\xa0%"
    adapted = 0 if abs(content) >= 100 else 2
    return number(content, next((_DECIMALS[style] for style in styles if style in _DECIMALS), adapted))


def _paragraph(cell: _Cell) -> Node:
    name = "h3" if "title" in cell.styles else "h4" if "section" in cell.styles else "p"
    looks = [style for style in cell.styles if style in ("muted", "note", "warning")]
    return tag(".".join([name, *looks]), cell.words)


def _table(rows: list[list[_Cell]]) -> Node:
    def element(cell: _Cell) -> Node:
        look = "number" if {"value", "right"} & set(cell.styles) else "long" if len(cell.words) > 80 else ""
        return tag(f"th.{look}", cell.words, scope="col") if "heading" in cell.styles else tag(f"td.{look}", cell.words)

    top, *body = (tag("tr", *map(element, row)) for row in rows)
    return tag("div.wide", tag("table", tag("thead", top), tag("tbody", *body)))
