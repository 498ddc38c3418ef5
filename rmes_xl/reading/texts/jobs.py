"""From a column of texts to the job that each describes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from rmes_xl.garbage import without_collection
from rmes_xl.names import fold
from rmes_xl.reading.texts import kinds
from rmes_xl.reading.texts.grammar import NOWHERE, parse
from rmes_xl.reading.texts.languages import by_language
from rmes_xl.reading.texts.naming import NO_NAME, Name, name_part
from rmes_xl.reading.texts.phrases import Phrases
from rmes_xl.reading.texts.positions import position
from rmes_xl.reading.texts.proposals import propose
from rmes_xl.reading.texts.table import Match, Table
from rmes_xl.reading.texts.tokens import Token, Tokenizer, Tokens

_LONG_NUMBER = r"[0-9]{3,}"
_BLANK = Token("", "", "", kinds.PLAIN)


class Job(NamedTuple):
    """What one text says was done."""

    part: str  # the name under which lives are pooled; "" if the text names none
    word: str  # the one word that names the part, as it is written
    position: str  # such as "rear right" or "left 2"
    action: str  # "replace", "repair", "inspect" or "other"


def read_jobs(texts: Sequence[str], table: Sequence[tuple[str, str]] = (), assets: Collection[str] = ()) -> list[Job]:
    """The job of each text, in Spanish, Portuguese or English.

    `table` has the user's rows of `words, part`, which override the glossary. `assets` has the codes and
    descriptions of the log's assets, which are left out of the parts' names.

    >>> read_jobs(["CAMBIO BBA HID IZQ CAEX-103"])
    [Job(part='Bomba hidráulica', word='BBA', position='left', action='replace')]
    """
    with without_collection():
        return _read_column(texts, table, assets)


def _read_column(texts: Sequence[str], table: Sequence[tuple[str, str]], assets: Collection[str]) -> list[Job]:
    mask = _masker(table)
    masked: dict[str, str] = {}
    counts: dict[str, int] = {}
    for text, count in Counter(texts).items():
        masked[text] = short = mask(text)
        counts[short] = counts.get(short, 0) + count
    asset_names = sorted({mask(asset) for asset in assets})
    readers = [
        _Reader(language, {text: counts[text] for text in group}, asset_names)
        for language, group in by_language(counts).items()
    ]
    jobs: dict[str, Job] = {}
    names = {name for reader in readers for name in reader.names()} if table else set()
    for reader in readers:
        jobs.update(reader.jobs(table, names))
    return [jobs[masked[text]] for text in texts]


def _masker(table: Sequence[tuple[str, str]]) -> Callable[[str], str]:
    """Makes texts equal that differ only in an order's number or an asset's. Numbers in the table are kept."""
    kept = {number for words, _ in table for number in re.findall(_LONG_NUMBER, words)}
    pattern = re.compile(_LONG_NUMBER)
    if kept:
        return partial(pattern.sub, lambda number: number[0] if number[0] in kept else "000")
    return partial(pattern.sub, "000")


class _Reader:
    """Reads the texts of one column that are in one language."""

    def __init__(self, language: str, counts: Mapping[str, int], assets: Collection[str]) -> None:
        self._tokenizer = Tokenizer(language)
        phrases = Phrases(self._tokenizer, assets)
        self._head_first = self._tokenizer.lexicon.head_first
        self._parse = cache(partial(parse, head_first=self._head_first))
        self._name = cache(partial(name_part, lexicon=self._tokenizer.lexicon))
        self._texts = list(counts)
        self._tokens = list(map(phrases.join, map(self._tokenizer.split, counts)))
        propose(self._tokenizer.unknown, zip(self._tokens, counts.values()), self._head_first)
        self._by_glossary = [self._job(tokens, None) for tokens in self._tokens]

    def names(self) -> set[str]:
        """The parts by the glossary alone, folded."""
        return set(map(fold, {job.part for job in self._by_glossary}))

    def jobs(self, rows: Sequence[tuple[str, str]], names: Container[str]) -> Iterable[tuple[str, Job]]:
        if not rows:
            return zip(self._texts, self._by_glossary)
        # The table's words stay apart where they are also an asset's name.
        phrases = Phrases(self._tokenizer, ())
        table = Table(rows, lambda phrase: phrases.join(self._tokenizer.split(phrase)), names)
        return zip(self._texts, [self._job(tokens, table) for tokens in self._tokens])

    def _job(self, tokens: Tokens, table: Table | None) -> Job:
        shape = "".join([token.kind for token in tokens])
        head, qualifier, action = self._parse(shape)
        name = NO_NAME
        if head != NOWHERE:
            name = self._name(tokens[head], None if qualifier == NOWHERE else tokens[qualifier])
        elif kinds.ASSET in shape:
            return self._job(_without_assets(tokens, action), table)
        part = name.shown
        match = table.match(tokens, head, name) if table else None
        if match is not None:
            if not match.part:
                return self._without(match, tokens, name, table)
            part = match.part
            if not match.start <= head < match.end:
                head = match.start if self._head_first else match.end - 1
        if not part:
            return Job("", "", "", action)
        return Job(part, tokens[head].written, position(tokens, shape, head), action)

    def _without(self, match: Match, tokens: Tokens, name: Name, table: Table | None) -> Job:
        """The job when the matched words name no part."""
        dropped = set(tokens[match.start : match.end])
        # A seal that is ignored must not leave its cylinder as the part replaced.
        head = name.tokens[0 if self._head_first else -1] if name.tokens else None
        if head in dropped:
            dropped.update(name.tokens)
        return self._job(tuple(_BLANK if token in dropped else token for token in tokens), table)


def _without_assets(tokens: Tokens, action: str) -> Tokens:
    """For a text that names only its asset. "Pump 3 failed" has no part; "replace pump 3" and "pump failed" do."""
    kept: list[Token] = []
    for token in tokens:
        if token.kind != kinds.ASSET:
            kept.append(token)
            continue
        words = [word for word in token.words if word.kind not in (kinds.NUMBER, kinds.CODE)]
        if action == "replace" or len(words) == len(token.words):
            kept += [word for word in words if word.kind not in (kinds.PROPOSED_PART, kinds.PROPOSED_QUALIFIER)]
        kept.append(_BLANK)
    return tuple(kept)
