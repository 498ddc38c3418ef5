"""Spanish and English: which one the user wants, and the words of every message."""

from __future__ import annotations

import locale
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

LANGUAGES = ("es", "en")
LISTED = 20  # the most items of a list that a message shows
SETTINGS_KEY = r"Software\VB and VBA Program Settings\rmes-xl\Python"  # where VBA's GetSetting looks
_SPANISH_LCID = 0x0A
# Those whose wording an audience reads, in this order, where it has none of its own.
_AMONG = {"page": ("ribbon", "report"), "ribbon": ("report",), "plant": ("sheet",)}

_chosen: ContextVar[str | None] = ContextVar("language", default=None)
AUDIENCE: ContextVar[str] = ContextVar("audience", default="")


class Message:
    """Something to tell the user. `str` puts it in their language.

    Args:
        key: That of the message in the language catalogue.
        facts: The values that its words show.

    >>> Message("few_failures", failures=3).facts
    {'failures': 3}
    """

    __slots__ = ("facts", "key")

    def __init__(self, key: str, /, **facts: object) -> None:
        self.key = key
        self.facts: dict[str, Any] = facts

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.key, self.facts) == (other.key, other.facts)

    def __hash__(self) -> int:
        return hash((self.key, *(fact for fact in self.facts.values() if not isinstance(fact, list))))

    def __repr__(self) -> str:
        return f"Message({self.key!r}, **{self.facts!r})"

    def __str__(self) -> str:
        return say(self)


def current() -> str:
    """`RMES_LANG`, else the choice made at install, else the system's language."""
    asked = _chosen.get() or os.environ.get("RMES_LANG", "").strip().lower()[:2]
    return asked if asked in LANGUAGES else _default()


@contextmanager
def speaking(language: str | None) -> Iterator[None]:
    token = _chosen.set(language or _chosen.get())
    try:
        yield
    finally:
        _chosen.reset(token)


def chosen() -> str | None:
    """The language that `speaking` has set, as `--lang` does; None while the machine's own applies."""
    return _chosen.get()


@contextmanager
def addressing(audience: str) -> Iterator[None]:
    """A remedy names what its reader can change: a message's `key@audience` text, if any, takes its place."""
    already = audience in _AMONG.get(AUDIENCE.get(), ())
    token = AUDIENCE.set(AUDIENCE.get() if already else audience)
    try:
        yield
    finally:
        AUDIENCE.reset(token)


def setting(name: str) -> str:
    """What `rmes-xl install` stored; empty if it has not run."""
    if sys.platform == "win32":
        import winreg

        try:
            with winreg.OpenKey(winreg.HKEY_CURRENT_USER, SETTINGS_KEY) as key:
                return str(winreg.QueryValueEx(key, name)[0])
        except OSError:
            pass
    return ""


def _default() -> str:
    if (installed := setting("Language")) in LANGUAGES:
        return installed
    if sys.platform == "win32":
        import ctypes

        return "es" if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _SPANISH_LCID else "en"
    names = (os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    system = next(filter(None, names), None) or locale.getlocale()[0] or ""
    return "es" if system.lower().startswith("es") else "en"


@cache
def catalogue(language: str, part: str = "messages") -> dict[str, str]:
    """A part is one file, or a folder with a file per topic."""
    import tomllib

    place = Path(__file__).parent / language / part
    files = sorted(place.glob("*.toml")) if place.is_dir() else [place.with_suffix(".toml")]
    # As one text, so that a key in two files is an error.
    return tomllib.loads("\n".join(file.read_text(encoding="utf-8") for file in files))


def words(part: str, key: str, /, **facts: object) -> str:
    """The text of `key` in one part of the current language's catalogue."""
    language = current()
    texts = catalogue(language, part)
    audience = AUDIENCE.get()
    wordings = (f"{key}@{reader}" for reader in (audience, *_AMONG.get(audience, ())))
    template = texts[next((wording for wording in wordings if wording in texts), key)]
    return template.format_map({name: _show(fact, language) for name, fact in facts.items()})


def say(message: Message) -> str:
    facts = message.facts
    if "name" in facts and "place" not in facts:
        in_row = Message("in_row", name=facts["name"], row=str(facts.get("row")), place="")
        facts = {**facts, "place": in_row if "row" in facts else facts["name"]}
    return words("messages", message.key, **facts)


def say_all(messages: Iterable[Message]) -> str:
    return " ".join(map(say, messages))


def _show(fact: object, language: str) -> str:
    if isinstance(fact, Message):
        return say(fact)
    if isinstance(fact, list | tuple):
        shown = [_show(item, language) for item in fact[:LISTED]]
        return ", ".join(shown) + (", …" if len(fact) > LISTED else "")
    if hasattr(fact, "strftime"):
        return f"{fact:%Y-%m-%d %H:%M}"
    if isinstance(fact, float):
        # A value that the user typed is shown whole; a result, to a useful few digits.
        typed = float(f"{fact:.9g}") == fact
        text = f"{fact:.12g}" if typed else f"{fact:.0f}" if 100 <= abs(fact) < 1e12 else f"{fact:.4g}"
        return text.replace(".", ",") if language == "es" else text
    return str(fact)
