"""A command's arguments and options, as the help and the mistakes name them."""

import typer
from typer.core import TyperArgument, TyperOption

from rmes_xl.language import catalogue, current

Parameter = TyperArgument | TyperOption

# By the names that Typer gives its types, which differ between its versions.
_KINDS = {"int": "whole", "integer": "whole", "float": "number", "path": "path"}


def arguments_of(ctx: typer.Context) -> list[TyperArgument]:
    return [parameter for parameter in ctx.command.params if isinstance(parameter, TyperArgument)]


def options_of(ctx: typer.Context) -> list[TyperOption]:
    """With --help."""
    return [parameter for parameter in ctx.command.get_params(ctx) if isinstance(parameter, TyperOption)]


def argument_name(argument: TyperArgument) -> str:
    name = argument.name or ""
    return catalogue(current()).get(f"usage_argument_{name}", name)


def kind_of(parameter: Parameter) -> str:
    """`whole`, `number`, `path` or `text`."""
    return _KINDS.get(parameter.type.name, "text")
