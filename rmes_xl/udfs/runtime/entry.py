"""What a host sends, made ready for a formula: its cells, and the requests that the VBA adds after them."""

from __future__ import annotations

from decimal import Decimal
from itertools import chain

from rmes_xl.language import LANGUAGES

_WHY = "#WHY?"  # as in calls.bas
_LANGUAGE = "#LANG="  # as in excel.bas


def without_currency(value: object) -> object:
    """Excel sends a cell formatted as currency as a Decimal. From here on it is a float, like any other number."""
    if isinstance(value, (list, tuple)) and _holds_currency(value):
        return [without_currency(item) for item in value]
    return float(value) if isinstance(value, Decimal) else value


def _holds_currency(items: list[object] | tuple[object, ...]) -> bool:
    """With no loop in Python, since a range can have half a million cells."""
    if items and type(items[0]) in (list, tuple):
        try:
            return Decimal in set(map(type, chain.from_iterable(items)))  # type: ignore[arg-type]
        except TypeError:  # rows among single cells, which only a program sends
            return True
    return Decimal in set(map(type, items))


def asks_why(extra: object) -> bool:
    """Whether an argument after a formula's last is the request for the cause of an #N/A."""
    return _says(extra, _WHY)


def asked_language(extra: object) -> str | None:
    """The workbook's language, if that is what an argument after a formula's last gives."""
    return next((language for language in LANGUAGES if _says(extra, _LANGUAGE + language)), None)


def _says(extra: object, request: str) -> bool:
    return isinstance(extra, str | list) and extra in (request, [[request]])
