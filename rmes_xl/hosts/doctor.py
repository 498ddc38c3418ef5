"""Try each link from a cell to Python, in order, and stop at the first that fails."""

from __future__ import annotations

import math
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlsxwriter

from rmes_xl.errors import HostError, Message
from rmes_xl.hosts import Check
from rmes_xl.hosts.calc.finding import find_office
from rmes_xl.hosts.calc.session import Calc
from rmes_xl.hosts.excel import defender, setup
from rmes_xl.hosts.excel.client import Client
from rmes_xl.language import setting
from rmes_xl.udfs.help import RMES_INFO
from rmes_xl.udfs.life import WEIBULL_FIT

_TIMES = (105.0, 217.0, 255.0, 598.0, 641.0, 812.0, 922.0, 1030.0, 1059.0, 1208.0)
_STATUS = "SSSSSFFSSF"
_BETA = 4.76692


def _require_beta(answer: Any) -> str:
    if not (isinstance(answer, float) and math.isclose(answer, _BETA, rel_tol=1e-5)):
        raise HostError("formula_failed", detail=str(answer)[:200])
    return f"WEIBULL_FIT: beta = {answer:.5f}"


def _require_add_in(folder: str) -> None:
    add_in = Path(folder, setup.ADD_IN)
    if not (add_in.is_file() and any(str(add_in) in value for value in setup.add_ins().values())):
        raise HostError("file_missing", path=str(add_in))


def check_excel() -> Iterator[Check]:
    link, client = Message("link_settings"), None
    try:
        folder, command = setting("Folder"), setting("Command")
        if not (folder and command):
            raise HostError("not_installed")
        yield Check(link, True, folder)
        link = Message("link_dll")
        for name in setup.DLLS.values():
            if not Path(folder, name).is_file():
                raise HostError("file_missing", path=str(Path(folder, name)))
        client = Client(folder, command)
        yield Check(link, True)
        link = Message("link_python")
        client.start()
        yield Check(link, True)
        link = Message("link_formula")
        answer = client.call("WEIBULL_FIT", [[t] for t in _TIMES], [[s] for s in _STATUS], "beta")
        yield Check(link, True, f"{_require_beta(answer)}; {client.call('RMES_INFO')}")
        link = Message("link_add_in")
        _require_add_in(folder)
        yield Check(link, True)
        link = Message("link_defender")
        if rules := [Message(defender.RULES[rule], rule=rule) for rule in defender.blocking_rules()]:
            raise HostError("defender_blocks", rules=rules, python=str(Path(sys.executable).parent), folder=folder)
        yield Check(link, True)
    except HostError as error:
        yield Check(link, False, error.message)
    finally:
        if client:
            client.stop()


def check_from_inside() -> Iterator[Check]:
    """For the ribbon's button. That this runs at all shows that Excel got as far as Python."""
    yield Check(Message("link_python"), True, RMES_INFO())
    link = Message("link_formula")
    try:
        yield Check(link, True, _require_beta(WEIBULL_FIT(list(_TIMES), list(_STATUS), "beta")))
        link = Message("link_add_in")
        _require_add_in(setting("Folder"))
        yield Check(link, True)
    except HostError as error:
        yield Check(link, False, error.message)


def check_calc() -> Iterator[Check]:
    link = Message("link_office")
    try:
        yield Check(link, True, str(find_office().program))
        link = Message("link_calc")
        with tempfile.TemporaryDirectory() as folder, Calc() as calc:
            yield Check(link, True)
            link, path = Message("link_formula"), Path(folder, "check.xlsx")
            with xlsxwriter.Workbook(path) as book:
                sheet = book.add_worksheet("check")
                sheet.write_column("A1", _TIMES)
                sheet.write_column("B1", _STATUS)
                sheet.write_formula("C1", '=WEIBULL_FIT(A1:A10,B1:B10,"beta")')
            calc.load(path)
            yield Check(link, True, _require_beta(calc.read("check", "C1")[0][0]))
    except HostError as error:
        yield Check(link, False, error.message)
