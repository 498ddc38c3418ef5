"""A mistake on the command line, as one line in the user's language. Typer words its own in English only."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NoReturn

import typer
from typer._click import Context, Parameter
from typer._click.exceptions import BadOptionUsage, MissingParameter, NoSuchOption, UsageError
from typer.core import TyperArgument, TyperOption

from rmes_xl.cli.common import tell
from rmes_xl.cli.helping import argument_name
from rmes_xl.errors import Message


def refuse(mistake: Message, ctx: Context) -> NoReturn:
    tell(f"rmes-xl: {Message('usage_error', detail=mistake, command=ctx.command_path)}", error=True)
    raise typer.Exit(2)


def unknown_command(typed: str, commands: Iterable[str]) -> Message:
    return _suggesting(Message("usage_no_command", typed=typed), get_close_matches(typed, list(commands)))


def explain(error: UsageError, ctx: Context, arguments: list[str]) -> Message:
    """What went wrong in parsing `arguments`."""
    if isinstance(error, NoSuchOption):
        return _suggesting(Message("usage_no_option", typed=error.option_name), error.possibilities or [])
    if isinstance(error, BadOptionUsage):
        if _is_flag(error.option_name, ctx):
            return Message("usage_takes_no_value", option=error.option_name)
        return Message("usage_needs_value", option=error.option_name)
    if isinstance(error, MissingParameter) and error.param:
        if isinstance(error.param, TyperArgument):
            return Message("usage_missing_argument", argument=_shown(error.param))
        return Message("usage_missing_option", option=_shown(error.param))
    if isinstance(error, typer.BadParameter) and error.param:
        # The error holds the value only inside its English sentence.
        values, _, _ = ctx.command.make_parser(ctx).parse_args(arguments)
        return _bad_value(error.param, str(values.get(error.param.name or "")))
    return Message("usage_not_understood")


def _bad_value(parameter: Parameter, typed: str) -> Message:
    place, kind = _shown(parameter), parameter.type.name
    if kind == "float":
        return Message("usage_not_number", place=place, typed=typed)
    if kind in ("int", "integer"):
        return Message("usage_not_whole", place=place, typed=typed)
    if kind == "path":
        return Message("usage_unreadable", place=place, typed=typed)
    return Message("usage_bad_value", place=place, typed=typed)


def _suggesting(mistake: Message, alike: Iterable[str]) -> Message:
    if choices := list(alike):
        return Message("usage_suggestion", mistake=mistake, choices=choices)
    return mistake


def _is_flag(name: str, ctx: Context) -> bool:
    options = [parameter for parameter in ctx.command.get_params(ctx) if isinstance(parameter, TyperOption)]
    return any(option.is_flag and name in option.opts + option.secondary_opts for option in options)


def _shown(parameter: Parameter) -> str:
    return argument_name(parameter) if isinstance(parameter, TyperArgument) else parameter.opts[0]
