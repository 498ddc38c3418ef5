"""A reading's questions, put in a terminal."""

import re
import shlex
import subprocess
import sys
from collections.abc import Sequence

import typer

from rmes_xl.cli.common import tell
from rmes_xl.errors import Message
from rmes_xl.language import say
from rmes_xl.reading.options import NONE
from rmes_xl.reading.questions import Choice, Question

_ANOTHER = Choice("", Message("another_column"))


def can_ask() -> bool:
    """The questions go to standard error, so that JSON can still be piped."""
    return sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()


def ask(question: Question) -> str:
    """The value for the question's flag. Nothing is proposed, since an idle Enter would be a silent guess."""
    tell("", error=True)
    tell(question.doubt, error=True)
    choices = [*question.choices, _ANOTHER] if question.others else list(question.choices)
    picked = _pick(choices, question.many)
    if picked == [_ANOTHER]:
        picked = _pick([*question.choices, *question.others], question.many)
    values = [choice.value for choice in picked]
    return ",".join(value for value in values if value != NONE) or NONE


def _pick(choices: list[Choice], many: bool) -> list[Choice]:
    by_number = {str(number): choice for number, choice in enumerate(choices, 1)}
    for number, choice in by_number.items():
        samples = f": {' | '.join(choice.samples)}" if choice.samples else ""
        tell(f"  {number}. {choice.label}{samples}", error=True)
    while True:
        typer.echo(say(Message("pick_many" if many else "pick_one")) + ": ", nl=False, err=True)
        if not (typed := sys.stdin.readline()):
            raise typer.Abort
        numbers = list(dict.fromkeys(re.split(r"[\s,;]+", typed.strip())))
        if by_number.keys() >= set(numbers) and (many or len(numbers) == 1):
            return [by_number[number] for number in numbers]
        tell(Message("pick_again", most=len(choices)), error=True)


def show_command(answers: Sequence[tuple[str, str]]) -> None:
    """The command as it was typed, with a flag for each answer."""
    words = ["rmes-xl", *sys.argv[1:]]
    for flag, value in answers:
        words += [f"--{flag}={value}"] if value.startswith("-") else [f"--{flag}", value]
    tell("", error=True)
    tell(Message("to_repeat"), error=True)
    tell("  " + (subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)), error=True)
    tell("", error=True)
