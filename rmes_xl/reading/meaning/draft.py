"""A reading while it is being weighed. Each stage gives columns their roles, or leaves a question."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.options import NONE, ROLES, ReadOptions, means_all, means_none
from rmes_xl.reading.questions import Choice, OpenQuestionsError, Question, ask_column
from rmes_xl.records.names import fold

CLEAR = 1.0  # the lead in weight that settles a role without a question

Weigh = Callable[[Profile], float]  # the evidence that a column has a role; 0 rules it out
Alike = Callable[[Profile, Profile], bool]  # whether either column gives the same result


def profiles_of(table: Table) -> list[Profile]:
    headers = Counter(fold(column.header) for column in table.columns)
    alone = len(table.columns) == 1
    return [Profile(k, column, headers[fold(column.header)] > 1, alone) for k, column in enumerate(table.columns)]


def column_named(profiles: list[Profile], name: str, flag: str) -> Profile:
    """By its header, or else its letter, or else its number."""
    matches = [p for p in profiles if fold(p.column.name) == fold(name) and (p.column.header or not p.column.letter)]
    if name.isupper() and any(p.shares_header for p in matches):
        matches = []
    matches = matches or [p for p in profiles if p.column.letter == name.upper()]
    matches = matches or [p for p in profiles if str(p.index + 1) == name or fold(p.column.header) == fold(name)]
    if not matches:
        raise InputError("unknown_option", name=f"--{flag}", value=name, choices=[p.column.name for p in profiles])
    return matches[0]


class Draft:
    def __init__(self, table: Table, options: ReadOptions, source: str, known: Iterable[Profile] = ()) -> None:
        """`known` are profiles of an earlier table, which serve again for the columns that have not changed."""
        self.source = source  # names the only group, where no column does
        self.table, self.options, self.account = table, options, table.account
        earlier = {profile.index: profile for profile in known}
        self.profiles = [earlier[p.index] if p.equals(earlier.get(p.index)) else p for p in profiles_of(table)]
        self.questions: list[Question] = []
        self.doubts: list[Question] = []  # questions that may go unanswered
        self.marks: dict[str, str] = {}  # the user's word on single types of order, which overrides the proposal
        self.kinds: Mapping[str, str | None] = {}  # each type's meaning; None where it has to be asked
        self.roles: dict[str, Profile] = {}
        for role, name in options.columns.items():
            if not means_none(name) and not (role == "family" and means_all(name)):
                self.roles[role] = column_named(self.profiles, name, role)

    @property
    def free(self) -> list[Profile]:
        """The columns with no role yet."""
        return [profile for profile in self.profiles if profile not in self.roles.values()]

    @property
    def headless(self) -> bool:
        return not any(profile.column.header for profile in self.profiles)

    def is_open(self, role: str) -> bool:
        """Whether neither the user nor an earlier stage has settled the role."""
        return role not in self.roles and role not in self.options.columns

    def ranked(self, weigh: Weigh) -> list[tuple[float, Profile]]:
        """The free columns that have any weight, heaviest first and then from the left."""
        weighed = [(weigh(profile), profile) for profile in self.free]
        return sorted((pair for pair in weighed if pair[0] > 0), key=lambda pair: -pair[0])

    def take(self, role: str, weigh: Weigh) -> Profile | None:
        """Give the role to the heaviest column. For roles that cannot make a result wrong."""
        return self.settle(role, weigh, alike=lambda *_: True)

    def settle(self, role: str, weigh: Weigh, alike: Alike = Profile.same_labels) -> Profile | None:
        """Give the role to the heaviest column, and ask if another comes close and would change the result."""
        if self.is_open(role) and (ranked := self.ranked(weigh)):
            most, best = ranked[0]
            self.roles[role] = best
            if rivals := [p for weight, p in ranked[1:] if most - weight < CLEAR and not alike(best, p)]:
                self.ask(role, Message("ambiguous_columns", role=role_name(role)), [best, *rivals])
        return self.roles.get(role)

    def ask(self, role: str, doubt: Message, among: Iterable[Profile], or_none: bool = False) -> None:
        choices = [profile.choice() for profile in among]
        others = [p.choice() for p in self.profiles if p.sample and p.choice() not in choices]
        if or_none:
            choices.append(Choice(NONE, Message("no_column", meaning=Message(f"without_{role}"))))
        self.questions = [question for question in self.questions if question.flag != role]
        self.questions.append(ask_column(role, doubt, choices, others))

    def asked(self, flag: str) -> bool:
        return any(question.flag == flag for question in self.questions)

    def require_answers(self) -> None:
        if self.questions:
            raise OpenQuestionsError(self.questions)

    def in_order(self) -> dict[str, Profile]:
        return {role: self.roles[role] for role in ROLES if role in self.roles}

    def moments(self, profile: Profile) -> Array:
        """A column's dates on the rows compared, in the order of day and month that the table suggests."""
        return profile.moments(self._month_first)

    @cached_property
    def _month_first(self) -> bool:
        if self.options.date_order:
            return self.options.date_order == "mdy"
        return sum(profile.month_first for profile in self.profiles if profile.dated) > 0


def role_name(role: str) -> Message:
    return Message(f"role_{role}")
