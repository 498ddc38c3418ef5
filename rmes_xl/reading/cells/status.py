"""Status words. Their meaning is settled from the whole column and its header."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import cast

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.names import fold
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.text import is_blank, shown, tokens
from rmes_xl.reading.cells.vocabulary import index, listed

_SURVIVAL = re.compile(r"cens|susp|running|surviv|sobreviv|superviv|operando|operativ|funcionando|alive|vivo|servic")
_FAILURE = re.compile(r"fall|falh|fail|averi|event")
_FLAGS = bytes.maketrans(b"FS", b"\1\0")


def meaning(cell: object) -> str | None:
    """`failure`, `suspension`, `yes` or `no`; None for a word that is no status."""
    return index("states").get(_word(cell), (None,))[0]


def limit_of(cell: object) -> str | None:
    """`left`, `interval`, `right`, `repair` or `end`: the states that tell a file's layout."""
    return index("limits").get(_word(cell), (None,))[0]


def _word(cell: object) -> str:
    return fold(shown(cell)).rstrip(".").replace(",", ".").replace("_", " ").replace("-cens", " cens")


def marks_survivors(header: str) -> bool:
    """Whether 1 and "yes" mean a suspension under this header."""
    if not header:
        return False
    if legend := re.search(r"\b([01]) ?[=:] ?([a-z ]+)", fold(header)):  # "Estado (1 = falla)"
        said = meaning(legend[2]) or meaning(legend[2].split()[0] if legend[2].strip() else "")
        if said in ("failure", "suspension"):
            return (said == "suspension") == (legend[1] == "1")
        header = fold(header)[: legend.start()]
    words = tokens(header)
    survival, failure = (any(map(pattern.match, words)) for pattern in (_SURVIVAL, _FAILURE))
    if survival and failure:
        return False
    negated = bool(words) and words[0] in listed("words", "negations")
    return (survival and not negated) or (failure and negated)


def status_letters(failed: Array) -> Array:
    """How we write a status: the inverse of `read_status`."""
    return np.where(failed, "F", "S")


def read_status(column: Column) -> Array:
    """True for a failure."""
    if (letters := _only_f_and_s(column.cells)) is not None:  # the usual case, which no header can turn round
        return np.frombuffer(letters.translate(_FLAGS), dtype=bool)
    distinct = set(column.cells)
    meanings = {cell: meaning(cell) for cell in distinct if not is_blank(cell)}
    if None in meanings.values():
        unknown = {cell for cell, said in meanings.items() if said is None}
        raise column.error_at(column.for_file("not_a_status"), next(filter(unknown.__contains__, column.cells)))
    if not meanings:
        return np.ones(len(column.cells), dtype=bool)
    reversed_ = marks_survivors(column.header)
    _settle_letters(column, meanings, reversed_)
    failed = {
        cell: said == "failure" if said in ("failure", "suspension") else (said == "yes") != reversed_
        for cell, said in meanings.items()
    }
    if blanks := distinct - failed.keys():
        marked = set(failed.values())
        if len(marked) > 1:
            raise column.error("status_missing", next(k for k, cell in enumerate(column.cells) if cell in blanks))
        failed.update(dict.fromkeys(blanks, not marked.pop()))
    return np.frombuffer(bytes(map(failed.__getitem__, column.cells)), dtype=bool)


def _only_f_and_s(cells: Sequence[object]) -> bytes | None:
    """The cells as bytes, if each is F or S and both occur."""
    try:
        joined = ",".join(cast("Sequence[str]", cells)).encode("ascii")
    except (TypeError, UnicodeError):
        return None
    letters = joined[::2]
    plain = len(joined) == 2 * len(cells) - 1 and not letters.translate(None, b"FS")
    return letters if plain and b"F" in letters and b"S" in letters else None


def _settle_letters(column: Column, meanings: dict[object, str | None], reversed_: bool) -> None:
    """S is "sí" beside N, or alone under "¿Falló?"; F is "false" beside T or V."""
    words = {cell: fold(shown(cell)) for cell in meanings}
    present = set(words.values())
    asks = present == {"s"} and not reversed_ and any(map(_FAILURE.match, tokens(column.header)))
    asks = asks and not any(map(_SURVIVAL.match, tokens(column.header))) and "s" not in tokens(column.header)[-1:]
    for cell, word in words.items():
        if word == "s" and (asks or present & {"n", "no", "si", "nao", "sim"}):
            if "f" in present:
                raise column.error_at("ambiguous_status", cell)
            meanings[cell] = "yes"
        elif word == "f" and present & {"t", "v"}:
            meanings[cell] = "no"
