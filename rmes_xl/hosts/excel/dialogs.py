"""What a button asks of the VBA, one step at a time, and a reading's questions as numbered lists."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from rmes_xl.errors import Message
from rmes_xl.reading.cells.text import cut
from rmes_xl.reading.options import Values
from rmes_xl.reading.questions import Choice, Question
from rmes_xl.udfs.runtime.arguments import Cell

Action: TypeAlias = Literal["values", "formats", "reason", "ask", "say", "open", "view", "done"]
Grid: TypeAlias = list[list[Cell]]  # what the VBA gave back; a text is [[text]], and nothing is [[None]]
T = TypeVar("T")


class Step(NamedTuple):
    """`action` is a case in ribbon.bas; `text` is its address, prompt or path."""

    action: Action
    text: str = ""


Talk: TypeAlias = Generator[Step, Grid, T]

# VBA's dialogs show about 1,024 characters.
_DOUBT_LENGTH, _LINE_LENGTH, _PAGE_LENGTH, _PAGE_LINES = 330, 90, 500, 12
_ANOTHER = Choice("", Message("another_column"))


class CancelledError(Exception):
    """The user closed a dialog."""


def ask(question: Question) -> Talk[Values]:
    """The answer, as `ReadOptions.given` takes it. Nothing is proposed, since an idle Enter would be a guess."""
    if question.many:
        return question.answer((yield from _pick_many(question, [*question.choices, *question.others])))
    picked = yield from _pick_one(question, [*question.choices, _ANOTHER] if question.others else question.choices)
    if _ANOTHER in picked:
        picked = yield from _pick_one(question, [*question.choices, *question.others])
    return question.answer(picked)


def _pick_one(question: Question, choices: Sequence[Choice]) -> Talk[list[Choice]]:
    """One choice, or several columns of one page to join."""
    pages, turn = _pages(choices), 0
    more = Message("dialog_more") if len(pages) > 1 else None
    while not (numbers := (yield from _pick(question, pages[turn % len(pages)], more))):
        turn += 1
    return [choices[number - 1] for number in numbers]


def _pick_many(question: Question, choices: Sequence[Choice]) -> Talk[list[Choice]]:
    """Every page is shown, so that no choice is left out unseen."""
    pages, numbers = _pages(choices), []
    for turn, page in enumerate(pages, 1):
        none = Message("dialog_none_here", page=turn, pages=len(pages)) if len(pages) > 1 else None
        numbers += yield from _pick(question, page, none)
    return [choices[number - 1] for number in numbers]


def _pick(question: Question, page: dict[int, str], zero: Message | None) -> Talk[list[int]]:
    """The numbers typed; none if the user took the choice 0."""
    doubt, mistake = cut(str(question.doubt), _DOUBT_LENGTH), ""
    listed = "\n".join([*page.values(), *([f"0. {zero}"] if zero else [])])
    while True:
        ((typed,),) = yield Step("ask", f"{doubt}\n\n{listed}\n\n{mistake}{question.request()}:")
        if typed is None:
            raise CancelledError
        numbers = question.numbers_in(typed)
        if zero and numbers == ["0"]:
            return []
        if numbers and set(numbers) <= set(map(str, page)):
            return list(map(int, numbers))
        mistake = f"{Message('dialog_not_listed')} "


def _pages(choices: Sequence[Choice]) -> list[dict[int, str]]:
    pages: list[dict[int, str]] = [{}]
    for number, choice in enumerate(choices, 1):
        samples = f": {' | '.join(choice.samples)}" if choice.samples else ""
        line = cut(f"{number}. {choice.label}{samples}", _LINE_LENGTH)
        if len(pages[-1]) == _PAGE_LINES or len("\n".join([*pages[-1].values(), line])) > _PAGE_LENGTH:
            pages.append({})
        pages[-1][number] = line
    return pages
