"""What a file leaves open. Each question has a flag, whose value is one or more of its choices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rmes_xl.errors import InputError, Message
from rmes_xl.language import say_all


class Choice(NamedTuple):
    """`value` is what the flag takes; `label` names it to a person, and `samples` show what it holds."""

    value: str
    label: Message | str
    samples: tuple[str, ...] = ()


@dataclass(frozen=True)
class Question:
    """`doubt` names no flag, so that a dialog can show it. With `many`, several choices may be picked.

    `others` are the unlikely choices, for when none of the likely ones is right.
    """

    flag: str
    doubt: Message
    choices: tuple[Choice, ...]
    remedy: Message
    many: bool = False
    others: tuple[Choice, ...] = ()


def ask_column(role: str, doubt: Message, choices: Iterable[Choice], others: Iterable[Choice] = ()) -> Question:
    choices = tuple(choices)
    remedy = Message("choose_column", flag=role, names=[c.label for c in choices])
    return Question(role, doubt, choices, remedy, others=tuple(others))


def ask_values(flag: str, doubt: Message, choices: Iterable[Choice]) -> Question:
    choices = tuple(choices)
    remedy = Message("choose_values", flag=flag, names=[c.label for c in choices])
    return Question(flag, doubt, choices, remedy, many=True)


def ask_option(flag: str, doubt: Message, **meanings: str) -> Question:
    """`meanings` maps each value of the flag to the key of what it means."""
    choices = tuple(Choice(value, Message(key)) for value, key in meanings.items())
    ways = [Message("flag_means", flag=flag, value=c.value, meaning=c.label) for c in choices]
    return Question(flag, doubt, choices, Message("choose_option", ways=ways[:-1], last=ways[-1]))


class OpenQuestionsError(InputError):
    """The file can be read in more than one way. `questions` holds each doubt, with its choices."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__("open_questions", count=len(questions))
        self.questions = tuple(questions)

    def __str__(self) -> str:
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
