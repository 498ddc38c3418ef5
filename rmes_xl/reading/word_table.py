"""The user's table of `words, part`, from cells."""

from __future__ import annotations

from collections.abc import Sequence

from rmes_xl.errors import InputError
from rmes_xl.names import fold
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.text import is_blank, is_error, shown

_HEADERS = ("words", "word", "palabras", "palabra", "palavras", "palavra")


def read_word_table(rows: Sequence[Sequence[object]], name: str) -> tuple[tuple[str, str], ...]:
    """The first two columns, under their header if they have one. A blank part says that the words name none."""
    filled = [(number, row) for number, row in enumerate(rows, 1) if not all(map(is_blank, row[:2]))]
    if filled and all(len(row) < 2 for _, row in filled):
        raise InputError("bad_words_table", name=name)
    header = next((k for k, (_, row) in enumerate(filled[:5]) if fold(shown(row[0])) in _HEADERS), -1)
    table = []
    for number, row in filled[header + 1 :]:
        words, part = [*row, None][:2]
        column = Column(name, [words, part], [number, number])
        if is_error(words) or is_error(part):
            raise column.error("error_cell", 0 if is_error(words) else 1)
        if is_blank(words):
            raise column.error("value_missing", 0)
        table.append((shown(words), shown(part)))
    return tuple(table)
