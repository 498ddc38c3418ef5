"""Columns lined up for the eye with runs of tabs, which must not be read as blank cells."""

from __future__ import annotations

from collections import Counter

from rmes_xl.reading.cells.headers import is_datum

_TAB_STOPS = (8, 4)


def without_padding(rows: list[list[str]]) -> list[list[str]]:
    """The rows with each value under its name; unchanged unless tabs were used as padding."""
    counts = Counter(count for row in rows[:300] if (count := len(_values(row))) > 1)
    if not counts:
        return rows
    usual = counts.most_common(1)[0][0]
    start = next(k for k, row in enumerate(rows) if len(_values(row)) >= usual)
    head, body = rows[start], rows[start + 1 :]
    if not _strays(head, body[:300]):
        return rows
    table = [row for row in body if not _is_remark(row)]
    # A program writes the same number of tabs on every line; a typist does not.
    if len({len(row) for row in (head, *table)}) == 1:
        return rows
    names = _values(head)
    if not any(map(is_datum, names)) and all(len(_values(row)) == len(names) for row in table):
        return rows[:start] + [_values(row) for row in rows[start:]]
    for size in _TAB_STOPS:
        stops = _by_position(head, size).keys()
        if all(_by_position(row, size).keys() <= stops for row in table):
            return rows[:start] + [_under(list(stops), row, size) for row in rows[start:]]
    return rows


def _values(row: list[str]) -> list[str]:
    return [cell for cell in row if cell.strip()]


def _is_remark(row: list[str]) -> bool:
    values = _values(row)
    return len(values) < 2 and not any(map(is_datum, values))


def _strays(head: list[str], body: list[list[str]]) -> bool:
    """Whether some value lies under no name."""
    named = {c for c, cell in enumerate(head) if cell.strip()}
    return any(cell.strip() and c not in named for row in body for c, cell in enumerate(row))


def _by_position(row: list[str], size: int) -> dict[int, str]:
    """Each value by where it starts on the screen."""
    placed = {}
    position = 0
    for cell in row:
        if cell.strip():
            placed[position] = cell
        position += (len(cell) // size + 1) * size
    return placed


def _under(stops: list[int], row: list[str], size: int) -> list[str]:
    placed = _by_position(row, size)
    return [placed.get(stop, "") for stop in stops] if placed.keys() <= set(stops) else _values(row)
