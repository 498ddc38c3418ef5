"""Options and keys in the user's own words, which `synonyms.toml` lists. The core and the results know only tokens."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import cache, lru_cache
from pathlib import Path

from rmes_xl.errors import Message
from rmes_xl.language import current
from rmes_xl.names import fold

Words = dict[str, list[str]]  # by language

_SAME_WORDS = {"candidates": "distribution"}
_B_LIFE = re.compile(r"(?:vida )?b ?(\d+(?:[.,]\d+)?)(?: life)?")
_SIDES = ("lower", "upper")
_ALIKE = 0.6  # the least likeness, from 0 to 1, at which a choice is suggested


@cache
def _vocabulary() -> dict[str, dict[str, Words]]:
    import tomllib

    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def words_of(argument: str) -> dict[str, Words]:
    """The words of each token that an argument, or a flag such as `--method`, can take."""
    return _vocabulary().get(_SAME_WORDS.get(argument, argument.removeprefix("--")), {})


def _plain(text: str) -> str:
    return " ".join(re.sub(r"(?<=\w)[_-]|_", " ", fold(text)).split())


@cache
def _senses(argument: str) -> dict[str, list[str]]:
    """The tokens that each word can mean."""
    senses: dict[str, list[str]] = {}
    for token, words in words_of(argument).items():
        for phrase in dict.fromkeys(map(_plain, [token, *words["es"], *words["en"]])):
            senses.setdefault(phrase, []).append(token)
    return senses


def _split_bound(phrase: str) -> tuple[str, str]:
    """("beta", "_lower") for "beta inferior" or "limite inferior de beta"; no suffix if no bound is named."""
    sides = {word: tokens[0] for word, tokens in _senses("output").items() if tokens[0] in _SIDES}
    for word in sorted(sides, key=len, reverse=True):
        if match := re.fullmatch(rf"(.+) {word}|{word} (?:(?:de la|del|de|of|on) )?(.+)", phrase):
            return match[1] or match[2], f"_{sides[word]}"
    return phrase, ""


@lru_cache(maxsize=1024)
def token_for(typed: str, argument: str) -> str:
    """The token that `typed` means. A word with several senses, or none, is left for `among`."""
    text, senses = fold(typed), _senses(argument)
    if text in words_of(argument):
        return text
    phrase, side = _plain(text), ""
    if argument == "output" and phrase not in senses:
        phrase, side = _split_bound(phrase)
        if life := _B_LIFE.fullmatch(phrase):
            return f"b{life[1]}{side}"
    if len(tokens := senses.get(phrase, [])) == 1:
        return tokens[0] + side
    return phrase + side if tokens else text


def among(key: str, argument: str, choices: Collection[str]) -> str:
    """The sense of `key` that this call offers: "media" is `mttf` for a fit, and `mean` for a forecast."""
    if key in choices:
        return key
    name, side = _without_side(key)
    offered = [token for token in _senses(argument).get(_plain(name), []) if token in choices]
    return offered[0] + side if offered and name not in choices else key


def _without_side(key: str) -> tuple[str, str]:
    name, _, side = key.rpartition("_")
    return (name, f"_{side}") if name and side in _SIDES else (key, "")


def _meaning(token: str, argument: str) -> str:
    """What a token means, in the user's language; empty if it has no words."""
    words = words_of(argument).get(token)
    return words[current()][0] if words else ""


def described(token: str, argument: str) -> str:
    """Such as "beta (forma)"."""
    said = _meaning(token, argument)
    return f"{token} ({said})" if said and _plain(said) != _plain(token) else token


def _nearest(typed: str, argument: str, choices: Collection[str]) -> str | None:
    from difflib import get_close_matches

    known = {word: token for word, tokens in _senses(argument).items() for token in tokens if token in choices}
    known.update({_plain(token): token for token in choices})
    phrase = _plain(typed)[:80]
    close = get_close_matches(phrase, known, 1, _ALIKE) or [word for word in known if phrase in word.split()]
    return known[close[0]] if close else None


def explained(message: Message) -> Message:
    """The refusal of a word, with the nearest choice and the meaning of each. Other messages are unchanged."""
    if message.key != "unknown_option" or not words_of(argument := message.facts["name"]):
        return message
    typed, offered = message.facts["value"], message.facts["choices"]
    choices = [token for token in offered if not _without_side(token)[1]]
    bounded = [_without_side(token)[0] for token in offered if token not in choices]
    name, side = _split_bound(_plain(typed)) if bounded else (typed, "")
    misspelt = typed not in words_of(argument)  # another formula's key has no near miss here
    nearest = _nearest(name, argument, bounded if side else choices) if misspelt else None
    return Message(
        "unknown_word",
        name=argument,
        value=described(typed, argument),
        hint=Message("nearest_word", nearest=described(nearest, argument), side=_side(side)) if nearest else "",
        choices=", ".join(described(token, argument) for token in choices),
        bounds=Message("keys_with_bounds", keys=bounded) if bounded else "",
    )


def _side(suffix: str) -> str:
    return f", {_meaning(suffix[1:], 'output')}" if suffix else ""
