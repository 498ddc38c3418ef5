"""The template's sequential sheet, with its posterior in ordinary formulas."""

from __future__ import annotations

from rmes_xl.books.engine.model import Book, Columns, Ref, quoted
from rmes_xl.books.no_macros.entries import Entries
from rmes_xl.books.no_macros.parts import (
    MOST,
    PlainFrame,
    above,
    column,
    fill,
    first_message,
    mean_of_unit,
    power,
    reserve,
)
from rmes_xl.books.sheets.frame import Caption, Frame
from rmes_xl.books.sheets.sequential import COLUMNS, Posterior, lay_out_test
from rmes_xl.checks import CONFIDENCE


def sequential_sheet(book: Book, caption: Caption, data: Columns) -> None:
    frame = PlainFrame(book, caption, COLUMNS, data, verdict=True)
    lay_out_test(frame, _PlainPosterior(frame, Entries(frame, data)))


class _PlainPosterior(Posterior):
    def __init__(self, frame: Frame, entries: Entries) -> None:
        super().__init__(frame)
        self._entries = entries

    def mean_of_unit(self, beta: Ref) -> str:
        return mean_of_unit(beta)

    def start(self, beta: Ref, weight: Ref, unit: Ref) -> None:
        super().start(beta, weight, unit)
        feed, entries = self.frame.feed, self._entries
        rows = column(feed, MOST, lambda k: f"IF({feed.when},MATCH({k + 1},{entries.number},0),NA())")
        self._failures, self._rates = failures, rates = reserve(feed, MOST), reserve(feed, MOST)
        lives = column(feed, MOST, lambda k: f"INDEX({entries.times},{rows.at(k)})/{unit}")
        fill(feed.sheet, failures, lambda k: f"{above(failures, k)}+INDEX({entries.failed},{rows.at(k)})")
        fill(feed.sheet, rates, lambda k: f"{above(rates, k, weight)}+{power(lives.at(k), beta)}")
        last = f"INDEX({rates},{entries.count})"
        self._fault = first_message(feed, [*entries.checks, (f"{last}>=1E+150", quoted("plain_far_from_expected"))])
        self._shape = feed.cell(f"{entries.failures}+{weight}")
        self._rate = feed.cell(f'IF({self._fault}="",{last},NA())')

    def result(self, key: str, cost: Ref | int) -> str:
        shape, rate, tail = self._shape, self._rate, round((1 - CONFIDENCE) / 2, 12)
        return {
            "w": f"{shape}/{rate}",
            "n": str(self._entries.failures),
            "stop": f"{shape}/({shape}+2)/{rate}/{rate}<={cost}",
            "alpha": self._alpha(shape, rate),
            "alpha_lower": self._alpha(f"_xlfn.GAMMA.INV({1 - tail},{shape},1)", rate),
            "alpha_upper": self._alpha(f"_xlfn.GAMMA.INV({tail},{shape},1)", rate),
        }[key]

    def fault(self, w: Ref) -> str:
        return str(self._fault)

    def by_trial(self, cost: Ref) -> tuple[Ref, Ref, Ref]:
        feed, rates = self.frame.feed, self._rates
        trials = column(feed, MOST, lambda k: f"IF(COUNT({self._rate},{rates.at(k)})=2,{k + 1},NA())")
        failures = column(feed, MOST, lambda k: f"INDEX({self._failures},{trials.at(k)})")
        scales = column(feed, MOST, lambda k: self._alpha(f"({failures.at(k)}+{self.weight})", rates.at(k)))
        return trials, failures, scales

    def _alpha(self, shape: object, rate: Ref) -> str:
        return f"{self.unit}*EXP(LN({rate}/{shape})/{self.beta})"
