"""Reading in a terminal: the file's own questions, and with `--review` one for every role."""

from collections.abc import Sequence
from pathlib import Path

from rmes_xl.cli.asking import Answer, ask, can_ask, show_command
from rmes_xl.cli.common import busy, tell
from rmes_xl.errors import InputError
from rmes_xl.reading.dataset import Dataset
from rmes_xl.reading.options import NONE, ReadOptions
from rmes_xl.reading.questions import OpenQuestionsError
from rmes_xl.reading.source import read_sources


def read_asking(files: Sequence[Path], options: ReadOptions) -> Dataset:
    """With no terminal nothing is asked: the open questions are an error."""
    if options.review and not can_ask():
        raise InputError("review_needs_terminal")
    answers: list[Answer] = []
    data, options = _settle(files, options, answers)
    if options.review:
        data = _review(files, data, options, answers)
    if answers:
        show_command(answers)
    return data


def _settle(files: Sequence[Path], options: ReadOptions, answers: list[Answer]) -> tuple[Dataset, ReadOptions]:
    """An answer may settle later questions, so each comes alone."""
    while True:
        try:
            with busy():
                data = read_sources(files, options)
            if not data.doubts or not can_ask():
                return data, options
            question = data.doubts[0]
        except OpenQuestionsError as error:
            if not can_ask():
                raise
            question = error.questions[0]
        answers.append((question.flag, question.answer(ask(question))))
        options = options.given(*answers[-1])


def _review(files: Sequence[Path], data: Dataset, options: ReadOptions, answers: list[Answer]) -> Dataset:
    for line in (*data.account.warnings, *data.reading.lines()):
        tell(line, error=True)
    reviewed: set[str] = set()
    while question := next((question for question in data.review if question.flag not in reviewed), None):
        if picked := ask(question, optional=True):
            changes: list[Answer] = [(question.flag, question.answer(picked))]
            changes += [(role, NONE) for role in options.contradicted_by(*changes[0])]
            changed = options
            for flag, value in changes:
                changed = changed.given(flag, value)
            try:
                data, options = _settle(files, changed, changes)
            except InputError as error:  # the reading stays as it was, and the role comes again
                tell(error.message, error=True)
                continue
            answers += changes
            for line in (*data.account.warnings, *data.reading.totals.lines(data.layout), data.reading.rows_line()):
                tell(line, error=True)
        reviewed.add(question.flag)
    return data
