"""Questions, in a real pseudo-terminal and without one."""

import json
import os
import select
import shlex
import subprocess
import sys

import pytest

from tests.support import refusal

pty = pytest.importorskip("pty")

LOG = (
    "Cosa;Dónde;Clase de orden;Fecha\nB-1;x;ZC;01/02/2025\nB-1;y;ZP;02/02/2025\nB-1;y;ZE;03/02/2025\n"
    "B-2;x;ZC;04/02/2025\nB-2;y;ZC;09/02/2025\nB-1;x;ZP;09/02/2025\n"
)
COMMAND = [sys.executable, "-m", "rmes_xl"]


@pytest.fixture
def log(tmp_path):
    (tmp_path / "mis órdenes.csv").write_text(LOG, encoding="utf-8")
    return tmp_path / "mis órdenes.csv"


def converse(arguments, prompt, typed):
    """Type each line when the prompt shows. Returns the exit status, the screen and the piped output."""
    ours, theirs = pty.openpty()
    with subprocess.Popen([*COMMAND, *arguments], stdin=theirs, stderr=theirs, stdout=subprocess.PIPE) as process:
        os.close(theirs)
        screen, answered = b"", 0
        try:
            while select.select([ours], [], [], 60)[0] and (more := os.read(ours, 4096)):
                screen += more
                if screen.count(prompt.encode()) > answered and screen.endswith(b": "):
                    os.write(ours, typed[answered].encode())
                    answered += 1
        except OSError:  # how Linux ends a terminal
            pass
        finally:
            os.close(ours)
        output = process.communicate(timeout=60)[0]
    assert answered == len(typed), screen.decode()
    return process.returncode, screen.decode(), output


def mtbfs(output):
    return {group["name"]: group["mtbf"] for group in json.loads(output)["groups"]}


def test_a_terminal_asks_and_then_prints_the_command_that_repeats_the_reading(log):
    typed = ["\n", "9\n", "1\n", "1, 3\n", "1 2\n", "1\n"]  # three of them are no answer
    status, screen, output = converse(["report", log, "--json", "--lang", "es"], "Escriba su", typed)
    assert (status, mtbfs(output)) == (0, {"B-1": 192, "B-2": 120})
    for shown in ('1. "Cosa" (A): B-1 | B-2', "1. ZC (3)", "1. primero el día", "Escriba un número del 1 al"):
        assert shown in screen
    line = next(line for line in screen.splitlines() if line.strip().startswith("rmes-xl report"))
    assert line.endswith("--group Cosa --failure-kinds ZC,ZE --date-order dmy")
    again = subprocess.run([*COMMAND, *shlex.split(line)[1:]], stdin=subprocess.DEVNULL, capture_output=True)
    assert (again.returncode, again.stdout) == (0, output)


def test_any_other_column_can_be_chosen(log):
    arguments = ["report", log, "--json", "--kind", "none", "--date-order", "dmy"]
    status, screen, output = converse(arguments, "Type its", ["4\n", "4\n"])
    assert "4. Another column" in screen and (status, list(mtbfs(output))) == (0, ["ZC", "ZP", "ZE"])


def test_closing_the_input_writes_nothing(log):
    status, screen, _ = converse(["report", log, "-o", log.with_suffix(".xlsx")], "Type its", ["\x04"])
    assert status == 130 and "Traceback" not in screen and list(log.parent.iterdir()) == [log]


def test_with_no_terminal_every_question_comes_at_once(log):
    why = refusal(log)
    assert all(flag in why for flag in ("--group", "--failure-kinds", "--date-order dmy"))


def test_columns_are_joined_with_a_plus(log):
    arguments = ["report", log, "--json", "--kind", "none", "--date-order", "dmy"]
    _, screen, output = converse(arguments, "Type its", ["1+2\n"])
    assert list(mtbfs(output)) == ["B-1 / x", "B-1 / y", "B-2 / x", "B-2 / y"] and "--group 'Cosa+Dónde'" in screen


def test_review_goes_through_every_role_and_any_can_be_changed(log):
    arguments = ["report", log, "--json", "--review", "--group", "Cosa", "--failure-kinds", "ZC", "--date-order", "dmy"]
    # The asset stays, the failure date cannot be none, and then ZE is a failure too.
    typed = ["\n", "\n", "2\n", "\n", *["\n"] * 5, "1,3\n", *["\n"] * 8]
    status, screen, output = converse(arguments, "Enter leaves", typed)
    assert (status, mtbfs(output)) == (0, {"B-1": 192, "B-2": 120})
    assert screen.index("Failures: 3.") < screen.index("No column holds") < screen.index("Failures: 4.")
    line = next(line for line in screen.splitlines() if line.strip().startswith("rmes-xl report"))
    again = subprocess.run([*COMMAND, *shlex.split(line)[1:]], stdin=subprocess.DEVNULL, capture_output=True)
    assert (again.returncode, again.stdout) == (0, output)


def test_review_needs_a_terminal(log):
    assert "terminal" in refusal(log, "--review")
