"""A reading's questions, put in a terminal."""

import shlex
import subprocess
import sys
from collections.abc import Sequence

import typer

from rmes_xl.cli.common import tell
from rmes_xl.errors import Message
from rmes_xl.language import say
from rmes_xl.reading.options import Values, flag_words
from rmes_xl.reading.questions import Choice, Question

Answer = tuple[str, Values]  # a flag, and its value
_ANOTHER = Choice("", Message("another_column"))


def can_ask() -> bool:
    """The questions go to standard error, so that JSON can still be piped."""
    return sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()


def ask(question: Question, optional: bool = False) -> list[Choice]:
    """Nothing is proposed, since an idle Enter would be a silent guess. If `optional`, it picks nothing."""
    tell("", error=True)
    tell(question.doubt, error=True)
    if question.others and not question.many:
        picked = _pick([*question.choices, _ANOTHER], question, optional)
        if _ANOTHER not in picked:
            return picked
    return _pick([*question.choices, *question.others], question, optional)


def _pick(choices: list[Choice], question: Question, optional: bool) -> list[Choice]:
    by_number = {str(number): choice for number, choice in enumerate(choices, 1)}
    for number, choice in by_number.items():
        samples = f": {' | '.join(choice.samples)}" if choice.samples else ""
        tell(f"  {number}. {choice.label}{samples}", error=True)
    request = question.request()
    while True:
        typer.echo(say(Message("pick_or_keep", request=request) if optional else request) + ": ", nl=False, err=True)
        if not (typed := sys.stdin.readline()):
            raise typer.Abort
        if optional and not typed.strip():
            return []
        numbers = question.numbers_in(typed)
        if numbers and by_number.keys() >= set(numbers):
            return [by_number[number] for number in numbers]
        tell(Message("pick_again", most=len(choices)), error=True)


def show_command(answers: Sequence[Answer]) -> None:
    """The command as it was typed, with a flag for each answer. Of two with one name, the later counts."""
    words = ["rmes-xl", *(word for word in sys.argv[1:] if word != "--review")]
    for flag, value in answers:
        words += flag_words(flag, value)
    tell("", error=True)
    tell(Message("to_repeat"), error=True)
    tell("  " + (subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)), error=True)
    tell("", error=True)
