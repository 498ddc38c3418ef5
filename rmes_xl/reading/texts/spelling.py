"""Plain misspellings: a word that sounds like a known one, is one slip from it, or was cut short."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable

_SOUNDS = (("ll", "y"), ("v", "b"), ("z", "s"), ("ce", "se"), ("ci", "si"), ("ge", "je"), ("gi", "ji"), ("nb", "mb"))
_SILENT = re.compile(r"^h|(.)(?=\1)")
# Short words lie one slip from too many others.
_SHORTEST_BY_SWAP = 4
_SHORTEST_BY_SLIP = 5
_SHORTEST_BY_WRONG_LETTER = 7
_SHORTEST_CUT = 6
_LONGEST = 30


def _sound(word: str) -> str:
    for old, new in _SOUNDS:
        word = word.replace(old, new)
    return _SILENT.sub("", word)


def _less_one_letter(word: str) -> list[str]:
    return [word[:k] + word[k + 1 :] for k in range(1, len(word))]


def _swapped(word: str) -> list[str]:
    return [word[:k] + word[k + 1] + word[k] + word[k + 2 :] for k in range(1, len(word) - 1)]


class Speller:
    """Finds the word that was meant. Of several, it takes the one that was given first."""

    def __init__(self, words: Iterable[str]) -> None:
        self._rank = {word: rank for rank, word in enumerate(words)}
        self._by_sound: dict[str, str] = {}
        self._by_initial: dict[str, list[str]] = defaultdict(list)
        for word in self._rank:
            self._by_sound.setdefault(_sound(word), word)
            self._by_initial[word[:1]].append(word)
        self._by_start: dict[str, str] = {}
        self._by_gap: dict[str, list[str]] = defaultdict(list)

    def _index(self, initial: str) -> None:
        """No slip changes the first letter, so each letter's words wait until one of them is needed."""
        for word in self._by_initial.pop(initial, ()):
            for end in range(_SHORTEST_CUT, len(word)):
                self._by_start.setdefault(word[:end], word)
            for shorter in _less_one_letter(word):
                self._by_gap[shorter].append(word)

    def sounds_like(self, word: str) -> str | None:
        return self._by_sound.get(_sound(word))

    def meant(self, word: str) -> str | None:
        if not _SHORTEST_BY_SWAP <= len(word) <= _LONGEST:
            return None
        alike = self.sounds_like(word)
        if alike is not None and len(word) >= _SHORTEST_BY_SLIP:
            return alike
        self._index(word[0])
        near = [other for other in _swapped(word) if other in self._rank]
        if not near and len(word) >= _SHORTEST_BY_SLIP:
            near = self._one_slip_from(word)
        meant = min(near, key=self._rank.__getitem__) if near else self._by_start.get(word)
        # A last letter makes another word, not a slip: reduce, reduced, reducer.
        if meant is not None and word[-1] in "aeod" and meant in (word + "r", word[:-1] + "r"):
            return None
        return meant

    def _one_slip_from(self, word: str) -> list[str]:
        shorter = _less_one_letter(word)
        near = list(self._by_gap.get(word, ()))
        if len(word) > _SHORTEST_BY_SLIP:
            near += [other for other in shorter if other in self._rank]
        if near or len(word) < _SHORTEST_BY_WRONG_LETTER:
            return near
        for gap, rest in enumerate(shorter, start=1):
            near += [other for other in self._by_gap.get(rest, ()) if other[:gap] + other[gap + 1 :] == rest]
        return near
