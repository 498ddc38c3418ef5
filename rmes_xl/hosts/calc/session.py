"""One private LibreOffice, driven through a helper in its own Python. This process computes the formulas."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from xml.sax.saxutils import escape

from rmes_xl.books.vba import MODULE
from rmes_xl.errors import HostError, InputError
from rmes_xl.hosts.calc.finding import environment, find_office
from rmes_xl.hosts.calc.module import basic_source
from rmes_xl.hosts.calc.office.values import CellError, Json, Rows
from rmes_xl.hosts.calc.surplus import refusal
from rmes_xl.language import LANGUAGES, chosen, speaking
from rmes_xl.reading.cells.dates import DAY
from rmes_xl.records.orders import to_datetime
from rmes_xl.udfs import FORMULAS
from rmes_xl.udfs.runtime.declare import Answer, Formula

_SETTINGS = {
    # A workbook's own macros are neither loaded nor run. Ours lives in the private profile.
    "Office.Calc/Filter/Import/VBA": {"Load": "false", "Executable": "false"},
    "Office.Common/Security/Scripting": {"MacroSecurityLevel": "3", "BlockUntrustedRefererLinks": "true"},
    "Office.Calc/Content/Update": {"Link": "1"},  # never
    "Office.Calc/Formula/Load": {"OOXMLRecalcMode": "1", "ODFRecalcMode": "1"},  # we do that, once linked
    "Office.Common/Save/Document": {"WarnAlienFormat": "false"},
    "Office.Common/Misc": {"ShowTipOfTheDay": "false", "FirstRun": "false"},
    "Setup/Product": {"ooSetupLastVersion": "99.9"},
}
_START = "import sys; sys.path.insert(0, sys.argv[1]); import office.driver; office.driver.main()"


class Calc:
    """Use it in a `with` block: leaving ends every process and removes the profile."""

    def __init__(self, window: bool = False) -> None:
        self._office, self._window = find_office(), window
        self._last_request = 0

    def __enter__(self) -> Calc:
        self._folder = tempfile.TemporaryDirectory(prefix="rmes-xl-", ignore_cleanup_errors=True)
        profile = Path(self._folder.name, "profile")
        _write_settings(profile)
        self._process = subprocess.Popen(
            [str(self._office.python), "-B", "-c", _START, str(Path(__file__).parent)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=self._folder.name,
            env={**environment(), "TMPDIR": self._folder.name},
            encoding="utf-8",
            start_new_session=True,  # Ctrl-C reaches us alone, and we close things in order
        )
        try:
            module = {"name": MODULE, "source": basic_source(), "formulas": list(FORMULAS)}
            self._ask("start", str(self._office.program), profile.as_uri(), self._window, module)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        process = self._process
        assert process.stdin and process.stdout
        try:
            with suppress(OSError):
                process.stdin.close()  # the helper ends LibreOffice when its input closes, even if we die
            with suppress(subprocess.TimeoutExpired):
                process.wait(20)
        finally:
            with suppress(OSError):
                if sys.platform == "win32":
                    process.kill()
                else:
                    os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            process.stdout.close()
            self._folder.cleanup()

    def load(self, path: Path) -> None:
        """Open a workbook in place of the last, and recalculate every formula."""
        if not self._ask("load", path.absolute().as_uri()):
            raise InputError("not_a_workbook", path=str(path))

    def read(self, sheet: str, cells: str = "") -> Rows:
        """Values of a range, a name, or all used cells; an error as Excel's text for it."""
        return _table(self._ask("read", sheet, cells))

    def write(self, sheet: str, cells: str, rows: Rows) -> None:
        """Clear a range and fill it from the top."""
        self._ask("write", sheet, cells, rows)

    def errors(self) -> list[CellError]:
        """The cells where one of our formulas ends in an error."""
        return list(self._ask("errors"))

    def export(self, path: Path) -> None:
        self._ask("export", path.absolute().as_uri(), path.suffix.lower())

    def keep_recovery_copy(self, path: Path) -> None:
        """From now on, write the workbook there shortly after it is edited."""
        self._ask("keep_recovery_copy", str(path.absolute()))

    def wait_until_closed(self) -> None:
        self._ask("wait")

    def _ask(self, command: str, *arguments: object) -> Json:
        """Send a command, and compute the formulas that Calc asks for until it is answered."""
        assert self._process.stdout
        self._last_request += 1
        self._send({"request": self._last_request, "command": command, "arguments": arguments})
        for line in self._process.stdout:
            message = json.loads(line)
            if "formula" in message:
                self._compute(message)
            elif message["request"] == self._last_request:
                if "failure" in message:
                    raise HostError("calc_failed", detail=message["failure"])
                return message["result"]
        raise HostError("calc_failed", detail=command)

    def _compute(self, call: Json) -> None:
        answer: object = "#VALUE!"
        try:
            # Only a declared formula can run, whatever name a workbook passes.
            if formula := FORMULAS.get(call["formula"]):
                of_the_book = call["language"] if call["language"] in LANGUAGES else None
                with speaking(chosen() or of_the_book):
                    answer = _answer(formula, list(map(_table, call["arguments"])))
        finally:  # after Ctrl-C too, or Calc would wait for ever and could not save
            self._send({"answer": answer})

    def _send(self, message: dict[str, object]) -> None:
        assert self._process.stdin
        try:
            self._process.stdin.write(json.dumps(message) + "\n")
            self._process.stdin.flush()
        except OSError as error:
            raise HostError("calc_failed", detail=str(error)) from None


def _answer(formula: Formula, ranges: list[Rows]) -> Answer | dict[str, Answer]:
    """An answer with an #N/A goes with its cause, which the bridge keeps for RMES_WHY."""
    if len(ranges) > len(formula.parameters):
        return refusal(formula)
    answer, cause = formula.with_cause(*ranges)
    return {"cells": answer, "cause": cause} if cause else answer


def _table(rows: Rows) -> Rows:
    """The helper sends the first row whole, and may cut the blanks off the others."""
    return [[_decode(cell) for cell in row] + [None] * (len(rows[0]) - len(row)) for row in rows]


def _decode(cell: object) -> object:
    return to_datetime(round(cell["days"] * DAY)) if isinstance(cell, dict) else cell


def _write_settings(profile: Path) -> None:
    items = "".join(
        f'<item oor:path="/org.openoffice.{path}"><prop oor:name="{name}" oor:op="fuse">'
        f"<value>{escape(value)}</value></prop></item>"
        for path, values in _SETTINGS.items()
        for name, value in values.items()
    )
    (profile / "user").mkdir(parents=True)
    (profile / "user" / "registrymodifications.xcu").write_text(
        f'<?xml version="1.0" encoding="UTF-8"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>',
        encoding="utf-8",
    )
