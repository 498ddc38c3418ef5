"""A mistake on the command line, as one line in the user's language.

Typer words its own in English, and of its errors only `BadParameter` is public. So the line is checked before
Typer parses it, and only a missing or bad value is left for Typer to find.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NoReturn

import typer
from typer.core import TyperArgument, TyperOption

from rmes_xl.cli.common import tell
from rmes_xl.cli.parameters import Parameter, argument_name, kind_of, options_of
from rmes_xl.errors import Message

_BAD_VALUE = {
    "number": "usage_not_number",
    "whole": "usage_not_whole",
    "path": "usage_unreadable",
    "text": "usage_bad_value",
}


@dataclass
class Typed:
    """A command line, as text."""

    values: dict[TyperOption, str] = field(default_factory=dict)  # the last of each option
    arguments: list[str] = field(default_factory=list)


def refuse(mistake: Message, ctx: typer.Context) -> NoReturn:
    tell(f"rmes-xl: {Message('usage_error', detail=mistake, command=ctx.command_path)}", error=True)
    raise typer.Exit(2)


def check_options(line: list[str], ctx: typer.Context) -> Typed:
    """Refuse an option that does not exist, lacks its value, or has one that it does not take."""
    options = {name: option for option in options_of(ctx) for name in option.opts}
    typed, rest = Typed(), iter(line)
    for word in rest:
        if word == "--":
            break
        if word == "-" or not word.startswith("-"):
            typed.arguments.append(word)
            if ctx.allow_interspersed_args:
                continue
            break  # a command's name: what follows is the command's
        name, value = _name_and_value(word)
        if name not in options:
            refuse(_unknown_option(name, options), ctx)
        if options[name].is_flag:
            if value is not None:
                refuse(Message("usage_takes_no_value", option=name), ctx)
            continue
        if value is None:
            value = next(rest, None)
        if value is None:
            refuse(Message("usage_needs_value", option=name), ctx)
        typed.values[options[name]] = value
    typed.arguments += rest
    return typed


def _name_and_value(word: str) -> tuple[str, str | None]:
    """The two parts of `--output=a.xlsx` or `-oa.xlsx`."""
    if not word.startswith("--"):
        return word[:2], word[2:] or None
    name, equals, value = word.partition("=")
    return name, value if equals else None


def _unknown_option(name: str, options: Iterable[str]) -> Message:
    mistake = Message("usage_no_option", typed=name)
    if not name.startswith("--"):
        return mistake
    return _suggesting(mistake, name, [option for option in options if option.startswith("--")])


def unknown_command(name: str, commands: Iterable[str]) -> Message:
    return _suggesting(Message("usage_no_command", typed=name), name, list(commands))


def _suggesting(mistake: Message, name: str, known: list[str]) -> Message:
    if alike := get_close_matches(name, known):
        return Message("usage_suggestion", mistake=mistake, choices=alike)
    return mistake


def explain(error: typer.BadParameter, typed: Typed) -> Message:
    """A value is missing if none was typed, and otherwise bad."""
    parameter = error.param
    if isinstance(parameter, TyperOption):
        if parameter not in typed.values:
            return Message("usage_missing_option", option=parameter.opts[0])
        return _bad_value(parameter, parameter.opts[0], typed.values[parameter])
    if isinstance(parameter, TyperArgument):  # no command has more than one
        if not typed.arguments:
            return Message("usage_missing_argument", argument=argument_name(parameter))
        taken = typed.arguments[:1] if parameter.nargs == 1 else typed.arguments
        return _bad_value(parameter, argument_name(parameter), ", ".join(taken))
    return Message("usage_not_understood")


def _bad_value(parameter: Parameter, place: str, value: str) -> Message:
    return Message(_BAD_VALUE[kind_of(parameter)], place=place, typed=value)
