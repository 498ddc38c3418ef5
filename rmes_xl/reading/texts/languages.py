"""The language of each text: that of its column, unless its own words clearly say otherwise."""

from __future__ import annotations

from collections.abc import Collection

from rmes_xl.names import fold
from rmes_xl.reading.texts.lexicon import LANGUAGES, lexicon
from rmes_xl.reading.texts.tokens import PIECE

_BITS = 32  # each language counts in its own bits of one integer, so that a single sum scores a text
_CLEAR_LEAD = 2  # words; trades borrow single words from English


class _Votes(dict[str, int]):
    """For a run of characters, how many of its words each language knows."""

    def __missing__(self, chunk: str) -> int:
        votes = 0
        for piece in PIECE.findall(chunk):
            word = fold(piece)
            for place, language in enumerate(LANGUAGES):
                if len(word) > 1 and word in lexicon(language).words:
                    votes += 1 << (_BITS * place)
        self[chunk] = votes
        return votes


def _scores(votes: int) -> dict[str, int]:
    return {language: (votes >> (_BITS * place)) % (1 << _BITS) for place, language in enumerate(LANGUAGES)}


def _language(votes: int, usual: str) -> str:
    scores = _scores(votes)
    best = max(LANGUAGES, key=scores.__getitem__)
    lead = scores[best] - scores[usual]
    if lead >= _CLEAR_LEAD or (lead > 0 and scores[usual] == 0):
        return best
    return usual


def by_language(texts: Collection[str]) -> dict[str, list[str]]:
    votes_of = _Votes().__getitem__
    votes = [sum(map(votes_of, text.split())) for text in texts]
    usual = max(LANGUAGES, key=_scores(sum(votes)).__getitem__)
    languages = {vote: _language(vote, usual) for vote in set(votes)}
    groups: dict[str, list[str]] = {language: [] for language in languages.values()}
    for text, vote in zip(texts, votes):
        groups[languages[vote]].append(text)
    return groups
