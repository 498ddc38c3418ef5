"""Data and helpers that several test files share."""

import json
import os
import shutil
from decimal import Decimal
from pathlib import Path

import pytest
from typer.testing import CliRunner

import rmes_xl
from rmes_xl.books.template.samples import sample
from rmes_xl.cli import app

ROOT = Path(__file__).parents[2]
EXAMPLES, FILES = ROOT / "rmes_xl" / "examples", ROOT / "tests" / "files"
EXPORTS, MISREAD = FILES / "exports", FILES / "misread"

TIMES, STATUS = sample("ten_units")
LAMPS, FANS, CLASSES = sample("mercury_lamps"), sample("generator_fans"), sample("grouped_130")
(PUMP,) = sample("pump_simulated")
TRIALS = [0.9, 1.4, 0.6, 1.1, 1.7, 0.8, 1.2, 1.3, 0.5, 1.0]


def column(values):
    return [[value] for value in values]


def printed(figure):
    """Equal to a figure within half a unit of its last printed digit."""
    return pytest.approx(float(figure), rel=0, abs=0.5001 * 10.0 ** Decimal(figure).as_tuple().exponent)


def close(cells, rel=1e-9):
    """Equal to these cells: numbers nearly, and anything else exactly."""
    if isinstance(cells, list | tuple):
        return [close(cell, rel) for cell in cells]
    return pytest.approx(cells, rel=rel, abs=0) if isinstance(cells, float) else cells


def keyed(table):
    return {row[0]: row[1] for row in table}


def reason(answer, code="#VALUE!"):
    """The reason of a failed call, which must have failed with `code`."""
    assert isinstance(answer, list) and len(answer) == 1 and answer[0][0] == code, answer
    assert "could not handle" not in answer[0][1], answer
    return answer[0][1]


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def report(path, *flags):
    done = run("report", path, "--json", *flags)
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def refusal(path, *flags):
    done = run("report", path, "--json", *flags)
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1), done.output
    return done.stderr


def real_file(name):
    """A public file that is not ours to ship, from the folder in RMES_REAL."""
    if not os.environ.get("RMES_REAL"):
        pytest.skip("needs the real exports, which are not shipped: set RMES_REAL to their folder")
    return Path(os.environ["RMES_REAL"], name)


def missing(what):
    """A visible skip on a developer's machine; a failure in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"missing: {what}")


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            missing(program)


def total(result, key):
    return sum(group[key] or 0 for group in result["groups"])


def read_by_answering(source, truth, **flags):
    """Only a choice that the question offers is ever given. Returns the data and the answers."""
    answers = {}
    while True:
        try:
            return rmes_xl.read(source, **flags, **answers), answers
        except rmes_xl.OpenQuestionsError as error:
            question = error.questions[0]
            assert question.flag.replace("-", "_") in str(error) and question.flag not in answers
            assert truth[question.flag] in [choice.value for choice in question.choices], str(error)
            answers[question.flag] = truth[question.flag]
