"""What every command shares: its language, its options' help, and how it ends."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from rmes_xl import checks
from rmes_xl.errors import Message, RmesError
from rmes_xl.language import LANGUAGES, current, say, speaking, words


def help_on(key: str) -> str:
    return words("commands", key)


def option(name: str, *more: str, panel: str | None = None) -> object:
    shown = panel and help_on(f"panel_{panel}")
    return typer.Option(f"--{name}", *more, help=help_on(name), rich_help_panel=shown, show_default=False)


Output = Annotated[Path | None, option("output", "-o")]
Language = Annotated[str | None, option("lang")]
Force = Annotated[bool, option("force")]


def tell(message: Message | str, error: bool = False) -> None:
    """One line of plain text, whatever control characters a file's names hold."""
    typer.echo("".join(c if c.isprintable() else " " for c in str(message)), err=error)


@contextmanager
def command(language: str | None) -> Iterator[None]:
    with speaking(language if language in LANGUAGES else None):
        try:
            checks.option(language or current(), "--lang", LANGUAGES)
            yield
        except (RmesError, OSError) as error:
            system = isinstance(error, OSError)
            tell(f"rmes-xl: {Message('system_error', detail=str(error)) if system else error}", error=True)
            raise typer.Exit(2) from None


@contextmanager
def busy() -> Iterator[None]:
    """A spinner, on a terminal only, for a step whose length is unknown."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console

    with Console(stderr=True).status(say(Message("working"))):
        yield
