"""The ranges of a block diagram, whose first column holds names and whose groups have blank parameters."""

from __future__ import annotations

from rmes_xl import limits
from rmes_xl.errors import InputError
from rmes_xl.names import fold, name_key
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.headers import is_datum, is_missing
from rmes_xl.reading.cells.ranges import flatten
from rmes_xl.reading.cells.text import is_blank, is_error, shown

_ALL = ("all", "todos", "todas")


def diagram_columns(**ranges: object) -> dict[str, Column]:
    """The rows with data of `names`, `parents`, `needed` and the parameters. A dash is a blank."""
    cells = {name: flatten(value, name) for name, value in ranges.items()}
    size = len(cells["names"])
    for name, column in cells.items():
        if all(map(is_blank, column)):
            cells[name] = [None] * size
        elif len(column) != size:
            key = "unequal_one" if len(column) == 1 else "unequal"
            raise InputError(key, name=name, size=len(column), other="names", other_size=size)
    kept = [k for k, row in enumerate(zip(*cells.values())) if not all(map(is_blank, row))]
    limits.at_most(len(kept), limits.ROWS, "limit_rows")
    known = {name_key(shown(cells["names"][k])) for k in kept} - {""}
    top = _header_rows(cells, kept, known)
    above, kept = kept[:top], kept[top:]
    if not kept:
        raise InputError("empty", name="names")
    columns = {}
    for name, column in cells.items():
        values = [None if _means_blank(column[k], name, known) else column[k] for k in kept]
        header = " ".join(shown(column[k]) for k in above)
        columns[name] = Column(name, values, [k + 1 for k in kept], header)
        for index in (index for index, cell in enumerate(values) if is_error(cell)):
            raise columns[name].error("error_cell", index)
    return columns


def _means_blank(cell: object, column: str, known: set[str]) -> bool:
    if not isinstance(cell, str) or column == "names":
        return False
    if column == "parents":
        return is_missing(cell) and name_key(cell) not in known
    return is_missing(cell) or (column == "needed" and fold(cell) in _ALL)


def _header_rows(cells: dict[str, list[object]], kept: list[int], known: set[str]) -> int:
    """Titles and headers end at the last row, above any number, with words in place of parameters."""
    names, parents, *numeric = cells.values()
    groups = {name_key(shown(parents[k])) for k in kept} - {""}
    count = 0
    for position, k in enumerate(kept, 1):
        in_diagram = name_key(shown(parents[k])) in known or name_key(shown(names[k])) in groups
        has_words = not any(is_missing(column[k]) for column in numeric[1:])
        # A header such as "Block, Group" may share a word with the rows below it.
        if any(is_datum(column[k]) for column in numeric) or (in_diagram and (position > 1 or not has_words)):
            break
        if not all(is_missing(column[k]) for column in numeric):
            count = position
    return count
