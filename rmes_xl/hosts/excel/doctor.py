"""Try each link from a cell of Excel to Python, in order, and stop at the first that fails."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

from rmes_xl.errors import HostError, Message
from rmes_xl.hosts.checking import STATUS, TIMES, Check, require_beta
from rmes_xl.hosts.excel import defender, setup
from rmes_xl.hosts.excel.client import Client
from rmes_xl.language import setting
from rmes_xl.udfs.help import RMES_INFO
from rmes_xl.udfs.life import WEIBULL_FIT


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
        answer = client.call("WEIBULL_FIT", [[t] for t in TIMES], [[s] for s in STATUS], "beta")
        yield Check(link, True, f"{require_beta(answer)}; {client.call('RMES_INFO')}")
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
    yield Check(Message("link_python"), True, str(RMES_INFO()))
    link = Message("link_formula")
    try:
        yield Check(link, True, require_beta(WEIBULL_FIT(list(TIMES), list(STATUS), "beta")))
        link = Message("link_add_in")
        _require_add_in(setting("Folder"))
        yield Check(link, True)
    except HostError as error:
        yield Check(link, False, error.message)
