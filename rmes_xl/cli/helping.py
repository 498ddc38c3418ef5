"""The help screens, in the language that is current when they are shown."""

from copy import copy

from typer._click import Command, Context, Parameter
from typer.core import TyperArgument, TyperGroup, TyperOption

from rmes_xl.language import LANGUAGES, catalogue, current, words

# By the names that Typer gives its types, which differ between its versions.
_TYPE_KEYS = {
    "str": "usage_text",
    "text": "usage_text",
    "int": "usage_whole",
    "integer": "usage_whole",
    "float": "usage_number",
    "path": "usage_path",
}


def usage_word(key: str) -> str:
    return words("messages", key)


def argument_name(argument: Parameter) -> str:
    name = argument.name or ""
    return catalogue(current()).get(f"usage_argument_{name}", name)


def print_help(command: Command, ctx: Context) -> None:
    from typer import rich_utils  # slow to load, and only help needs it

    # Typer keeps its own words in these settings.
    rich_utils.ARGUMENTS_PANEL_TITLE = usage_word("usage_arguments")
    rich_utils.OPTIONS_PANEL_TITLE = usage_word("usage_options")
    rich_utils.COMMANDS_PANEL_TITLE = usage_word("usage_commands")
    rich_utils.REQUIRED_LONG_STRING = usage_word("usage_required")
    _translate_command(command, ctx)
    rich_utils.rich_format_help(obj=command, ctx=ctx, markup_mode="rich")


def _translate_command(command: Command, ctx: Context) -> None:
    command.help = _translated(command.help)
    command.options_metavar = usage_word("usage_options_slot")
    for parameter in command.params:
        if isinstance(parameter, TyperArgument | TyperOption):
            _translate_parameter(parameter)
    if help_option := command.get_help_option(ctx):
        help_option.help = usage_word("usage_help")
    if isinstance(command, TyperGroup):
        command.subcommand_metavar = usage_word("usage_command_slot")
        for listed in command.commands.values():
            listed.help = _translated(listed.help)


def _translate_parameter(parameter: TyperArgument | TyperOption) -> None:
    parameter.help = _translated(parameter.help)
    parameter.rich_help_panel = _translated(parameter.rich_help_panel)
    if isinstance(parameter, TyperArgument):
        parameter.metavar = argument_name(parameter)
        parameter.opts = [parameter.metavar]  # which Typer 0.26 shows instead
    if key := _TYPE_KEYS.get(parameter.type.name):
        parameter.type = copy(parameter.type)  # Typer shares one object among all parameters of a type
        parameter.type.name = usage_word(key)


def _translated(text: str | None) -> str | None:
    """Commands are declared on import, before --lang is read, so their texts may be in the other language."""
    for language in LANGUAGES:
        for key, declared in catalogue(language, "commands").items():
            if declared == text:
                return words("commands", key)
    return text
