"""Reads and plans a state, and keeps the last of each so that a choice redoes only what it changes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, TypeVar

from rmes_xl.errors import InputError, Message
from rmes_xl.language import current
from rmes_xl.page.work.state import OF_THE_FILE, State
from rmes_xl.planning.indicators import Indicator, by_component
from rmes_xl.planning.lives import find_parts
from rmes_xl.planning.plan import Plan, make_plan
from rmes_xl.reading.dataset import Dataset
from rmes_xl.reading.meaning.draft import Draft
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.meaning.stages import first_draft, interpret_draft
from rmes_xl.reading.options import ReadOptions
from rmes_xl.reading.questions import OpenQuestionsError, Question
from rmes_xl.reading.source import Tables, as_questions, read_tables, sheet_names

T = TypeVar("T")


class _Last(Generic[T]):
    """A cache of one value. Its keys hold dictionaries, which `functools` would refuse."""

    def __init__(self) -> None:
        self._kept: tuple[object, T] | None = None

    def of(self, key: object, make: Callable[[], T]) -> T:
        if self._kept is None or self._kept[0] != key:
            self._kept = key, make()
        return self._kept[1]


@dataclass(eq=False)
class Attempt:
    """A reading as far as it went. With no `data` there is an `error`, or the `questions` need answers."""

    options: ReadOptions
    draft: Draft | None = None
    data: Dataset | None = None
    questions: Sequence[Question] = ()
    error: Message | None = None
    sheets: list[str] = field(default_factory=list)  # of the first export, if it is a workbook

    @property
    def is_log(self) -> bool:
        return self.draft is not None and "failed-at" in self.draft.roles

    @cached_property
    def parts(self) -> list[Indicator]:
        """Those that a cost would serve, the one that fails most first."""
        if self.data is None or (orders := self.data.orders) is None:
            return []
        counted = {(item.family, item.name): item for item in by_component(orders)}
        names = [(part.family, part.name) for part in find_parts(orders) if part.kind != "cause"]
        parts = [counted.get((family, name), Indicator(name, 0, family=family)) for family, name in names]
        return sorted(parts, key=lambda part: -part.failures)

    def roles_of(self, column: Profile) -> list[str]:
        roles = self.draft.in_order().items() if self.draft else ()
        return [role for role, profile in roles if column.index in (one.index for one in profile.parts or [profile])]


class Reader:
    def __init__(self) -> None:
        self._tables, self._sheets = _Last[Tables](), _Last[list[str]]()
        self._attempt, self._plan = _Last[Attempt](), _Last[Plan]()
        self._known: list[Profile] = []

    def tables(self, state: State) -> Tables:
        options, second = state.reading(), next(iter(state.paths("replacements")), None)
        key = state.files, [options.value_of(flag) for flag in OF_THE_FILE]
        with as_questions():
            return self._tables.of(key, lambda: read_tables(state.paths("export"), options, second))

    def attempt(self, state: State) -> Attempt:
        return self._attempt.of((state.files, state.reading(), state.marks, current()), lambda: self._read(state))

    def plan(self, state: State) -> Plan:
        data, options = self.attempt(state).data, state.planning()
        assert data is not None
        return self._plan.of((data, options), lambda: make_plan(data, options))

    def _read(self, state: State) -> Attempt:
        attempt, first = Attempt(state.reading()), state.paths("export")[0]
        try:
            attempt.sheets = self._sheets.of(first, lambda: sheet_names(first))
            with as_questions():
                attempt.data = self._interpret(attempt, self.tables(state), state)
            attempt.questions = attempt.data.doubts
        except OpenQuestionsError as error:
            attempt.questions = error.questions
        except InputError as error:
            attempt.error = error.message
        return attempt

    def _interpret(self, attempt: Attempt, tables: Tables, state: State) -> Dataset:
        # A reading writes in its table's account, so each gets a copy.
        main, second = replace(tables.main, account=tables.main.account.copy()), tables.replacements
        if second:
            second = second[0], replace(second[1], account=second[1].account.copy())
        attempt.draft = first_draft(main, attempt.options, tables.names[0], self._known)
        attempt.draft.marks = dict(state.marks)
        self._known = attempt.draft.columns
        return interpret_draft(attempt.draft, tables.source, second)
