"""A reading while it is being weighed. Each stage gives columns their roles, or leaves a question."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.reading.files.stacking import SOURCE
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.meaning.joining import joined
from rmes_xl.reading.meaning.naming import by_any_name, by_lasting_name, columns_named, profiles_of, unknown_column
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.options import NONE, ROLES, ReadOptions, means_all, means_none
from rmes_xl.reading.questions import Choice, OpenQuestionsError, Question, ask_column

CLEAR = 1.0  # the lead in weight that settles a role without a question
MOST_KINDS = 40  # of order, in one column
_MEANT_WITHOUT = ("group", "kind", "status", "count", "entry", "restored-at", "downtime", "meter")

Weigh = Callable[[Profile], float]  # the evidence that a column has a role; 0 rules it out
Alike = Callable[[Profile, Profile], bool]  # whether either column gives the same result


def could_serve(role: str, profile: Profile) -> bool:
    """Whether its cells are of the sort that the role takes, whatever its header says."""
    if role.endswith("-clock"):
        return profile.clock
    if role in ("failed-at", "restored-at"):
        return profile.dated or profile.serials
    if role in ("installed", "removed"):
        return profile.dated or profile.numeric
    if role in ("time", "count", "entry", "lower", "upper", "downtime", "cost", "meter"):
        return profile.numeric or profile.clock
    if role == "text":
        return profile.label and not profile.numeric
    if role in ("kind", "status"):
        return profile.label and profile.distinct <= MOST_KINDS
    comes_again = profile.distinct < sum(map(bool, profile.keys)) or len(profile.keys) < 8
    return profile.label and comes_again and not profile.senses >= {"order", "kind"}


class Draft:
    def __init__(self, table: Table, options: ReadOptions, source: str, known: Iterable[Profile] = ()) -> None:
        """`known` are profiles of an earlier table, which serve again for the columns that have not changed."""
        self.source = source  # names the only group, where no column does
        self.table, self.options, self.account = table, options, table.account
        earlier = {profile.index: profile for profile in known}
        self.columns = [earlier[p.index] if p.equals(earlier.get(p.index)) else p for p in profiles_of(table)]
        self.profiles = list(self.columns)  # and then those joined from them
        self.questions: list[Question] = []
        self.doubts: list[Question] = []  # questions that may go unanswered
        self.marks: dict[str, str] = {}  # the user's word on single types of order, which overrides the proposal
        self.kinds: Mapping[str, str | None] = {}  # each type's meaning; None where it has to be asked
        self.roles: dict[str, Profile] = {}
        self.places_offered: list[list[Profile]] = []  # sets of columns that may together name the asset
        self.date_order: str | None = None  # as it was read, if any date needed one
        self.period: tuple[float, float] | None = None  # the first and last moment of a log
        self._take_given()

    def _take_given(self) -> None:
        gone = {}
        for role, name in self.options.columns.items():
            if means_none(name) or (role == "family" and means_all(name)):
                continue
            remembered = self.options.is_remembered(role)
            if parts := columns_named(self.columns, name, by_lasting_name if remembered else by_any_name):
                self.roles[role] = self.join(parts, role)
            elif remembered:
                gone[role] = name
            else:
                raise unknown_column(self.columns, name, role)
        for role, name in gone.items():
            self.ask(role, Message("column_gone", column=name, role=role_name(role)), [])

    def join(self, parts: Sequence[Profile], role: str) -> Profile:
        """One column that takes the place of these."""
        profile = joined(parts, role, self.table, self.options.date_order == "mdy")
        if profile.parts:
            self.profiles.append(profile)
        return profile

    def keep(self, indices: list[int]) -> Draft:
        """The same draft, of fewer rows."""
        fewer = Draft(self.table.keep(indices), self.options, self.source)
        for role, profile in self.roles.items():
            if role not in fewer.roles:
                fewer.roles[role] = fewer.join([fewer.columns[p.index] for p in profile.parts or [profile]], role)
        fewer.questions = self.questions
        return fewer

    @property
    def free(self) -> list[Profile]:
        """The columns with no role yet."""
        taken = {*self.roles.values(), *(part for profile in self.profiles for part in profile.parts)}
        return [profile for profile in self.profiles if profile not in taken]

    @property
    def headless(self) -> bool:
        return not any(profile.column.header and profile.column.header != SOURCE for profile in self.columns)

    def is_given(self, role: str) -> bool:
        """Whether the user named its column, or said that it has none: now, or for an earlier report."""
        return role in self.options.columns

    def is_open(self, role: str) -> bool:
        """Whether the role may still be guessed. After an earlier report none is, or a new column could take it."""
        return role not in self.roles and not self.is_given(role) and not self.options.is_remembered(role)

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

    def question(self, role: str, doubt: Message, likely: Iterable[Profile]) -> Question:
        """The likely columns come first; then every other that could serve, and none."""
        likely, unused = list(likely), [*self.free, self.roles.get(role)]
        rest = [profile for profile in self.columns if profile.sample and profile not in likely]
        possible = [profile for profile in rest if profile in unused and could_serve(role, profile)]
        choices = [*(profile.choice() for profile in possible), no_column(role)]
        others = [profile.choice() for profile in rest if profile not in possible]
        return ask_column(role, doubt, (profile.choice() for profile in likely), others, choices)

    def ask(self, role: str, doubt: Message, likely: Iterable[Profile]) -> None:
        self.questions = [question for question in self.questions if question.flag != role]
        self.questions.append(self.question(role, doubt, likely))

    def fail_check(self, role: str, finding: Message, likely: Iterable[Profile]) -> None:
        """A guess that fails a check becomes a question. The user's own choice stands, with a warning."""
        if self.is_given(role):
            self.warn(finding)
        else:
            self.ask(role, Message("check_asks", finding=finding, role=role_name(role)), likely)

    def warn(self, finding: Message) -> None:
        self.account.warnings.append(Message("check_warns", finding=finding))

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
        if self.options.date_order and not self.options.is_remembered("date-order"):
            return self.options.date_order == "mdy"
        lead = sum(profile.month_first for profile in self.profiles if profile.dated)
        return lead > 0 if lead else self.options.date_order == "mdy"


def role_name(role: str) -> Message:
    return Message(f"role_{role}")


def no_column(role: str) -> Choice:
    meaning = Message(f"without_{role}" if role in _MEANT_WITHOUT else "without_it")
    return Choice(NONE, Message("no_column", meaning=meaning))
