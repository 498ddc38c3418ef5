"""What a type of order, or an order's state, says in plain words. A site's own codes say nothing."""

from __future__ import annotations

import re
from functools import lru_cache

from rmes_xl.names import fold
from rmes_xl.reading.cells.text import tokens
from rmes_xl.reading.cells.vocabulary import index, listed

_STEMS = ("failure", "repair", "planned", "upkeep", "renewal", "no_part", "doubtful", "trade")
_SERVICE = re.compile(r"\b\d[\d.,]*[05]0 ?(h|hs|hrs?|horas|hours?|kms?)\b")  # as in "Revisión de 500 horas"
_OPPOSITE = {"planned": "failure", "failure": "planned"}


@lru_cache(maxsize=65_536)
def _sense(word: str) -> str | None:
    return next((name for name in _STEMS if word.startswith(listed("kinds", name))), None)


@lru_cache(maxsize=16_384)
def said_by(text: str) -> frozenset[str]:
    """The lists of the vocabulary's `kinds` that the text's words belong to. "No programado" is a failure."""
    words, found = tokens(text), set()
    for before, word in zip(["", *words], words):
        if sense := _sense(word):
            negated = before in listed("words", "negations")
            found.add(_OPPOSITE.get(sense, sense) if negated else sense)
    # PM is preventive, and so is PM 250, a service by the hour. PM01 is a code, often for a breakdown.
    if not found & {"failure", "planned"} and all(len(word) > 2 for word in words if word.isdigit()):
        for word in words if len(words) <= 2 else words[:1]:
            found.update(index("initials").get(word, ()))
    if not found and len(words) == 1 and len(words[0]) >= 4:  # a word cut short, as CORR or PREV
        found.update(name for name in _OPPOSITE if any(stem.startswith(words[0]) for stem in listed("kinds", name)))
    return frozenset(found)


def kind_of(text: str) -> str | None:
    """`failure`, `renewal` or `skipped`; None where the words leave a doubt, as "planned corrective" does."""
    said = said_by(text)
    if "failure" in said:
        return None if "planned" in said else "failure"
    if "renewal" in said:
        return "skipped" if "no_part" in said else "renewal"
    if said & {"planned", "upkeep"} or (not said and _SERVICE.search(fold(text))):
        return "skipped"
    return "failure" if said & {"repair", "trade"} and "doubtful" not in said else None


def renews_nothing(text: str) -> bool:
    """Whether a type of planned work plainly replaces no part, as an inspection does. "Preventive" leaves it open."""
    looks = any(word.startswith(listed("kinds", "looking")) for word in tokens(text))
    return looks or bool(said_by(text) & {"upkeep", "no_part"})


def progress_of(text: str) -> str | None:
    """`cancelled`, `done` or `pending`. SAP lists every state that an order has, so they rank in that order."""
    said = {name for word in tokens(text) for name in index("progress").get(word, ())}
    return next((name for name in ("cancelled", "done", "pending") if name in said), None)
