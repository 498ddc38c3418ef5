"""What a column's name says about it."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cache, lru_cache

from rmes_xl.reading.cells.dates import is_date
from rmes_xl.reading.cells.numbers import UNITS, looks_numeric
from rmes_xl.reading.cells.text import is_blank, is_error, tokens, trim
from rmes_xl.reading.cells.vocabulary import index, listed

_ALPHANUMERIC, _DIGIT = re.compile(r"[^\W_]"), re.compile(r"\d")
_NO_UNIT = re.compile(r"(?<![a-z])[hd]\d+[a-z]+|(?<![a-z])(km|mi|m3|l|kg|t)/[hd](?![a-z])", re.IGNORECASE)  # H2S, km/h
_ZERO_DATE = re.compile(r"0+[-./]0+[-./]0+( 00:00(:00)?)?$")  # how SAP and MySQL write no date


@cache
def _standard() -> dict[str, frozenset[str]]:
    return {phrase.replace(" ", ""): frozenset(names[0].split()) for phrase, names in index("standard").items()}


def _known(word: str) -> bool:
    return word in index("senses") or word in UNITS


def _apart(word: str) -> list[str]:
    """STARTDATE and machineid are two words."""
    if not _known(word):
        for cut in range(3, len(word) - 1):
            if _known(word[:cut]) and _known(word[cut:]) and (len(word) - cut > 2 or word[cut:] in ("id", "no")):
                return [word[:cut], word[cut:]]
        if len(word) > 4 and word.endswith("id"):
            return [word[:-2], "id"]
    return [word]


def header_words(header: str) -> list[str]:
    """The words that carry a header's meaning."""
    words = [part for token in tokens(header) if not token.isdigit() for part in _apart(token)]
    return [word for word in words if word not in listed("words", "fillers")]


@lru_cache(maxsize=4096)
def senses(header: str) -> frozenset[str]:
    """Everything that the header can mean: as a standard one, or else word by word."""
    with suppress(UnicodeError):  # UTF-8 that was once opened as Windows-1252: "UbicaciÃ³n"
        header = header.encode("cp1252").decode()
    letters = [token for token in tokens(header) if not token.isdigit()]
    for words in (letters, [word for word in letters if word not in UNITS]):
        if standard := _standard().get("".join(words)):
            return standard
    found = {sense for word in header_words(header) for sense in index("senses").get(word, ())}
    if header_words(header)[:1] == ["t"]:  # elsewhere a lone t is no time
        found.add("time")
    for phrase, names in index("phrases").items():
        if f" {phrase} " in f" {' '.join(letters)} ":
            found.update(names[0].split())
    if unit_of(header):
        found.add("time")
    return frozenset(found)


def unit_of(header: str) -> str:
    """The unit of time that a header names, if any."""
    words = tokens(_NO_UNIT.sub(" ", header))
    return next((UNITS[word] for word in reversed(words) if word in UNITS), "")


def meter_unit(header: str) -> str:
    """The unit that a meter's header names, or that its kind of meter implies."""
    words = header_words(header)
    if any(word.startswith(("horim", "horom", "hourmeter", "smu")) for word in words):
        return "h"
    if unit := unit_of(header):
        return unit
    return "km" if any(word.startswith(("kilom", "quilom", "odometro", "hodometro")) for word in words) else ""


def is_unit(text: str) -> bool:
    return all(word in UNITS for word in tokens(text)) and bool(tokens(text))


def is_datum(cell: object) -> bool:
    """A number or a date, however badly typed, as against a name or a blank."""
    if not isinstance(cell, str):
        return cell is not None
    return not is_blank(cell) and (is_error(cell) or looks_numeric(cell) or is_date(cell))


def is_placeholder(text: str) -> bool:
    """Whether text such as "n/a", "-" or "?" stands where a number is missing; it is never a header."""
    phrase = " ".join(tokens(text))
    return not any(map(str.isalpha, text)) or phrase in listed("words", "missing") + listed("words", "no_number")


def is_missing(cell: object) -> bool:
    """A blank, or what an export writes for one: NA, NULL, a dash, 00.00.0000."""
    if not isinstance(cell, str):
        return cell is None
    if len(cell) > 20:
        return is_blank(cell)
    if cell[:1].isdigit():
        return cell[0] == "0" and bool(_ZERO_DATE.match(cell))
    if "#" in cell and is_error(cell):
        return False
    if not cell[:1].isalpha() and not _ALPHANUMERIC.search(cell):
        return True
    return cell.isascii() and not _DIGIT.search(cell) and _says_missing(cell)


def says_nothing(cell: object) -> bool:
    """Whether a cell says that there is none: "none", N/A, a dash, Minitab's asterisk. "?" says that it is unknown."""
    if not isinstance(cell, str) or is_blank(cell) or len(cell) > 20 or cell[0].isdigit() or is_error(cell):
        return False
    return not trim(cell).strip("-–—*._/ ") or " ".join(tokens(cell)) in listed("words", "nothing")


@lru_cache(maxsize=16_384)
def _says_missing(text: str) -> bool:
    return " ".join(tokens(text)) in listed("words", "missing")
