import os
import shutil
import subprocess
import sys
import threading

import pytest

from rmes_xl.errors import HostError
from rmes_xl.hosts.calc.finding import find_office
from rmes_xl.hosts.calc.session import Calc
from tests.support import missing

os.environ["RMES_LANG"] = "en"


@pytest.fixture(autouse=sys.platform == "emscripten")
def on_pyodide(monkeypatch):
    monkeypatch.setattr(subprocess.Popen, "__init__", lambda *_, **__: pytest.skip("Pyodide has no processes"))
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.skip("Pyodide has no threads"))
    monkeypatch.setattr(os, "openpty", lambda: pytest.skip("Pyodide has no terminal"), raising=False)


@pytest.fixture(scope="session")
def office():
    try:
        return find_office()
    except HostError as error:
        missing(str(error))


@pytest.fixture(scope="module")
def calc(office):
    with Calc() as session:
        yield session


@pytest.fixture
def copied(tmp_path):
    """Calc locks the file that it opens, so give it a copy."""
    return lambda path: type(tmp_path)(shutil.copy(path, tmp_path))
