"""What a button asks of the VBA, one step at a time, and a reading's questions as numbered lists."""

from __future__ import annotations

import re
from collections.abc import Generator, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from rmes_xl.errors import Message
from rmes_xl.reading.options import NONE, Values
from rmes_xl.reading.questions import Choice, Question

Action: TypeAlias = Literal["values", "formats", "reason", "ask", "say", "open", "view", "done"]
Grid: TypeAlias = list[list[Any]]  # what the VBA gave back; a text is [[text]], and nothing is [[None]]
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
    doubt = _cut(str(question.doubt), _DOUBT_LENGTH)
    if question.many:
        picked = yield from _pick_many(doubt, [*question.choices, *question.others])
        return tuple(choice.value for choice in picked if choice.value != NONE) or NONE
    choice = yield from _pick_one(doubt, [*question.choices, _ANOTHER] if question.others else question.choices)
    if choice is _ANOTHER:
        choice = yield from _pick_one(doubt, [*question.choices, *question.others])
    return choice.value


def _pick_one(doubt: str, choices: Sequence[Choice]) -> Talk[Choice]:
    pages, turn = _pages(choices), 0
    more = Message("dialog_more") if len(pages) > 1 else None
    while not (numbers := (yield from _pick(doubt, pages[turn % len(pages)], more, many=False))):
        turn += 1
    return choices[numbers[0] - 1]


def _pick_many(doubt: str, choices: Sequence[Choice]) -> Talk[list[Choice]]:
    """Every page is shown, so that no choice is left out unseen."""
    pages, numbers = _pages(choices), []
    for turn, page in enumerate(pages, 1):
        none = Message("dialog_none_here", page=turn, pages=len(pages)) if len(pages) > 1 else None
        numbers += yield from _pick(doubt, page, none, many=True)
    return [choices[number - 1] for number in numbers]


def _pick(doubt: str, page: dict[int, str], zero: Message | None, many: bool) -> Talk[list[int]]:
    """The numbers typed; none if the user took the choice 0."""
    listed = "\n".join([*page.values(), *([f"0. {zero}"] if zero else [])])
    request, mistake = Message("pick_many" if many else "pick_one"), ""
    while True:
        ((typed,),) = yield Step("ask", f"{doubt}\n\n{listed}\n\n{mistake}{request}:")
        if typed is None:
            raise CancelledError
        numbers = list(dict.fromkeys(re.split(r"[\s,;.]+", typed.strip(" ,;."))))
        if zero and numbers == ["0"]:
            return []
        if set(numbers) <= set(map(str, page)) and (many or len(numbers) == 1):
            return list(map(int, numbers))
        mistake = f"{Message('dialog_not_listed')} "


def _pages(choices: Sequence[Choice]) -> list[dict[int, str]]:
    pages: list[dict[int, str]] = [{}]
    for number, choice in enumerate(choices, 1):
        samples = f": {' | '.join(choice.samples)}" if choice.samples else ""
        line = _cut(f"{number}. {choice.label}{samples}", _LINE_LENGTH)
        if len(pages[-1]) == _PAGE_LINES or len("\n".join([*pages[-1].values(), line])) > _PAGE_LENGTH:
            pages.append({})
        pages[-1][number] = line
    return pages


def _cut(text: str, length: int) -> str:
    line = "".join(c if c.isprintable() else " " for c in text)
    return line if len(line) <= length else line[: length - 1] + "…"
