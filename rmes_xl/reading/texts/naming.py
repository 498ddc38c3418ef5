"""The name of a part, from its head and its qualifier."""

from __future__ import annotations

from typing import NamedTuple

from rmes_xl.reading.texts import kinds
from rmes_xl.reading.texts.lexicon import Lexicon
from rmes_xl.reading.texts.tokens import Token, Tokens

_INITIALS = {"ecm", "ecu", "gps", "hmi", "ihm", "plc", "clp", "pcb", "pto", "ups", "vfd", "mcb", "mpcb", "frl"}


class Name(NamedTuple):
    shown: str
    tokens: Tokens  # in the order of the name


NO_NAME = Name("", ())


def name_part(head: Token, qualifier: Token | None, lexicon: Lexicon) -> Name:
    if qualifier is None or qualifier.key == head.key:
        return _name(head.name, (head,))
    if not lexicon.head_first:
        return _name(f"{qualifier.name} {head.name}", (qualifier, head))
    if qualifier.kind == kinds.ADJECTIVE or qualifier.name in lexicon.adjectives:
        return _name(f"{head.name} {lexicon.agreeing(qualifier.name, head.name)}", (head, qualifier))
    return _name(f"{head.name} {lexicon.link} {qualifier.name}", (head, qualifier))


def _name(text: str, tokens: Tokens) -> Name:
    for token in tokens:
        if token.name in _INITIALS:
            text = " ".join(word.upper() if word == token.name else word for word in text.split())
    return Name(text[:1].upper() + text[1:], tokens)
