"""Errors and notes. They carry a message key and its facts; `rmes_xl.language` holds the words."""

from __future__ import annotations

from typing import Any


class Message:
    """Something to tell the user, not yet put into a language."""

    __slots__ = ("facts", "key")

    def __init__(self, key: str, /, **facts: Any) -> None:
        self.key = key
        self.facts = facts

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.key, self.facts) == (other.key, other.facts)

    def __hash__(self) -> int:
        return hash((self.key, *(fact for fact in self.facts.values() if not isinstance(fact, list))))

    def __repr__(self) -> str:
        return f"Message({self.key!r}, **{self.facts!r})"

    def __str__(self) -> str:
        from rmes_xl.language import say

        return say(self)


class RmesError(ValueError):
    """Base of every error that rmes-xl raises on purpose."""

    def __init__(self, key: str, /, **facts: Any) -> None:
        super().__init__(key)
        self.message = Message(key, **facts)

    def __str__(self) -> str:
        return str(self.message)


class InputError(RmesError):
    """An argument, cell or file is wrong, or past a limit. `#VALUE!` in a cell."""


class NoEstimateError(RmesError):
    """The input is valid but allows no estimate. `#NUM!` in a cell."""


class HostError(RmesError):
    """Excel or LibreOffice is missing, or cannot be reached."""
