"""Rows among the data that are not data: totals, rules, comments, footers, and each page's title and header."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from rmes_xl.names import fold
from rmes_xl.reading.account import Account
from rmes_xl.reading.cells.dates import is_date
from rmes_xl.reading.cells.headers import is_datum, senses
from rmes_xl.reading.cells.numbers import is_number
from rmes_xl.reading.cells.text import is_blank, shown, tokens
from rmes_xl.reading.files.header import Row

_TOTALS = {"total", "totales", "totals", "totais", "subtotal", "suma", "soma", "sum", "sumatoria"}
_GRAND_TOTALS = {"total general", "total geral", "grand total"}
_SUMMARIES = {"promedio", "media", "average", "mean", "mtbf", "mttf"} | _GRAND_TOTALS
_STARS = re.compile(r"\s*\*+(\s|$)")


@dataclass(frozen=True)
class _Shape:
    """What the rows of data look like."""

    usual: set[int]  # columns that are mostly filled
    measured: set[int]  # of those, with numbers or dates
    dated: set[int]
    serial: set[int]  # of those, with dates as plain numbers
    assets: set[int]
    last: int  # the number of the last row with a measure
    framed: bool

    def has_date(self, row: list[object]) -> bool:
        return any(is_datum(row[c]) and (c in self.serial or not is_number(row[c])) for c in self.dated)


def without_extras(body: list[Row], header: list[Row], titles: list[Row], framed: bool, account: Account) -> list[Row]:
    """The rows of data. All rows but the titles have the same length."""
    if not body:
        return []
    repeated = [row for _, row in header]
    wordings = {_wording(row) for _, row in titles}
    sample = [row for _, row in body[:200] if row not in repeated and not (wordings and _wording(row) in wordings)]
    sample = [row for row in sample if not _is_starred(row)] or sample
    shape = _shape_of(sample or [body[0][1]], body, header, framed)
    page_titles = _page_titles(titles, shape)
    kept = []
    for numbered in body:
        number, row = numbered
        first = row[0] if row[0] else next(cell for cell in row if not is_blank(cell))
        why = ""
        if row in repeated:
            why = "header_row"
        elif page_titles and any(not row[c] and _wording(row) in texts for c, texts in page_titles.items()):
            why = "title_row"
        elif isinstance(first, str) and not first[0].isdigit() and (number >= shape.last or _is_suspect(first)):
            why = _kind_of_extra(row, first, number, shape)
        if why:
            account.skip(why, [number])
        else:
            kept.append(numbered)
    return kept


def _is_starred(row: list[object]) -> bool:
    has_a_star = any(isinstance(cell, str) and "*" in cell for cell in row)  # far quicker than the wording
    return has_a_star and bool(_STARS.match(_wording(row)))


def _shape_of(sample: list[list[object]], body: list[Row], header: list[Row], framed: bool) -> _Shape:
    names = [shown(cell) for cell in header[0][1]] if header else [""] * len(sample[0])
    usual, measured, dated, serial = set(), set(), set(), set()
    for c, cells in enumerate(zip(*sample)):
        filled = [cell for cell in cells if not is_blank(cell)]
        kinds = {cell: is_datum(cell) for cell in set(filled)}
        data = [cell for cell in filled if kinds[cell]]
        if len(filled) > 0.6 * len(sample):
            usual.add(c)
            if len(data) > 0.5 * len(sample):
                measured.add(c)
        if data and ("date" in senses(names[c]) or sum(map(_is_day, data)) > len(filled) / 2):
            dated.add(c)
            if sum(map(is_number, data)) > len(data) / 2:
                serial.add(c)
    assets = {c for c, name in enumerate(names) if "asset" in senses(name)}
    last = next((number for number, row in reversed(body) if any(is_datum(row[c]) for c in measured)), 0)
    return _Shape(usual, measured, dated, serial, assets, last, framed)


def _is_day(cell: object) -> bool:
    return is_date(cell) and not is_number(cell)


def _page_titles(titles: list[Row], shape: _Shape) -> dict[int, set[str]]:
    """The titles' words, by a column that they leave blank and the data do not, which is quick to look at."""
    found: dict[int, set[str]] = {}
    for _, row in titles:
        blank = [c for c in shape.usual if c >= len(row) or is_blank(row[c])]
        words = len(tokens(_wording(row)))
        # One word and one blank could be a row of data: "Pump 7" under the title "Pump".
        if blank and words and len(blank) + words > 2 and len(blank) >= len(shape.usual) / 2:
            found.setdefault(max(blank), set()).add(_wording(row))
    return found


def _wording(row: list[object]) -> str:
    """A row's text without the date and the page's number."""
    return " ".join(re.sub(r"\d", "", " ".join(map(shown, row))).split())


@lru_cache(maxsize=4096)
def _is_suspect(text: str) -> bool:
    return text.lstrip().startswith(("# ", "-", "==", "*")) or _says_total(text)


def _says_total(text: str) -> bool:
    words = tokens(text)
    return bool(words) and (words[0] in _TOTALS or words[-1] in _TOTALS or " ".join(words) in _SUMMARIES)


def _kind_of_extra(row: list[object], first: str, number: int, shape: _Shape) -> str:
    column = row.index(first)
    alone = sum(not is_blank(cell) for cell in row) == 1
    if not any(c.isalnum() for cell in row for c in shown(cell)) and (not alone or len(first) > 2):
        return "no_values"  # a rule, or a row of dashes
    if _STARS.match(first) and _is_starred_total(row, column, shape):
        return "total_row"
    if _says_total(first) and _is_total(row, column, shape):
        return "total_row"
    if first.lstrip().startswith("# ") and not any(is_datum(row[c]) for c in shape.measured - {column}):
        return "title_row"
    sentence = len(first.split()) > 2 or ":" in first or column not in shape.measured
    return "footer_row" if number >= shape.last and alone and sentence and not is_number(first) else ""


def _is_total(row: list[object], column: int, shape: _Shape) -> bool:
    """A job may be described as "Total loss of oil", and an asset be named "Total 3"."""
    exact = fold(shown(row[column])).rstrip(":") in _TOTALS | _GRAND_TOTALS
    incomplete = any(is_blank(row[c]) for c in shape.usual)
    if column in shape.dated:
        return True
    has_words = any(not is_blank(row[c]) and not is_datum(row[c]) for c in shape.usual - {column})
    if shape.has_date(row):
        return exact and incomplete and not has_words
    if shape.dated and has_words and not exact and column not in shape.assets:
        return False
    return exact or incomplete or column in shape.measured


def _is_starred_total(row: list[object], column: int, shape: _Shape) -> bool:
    """SAP marks its totals with stars. A star is also an open limit, and a bullet in a description."""
    blanks = sum(is_blank(row[c]) for c in shape.usual)
    if shape.has_date(row):
        return not shown(row[column]).strip("* ") and column not in shape.dated and blanks >= len(shape.usual) / 2
    if shape.dated:
        return blanks > 0 and (shape.framed or not shown(row[column]).strip("* "))
    if column in shape.measured:
        return shape.framed and blanks > 0 and bool(shown(row[column]).strip("* "))
    return shape.framed and (blanks > 0 or column in shape.usual)
