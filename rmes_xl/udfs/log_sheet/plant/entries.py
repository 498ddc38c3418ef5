"""The yellow cells of the plant's workbook. A wrong one is named as its sheet labels it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from rmes_xl import checks
from rmes_xl.language import words
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import read_dates
from rmes_xl.reading.cells.ranges import flatten
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.options import ReadOptions
from rmes_xl.reading.word_table import read_word_table
from rmes_xl.records.orders import to_datetime
from rmes_xl.udfs.runtime.arguments import grid, is_omitted, number, single
from rmes_xl.udfs.runtime.declare import Cells


class Typed(NamedTuple):
    settings: Cells
    marks: Cells
    part_words: Cells
    start: Cells
    end: Cells
    usage: Cells
    costs: Cells
    horizon: Cells
    sample_costs: Cells

    @property
    def is_sample(self) -> bool:
        return not is_omitted(self.sample_costs)


@dataclass(frozen=True)
class Answers:
    """All that decides how an export is read."""

    settings: tuple[str, ...]
    marks: tuple[str, ...]
    part_words: tuple[tuple[str, str], ...]
    start: str | None
    end: str | None
    usage: float


def answers_of(typed: Typed) -> Answers:
    return Answers(
        settings=tuple(map(shown, flatten(typed.settings, "settings"))),
        marks=tuple(map(shown, flatten(typed.marks, "marks"))),
        part_words=read_word_table(grid(typed.part_words, "part_words"), words("books", "plant_your_words")),
        start=_moment(typed.start, "plant_start"),
        end=_moment(typed.end, "plant_end"),
        usage=positive(typed.usage, "log_usage", 1.0),
    )


def positive(value: Cells, label: str, default: float) -> float:
    name = words("books", label)
    return checks.positive(number(value, name, default), name)


def _moment(value: Cells, label: str) -> str | None:
    name = words("books", label)
    if (cell := single(value, name)) is None:
        return None
    if label == "plant_end" and ReadOptions(end=shown(cell)).own_ends:
        return shown(cell)
    (moments,), _ = read_dates([Column(name, [cell])])
    return str(to_datetime(float(moments[0])))
