"""The workbook with no macros: the template's everyday sheets, in formulas that any spreadsheet has."""

from __future__ import annotations

import shutil
from pathlib import Path

from rmes_xl.books.engine.model import Book, Sheet, text
from rmes_xl.books.no_macros.life import life_sheet
from rmes_xl.books.no_macros.parts import MOST, ROWS
from rmes_xl.books.no_macros.repairable import repairable_sheet
from rmes_xl.books.no_macros.replacement import replacement_sheet
from rmes_xl.books.no_macros.sequential import sequential_sheet
from rmes_xl.books.sheets.frame import Caption
from rmes_xl.books.template.guides import labelled_rows, title_panel
from rmes_xl.books.template.samples import TRIALS, sample
from rmes_xl.books.writer import write_book

_SHEETS = ("life", "replacement", "repairable", "sequential", "ranks")
_LACKING = ("life", "replacement", "repairable", "plant")


def _words(key: str) -> str:
    """The template's words, unless this book has its own."""
    try:
        return text(f"plain_{key}", rows=MOST)
    except KeyError:
        return text(key)


def _caption(key: str) -> Caption:
    name, title, subtitle = (_words(f"{part}_{key}") for part in ("sheet", "title", "subtitle"))
    return Caption(name, title, subtitle, "h", ROWS, sample=_words(f"sample_{key}"), empty=_words(f"empty_{key}"))


def _start(sheet: Sheet) -> None:
    sheet.widths, sheet.portrait = (26, 82), True
    panel = title_panel(sheet, "plain")
    panel.skip()
    labelled_rows(panel, "three_steps", [(text(f"step_{k}"), _words(f"step_{k}_help")) for k in (1, 2, 3)])
    contents = [(_words(f"sheet_{key}"), _words(f"about_{key}")) for key in _SHEETS]
    labelled_rows(panel, "for_one_item", contents, linked=True)
    labelled_rows(panel, "plain_full", [(_words(f"sheet_{key}"), _words(f"full_{key}")) for key in _LACKING])
    panel.prose("start_footer")


def plain_book() -> Book:
    book = Book(text("title_plain"))
    _start(book.add(text("sheet_start")))
    fitted = life_sheet(book, _caption("life"), sample("bearings_simulated"))
    replacement_sheet(book, _caption("replacement"), fitted)
    (gaps,) = sample("pump_simulated")
    repairable_sheet(book, _caption("repairable"), ([*gaps, 150], ["F"] * len(gaps) + ["S"]))
    sequential_sheet(book, _caption("sequential"), ([round(1000 * life) for life in TRIALS], ["F"] * len(TRIALS)))
    book.sheets.sort(key=lambda sheet: sheet.name == text("plain_sheet_ranks"))  # last: it prints on many pages
    return book


def build_plain_book(path: Path) -> None:
    """Calculate the workbook anew. This needs IronCalc, which comes with the tests and which users do not have."""
    from rmes_xl.books.no_macros.engine import Engine

    book = plain_book()
    write_book(book, path, Engine(book))


def write_plain_book(path: Path) -> None:
    """Copy the workbook that was built ahead, since it is the same for everyone."""
    here, name = Path(__file__).parent, text("plain_file")
    # A wheel carries it beside this module; a checkout keeps it where the README links to it.
    shipped = here / name if (here / name).exists() else here.parents[2] / "workbook" / name
    shutil.copyfile(shipped, path)
