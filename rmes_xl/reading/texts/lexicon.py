"""One language's glossary, with every form of its words.

A file in `glossary/` has lists of entries, separated by spaces. An entry is the name to show, followed by its
abbreviations and other spellings: `válvula|v/v|valv`. An underscore joins the words of a phrase.
`[words]` and `[verbs]` have a list for each kind in `kinds.LISTS`; `[sides]` has one entry for each position.
Plurals, genders and the forms of verbs are made by the rules in `[grammar]`, where `z>ces` replaces an ending.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from rmes_xl.names import fold
from rmes_xl.reading.texts import kinds

LANGUAGES = ("es", "en", "pt")  # in the order that settles a tie
_NEVER_PLURAL = kinds.LINK + kinds.ARTICLE + kinds.CONJUNCTION + kinds.PLACE + kinds.NEGATION + kinds.MARKER

Rules = list[tuple[str, str]]


class Entry(NamedTuple):
    name: str
    kind: str


def _rules(text: str) -> Rules:
    return [(rule.partition(">")[0], rule.partition(">")[2]) for rule in text.split()]


def _inflected(word: str, rules: Rules) -> list[str]:
    return [word.removesuffix(old) + new for old, new in rules if word.endswith(old)]


def _spellings(entries: str) -> Iterator[tuple[str, str]]:
    """Each name, with each way to write it."""
    for entry in entries.split():
        spellings = entry.replace("_", " ").split("|")
        for spelling in spellings:
            yield spellings[0], fold(spelling)


class Lexicon:
    """`words` and `phrases` give the entry of a folded spelling."""

    def __init__(self, sections: dict[str, dict[str, str]]) -> None:
        grammar = sections["grammar"]
        self.head_first = bool(grammar["head_first"])
        self.link = grammar["link"]
        self.not_nouns = tuple(grammar["not_nouns"].split())
        self.adjectives = {name for name, _ in _spellings(sections["words"]["adjective"])}
        self.words: dict[str, Entry] = {}
        self.phrases: dict[str, Entry] = {}
        self._plurals = _rules(grammar["plurals"])
        self._agreement = _rules(grammar["agreement"])
        self._feminine_endings = tuple(grammar["feminine_endings"].split())
        self._feminine = set(grammar["feminine"].split())
        self._masculine = set(grammar["masculine"].split())

        # The first meaning stays, so a listed word beats a form made by rule: "sello" is a seal, not "I seal".
        self._add_listed(sections["sides"], sections["words"])
        self._add_plurals()
        self._add_feminines()
        self._add_verbs(sections["verbs"], _rules(grammar["conjugation"]))
        self._add_words_of_phrases()
        self._add_plurals()

    def agreeing(self, adjective: str, noun: str) -> str:
        """The adjective in the gender of the noun."""
        first = noun.split()[0]
        feminine = first in self._feminine or first.endswith(self._feminine_endings)
        if not feminine or first in self._masculine:
            return adjective
        return next(iter(_inflected(adjective, self._agreement)), adjective)

    def _add(self, spelling: str, entry: Entry) -> None:
        known = self.phrases if " " in spelling else self.words
        known.setdefault(spelling, entry)

    def _add_listed(self, sides: dict[str, str], lists: dict[str, str]) -> None:
        for side, entry in sides.items():
            for _, spelling in _spellings(entry):
                self._add(spelling, Entry(side, kinds.SIDE))
        for title, kind in kinds.LISTS.items():
            for name, spelling in _spellings(lists[title]):
                self._add(spelling, Entry(name, kind))

    def _add_plurals(self) -> None:
        for word, entry in list(self.words.items()):
            if len(word) > 2 and entry.kind not in _NEVER_PLURAL and not word.endswith("s"):
                for plural in _inflected(word, self._plurals):
                    # "-es" follows a consonant.
                    if not (plural == word + "es" and word[-1] in "aeo"):
                        self._add(plural, entry)

    def _add_feminines(self) -> None:
        for name in sorted(self.adjectives):
            for form in _inflected(fold(name), self._agreement):
                self._add(form, Entry(name, kinds.ADJECTIVE))

    def _add_verbs(self, lists: dict[str, str], conjugation: Rules) -> None:
        for title, verbs in lists.items():
            for _, verb in _spellings(verbs):
                for form in _inflected(verb, conjugation):
                    self._add(form, Entry(form, kinds.LISTS[title]))

    def _add_words_of_phrases(self) -> None:
        for phrase in self.phrases:
            for word in phrase.split():
                if word.isalpha():
                    self._add(word, Entry(word, kinds.PLAIN))


@cache
def lexicon(language: str) -> Lexicon:
    import tomllib

    path = Path(__file__).with_name("glossary") / f"{language}.toml"
    return Lexicon(tomllib.loads(path.read_text(encoding="utf-8")))
