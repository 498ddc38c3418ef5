"""Words that are read as one: the glossary's phrases, and the names of the log's assets."""

from __future__ import annotations

from collections.abc import Iterable
from operator import attrgetter

from rmes_xl.names import fold
from rmes_xl.reading.texts import kinds
from rmes_xl.reading.texts.lexicon import Entry
from rmes_xl.reading.texts.tokens import Token, Tokenizer, Tokens

_KEY = attrgetter("key")
_ASSET = Entry("", kinds.ASSET)
_NAMING = {kinds.PART, kinds.ASSEMBLY, kinds.GENERIC, kinds.QUALIFIER, kinds.ADJECTIVE, kinds.FLUID, kinds.UNKNOWN}
_SKIPPED = (kinds.LINK, kinds.MARKER)  # "motor de partida" is "motor partida", and "Bomba N°3" is "Bomba 3"


class _Node(dict[str, "_Node"]):
    """The words that may come next, and the phrase that ends here."""

    entry: Entry | None = None


class Phrases:
    def __init__(self, tokenizer: Tokenizer, assets: Iterable[str]) -> None:
        self._head = 0 if tokenizer.lexicon.head_first else -1
        self._root = _Node()
        self._joined: dict[Tokens, Token] = {}
        for phrase, entry in tokenizer.lexicon.phrases.items():
            self._add(tokenizer.split(phrase), entry)
        for asset in assets:
            tokens = tokenizer.split(asset)
            if any(token.kind in _NAMING for token in tokens):
                self._add(tokens, _ASSET)

    def _add(self, tokens: Tokens, entry: Entry) -> None:
        node = self._root
        for token in tokens:
            if token.kind not in _SKIPPED:
                node = node.setdefault(token.key, _Node())
        if node.entry is None:
            node.entry = entry

    def join(self, tokens: Tokens) -> Tokens:
        """The tokens, with one for each phrase. The longest phrase wins."""
        root = self._root
        if root.keys().isdisjoint(map(_KEY, tokens)):
            return tokens
        joined: list[Token] = []
        done = 0
        for start, token in enumerate(tokens):
            if token.key in root and start >= done:
                end, entry = self._longest(tokens, start)
                if entry is not None:
                    joined += tokens[done:start]
                    joined.append(self._token(tokens[start:end], entry))
                    done = end
        if not done:
            return tokens
        return (*joined, *tokens[done:])

    def _longest(self, tokens: Tokens, start: int) -> tuple[int, Entry | None]:
        node = self._root
        end, entry = start, None
        for index in range(start, len(tokens)):
            token = tokens[index]
            if token.key in node:
                node = node[token.key]
                if node.entry is not None:
                    end, entry = index + 1, node.entry
            elif token.kind not in _SKIPPED:
                break
        return end, entry

    def _token(self, words: Tokens, entry: Entry) -> Token:
        if words not in self._joined:
            inside = words if entry is _ASSET else ()
            self._joined[words] = Token(words[self._head].written, entry.name, fold(entry.name), entry.kind, inside)
        return self._joined[words]
