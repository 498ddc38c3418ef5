"""Dates as people write them. Day-first or month-first is settled from all the dates together."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.names import fold
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.numbers import is_number, read_numbers
from rmes_xl.reading.cells.plain_dates import read_plain_dates
from rmes_xl.reading.cells.spans import split_spans
from rmes_xl.reading.cells.text import is_blank, trim
from rmes_xl.records.orders import EPOCH

DAY = 86_400.0
SERIALS = (10_000, 80_000)  # 1927 to 2119: numbers that can stand for a date
ORDERS = ("dmy", "mdy")
BROKEN = math.inf  # what a lenient reading gives for a cell that is no date
_OTHER_ORDER = -math.inf  # a date that reads only the other way round

_MONTH_NAMES = (
    "enero january janeiro, febrero february fevereiro, marzo march marco, abril april, mayo may maio, "
    "junio june junho, julio july julho, agosto august, septiembre setiembre september setembro, "
    "octubre october outubro, noviembre november novembro, diciembre december dezembro"
)
_MONTHS = {
    name[:size]: number
    for number, names in enumerate(_MONTH_NAMES.split(","), 1)
    for name in names.split()
    for size in (3, 4, len(name))
}
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th", "o", "a", "las", "at"}
_WEEKDAY = re.compile(r"(lun|mar|mie|jue|vie|sab|dom|mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_CLOCK = re.compile(
    r"(?:^|[ t,]+|(?<=\d{4}):)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\.?|h|hrs?\.?)?"
    r" ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$"
)
_DOTTED_CLOCK = re.compile(r"(?<=\d)[ -](\d\d)\.(\d\d)\.(\d\d)(?:\.\d+)?$")  # as Maximo's database writes it
_FIRST_DAY = re.compile(r"^(1899-12-3[01]|1900-01-01) ")
_NUMERIC = re.compile(r"(\d{1,4})([-/.])(\d{1,2})\2(\d{1,4})\.?$")
_TWO_NUMBERS = re.compile(r"\d\D+\d")  # a day and a year, at least

Day = tuple[float | None, float | None]  # seconds from EPOCH if day first, and if month first


def _seconds(year: int, month: int, day: int) -> float | None:
    year += 0 if year >= 100 else 2000 if year < 69 else 1900
    try:
        return (dt.datetime(year, month, day) - EPOCH).days * DAY if 1900 <= year < 2200 else None
    except (ValueError, OverflowError):
        return None


@lru_cache(maxsize=65_536)
def _day(text: str) -> Day:
    if match := _NUMERIC.match(text):
        first, second, third = int(match[1]), int(match[3]), int(match[4])
        if len(match[1]) == 4:
            return (_seconds(first, second, third),) * 2
        if len(match[4]) in (2, 4):
            return _seconds(third, second, first), _seconds(third, first, second)
        return None, None
    readings = [text] + ([text[weekday.end() :]] if (weekday := _WEEKDAY.match(text)) else [])
    for reading in readings:  # "mar" is both March and martes
        parts = [part for part in re.findall(r"[a-z]+|\d+", reading) if part not in _FILLERS]
        numbers, months = [p for p in parts if p.isdigit()], [_MONTHS[p] for p in parts if p in _MONTHS]
        if len(parts) == 3 and len(numbers) == 2 and months:
            day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
            return (_seconds(int(year), months[0], int(day)),) * 2
    return _day(readings[1]) if weekday else (None, None)


@lru_cache(maxsize=4096)
def _clock(hours: str, minutes: str, seconds: str | None, half: str | None, zone: str | None) -> float | None:
    hour, rest = int(hours), int(minutes) * 60 + int(seconds or 0)
    if int(minutes) > 59 or int(seconds or 0) > 59 or hour * 3600 + rest > DAY or (half and hour > 12):
        return None
    hour = hour % 12 + 12 * (half == "p") if half else hour
    if zone and zone[0] in "+-":
        rest -= int(zone[:3]) * 3600 + int(zone[0] + (zone[3:].lstrip(":") or "0")) * 60
    return hour * 3600.0 + rest


@lru_cache(maxsize=32_768)  # a column is parsed to weigh it, to read it, and again at each edit of its sheet
def parse_date(text: str) -> Day:
    text = " ".join(text.lower().split()) if text.isascii() else fold(text)
    text, time = text.lstrip("'"), 0.0
    if "." in text:
        text = _DOTTED_CLOCK.sub(r" \1:\2:\3", text)
    if match := _CLOCK.search(text):
        if (clock := _clock(*match.groups())) is None:
            return None, None
        text, time = text[: match.start()], clock
    first, second = _day(text)
    return None if first is None else first + time, None if second is None else second + time


def time_of_day(cell: object) -> float | None:
    """Seconds since midnight, for a cell that holds a clock time alone."""
    if isinstance(cell, dt.date) and cell.year <= 1900:  # a spreadsheet's 24:00 is the start of its day 1
        cell = cell.time() if isinstance(cell, dt.datetime) else dt.time()
    if isinstance(cell, dt.time):
        return cell.hour * 3600.0 + cell.minute * 60 + cell.second
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds()
    match = _CLOCK.match(_FIRST_DAY.sub("", fold(cell))) if isinstance(cell, str) else None
    return _clock(*match.groups()) if match else None


def month_number(name: str) -> int | None:
    return _MONTHS.get(fold(name).rstrip("."))


def is_date(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, dt.date)
    if cell.isascii() and not _TWO_NUMBERS.search(cell):  # spares most free text the parsing
        return False
    return parse_date(cell) != (None, None)


def read_dates(
    columns: Sequence[Column], order: str | None = None, lenient: bool = False
) -> tuple[list[Array], str | None]:
    """Seconds from Excel's day 0, NaN for a blank; and the order used, if any date needed one.

    A cell that is no date is an error, or BROKEN if `lenient`.
    """
    readings = [_both_readings(column.cells) for column in columns]
    only: tuple[list[object], ...] = [], []  # for each order, the cells that the other cannot read
    either: tuple[Column, object] | None = None
    for column, (day_first, month_first) in zip(columns, readings):
        for found, other in zip(only, (month_first, day_first)):
            found.extend(map(column.cells.__getitem__, np.flatnonzero(other == _OTHER_ORDER).tolist()))
        two_ways = np.isfinite(day_first) & np.isfinite(month_first) & (day_first != month_first)
        if either is None and two_ways.any():
            either = column, column.cells[int(two_ways.argmax())]
    if all(only) or (order and any(only)):  # a slip that is repeated counts once
        only = tuple(list(dict.fromkeys(cells)) for cells in only)
    if any(only) and not either:
        _refuse_half_converted(columns)
    if order is None and not any(only) and either:
        raise either[0].error_at(either[0].for_file("ambiguous_dates"), either[1])
    side = ORDERS.index(order) if order else int(len(only[1]) > len(only[0]))
    agreeing, contrary = only[side], only[1 - side]
    # A few dates the other way round are slips. Many put in doubt every date that reads both ways.
    slips = lenient and len(contrary) <= max(len(agreeing) / 50, len(agreeing) >= 3)
    if contrary and not slips:
        column = next(column for column in columns if contrary[0] in column.cells)
        raise column.error_at("mixed_date_orders", contrary[0])
    values = [np.where(both[side] == _OTHER_ORDER, BROKEN, both[side]) for both in readings]
    for column, seconds in zip(columns, values):
        if not lenient and (broken := seconds == BROKEN).any():
            raise column.error("not_a_date", int(broken.argmax()))
    return values, ORDERS[side] if any(only) or either else None


def _both_readings(cells: Sequence[object]) -> Array:
    """Rows: each cell's seconds if the day comes first, and if the month does."""
    if cells and all(type(cell) is dt.datetime for cell in cells):  # as from a workbook
        return np.tile(list(map(_cell_date, cells)), (2, 1))
    seconds = read_plain_dates(cells)
    unread = np.isnan(seconds)
    seconds[unread] = _OTHER_ORDER
    if rest := np.flatnonzero(unread.all(axis=0)).tolist():
        parsed = {
            cell: [_OTHER_ORDER if reading is None else reading for reading in _text_date(cell)]
            for cell in {cell for cell in map(cells.__getitem__, rest) if isinstance(cell, str)}
        }
        others = (cells[row] for row in rest)
        seconds.T[rest] = [parsed[cell] if isinstance(cell, str) else [_cell_date(cell)] * 2 for cell in others]
    return seconds


