"""The template and the plant's workbook: one description of each, built in each language."""

from __future__ import annotations

from dataclasses import replace

from rmes_xl.books.engine.model import Book, text
from rmes_xl.books.sheets.availability import availability_sheet
from rmes_xl.books.sheets.comparison import comparison_sheet
from rmes_xl.books.sheets.demonstration import demonstration_sheet
from rmes_xl.books.sheets.frame import Caption
from rmes_xl.books.sheets.grouped import grouped_sheet
from rmes_xl.books.sheets.life import life_sheet
from rmes_xl.books.sheets.log import log_sheets
from rmes_xl.books.sheets.populations import ROWS, populations_sheet
from rmes_xl.books.sheets.repairable import repairable_sheet
from rmes_xl.books.sheets.replacement import replacement_sheet
from rmes_xl.books.sheets.sequential import sequential_sheet
from rmes_xl.books.template import examples_life, examples_repair, guides
from rmes_xl.books.template.assurance import PLANS, name_examples, pumping_station
from rmes_xl.books.template.samples import TRIALS, sample

_RUNS = 10_000


def _caption(key: str) -> Caption:
    return Caption(text(f"sheet_{key}"), text(f"title_{key}"), text(f"subtitle_{key}"), "h")


def _with_sample(key: str) -> Caption:
    return replace(_caption(key), sample=text(f"sample_{key}"), empty=text(f"empty_{key}"))


def template_book() -> Book:
    book = Book(text("template_title"))
    start = book.add(text("sheet_start"))
    times, status = sample("bearings_simulated")
    fitted = life_sheet(book, _with_sample("life"), (times, status, []))
    in_service = [float(time) for time, state in zip(times, status) if state == "S"]
    replacement_sheet(book, _with_sample("replacement"), in_service, fitted)
    (gaps,) = sample("pump_simulated")
    history = [*gaps, 150], ["F"] * len(gaps) + ["S"]
    repairable_sheet(book, _with_sample("repairable"), (*history, [], []), 1000, (9000, 1000), _RUNS)
    sequential_sheet(book, _with_sample("sequential"), ([round(1000 * life) for life in TRIALS], ["F"] * len(TRIALS)))
    grouped_sheet(book, _with_sample("grouped"), sample("grouped_130"))
    populations_sheet(book, replace(_with_sample("populations"), capacity=ROWS), (*sample("seals_simulated"), []))
    comparison_sheet(book, _with_sample("compare"), (*sample("belts_simulated"), []))
    demonstration_sheet(book, _with_sample("demonstration"), PLANS)
    availability_sheet(book, _with_sample("availability"), pumping_station())
    examples_life.ranks(book)
    examples_life.lamps(book)
    examples_life.curves(book)
    examples_repair.renewal(book)
    examples_repair.sequential(book)
    guides.name_a_log(book, start)
    name_examples(book, start)
    guides.reference(book)
    guides.start(book, start, guides.self_check(book))
    guides.group_by_job(book)
    return book


def plant_book() -> Book:
    """A whole plant, from its export of work orders to its plan."""
    book = Book(text("plant_title"))
    log_sheets(book)
    return book
