"""The template workbook: one description, built in each language."""

from __future__ import annotations

from rmes_xl.books.model import Book, text
from rmes_xl.books.sheets.frame import Caption
from rmes_xl.books.sheets.grouped import grouped_sheet
from rmes_xl.books.sheets.life import life_sheet
from rmes_xl.books.sheets.repairable import repairable_sheet
from rmes_xl.books.sheets.replacement import replacement_sheet
from rmes_xl.books.sheets.sequential import sequential_sheet
from rmes_xl.books.template import examples_life, examples_repair, guides
from rmes_xl.books.template.samples import TRIALS, sample

_RUNS = 10_000


def _caption(key: str) -> Caption:
    return Caption(text(f"sheet_{key}"), text(f"title_{key}"), text(f"subtitle_{key}"), "h")


def template_book() -> Book:
    book = Book(text("template_title"))
    start = book.add(text("sheet_start"))
    times, status = sample("bearings_simulated")
    fitted = life_sheet(book, _caption("life"), (times, status, []))
    in_service = [time for time, state in zip(times, status) if state == "S"]
    replacement_sheet(book, _caption("replacement"), (in_service, []), fitted)
    (gaps,) = sample("pump_simulated")
    repairable_sheet(book, _caption("repairable"), ([*gaps, 150], ["F"] * len(gaps) + ["S"]), 1000, (9000, 1000), _RUNS)
    sequential_sheet(book, _caption("sequential"), ([round(1000 * life) for life in TRIALS], ["F"] * len(TRIALS)))
    grouped_sheet(book, _caption("grouped"), sample("grouped_130"))
    examples_life.ranks(book)
    examples_life.lamps(book)
    examples_life.curves(book)
    examples_repair.renewal(book)
    examples_repair.sequential(book)
    guides.name_a_log(book, start)
    guides.reference(book)
    guides.start(book, start, guides.self_check(book))
    return book
