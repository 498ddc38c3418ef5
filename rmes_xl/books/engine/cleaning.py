"""Users' text, made fit for XML. What it cannot hold shows as the replacement character."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TypeVar, cast

from rmes_xl.books.engine.calculation import Calculator
from rmes_xl.books.engine.calculation.functions import by_row
from rmes_xl.books.engine.model import Book, Chart, Grid, Ref

Name = TypeVar("Name", bound=str | Ref)

_SURROGATE = re.compile("[\ud800-\udfff]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def clean(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def cell_text(text: str) -> str:
    """A plain cell has an escape for control characters, so it keeps them."""
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)


class CleanCalculator(Calculator):
    """For the values that are stored beside formulas and inside charts. Formulas still see the text as it is."""

    def __init__(self, book: Book) -> None:
        super().__init__(book)
        self._exact = Calculator(book)

    def values(self, ref: Ref) -> Grid:
        return by_row(
            lambda row: [clean(cell) if isinstance(cell, str) else cell for cell in row], self._exact.values(ref)
        )


def clean_chart(chart: Chart) -> Chart:
    return replace(
        chart,
        title=_caption(chart.title),
        x_title=_caption(chart.x_title),
        y_title=_caption(chart.y_title),
        series=[replace(series, name=_caption(series.name)) for series in chart.series],
        second=chart.second and clean_chart(chart.second),
    )


def _caption(name: Name) -> Name:
    """XlsxWriter takes a name such as Pump!A1 for a reference, unless an invisible joiner breaks it."""
    if isinstance(name, str):
        return cast(Name, re.sub(r"!(?=\$?[A-Z])", "!\u2060", clean(name)))
    return name