def _refuse_half_converted(columns: Sequence[Column]) -> None:
    """A spreadsheet in another region converts the dates that it can, swapped, and leaves the rest as text."""
    real = {cell: column for column in columns for cell in column.cells if isinstance(cell, dt.date)}
    swappable = [cell for cell in real if cell.day != cell.month]
    if len(swappable) >= 3 and all(cell.day <= 12 for cell in real):
        raise real[swappable[0]].error_at("half_converted", swappable[0])


def _text_date(cell: str) -> Day:
    if is_blank(cell):
        return math.nan, math.nan
    if (day := parse_date(cell)) != (None, None):
        return day
    if re.fullmatch(r"\d{5}([.,]\d+)?|\d{8}", trim(cell)):
        seconds = _serial(float(trim(cell).replace(",", ".")))
        if seconds is not None:
            return seconds, seconds
    return BROKEN, BROKEN


def _serial(number: float) -> float | None:
    """A date that lost its format, or one written as 20250325."""
    if SERIALS[0] <= number < SERIALS[1]:
        return float(round(number * DAY))
    if 1.9e7 < number < 2.2e7 and number == int(number):
        return _seconds(int(number) // 10_000, int(number) // 100 % 100, int(number) % 100)
    return None


def _cell_date(cell: object) -> float:
    if type(cell) is dt.datetime and cell.tzinfo is None:  # as nearly all are
        return float(round((cell - EPOCH).total_seconds()))
    if cell is None:
        return math.nan
    if isinstance(cell, dt.date) and cell == cell:
        moment = cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())
        if moment.tzinfo:  # as the same moment is read from text, so that a change of the clocks adds no hour
            moment = moment.astimezone(dt.UTC).replace(tzinfo=None)
        return float(round((moment - EPOCH).total_seconds()))
    if isinstance(cell, int | float) and (seconds := _serial(cell)) is not None:
        return seconds
    return BROKEN


def date_readings(cell: object) -> Day:
    """One cell as seconds, day first and month first; each is None, NaN or BROKEN where it gives no date."""
    return _text_date(cell) if isinstance(cell, str) else (_cell_date(cell),) * 2


def refuse_reversed(begins: Array, ends: Array, column: Column) -> None:
    if (backwards := ends < begins).any():
        raise column.error("ends_before_start", int(backwards.argmax()))


def read_moments(
    columns: Sequence[Column], order: str | None = None, decimal: str | None = None
) -> tuple[list[Array], float]:
    """Dates or meter readings, as the first column has them; and how many of their units make an hour."""
    if split_spans(columns[0].cells):
        raise columns[0].error("span_of_hours", next(k for k, cell in enumerate(columns[0].cells) if cell))
    if any(is_date(cell) and not is_number(cell) for cell in columns[0].cells):
        return read_dates(columns, order)[0], 3600.0
    for column in columns[1:]:
        for index, cell in enumerate(column.cells):
            if is_date(cell):
                raise column.error("date_beside_readings", index, other=columns[0].name)
    return [read_numbers(column, decimal) for column in columns], 1.0
