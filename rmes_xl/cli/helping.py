"""The help screens, drawn here because Typer's own have English words in their frame."""

import typer
from rich.console import Console
from rich.padding import Padding
from rich.panel import Panel
from rich.table import Table
from rich.text import Text
from typer.core import TyperArgument, TyperGroup, TyperOption

from rmes_xl.cli.parameters import Parameter, argument_name, arguments_of, kind_of, options_of
from rmes_xl.language import LANGUAGES, catalogue, words

Row = list[Text]
_NAME, _SHORT_NAME, _KIND, _REQUIRED = "bold cyan", "bold green", "bold yellow", "red"


def print_help(ctx: typer.Context) -> None:
    console = Console(highlight=False)
    console.print(Padding(_usage(ctx), 1))
    console.print(Padding(Text(_translated(ctx.command.help)), (0, 1, 1, 1)))
    for title, rows in _panels(ctx).items():
        console.print(Panel(_table(rows), title=Text(title), title_align="left", border_style="dim"))


def _word(key: str) -> str:
    return words("messages", f"usage_{key}")


def _usage(ctx: typer.Context) -> Text:
    pieces = [ctx.command_path, _word("options_slot")]
    for argument in arguments_of(ctx):
        name = argument_name(argument)
        pieces.append(f"{{{name}}}" if argument.required else f"[{name}]")
    if isinstance(ctx.command, TyperGroup):
        pieces.append(_word("command_slot"))
    return Text.assemble((_word("heading"), "yellow"), " ", (" ".join(pieces), "bold"))


def _panels(ctx: typer.Context) -> dict[str, list[Row]]:
    """The rows under each title, in the order shown."""
    panels: dict[str, list[Row]] = {_word("arguments"): [], _word("options"): []}
    for argument in arguments_of(ctx):
        panels[_word("arguments")].append(_argument_row(argument))
    for option in options_of(ctx):
        title = _translated(option.rich_help_panel) or _word("options")
        panels.setdefault(title, []).append(_option_row(option, ctx))
    if isinstance(ctx.command, TyperGroup):
        commands = ctx.command.commands.items()
        panels[_word("commands")] = [[Text(name, _NAME), Text(_translated(each.help))] for name, each in commands]
    return {title: rows for title, rows in panels.items() if rows}


def _argument_row(argument: TyperArgument) -> Row:
    name = Text(argument_name(argument), _NAME)
    return [_star(argument), name, _kind(argument), _explanation(argument, _translated(argument.help))]


def _option_row(option: TyperOption, ctx: typer.Context) -> Row:
    long_name, *short_names = option.opts
    said = _word("help") if long_name in ctx.help_option_names else _translated(option.help)
    kind = Text() if option.is_flag else _kind(option)
    names = Text(long_name, _NAME), Text(",".join(short_names), _SHORT_NAME)
    return [_star(option), *names, kind, _explanation(option, said)]


def _star(parameter: Parameter) -> Text:
    return Text("*" if parameter.required else "", _REQUIRED)


def _kind(parameter: Parameter) -> Text:
    return Text(f"<{_word(kind_of(parameter))}>", _KIND)


def _explanation(parameter: Parameter, said: str) -> Text:
    if parameter.required:
        return Text.assemble(said, " ", (_word("required"), _REQUIRED))
    return Text(said)


def _table(rows: list[Row]) -> Table:
    """Without its empty columns. Only the last wraps, so that a narrow terminal cuts no flag short."""
    columns = [column for column in zip(*rows) if any(column)]
    table = Table.grid(padding=(0, 2))
    for _ in columns[:-1]:
        table.add_column(no_wrap=True)
    table.add_column(overflow="fold")
    for row in zip(*columns):
        table.add_row(*row)
    return table


def _translated(text: str | None) -> str:
    """Commands are declared on import, before --lang is read, so their texts may be in the other language."""
    for language in LANGUAGES:
        for key, declared in catalogue(language, "commands").items():
            if declared == text:
                return words("commands", key)
    return text or ""
