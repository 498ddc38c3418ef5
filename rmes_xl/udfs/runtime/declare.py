"""A formula is declared once. Its VBA wrapper, docstring, wizard help, reference and self-check follow from that."""

from __future__ import annotations

import functools
import inspect
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar, cast

from rmes_xl.errors import Message, NoEstimateError, RmesError
from rmes_xl.language import AUDIENCE, addressing, catalogue, current, say, speaking
from rmes_xl.numerics import quiet
from rmes_xl.udfs.runtime.context import CALL, Call, Choices
from rmes_xl.udfs.runtime.entry import asked_language, asks_why, without_currency
from rmes_xl.udfs.runtime.synonyms import explained

Cells: TypeAlias = object  # a range as a list of rows, or one value; nothing is assumed until it is read
Value: TypeAlias = str | float | bool  # what a cell can show
Answer: TypeAlias = Value | Sequence[Sequence[object]]  # one value, or rows

CATEGORY = "rmes-xl"
MISSING = "#N/A"
_RANGE = re.compile("ex_[a-z]+")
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
    choices: Choices

    @property
    def signature(self) -> str:
        shown = (name if k < self.required else f"[{name}]" for k, name in enumerate(self.parameters))
        return f"{self.name}({', '.join(shown)})"

    def with_cause(self, *args: Cells) -> tuple[Answer, str]:
        """The answer, and the cause of any #N/A in it."""
        call = Call(self.name, self.parameters, choices=self.choices)
        answer = _run(inspect.unwrap(self.function), call, args, {})
        rows = answer if isinstance(answer, list) else [[answer]]
        if not any(MISSING in row for row in rows):
            return answer, ""
        with addressing("formula"), quiet():
            try:
                return answer, call.why_missing(isinstance(answer, list))
            except RmesError as error:  # from the notes, which a single value does not work out
                return answer, say(error.message)

    def summary(self, language: str) -> str:
        return catalogue(language, "formulas")[self.name]

    def help_on(self, parameter: str, language: str) -> str:
        words = catalogue(language, "formulas")
        return words.get(f"{self.name}_{parameter}") or words[parameter]

    def example_call(self, language: str) -> str:
        """The example as a file stores it, with the names that the template of that language gives its ranges."""
        ranges = catalogue(language, "books/ranges")
        call = f"{self.name}({_RANGE.sub(lambda name: ranges[name[0]], self.example)})"
        if self.pick is None:
            return call
        row, column = self.pick
        return f"INDEX({call},{row},{column})"

    def docstring(self, language: str) -> str:
        words = catalogue(language, "formulas")
        lines = [self.summary(language), "", f"{words['docstring_arguments']}:"]
        for name in self.parameters:
            lines.append(f"    {name}: {self.help_on(name, language)}")
            if name in self.choices:
                lines.append(f"        {words['docstring_choices']}: {', '.join(self.choices[name])}.")
        lines += ["", f"{words['docstring_example']}:", f"    {as_typed(self.example_call(language), language)}"]
        return "\n".join(lines)


FORMULAS: dict[str, Formula] = {}


def as_typed(call: str, language: str) -> str:
    """As a user of that language types it in a cell."""
    if language == "es":
        call = call.replace(",", ";").replace(".", ",").replace("INDEX(", "INDICE(")
    return "=" + call


_PLAIN = frozenset((str, float, type(None)))  # most arguments, which need no look for currency


def _run(function: Callable[..., Answer], call: Call, args: tuple[Cells, ...], kwargs: dict[str, Cells]) -> Answer:
    token, reader = CALL.set(call), AUDIENCE.set("formula")  # as `addressing` does, at a tenth of its cost
    try:
        args = tuple([cells if type(cells) in _PLAIN else without_currency(cells) for cells in args])
        if kwargs:
            kwargs = {name: without_currency(value) for name, value in kwargs.items()}
        call.arguments = dict(zip(call.parameters, args), **kwargs)
        with quiet():
            return function(*args, **kwargs)
    except RmesError as error:
        code = "#NUM!" if isinstance(error, NoEstimateError) else "#VALUE!"
        return [[code, say(explained(error.message))]]
    except (ArithmeticError, MemoryError):
        return [["#NUM!", say(Message("out_of_range"))]]
    except Exception as error:  # a traceback must not reach a cell
        return [["#VALUE!", say(Message("unexpected", kind=type(error).__name__, detail=str(error)[:80]))]]
    finally:
        CALL.reset(token)
        AUDIENCE.reset(reader)


def formula(
    example: str,
    expected: float | str,
    *,
    table: bool = False,
    pick: tuple[int, int] | None = None,
    choices: Mapping[str, str | Iterable[str]] | None = None,
) -> Callable[[F], F]:
    """Declare a formula. `Formula` says what each of these is.

    `choices` has the tokens of each argument that takes a word, in the order shown to the user. `choice` and
    `labelled` check against it. Where the core checks the word, give the core's own list. A text is split at its
    spaces. Bounds, such as `beta_lower`, and B-lives other than `b10` are not listed.
    """
    offered = {name: _tokens(listed) for name, listed in (choices or {}).items()}

    def declare(function: F) -> F:
        parameters = inspect.signature(function).parameters
        names = tuple(parameters)

        @functools.wraps(function)
        def guarded(*args: Cells, **kwargs: Cells) -> Answer:
            if len(args) > len(names) and (asked := asked_language(args[-1])):
                with speaking(asked):
                    return guarded(*args[:-1])
            if len(args) == len(names) + 1 and asks_why(args[-1]):
                return [[MISSING, declared.with_cause(*args[:-1])[1]]]
            return _run(function, Call(name, names, choices=offered), args, kwargs)

        guarded.__annotations__ = {}  # xlwings would take them for converters
        required = sum(p.default is p.empty for p in parameters.values())
        name, section = function.__name__, function.__module__.rpartition(".")[2]
        declared = Formula(
            name=name,
            section=section,
            function=guarded,
            parameters=names,
            required=required,
            table=table,
            example=example,
            expected=expected,
            pick=pick,
            choices=offered,
        )
        FORMULAS[name] = declared
        language = current()
        if sys.platform == "win32":  # elsewhere xlwings' decorators do nothing
            _register(declared, language)
        guarded.__doc__ = declared.docstring(language)
        return cast(F, guarded)

    return declare


def _tokens(listed: str | Iterable[str]) -> tuple[str, ...]:
    return tuple(listed.split() if isinstance(listed, str) else listed)


def _register(declared: Formula, language: str) -> None:
    import xlwings as xw

    declared.function.__doc__ = declared.summary(language)  # xlwings copies it now, for the function wizard
    for name in declared.parameters:
        xw.arg(name, ndim=2, err_to_str=True, doc=declared.help_on(name, language))(declared.function)
    xw.func(category=CATEGORY)(declared.function)
