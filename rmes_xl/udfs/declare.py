"""A formula is declared once. Its VBA wrapper, wizard help, reference entry and self-check follow from that."""

from __future__ import annotations

import functools
import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar, cast

from rmes_xl.errors import Message, NoEstimateError, RmesError
from rmes_xl.language import addressing, catalogue, current, say
from rmes_xl.numerics import quiet
from rmes_xl.udfs.synonyms import explained

Cells: TypeAlias = Any  # a range as a list of rows, or one value
Answer: TypeAlias = Any  # a plain value, or a list of rows of them

CATEGORY = "rmes-xl"
F = TypeVar("F", bound=Callable[..., Answer])


@dataclass(frozen=True)
class Formula:
    name: str
    section: str
    function: Callable[..., Answer]
    parameters: tuple[str, ...]
    required: int
    table: bool  # whether the answer is a table when `output` is omitted
    example: str  # its arguments, with the names of the template's sample ranges
    expected: float | str  # what the example gives, from an independent source
    pick: tuple[int, int] | None  # the row and column of `expected` in a table

    @property
    def signature(self) -> str:
        shown = (name if k < self.required else f"[{name}]" for k, name in enumerate(self.parameters))
        return f"{self.name}({', '.join(shown)})"

    def summary(self, language: str) -> str:
        return catalogue(language, "formulas")[self.name]

    def help_on(self, parameter: str, language: str) -> str:
        words = catalogue(language, "formulas")
        return words.get(f"{self.name}_{parameter}") or words[parameter]


FORMULAS: dict[str, Formula] = {}


def formula(
    example: str, expected: float | str, *, table: bool = False, pick: tuple[int, int] | None = None
) -> Callable[[F], F]:
    def declare(function: F) -> F:
        @functools.wraps(function)
        @addressing("formula")
        def guarded(*args: Any, **kwargs: Any) -> Answer:
            try:
                with quiet():
                    return function(*args, **kwargs)
            except RmesError as error:
                code = "#NUM!" if isinstance(error, NoEstimateError) else "#VALUE!"
                return [[code, say(explained(error.message))]]
            except (ArithmeticError, MemoryError):
                return [["#NUM!", say(Message("out_of_range"))]]
            except Exception as error:  # a traceback must not reach a cell
                return [["#VALUE!", say(Message("unexpected", kind=type(error).__name__, detail=str(error)[:80]))]]

        guarded.__annotations__ = {}  # xlwings would take them for converters
        parameters = inspect.signature(function).parameters
        required = sum(p.default is p.empty for p in parameters.values())
        name, section = function.__name__, function.__module__.rpartition(".")[2]
        declared = Formula(name, section, guarded, tuple(parameters), required, table, example, expected, pick)
        FORMULAS[name] = declared
        if sys.platform == "win32":  # elsewhere xlwings' decorators do nothing
            _register(declared)
        return cast(F, guarded)

    return declare


def _register(declared: Formula) -> None:
    import xlwings as xw

    language = current()
    declared.function.__doc__ = declared.summary(language)
    for name in declared.parameters:
        xw.arg(name, ndim=2, err_to_str=True, doc=declared.help_on(name, language))(declared.function)
    xw.func(category=CATEGORY)(declared.function)
