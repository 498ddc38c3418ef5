"""Made-up samples for the demonstration and availability sheets, and the ranges of their formulas' examples."""

from __future__ import annotations

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Book, Sheet, text
from rmes_xl.books.sheets.availability import Table

PLANS = ((4, 6, 20, 20), (0, 0, 0, 1))


def pumping_station() -> Table:
    station, pumps, sensors = (text(f"station_{key}") for key in ("whole", "pumps", "sensors"))
    rows = [
        (station, None, None, None, None),
        (text("station_supply"), station, None, 9000, 12),
        (text("station_filter"), station, None, 1500, 6),
        (pumps, station, 1, None, None),
        *((text("station_pump", letter=letter), pumps, None, 1200, 40) for letter in "AB"),
        (sensors, station, 2, None, None),
        *((text("station_sensor", number=number), sensors, None, 4000, 24) for number in "123"),
        (text("station_valve"), station, None, 15_000, 8),
    ]
    return list(zip(*rows))


def name_examples(book: Book, owner: Sheet) -> None:
    """Two like blocks in parallel, and the Nevada chart of three shipments in ReliaWiki's example."""
    feed = Feed(book, owner)
    ranges = {
        "ex_blocks": ("AB", "A", "B"),
        "ex_parents": (None, "AB", "AB"),
        "ex_needed": (1, None, None),
        "ex_shapes": (None, 2, 2),
        "ex_means": (None, 100, 100),
        "ex_repairs": (None, 25, 25),
        "ex_shipped": (100, 140, 150),
    }
    for key, values in ranges.items():
        book.names[text(key)] = feed.column(values)
    first, *_ = [feed.column(period) for period in ((3, 0, 0), (3, 2, 0), (5, 4, 4))]
    book.names[text("ex_returns")] = feed.sheet.ref(0, first.left, 3, 3)
