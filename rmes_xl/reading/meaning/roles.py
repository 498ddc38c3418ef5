"""Which column is which, by name and by content. A real doubt stops with the flag that settles it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from rmes_xl.errors import InputError, Message
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.dates import is_date, time_of_day
from rmes_xl.reading.cells.headers import senses
from rmes_xl.reading.cells.numbers import is_number
from rmes_xl.reading.cells.status import meaning
from rmes_xl.reading.cells.text import fold, is_blank, shown, tokens
from rmes_xl.reading.dataset import Account
from rmes_xl.reading.files.table import Table
from rmes_xl.reading.options import ReadOptions

_PLANNED = ("prevent", "predict", "planif", "planned", "programad", "scheduled", "inspec", "lubric")
Test = Callable[["Candidate"], Any]


def is_planned(cell: Any) -> bool:
    """Whether a work order's type names planned work, which is no failure."""
    words = tokens(shown(cell))
    negated = bool({"no", "not", "non"} & set(words))
    return not negated and any(word.startswith(_PLANNED) or word in ("pm", "mp") for word in words)


@dataclass(frozen=True, eq=False)
class Candidate:
    index: int
    column: Column

    @cached_property
    def sample(self) -> list[Any]:
        return list(islice((cell for cell in self.column.cells if not is_blank(cell)), 200))

    @cached_property
    def senses(self) -> set[str]:
        return senses(self.column.header)

    def named(self, *wanted: str) -> bool:
        return not self.senses.isdisjoint(wanted)

    def mostly(self, test: Callable[[Any], Any]) -> bool:
        return bool(self.sample) and sum(bool(test(cell)) for cell in self.sample) >= len(self.sample) / 2

    @cached_property
    def dated(self) -> bool:
        return self.mostly(is_date) or (self.named("date") and self.mostly(is_number))

    @cached_property
    def numeric(self) -> bool:
        return not self.dated and self.mostly(is_number)

    @cached_property
    def flags(self) -> bool:
        """Nothing but status words; a rare 1 among other numbers does not count."""
        return self.mostly(meaning) and all(meaning(cell) for cell in self.sample if is_number(cell))

    @cached_property
    def numbering(self) -> bool:
        """Row numbers or identifiers."""
        return self.named("index", "order") or fold(self.column.header) in ("#", "n°", "n.°", "n.o") or self.counts_rows

    @cached_property
    def counts_rows(self) -> bool:
        texts = [shown(cell) for cell in self.sample]
        if len(texts) < 3 or not all(text.isascii() and text.isdigit() for text in texts):
            return False
        return sorted(map(int, texts)) in (list(range(len(texts))), list(range(1, len(texts) + 1)))


