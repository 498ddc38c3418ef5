"""Typer's classes for the program and its commands, made to speak the user's language."""

import sys
from collections.abc import Sequence
from typing import Any

import typer
from typer import _click
from typer._click.exceptions import UsageError
from typer.core import TyperCommand, TyperGroup

from rmes_xl.cli.helping import print_help, usage_word
from rmes_xl.cli.mistakes import explain, refuse, unknown_command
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


class _Translated(_click.Command):
    def format_help(self, ctx: _click.Context, formatter: _click.HelpFormatter) -> None:
        print_help(self, ctx)

    def format_usage(self, ctx: _click.Context, formatter: _click.HelpFormatter) -> None:
        pieces = " ".join(self.collect_usage_pieces(ctx))
        formatter.write_usage(ctx.command_path, pieces, prefix=f"{usage_word('usage_heading')} ")

    def parse_args(self, ctx: _click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, list(args))  # a copy, because the parser empties it
        except UsageError as error:
            refuse(explain(error, ctx, args), ctx)


class Command(_Translated, TyperCommand):
    allow_extra_args = True  # so that they are refused here, in our words

    def parse_args(self, ctx: _click.Context, args: list[str]) -> list[str]:
        extra = super().parse_args(ctx, args)
        if extra:
            refuse(Message("usage_extra", typed=extra), ctx)
        return extra


class Program(_Translated, TyperGroup):
    def main(self, args: Sequence[str] | None = None, *more: Any, **options: Any) -> Any:
        with speaking(language_asked(sys.argv[1:] if args is None else args)):
            return super().main(args, *more, **options)

    def parse_args(self, ctx: _click.Context, args: list[str]) -> list[str]:
        if not args:
            print_help(self, ctx)
            raise typer.Exit(2)
        return super().parse_args(ctx, args)

    def resolve_command(
        self, ctx: _click.Context, args: list[str]
    ) -> tuple[str | None, _click.Command | None, list[str]]:
        if args[0] not in self.commands:
            refuse(unknown_command(args[0], self.commands), ctx)
        return super().resolve_command(ctx, args)
