"""The call of a formula that is under way, for what all formulas say in the same way."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field

from rmes_xl.errors import InputError, Message
from rmes_xl.language import catalogue, current, say, say_all
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.numbers import read_numbers
from rmes_xl.reading.cells.ranges import flatten

_USUAL_SHAPES = 0.1, 10.0
Notes = Callable[[], Iterable[Message]]
Choices = Mapping[str, tuple[str, ...]]  # the tokens of each argument that takes a word


@dataclass(frozen=True)
class Gap:
    """A value that does not exist. `cause` is `value`, `infinite`, `no_bounds` or `open_bound`."""

    key: str
    cause: str
    notes: Notes = tuple


@dataclass
class Call:
    name: str = ""
    parameters: tuple[str, ...] = ()
    arguments: Mapping[str, object] = field(default_factory=dict)
    choices: Choices = field(default_factory=dict)
    gaps: list[Gap] = field(default_factory=list)

    def why_missing(self, in_table: bool) -> str:
        """The cause of the answer's #N/A. In a table, each cause follows the keys that it explains."""
        keys_of: dict[str, dict[str, None]] = {}
        # The first is the cause: a value that passes through several steps is recorded again, with less known.
        for gap in self.gaps if in_table else self.gaps[:1]:
            keys_of.setdefault(say_all(self._cause(gap)), {})[gap.key] = None
        causes = []
        for text, keys in keys_of.items():
            named = ", ".join(filter(None, keys))
            causes.append(f"{named}: {text}" if in_table and named else text)
        return " ".join(causes) or say(Message("missing_value"))

    def _cause(self, gap: Gap) -> list[Message]:
        if gap.cause == "no_bounds" and "bounds" in self.parameters:
            return [Message("missing_bounds_method")]
        if gap.cause == "open_bound":
            return [Message("missing_open_bound"), *gap.notes()]
        # Where a key can be missing for one reason alone, it has words of its own.
        for key in (f"missing_{self.name}_{gap.key}", f"missing_{gap.key}"):
            if key in catalogue(current()) and gap.cause != "infinite":
                return [Message(key)]
        return [Message(f"missing_{gap.cause}"), *gap.notes()]


CALL: ContextVar[Call | None] = ContextVar("call", default=None)


def declared(argument: str) -> tuple[str, ...]:
    """The tokens that the formula under way declares for an argument."""
    call = CALL.get()
    assert call is not None
    return call.choices[argument]


def record(gap: Gap) -> None:
    """Keep the cause of an #N/A, in case RMES_WHY asks."""
    if call := CALL.get():
        call.gaps.append(gap)


def doubts() -> list[Message]:
    """Notes on the arguments. Excel's own WEIBULL.DIST calls the shape alpha, so the two get swapped."""
    call = CALL.get()
    if not call or not {"beta", "alpha"} <= call.arguments.keys():
        return []
    try:
        (beta,), (alpha,) = (
            read_numbers(Column(name, flatten(call.arguments[name], name))).tolist() for name in ("beta", "alpha")
        )
    except (InputError, ValueError):
        return []
    least, most = _USUAL_SHAPES
    return [Message("swapped_parameters", beta=beta, alpha=alpha)] if least <= alpha <= most < beta else []
