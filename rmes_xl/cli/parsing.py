"""Typer's classes for the program and its commands, made to speak the user's language.

Typer annotates its methods with a private base of `typer.Context`, hence each `ignore[override]`.
"""

import sys
from collections.abc import Sequence
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from rmes_xl.cli.mistakes import check_options, explain, refuse, unknown_command
from rmes_xl.errors import Message
from rmes_xl.language import LANGUAGES, speaking


def language_asked(arguments: Sequence[str]) -> str | None:
    """The last --lang, read ahead of the parser, which stops at --help or at a mistake."""
    asked = None
    for argument, following in zip(arguments, [*arguments[1:], None]):
        if argument == "--":
            break
        if argument == "--lang":
            asked = following
        elif argument.startswith("--lang="):
            asked = argument.removeprefix("--lang=")
    return asked if asked in LANGUAGES else None


def _print_help(ctx: typer.Context) -> None:
    from rmes_xl.cli.helping import print_help  # rich is slow to load, and only help needs it

    print_help(ctx)


class Command(TyperCommand):
    allow_extra_args = True  # so that they are refused here, in our words

    def format_help(self, ctx: typer.Context, formatter: object) -> None:  # type: ignore[override]
        _print_help(ctx)

    def parse_args(self, ctx: typer.Context, args: list[str]) -> list[str]:  # type: ignore[override]
        typed = check_options(args, ctx)
        try:
            extra = super().parse_args(ctx, args)
        except typer.BadParameter as error:
            refuse(explain(error, typed), ctx)
        if extra:
            refuse(Message("usage_extra", typed=extra), ctx)
        return extra


class Program(TyperGroup):
    def main(self, args: Sequence[str] | None = None, *more: Any, **options: Any) -> object:
        with speaking(language_asked(sys.argv[1:] if args is None else args)):
            return super().main(args, *more, **options)

    def format_help(self, ctx: typer.Context, formatter: object) -> None:  # type: ignore[override]
        _print_help(ctx)

    def parse_args(self, ctx: typer.Context, args: list[str]) -> list[str]:  # type: ignore[override]
        if not args:
            _print_help(ctx)
            raise typer.Exit(2)
        typed = check_options(args, ctx)
        rest = super().parse_args(ctx, args)  # --help and --version end here
        if typed.arguments and typed.arguments[0] not in self.commands:
            refuse(unknown_command(typed.arguments[0], self.commands), ctx)
        return rest
