"""The working table: the lives in order, with Johnson's adjusted ranks and Benard's positions."""

from __future__ import annotations

from rmes_xl.books.engine.layout import Feed
from rmes_xl.books.engine.model import Book, Ref, text
from rmes_xl.books.no_macros.entries import Entries
from rmes_xl.books.no_macros.parts import MOST, ROWS, above, column, fill, reserve
from rmes_xl.life.ties import TIED

_TITLES = ("plain_place", "col_time", "col_status", "plain_rank", "plain_chance", "plain_x", "plain_y")
_TOP = 5


class RankTable:
    """Columns by rising time. `times` is "" after the last unit, and `chance`, `x` and `y` beside a suspension too.

    `failed` is 1 or 0. The table is empty until the cell `readable` is true.
    """

    def __init__(self, book: Book, feed: Feed, entries: Entries, readable: Ref) -> None:
        sheet = book.add(text("plain_sheet_ranks"), (9, 15, 13, 16, 16, 14, 20))
        sheet.put(0, 0, text("plain_title_ranks"), "title", (1, len(_TITLES)))
        sheet.put(1, 0, text("plain_subtitle_ranks"), "prose muted", (3, len(_TITLES)))
        for k, key in enumerate(_TITLES):
            sheet.put(_TOP - 1, k, text(key), "heading right")
        sheet.heights[0], sheet.portrait, sheet.header_row, sheet.frozen_rows = 33, True, _TOP - 1, _TOP
        place, times, status, rank, chance, x, y = (sheet.ref(_TOP, k, MOST) for k in range(len(_TITLES)))
        self.times, self.chance, self.x, self.y = times, chance, x, y
        self._feed = feed

        units, failures = (feed.cell(f"IF({readable},{count},0)") for count in (entries.count, entries.failures))
        lives = column(feed, ROWS, lambda k: f'IF({entries.failed.at(k)}=1,{entries.times.at(k)},"")')
        ordered = column(feed, MOST, lambda k: f'IF({units}>{k},SMALL({entries.times},{k + 1}),"")')
        # A row is a failure if the next failure not yet placed is at its time: so failures come before suspensions.
        self.failed = failed = reserve(feed, MOST)
        self._placed = placed = reserve(feed, MOST)
        latest = reserve(feed, MOST)

        def is_failure(k: int) -> str:
            due = f"SMALL({lives},{above(placed, k)}+1)*{TIED}<={ordered.at(k)}"
            return f"IF({above(placed, k)}<{failures},IF({due},1,0),0)"

        def tied(k: int) -> str:
            """Times that differ by rounding alone are the least of them."""
            if not k:
                return str(ordered.at(0))
            return (
                f'IF({units}>{k},IF({ordered.at(k - 1)}>={ordered.at(k)}*{TIED},{times.at(k - 1)},{ordered.at(k)}),"")'
            )

        def beside_failure(k: int, formula: str) -> str:
            return f'IF({status.at(k)}="F",{formula},"")'

        def johnson(k: int) -> str:
            return beside_failure(k, f"{above(latest, k)}+({units}+1-{above(latest, k)})/({units}+2-{place.at(k)})")

        fill(feed.sheet, failed, is_failure)
        fill(feed.sheet, placed, lambda k: f"{above(placed, k)}+{failed.at(k)}")
        fill(feed.sheet, latest, lambda k: f"IF({failed.at(k)}=1,{rank.at(k)},{above(latest, k)})")
        fill(sheet, place, lambda k: f'IF({units}>{k},{k + 1},"")', "right muted")
        fill(sheet, times, tied, "right")
        fill(sheet, status, lambda k: f'IF({units}>{k},IF({failed.at(k)}=1,"F","S"),"")', "right")
        fill(sheet, rank, johnson, "right d4")
        fill(sheet, chance, lambda k: beside_failure(k, f"({rank.at(k)}-0.3)/({units}+0.4)"), "right d4")
        fill(sheet, x, lambda k: beside_failure(k, f"LN({times.at(k)})"), "right d4")
        fill(sheet, y, lambda k: beside_failure(k, f"LN(-LN(1-{chance.at(k)}))"), "right d4")

    def plotted(self, fitted: Ref) -> Ref:
        """The failures alone, shaped as `Paper` takes them: a spare row, then time, F, x and y."""
        feed = self._feed
        rows = column(feed, MOST, lambda k: f"IF({fitted},MATCH({k + 1},{self._placed},0),NA())")
        first, *_ = (
            feed.formulas(["NA()", *(f"INDEX({values},{rows.at(k)})" for k in range(MOST))])
            for values in (self.times, self.chance, self.x, self.y)
        )
        return feed.sheet.ref(0, first.left, MOST + 1, 4)
