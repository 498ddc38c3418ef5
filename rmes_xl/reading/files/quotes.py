"""Split delimited text into rows, telling a text of several lines from a quote that is never closed."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from rmes_xl.reading.cells.headers import is_datum


@dataclass
class Records:
    """The rows, and the numbers of those whose quotes need a word."""

    rows: list[list[str]] = field(default_factory=list)
    unclosed: list[int] = field(default_factory=list)
    doubtful: list[int] = field(default_factory=list)  # well quoted, around lines that look like rows


def split_records(text: str, delimiter: str) -> Records:
    lines = text.removesuffix("\n").split("\n") if text else []
    if '"' not in text:
        with suppress(csv.Error):  # without quotes, each line is a row
            return Records(list(csv.reader(lines, delimiter=delimiter or "\x1f", skipinitialspace=True)))
    records = Records()
    position: int | None = 0
    while position is not None:
        position = _read_from(lines, position, delimiter or "\x1f", records)
    return records


def _read_from(lines: list[str], start: int, delimiter: str, records: Records) -> int | None:
    """Read to the end, or through the first row with an open quote; then return the line to go on from."""
    rows = records.rows
    reader = csv.reader(_ended(lines, start), delimiter=delimiter, skipinitialspace=True)
    first = start
    try:
        for row in reader:
            after = start + reader.line_num
            if after > first + 1:
                width = next((len(earlier) for earlier in reversed(rows) if earlier), len(row))
                if _is_open(lines[first:after], row, delimiter, width):
                    break
                if _look_like_rows(lines[first:after], delimiter, width):
                    records.doubtful.append(len(rows) + 1)
            rows.append(row)
            first = after
        else:
            return None
    except csv.Error:  # the field grew past any real one
        pass
    rows.append(_split_plainly(lines[first], delimiter))
    records.unclosed.append(len(rows))
    return first + 1


def _ended(lines: list[str], start: int) -> Iterator[str]:
    return (lines[k] + "\n" for k in range(start, len(lines)))


def _is_open(lines: list[str], row: list[str], delimiter: str, width: int) -> bool:
    """Whether a record of several lines has swallowed the rows after it."""
    if sum(cell.count("\n") for cell in row) == len(lines):  # the last line's end is inside the quote too
        return True
    try:
        list(csv.reader(_ended(lines, 0), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        # What closed it was another field's opening quote, or an inch mark.
        return any(
            line.count(delimiter) >= max(width - 1, 1) and _starts_alike(line, lines[0], delimiter)
            for line in lines[1:]
        )
    return len(row) != width and _look_like_rows(lines, delimiter, width)


def _look_like_rows(lines: list[str], delimiter: str, width: int) -> bool:
    filled = [line for line in lines if line.strip()]
    if width < 2 or not any(map(is_datum, lines[0].split(delimiter))):
        return False
    return all(line.count(delimiter) >= width - 1 and _starts_alike(line, lines[0], delimiter) for line in filled)


def _starts_alike(line: str, model: str, delimiter: str) -> bool:
    """Whether the line has a number or a date where the model has its first."""
    for cell, example in zip(line.split(delimiter), model.split(delimiter)):
        if is_datum(example.strip('"')):
            return is_datum(cell.strip('"'))
    return any(map(str.isdigit, line))


def _split_plainly(line: str, delimiter: str) -> list[str]:
    """The line with its open quote as plain text. Fields that are well quoted before it stay whole."""
    try:
        *closed, rest = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)
    return closed + f'"{rest}'.split(delimiter)