class Roles:
    """`found` maps each role to its column's index in the table."""

    def __init__(self, table: Table, options: ReadOptions, account: Account) -> None:
        self._free = [Candidate(k, column) for k, column in enumerate(table.columns)]
        self._every, self._account = list(self._free), account
        self._off = {role for role, name in options.columns.items() if fold(name) in ("none", "ninguna")}
        self.found: dict[str, int] = {}
        for role, name in options.columns.items():
            if role not in self._off:
                self._assign(role, self._lookup(role, name))
        unnamed = not any(column.header for column in table.columns)
        if unnamed and not self.found:
            self._by_position()
        self.layout = options.layout or self._layout()
        if self.layout == "intervals":
            self._intervals()
        elif self.layout == "events" and "time" not in self.found and self._has_dates():
            self._log()
        else:
            self._lives()
        for role, index in self.found.items():
            fact = Message("read_column", role=Message(f"role_{role}"), column=_name(self._every[index]))
            (account.notes if unnamed else account.facts).append(fact)
        if unused := [c.column.name for c in self._free]:
            account.notes.append(Message("columns_unused", names=unused))

    def _lookup(self, role: str, name: str) -> Candidate:
        tests: tuple[Test, ...] = (
            lambda c: fold(c.column.header) == fold(name),
            lambda c: c.column.letter == name.upper(),
            lambda c: str(c.index + 1) == name,
        )
        for test in tests:
            if matches := [c for c in self._every if test(c)]:
                return matches[0]
        raise InputError("unknown_option", name=f"--{role}", value=name, choices=[c.column.name for c in self._every])

    def _assign(self, role: str, candidate: Candidate) -> None:
        self.found[role] = candidate.index
        self._free = [c for c in self._free if c is not candidate]

    def _take(self, role: str, *tests: Test, needed: bool = False, first_wins: bool = False) -> None:
        """The one column that passes the earliest test that any passes."""
        for test in () if role in self.found or role in self._off else tests:
            matches = [c for c in self._free if test(c)]
            if len(matches) > 1 and not first_wins:
                raise InputError(
                    "ambiguous_columns", names=[_name(c) for c in matches], role=Message(f"role_{role}"), flag=role
                )
            if matches:
                self._assign(role, matches[0])
                return
        if needed and role not in self.found:
            raise InputError(
                "column_missing", names=[_name(c) for c in self._every], role=Message(f"role_{role}"), flag=role
            )

    def _by_position(self) -> None:
        """With no header, the three arrangements whose content leaves no doubt."""
        dated = [c for c in self._free if c.dated]
        numeric = [c for c in self._free if c.numeric and not c.numbering and (not c.flags or _all_ones(c))]
        roles: dict[str, Candidate] = {}
        if len(dated) == 2:  # in the other order, every row would be refused
            roles = dict(zip(("failed-at", "restored-at"), dated))
        elif len(numeric) in (2, 3) and not dated:
            first, second = ([shown(cell) for cell in c.column.cells] for c in numeric[:2])
            if len(first) > 2 and first[1:] == second[:-1]:  # each class starts where the last one ends
                roles = dict(zip(("lower", "upper", "count"), numeric))
            elif len(numeric) == 2 and all(map(str.isdigit, second)) and second.count("1") > len(second) / 4:
                roles = dict(zip(("time", "count"), numeric))
        for role, candidate in roles.items():
            if role not in self._off:
                self._assign(role, candidate)

    def _has_dates(self) -> bool:
        return "failed-at" in self.found or any(c.dated for c in self._free)

    def _layout(self) -> str:
        for role, layout in (("failed-at", "events"), ("lower", "intervals"), ("upper", "intervals"), ("time", "life")):
            if role in self.found:
                return layout
        numeric = [c for c in self._free if c.numeric and not c.numbering and not c.flags]
        dated = [c for c in self._free if c.dated]
        if not dated:
            ends = [
                [c for c in self._free if c.named(end) and (c.numeric or not c.sample)] for end in ("lower", "upper")
            ]
            return "intervals" if all(ends) and ends[0] != ends[1] else "life"
        times = [c for c in numeric if c.named("time", "life") and not c.named("downtime") and not self._is_clock(c)]
        if any(c.named("life") for c in times) or any(c.named("installed") for c in dated):
            return "life"
        if not times or any(c.named("ends") for c in dated):
            return "events"
        if any(c.flags for c in self._free):
            return "life"
        raise InputError("ambiguous_layout", date=_name(dated[0]), time=_name(times[0]))

    def _is_clock(self, candidate: Candidate) -> bool:
        """A time of day in the column after a date."""
        if candidate.index == 0 or not self._every[candidate.index - 1].dated:
            return False
        words = tokens(candidate.column.header)
        named = (not words or "hora" in words or "time" in words or "hour" in words) and not candidate.named("life")
        seconds = [time_of_day(cell) for cell in candidate.sample]
        whole_days = all(
            ":" not in shown(cell) or shown(cell).endswith("00:00:00")
            for cell in self._every[candidate.index - 1].sample
        )
        return named and whole_days and bool(seconds) and all(s is not None and s <= 86_400 for s in seconds)

    def _lives(self) -> None:
        def measures(c: Candidate) -> bool:
            other = c.named("downtime", "count") and not c.named("life")
            return c.numeric and not other and not (c.flags and c.named("status")) and not self._is_clock(c)

        timed = "time" in self.found or any(measures(c) and c.named("time", "life") for c in self._free)
        if not timed and any(c.dated and c.named("installed") for c in self._free):
            self._take("installed", lambda c: c.dated and c.named("installed"))
            self._take(
                "removed", lambda c: (c.dated or not c.sample) and c.named("removed", "failure", "ends"), needed=True
            )
        else:
            self._take(
                "time",
                lambda c: measures(c) and c.named("time", "life") and not (c.flags and len(c.sample) > 2),
                lambda c: c.named("time", "life") and not c.dated and not c.named("downtime", "status") and c.sample,
                lambda c: measures(c) and not c.numbering and not c.flags and not c.named("asset", "group"),
                lambda c: measures(c) and len(self._every) == 1,
                needed=True,
            )
        self._take(
            "status",
            lambda c: c.flags and c.named("status") and not c.named("mode"),
            lambda c: c.named("status") and not c.named("mode", "date", "index") and not c.dated and c.sample,
            lambda c: c.flags and c.named("failure", "kind") and not c.named("mode", "count"),
            lambda c: c.flags and not c.named("count", "asset", "group", "mode") and not _all_ones(c) and not _is_n(c),
        )
        self._counts()
        self._modes()
        self._groups(repeated=True)

    def _intervals(self) -> None:
        for end in ("lower", "upper"):
            self._take(
                end,
                lambda c, end=end: c.named(end) and (c.numeric or not c.sample),  # type: ignore[misc]
                lambda c: c.numeric and not c.numbering,
                needed=True,
                first_wins=True,
            )
        self._counts()
        self._groups(repeated=True)

    def _log(self) -> None:
        self._take(
            "failed-at",
            lambda c: c.dated and c.named("failure") and not c.named("ends"),
            lambda c: c.dated and c.named("begins", "stoppage") and not c.named("ends"),
            lambda c: c.dated and not c.named("ends", "installed"),
            lambda c: c.dated and c.named("begins"),
            needed=True,
        )
        self._take("restored-at", lambda c: c.dated and c.named("ends") and not c.named("begins"))
        for role in ("failed-at", "restored-at"):
            if role in self.found:
                after = self.found[role] + 1
                self._take(f"{role}-clock", lambda c, after=after: c.index == after and self._is_clock(c))  # type: ignore[misc]
        if "restored-at" not in self.found and "restored-at" not in self._off:
            self._take("downtime", lambda c: c.numeric and c.named("downtime") and not c.named("labour"))
        self._take(
            "kind", lambda c: c.named("kind") and not c.named("failure") and any(map(is_planned, set(c.column.cells)))
        )
        self._modes()
        self._take("mode", lambda c: c.senses == {"failure"} and not (c.dated or c.numeric or c.flags), first_wins=True)
        self._groups(repeated=False)

    def _counts(self) -> None:
        self._take(
            "count",
            lambda c: c.numeric and c.named("count"),
            lambda c: (
                c.numeric and ((_is_n(c) and not c.numbering) or c.named("failure")) and not c.named("time", "life")
            ),
            lambda c: c.numeric and not c.column.header and not c.numbering and "time" not in self.found,
        )
        for c in self._free:
            if c.numeric and not c.column.header and not c.numbering and not _all_ones(c) and "count" not in self._off:
                raise InputError("unnamed_numbers", name=_name(c))

    def _modes(self) -> None:
        self._take(
            "mode",
            lambda c: c.named("mode") and c.named("failure") and c.sample,
            lambda c: (c.named("mode") or (c.named("kind") and c.named("failure"))) and c.sample,
            first_wins=True,
        )

    def _groups(self, repeated: bool) -> None:
        def labels(c: Candidate) -> bool:
            # In a list of lives, a column that never repeats names the units and not their groups.
            many = len({fold(shown(cell)) for cell in c.column.cells}) > 0.7 * len(c.column.cells)
            many = many and fold(c.column.header) not in ("group", "grupo")
            return bool(c.sample) and not c.dated and not (repeated and many and len(c.column.cells) > 1)

        self._take(
            "group",
            lambda c: c.named("asset") and not c.named("kind", "status") and labels(c),
            lambda c: c.named("asset", "group") and labels(c),
            lambda c: not c.column.header and not c.numeric and labels(c),
            first_wins=True,
        )
        if "group" not in self.found and "group" not in self._off and not repeated:
            # Pooling several machines' failures as one would give plausible, wrong numbers.
            if unknown := [
                c for c in self._free if c.named("asset") or (c.sample and not (c.senses or c.numeric or c.dated))
            ]:
                names = [_name(c) for c in unknown]
                raise InputError("column_missing", names=names, role=Message("role_group"), flag="group")
            self._account.notes.append(Message("one_machine"))


def _all_ones(candidate: Candidate) -> bool:
    return all(shown(cell) == "1" for cell in candidate.column.cells) and not candidate.column.header


def _is_n(candidate: Candidate) -> bool:
    return fold(candidate.column.header) == "n"


def _name(candidate: Candidate) -> str:
    column = candidate.column
    return f'"{column.header}" ({column.letter})' if column.header else column.letter
