"""Names as people mean them, and the family that an asset's name implies."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

INVISIBLE = " \t\r\n\xa0\u202f\u2009\u200b\u200e\u200f\ufeff"
# After a letter, or between a digit and a letter. Starting at the separator itself halves the time of a search.
_SEPARATOR = re.compile(r"[ _-](?:(?<=[^\W\d_].)[ _-]*(?=\w)|(?<=\d.)[ _-]*(?=[^\W\d_]))")
_BEFORE_A_NUMBER = r"(?:[\s_.#/-]|\bN[°ºo]\.?(?=\s*\d))*"
_LAST_NUMBER = re.compile(rf"{_BEFORE_A_NUMBER}\d+(?:[ -]?[A-Za-z]$)?(?=\D*$)", re.IGNORECASE)
_LAST_LETTER = re.compile(r"(?:^|[\s_-]+)[A-Za-z]$")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower case, without accents or spare spaces."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text.strip(INVISIBLE)) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def name_key(name: str) -> str:
    """Equal for "Bomba 1", "bomba-1 " and "BOMBA1", but not for "P-1-1" and "P-11"."""
    if name.isascii() and name.isdigit():  # a log has an order's number in every row
        return name
    return _SEPARATOR.sub("", fold(name))


def without_number(name: str) -> str:
    """ "Bomba" for "Bomba 12", "Bomba N° 3", "Bomba 101-A" and "Bomba B"; "" for a number or a letter alone."""
    shorter, found = _LAST_NUMBER.subn("", name, count=1)
    return (shorter if found else _LAST_LETTER.sub("", name)).strip()
