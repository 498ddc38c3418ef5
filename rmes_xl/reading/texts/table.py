"""The user's table of `words, part`, and which of its rows a text falls under."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Sequence
from typing import NamedTuple

from rmes_xl.names import fold
from rmes_xl.reading.texts import kinds
from rmes_xl.reading.texts.grammar import NOWHERE
from rmes_xl.reading.texts.naming import Name
from rmes_xl.reading.texts.tokens import Tokens

_NO_PART = {"", "-", "none", "ninguna", "ninguno", "nenhuma", "nenhum"}
_IGNORED = (kinds.LINK, kinds.MARKER)
_NAME = re.compile(r"[PBGQJFLufq]+")  # in the letters of `kinds`: nothing but the words of a part's name
_GLOSSARY_NAME = re.compile(r"[PBGQJFL]*[PB][PBGQJFL]*")

Keys = tuple[str, ...]


class Match(NamedTuple):
    part: str
    start: int  # in the text's tokens
    end: int


class _Row(NamedTuple):
    part: str
    length: int  # in words
    is_name: bool  # it has no verb or symptom
    in_glossary: bool
    is_echo: bool  # the glossary gives this name to some text of the column
    is_unedited: bool  # its part repeats its words


class _Hit(NamedTuple):
    """A row whose words are in a text."""

    row: _Row
    start: int
    end: int


def _phrases(words: str) -> list[str]:
    return [phrase.strip() for phrase in words.split(",") if phrase.strip()]


def part_of(cell: str) -> str:
    return "" if fold(cell) in _NO_PART else cell.strip()


def _words(tokens: Tokens) -> tuple[Keys, list[int]]:
    """The keys of the single words, and the token that each is in."""
    keys: list[str] = []
    places: list[int] = []
    for place, token in enumerate(tokens):
        if " " in token.key:
            words = [word for word in token.key.split() if word != "de"]
            keys += words
            places += [place] * len(words)
        elif token.kind not in _IGNORED:
            keys.append(token.key)
            places.append(place)
    return tuple(keys), places


class Table:
    """`names` are the column's parts by the glossary, folded. Of two rows with the same words, the first counts."""

    def __init__(self, rows: Sequence[tuple[str, str]], split: Callable[[str], Tokens], names: Container[str]) -> None:
        self._names = names
        self._rows: dict[Keys, _Row] = {}
        self._by_name: dict[str, _Row] = {}
        self._beyond_glossary: set[str] = set()  # the first words of the rows that are no echo
        self._lengths: dict[str, set[int]] = {}  # of the phrases that start with a word
        for words, cell in rows:
            for phrase in _phrases(words):
                self._add(phrase, split(phrase), part_of(cell))

    def _add(self, phrase: str, tokens: Tokens, part: str) -> None:
        while tokens and tokens[-1].kind == kinds.BREAK:
            tokens = tokens[:-1]
        keys, _ = _words(tokens)
        if not keys:
            return
        shape = "".join(token.kind for token in tokens)
        row = _Row(
            part=part,
            length=len(keys),
            is_name=bool(_NAME.fullmatch(shape)),
            in_glossary=bool(_GLOSSARY_NAME.fullmatch(shape)),
            is_echo=fold(phrase) in self._names,
            is_unedited=fold(phrase) == fold(part),
        )
        self._rows.setdefault(keys, row)
        if not row.is_echo:
            self._beyond_glossary.add(keys[0])
        self._by_name.setdefault(phrase.lower(), row)
        self._lengths.setdefault(keys[0], set()).add(len(keys))

    def match(self, tokens: Tokens, head: int, name: Name) -> Match | None:
        """The row for a text whose part the glossary calls `name`. The longest phrase wins."""
        own = self._by_name.get(name.shown.lower()) or self._rows.get(_words(name.tokens)[0])
        keys, places = _words(tokens)
        if own is not None and self._beyond_glossary.isdisjoint(keys):
            return Match(own.part, head, head + 1)
        # Rows for the glossary's head, and rows that see the part in other words.
        naming = [_Hit(own, head, head + 1)] if own else []
        overriding = []
        for hit in self._hits(keys, places):
            if not hit.start <= head < hit.end:
                if _takes_over(hit, head):
                    overriding.append(hit)
            elif not hit.row.is_name and not hit.row.is_echo:
                overriding.append(hit)
            elif own is None or (hit.row.length > own.length and not hit.row.is_echo):
                naming.append(hit)
        if any(not hit.row.is_unedited for hit in overriding):
            # So that adding the rows of `word_table` to the user's changes nothing.
            naming = [hit for hit in naming if not hit.row.is_unedited]
        if not naming and not overriding:
            return None
        row, start, end = max(naming + overriding, key=_length)
        return Match(row.part, start, end)

    def _hits(self, keys: Keys, places: list[int]) -> Iterator[_Hit]:
        for first, key in enumerate(keys):
            for length in self._lengths.get(key, ()):
                row = self._rows.get(keys[first : first + length])
                if row is not None and row.length == length:
                    yield _Hit(row, places[first], places[first + length - 1] + 1)


def _length(hit: _Hit) -> int:
    return hit.row.length


def _takes_over(hit: _Hit, head: int) -> bool:
    """Whether a row names the part although the glossary's head is another word.

    A row for pumps does not take "pump seal". One with a word that the glossary lacks does take its texts.
    """
    row, start, end = hit
    if row.is_echo:
        return False
    if head == NOWHERE:
        return True
    if row.in_glossary:
        return False
    # An unedited row may be only a proposal from an earlier log.
    return not row.is_unedited or start - 1 <= head <= end + 1
