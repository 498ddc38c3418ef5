"""What a whole column says about the words that the glossary lacks."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from rmes_xl.names import fold
from rmes_xl.reading.texts import kinds
from rmes_xl.reading.texts.spelling import Speller
from rmes_xl.reading.texts.tokens import Token, Tokens

_FREQUENT = 3  # texts
_IN_PLACE = 1 / 3  # of a word's uses, for its place in the phrase to be no accident
_ALONE = 0.6  # of a word's uses; a person or a site also comes in texts that name a part

# The patterns search the letters of `kinds`. A word before a number is the start of an asset's code.
_WORKED_ON = {
    True: re.compile(r"[RTIV][iLnw]*(u)(?!c)"),
    False: re.compile(r"[RTV][iDnwUSQFu]*(u)(?![uQFGiD]*[PBc])"),
}
_FAULTY = {
    True: re.compile(r"S[Lp]*(u)(?![cn])|(u)[iDx]?[SzR]"),
    False: re.compile(r"(?:Sp|^S)(u)(?![cn])|(u)[iD]?[SzR]"),
}
_WORD = re.compile(r"(u)(?![cn])")
_LINKED = re.compile(r"[PB]D?L(u)(?![cn])")
_BESIDE = {True: re.compile(r"[PBG](u)(?![cn])"), False: re.compile(r"(u)[PBG]")}


class _Uses:
    """In how many texts each unknown word stands in each place."""

    def __init__(self, counts: Iterable[tuple[Tokens, int]], head_first: bool) -> None:
        self.anywhere: Counter[str] = Counter()
        self.as_part: Counter[str] = Counter()
        self.alone: Counter[str] = Counter()
        self.linked: Counter[str] = Counter()
        self.beside: Counter[str] = Counter()
        for tokens, count in counts:
            shape = "".join([token.kind for token in tokens])
            unknown = [token.key for token in tokens if token.kind == kinds.UNKNOWN]
            for key in unknown:
                self.anywhere[key] += count
            patterns = [(_WORKED_ON[head_first], self.as_part)]
            if kinds.PART in shape or kinds.ASSEMBLY in shape or kinds.GENERIC in shape:
                patterns += [(_LINKED, self.linked), (_BESIDE[head_first], self.beside)]
            else:
                patterns += [(_FAULTY[head_first], self.as_part), (_WORD, self.alone)]
            for pattern, counter in patterns:
                for match in pattern.finditer(shape):
                    counter[tokens[match.start(match.lastindex or 0)].key] += count

    def merge(self, rare: str, frequent: str) -> None:
        for counter in (self.anywhere, self.as_part, self.alone, self.linked, self.beside):
            counter[frequent] += counter.pop(rare, 0)

    def kind(self, key: str) -> str:
        uses = self.anywhere[key]
        if self.as_part[key] >= _IN_PLACE * uses or self.alone[key] >= max(_FREQUENT, _ALONE * uses):
            return kinds.PROPOSED_PART
        qualifying = self.linked[key] + self.beside[key]
        if qualifying >= _IN_PLACE * uses and (self.linked[key] or qualifying >= _FREQUENT):
            return kinds.PROPOSED_QUALIFIER
        return kinds.UNKNOWN


def propose(unknown: list[Token], counts: Iterable[tuple[Tokens, int]], head_first: bool) -> None:
    """Give the unknown tokens the kind that their uses show, and one key and name to all spellings of a word."""
    lacking = set(unknown)
    uses = _Uses((text for text in counts if not lacking.isdisjoint(text[0])), head_first)
    spellings: dict[str, list[Token]] = defaultdict(list)
    for token in unknown:
        if token.key in uses.anywhere:
            spellings[token.key].append(token)
    names = {key: min((token.name for token in tokens), key=_plainest) for key, tokens in spellings.items()}
    for rare, frequent in _misspellings(uses.anywhere).items():
        uses.merge(rare, frequent)
        spellings[frequent] += spellings.pop(rare)
    for key, tokens in spellings.items():
        kind = uses.kind(key)
        for token in tokens:
            token.key, token.name, token.kind = key, names[key], kind


def _plainest(name: str) -> tuple[int, bool, str]:
    """The singular first, and then the spelling with accents."""
    return len(name), name == fold(name), name


def _misspellings(uses: Counter[str]) -> dict[str, str]:
    frequent = sorted((key for key in uses if uses[key] >= _FREQUENT), key=lambda key: (-uses[key], key))
    speller = Speller(frequent)
    meant = {key: speller.meant(key) for key in uses if uses[key] < _FREQUENT}
    return {rare: word for rare, word in meant.items() if word is not None}
