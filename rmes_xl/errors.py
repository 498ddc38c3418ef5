"""Errors. They carry a message key and its facts; `rmes_xl.language` holds the words."""

from __future__ import annotations

from collections.abc import Callable

from rmes_xl.language import Message


class RmesError(ValueError):
    """Base of every error that rmes-xl raises on purpose.

    `str` gives the cause and the remedy in the user's language; `message` holds the key and the facts.

    Args:
        key: That of the message in the language catalogue.
        facts: The values that its words show.

    >>> from rmes_xl import Weibull
    >>> try:
    ...     Weibull(-2, 100)
    ... except RmesError as error:
    ...     print(error.message.key)
    not_positive
    """

    def __init__(self, key: str, /, **facts: object) -> None:
        super().__init__(key)
        self.message = Message(key, **facts)
        self.reword: Callable[[str], str] = str  # for a reader who has other means than the words assume

    def words(self) -> str:
        """The cause and the remedy, as the catalogue has them."""
        return str(self.message)

    def __str__(self) -> str:
        return self.reword(self.words())


class InputError(RmesError):
    """An argument, cell or file is wrong, or past a limit. `#VALUE!` in a cell.

    Args:
        key: That of the message in the language catalogue.
        facts: The values that its words show.

    >>> from rmes_xl import replacement_time
    >>> try:
    ...     replacement_time(90, 2, 100)
    ... except InputError as error:
    ...     print(error.message.key)
    not_probability
    """


class NoEstimateError(RmesError):
    """The input is valid but allows no estimate. `#NUM!` in a cell.

    Args:
        key: That of the message in the language catalogue.
        facts: The values that its words show.

    >>> from rmes_xl import fit_weibull
    >>> try:
    ...     fit_weibull([10, 20], [False, False])
    ... except NoEstimateError as error:
    ...     print(error.message.key)
    no_failures
    """


class HostError(RmesError):
    """Excel or LibreOffice is missing, or cannot be reached.

    Args:
        key: That of the message in the language catalogue.
        facts: The values that its words show.

    >>> HostError("calc_failed", detail="load").message.key
    'calc_failed'
    """
