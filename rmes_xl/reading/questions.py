"""What a file leaves open. Each question has a flag, whose value is one or more of its choices."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rmes_xl.errors import InputError, Message
from rmes_xl.language import LISTED, say_all
from rmes_xl.reading.options import NONE, ROLES


class Choice(NamedTuple):
    """`value` is what the flag takes; `label` names it to a person, and `samples` show what it holds."""

    value: str
    label: Message | str
    samples: tuple[str, ...] = ()


@dataclass(frozen=True)
class Question:
    """`doubt` names no flag, so that a dialog can show it. With `many`, several choices may be picked.

    `choices` are all that could serve, and begin with the `likely` ones. `others` are the remaining columns.
    `kept` are values that were settled before, and belong to any answer.
    """

    flag: str
    doubt: Message
    choices: tuple[Choice, ...]
    remedy: Message
    many: bool = False
    others: tuple[Choice, ...] = ()
    likely: tuple[Choice, ...] = ()
    kept: tuple[str, ...] = ()

    def request(self) -> Message:
        """How to answer from a numbered list."""
        if self.many:
            return Message("pick_many")
        return Message("pick_or_join" if self.flag in ROLES else "pick_one")

    def numbers_in(self, typed: str) -> list[str]:
        """The numbers of that list that were typed; none if the question takes fewer."""
        numbers = list(dict.fromkeys(re.split(r"[\s,;.+]+", typed.strip(" \r\n,;."))))
        joins = self.flag in ROLES and "+" in typed
        return numbers if self.many or joins or len(numbers) == 1 else []

    def answer(self, picked: Sequence[Choice]) -> str | tuple[str, ...]:
        """The flag's value. Several columns make one role."""
        values = tuple(dict.fromkeys([*self.kept, *(choice.value for choice in picked if choice.value != NONE)]))
        if not values:
            return NONE
        return values if self.many else "+".join(values)


def ask_column(
    flag: str, doubt: Message, likely: Iterable[Choice], others: Iterable[Choice] = (), possible: Iterable[Choice] = ()
) -> Question:
    likely, possible = tuple(likely), tuple(possible)
    remedy = Message("choose_column", flag=flag, names=[choice.label for choice in likely or possible])
    if likely and possible:
        # A message cuts a long list short, and the last choice is "none".
        listed = possible if len(possible) <= LISTED else (*possible[: LISTED - 2], Choice("", "…"), possible[-1])
        remedy = Message("choose_column_or", likely=remedy, names=[choice.label for choice in listed])
    return Question(flag, doubt, likely + possible, remedy, others=tuple(others), likely=likely)


def ask_values(flag: str, doubt: Message, choices: Iterable[Choice]) -> Question:
    choices = tuple(choices)
    remedy = Message("choose_values", flag=flag, names=[c.label for c in choices])
    return Question(flag, doubt, choices, remedy, many=True)


def ask_about_new(flag: str, doubt: Message, choices: Iterable[Choice], kept: Sequence[str]) -> Question:
    """About values that an earlier report did not know. `kept` are those that it gave this flag."""
    choices = tuple(choices)
    with_all = ",".join([*kept, *(choice.value for choice in choices)])
    remedy = Message("choose_new", flag=flag, with_all=with_all, with_none=",".join(kept) or NONE)
    return Question(flag, doubt, (*choices, Choice(NONE, Message("none_of_them"))), remedy, True, kept=tuple(kept))


def ask_option(flag: str, doubt: Message, **meanings: str) -> Question:
    """`meanings` maps each value of the flag to the key of what it means."""
    return ask_among(flag, doubt, [Choice(value, Message(key)) for value, key in meanings.items()])


def ask_among(flag: str, doubt: Message, among: Iterable[Choice]) -> Question:
    choices = tuple(among)
    ways = [Message("flag_means", flag=flag, value=shlex.quote(c.value), meaning=c.label) for c in choices]
    return Question(flag, doubt, choices, Message("choose_option", ways=ways[:-1], last=ways[-1]))


class OpenQuestionsError(InputError):
    """The file can be read in more than one way. `questions` holds each doubt, with its choices."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__("open_questions", count=len(questions))
        self.questions = tuple(questions)

    def words(self) -> str:
        """Each doubt with its remedy, numbered if there are several."""
        texts = [say_all((question.doubt, question.remedy)) for question in self.questions]
        if len(texts) == 1:
            return texts[0]
        return " ".join([str(self.message), *(f"({k}) {text}" for k, text in enumerate(texts, 1))])


def which_sheet(names: Iterable[str]) -> OpenQuestionsError:
    return OpenQuestionsError([ask_column("sheet", Message("ambiguous_sheets"), (Choice(n, n) for n in names))])


def as_question(error: InputError) -> Question | None:
    """The doubts that single cells raise, as questions."""
    key, facts = error.message.key, error.message.facts
    if key == "ambiguous_dates_file":
        return ask_option("date-order", error.message, dmy="day_first", mdy="month_first")
    if key == "ambiguous_number_file":
        return ask_option("decimal", error.message, point="decimal_point", comma="decimal_comma")
    if key == "ambiguous_comma":
        return ask_option("delimiter", Message("comma_doubt", **facts), none="one_number", comma="two_fields")
    return None
