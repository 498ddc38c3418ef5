"""From the characters of a text to its words, each with its meaning."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache

from rmes_xl.names import fold
from rmes_xl.reading.texts import kinds
from rmes_xl.reading.texts.lexicon import lexicon
from rmes_xl.reading.texts.spelling import Speller

_LETTER = r"[^\W\d_]"
_ALNUM = r"(?:[^\W_]|[\u0300-\u036f])"  # an accent may be a character of its own
PIECE = re.compile(
    rf"""{_LETTER}(?:[/&]{_LETTER}|\.[hH])+[sS]?(?!{_LETTER})  # L/H, R&R
    | (?i:c/out|g/box|t/stat|e/stop|a/cond?)(?!{_LETTER})
    | \d+(?:[.,/:]\d+)+ | \d+["%]  # a size or a date
    | [nN][º°]
    | {_ALNUM}+(?:['’-]{_ALNUM}+)*
    | [-.,;:/|()\[\]*!?&+\#]""",
    re.VERBOSE,
)
_WORD_AND_NUMBER = re.compile(rf"({_LETTER}+)-?(\d\d?)")
_PLAIN_PLURAL = re.compile(r"(?<=[^\Wseiu])s$")
_JOINERS = re.compile(r"['’-]")
_SHORT_WORD = 3  # letters
_LONG_WORD = 5
_MOST_WORDS = 300  # bounds the work on a cell that holds a whole document
_EVERYDAY = (kinds.PLAIN, kinds.NEUTRAL, kinds.UNIT, kinds.SIDE, kinds.MACHINE, kinds.NOT_A_PART, kinds.OTHER_WORK)


@dataclass(slots=True, eq=False)
class Token:
    """One word, or one phrase of the glossary. A column has a single token for each spelling."""

    written: str
    name: str  # as it is shown
    key: str  # equal for all its spellings
    kind: str
    words: tuple[Token, ...] = ()  # of an asset's name


Tokens = tuple[Token, ...]


def stem(word: str) -> str:
    """Equal for the singular and the plural of a folded word that the glossary lacks."""
    if len(word) <= _SHORT_WORD:
        return word
    for plural, singular in (("oes", "ao"), ("ies", "y"), ("ces", "z"), ("ais", "al"), ("eis", "el"), ("ns", "n")):
        if word.endswith(plural):
            return word.removesuffix(plural) + singular
    if word.endswith("ce"):
        return word.removesuffix("ce") + "z"
    return word.rstrip("s").removesuffix("e")


@cache
def _speller(language: str) -> Speller:
    return Speller(word for word in lexicon(language).words if len(word) > _SHORT_WORD and word.isalpha())


class Tokenizer(dict[str, Tokens]):
    """The tokens of each run of characters between spaces, worked out when it is first met."""

    def __init__(self, language: str) -> None:
        super().__init__()
        self.language = language
        self.lexicon = lexicon(language)
        self.unknown: list[Token] = []
        self._pieces: dict[str, Tokens] = {}
        self._break = Token("", "", "", kinds.BREAK)

    def __missing__(self, chunk: str) -> Tokens:
        tokens: list[Token] = []
        for piece in PIECE.findall(chunk):
            if piece == "." and tokens and _is_abbreviation(tokens[-1]):
                continue
            tokens += self._piece(piece)
        self[chunk] = tuple(tokens)
        return self[chunk]

    def split(self, text: str) -> Tokens:
        chunks = text.replace("\n", " ; ").split()
        return sum(map(self.__getitem__, chunks[:_MOST_WORDS]), ())[:_MOST_WORDS]

    def _piece(self, piece: str) -> Tokens:
        if piece not in self._pieces:
            self._pieces[piece] = self._read(piece)
        return self._pieces[piece]

    def _read(self, piece: str) -> Tokens:
        folded = fold(piece.replace("°", "").replace("º", "").replace("’", "'"))
        if folded in self.lexicon.words:
            return self._known(piece, folded)
        if not folded[:1].isalnum():
            return (self._break,)
        if folded.isdecimal() and len(folded) <= 2:
            return (Token(piece, str(int(folded)), str(int(folded)), kinds.NUMBER),)
        if any(map(str.isdigit, folded)):
            return self._with_digits(piece, folded)
        joined = _JOINERS.sub("", folded)
        if joined in self.lexicon.words:
            return self._known(piece, joined)
        if "-" in piece:
            return tuple(token for word in piece.split("-") for token in self._piece(word))
        if "/" in piece:
            return (Token(piece, folded, folded, kinds.PLAIN),)
        own_spelling = _speller(self.language).sounds_like(folded)  # as "compresor" is of "compressor"
        borrowed = lexicon("en").words.get(folded)
        if borrowed and borrowed.kind == kinds.PART and len(folded) >= _LONG_WORD and not own_spelling:
            return (Token(piece, borrowed.name, fold(borrowed.name), kinds.PART),)
        meant = _speller(self.language).meant(folded)
        # A short word is more likely a part that the glossary lacks than a slip for some everyday word.
        if meant is not None and (len(folded) > _LONG_WORD or self.lexicon.words[meant].kind not in _EVERYDAY):
            return self._known(piece, meant)
        return (self._unknown(piece, folded),)

    def _known(self, piece: str, word: str) -> Tokens:
        name, kind = self.lexicon.words[word]
        if kind == kinds.ARTICLE:
            return ()
        return (Token(piece, name, fold(name), kind),)

    def _unknown(self, piece: str, folded: str) -> Token:
        token = Token(piece, _PLAIN_PLURAL.sub("", piece.lower()), stem(folded), kinds.UNKNOWN)
        if len(folded) <= _SHORT_WORD:
            token.kind = kinds.INITIALS
        elif not folded.isalpha() or folded.removesuffix("s").endswith(self.lexicon.not_nouns):
            token.kind = kinds.PLAIN
        else:
            self.unknown.append(token)
        return token

    def _with_digits(self, piece: str, folded: str) -> Tokens:
        """A word and a number, as in Bomba3 or pos2, or else a code, as in CAEX-103 or BBA-01."""
        match = _WORD_AND_NUMBER.fullmatch(piece)
        if match and not match[2].startswith("0") and fold(match[1]) in self.lexicon.words:
            word = self._piece(match[1])
            if word and word[0].kind in (kinds.PART, kinds.ASSEMBLY, kinds.MARKER, kinds.SIDE):
                return word + self._piece(match[2])
        code = Token(piece, folded, _JOINERS.sub("", folded), kinds.CODE)
        # A space may be missing, as in "2hoses" or "CAEX-103-TURBO".
        tail = piece.rpartition("-")[2].lstrip("0123456789")
        if len(tail) > _SHORT_WORD and fold(tail) in self.lexicon.words:
            return (code, *self._piece(tail))
        return (code,)


def _is_abbreviation(token: Token) -> bool:
    return len(token.written) < len(token.name) or token.kind == kinds.MARKER
