"""The real xlwings DLL and COM server on Windows Python under Wine, set up by our own `install`."""

import pytest

from rmes_xl import udfs as x
from rmes_xl.books.calculation import Calculator
from rmes_xl.books.template import template_book
from rmes_xl.language import speaking
from tests.support import PUMP, STATUS, TIMES, TRIALS, close, column, need, printed
from tests.support.wine import Windows

CLIENT = """
import datetime, json, sys, pythoncom
from win32com.client import VARIANT
from rmes_xl.hosts.excel.client import Client
from rmes_xl.language import setting

def cell(value):
    if isinstance(value, list):
        return [cell(item) for item in value]
    if isinstance(value, dict):
        moment = "date" in value and datetime.datetime.fromisoformat(value["date"] + "+00:00")
        return moment or VARIANT(pythoncom.VT_ERROR, value["error"])
    return value

client = Client(setting("Folder"), setting("Command"))
client.start()
print(json.dumps([client.call(name, *cell(arguments)) for name, arguments in json.load(sys.stdin)]))
client.stop()
"""
REGISTRY = "import json; from rmes_xl.hosts.excel import registry, setup; {}; print(json.dumps(setup.add_ins()))"


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    need("wine", "wineserver")
    system = Windows(tmp_path_factory.mktemp("wine") / "prefix")
    yield system
    system.close()


@pytest.fixture
def installed(windows):
    done = windows.run("-m", "rmes_xl", "install", "--lang", "es")
    assert done.returncode == 0, done.stderr
    return windows


def test_the_five_formulas_through_the_dll(installed):
    times, status = [["Horas"], *column(TIMES), [None]], [["Estado"], *column(STATUS), [None]]
    beta, ranks, q, life, stop, table, bad, spill, dates, omitted = installed.script(CLIENT, [
        ["WEIBULL_FIT", [times, status, "beta"]],
        ["ADJ_RANK", [times, status]],
        ["GRP_FIT", [column(PUMP), None, "q"]],
        ["REPLACE_TIME", [0.95, 1.043, 91.88]],
        ["SEQ_STOP", [column(TRIALS), 2, 0.5, 3, 0.005]],
        ["WEIBULL_FIT", [times, status]],
        ["WEIBULL_FIT", [[[1.0], [-2146826246], [3.0]]]],
        ["WEIBULL_FIT", [[[1.0], [-2146826243], [3.0]]]],
        ["TBF", [[[{"date": "2025-01-01T00:00"}], [{"date": "2025-01-03T06:00"}]]]],
        ["WEIBULL_FIT", [times, status, "beta", {"error": -2147352572}]],
    ])  # fmt: skip
    assert (beta, omitted, ranks[6], q) == (printed("4.76692"), beta, [printed("1.83333")], printed("0.198908"))
    assert (life, stop[0][1], stop[1][1], dates[1]) == (printed("5.32675"), True, 8, [54, "F"])
    assert table[:-1] == close(x.WEIBULL_FIT(TIMES, STATUS)[:-1])
    # One row comes back flat, and in the language chosen at install.
    assert bad[0] == spill[0] == "#VALUE!" and "fila 2 contiene el error #N/A" in bad[1] and "fila 2" in spill[1]


def test_every_call_of_the_template_gives_the_same_answer_there(installed):
    with speaking("es"):
        book = template_book()
        calculator = Calculator(book)
        for sheet in book.sheets:
            for place in sheet.cells:
                calculator.value(sheet.name, place)
        calls = [call for call in calculator.calls if call[0] != "RMES_INFO"]
        here = [x.FORMULAS[name].function(*arguments) for name, arguments in calls]
    assert {name for name, _ in calls} == x.FORMULAS.keys() - {"RMES_INFO"}
    for (name, _), theirs, ours in zip(calls, installed.script(CLIENT, calls), here, strict=True):
        flat = ours[0] if isinstance(ours, list) and len(ours) == 1 else ours
        assert theirs == close(flat, 1e-5), name


def test_the_standard_xlwings_import_sees_every_formula(windows):
    source = """
import io, json, types, rmes_xl.udfs as module, xlwings.udfs
text = io.StringIO()
xlwings.udfs.generate_vba_wrapper("rmes_xl.udfs", module, text, types.SimpleNamespace(Name="book.xlsm"))
print(json.dumps(text.getvalue()))
"""
    generated = windows.script(source)
    assert all(f"Function {name}(" in generated for name in x.FORMULAS)


def test_doctor_finds_the_first_broken_link_and_uninstall_undoes_all(installed):
    def doctor():
        done = installed.run("-m", "rmes_xl", "doctor", "--lang", "en")
        return done.returncode, done.stdout.count("[OK]"), done.stdout.splitlines()[-1]

    assert doctor()[:2] == (0, 5)
    add_ins = installed.script(REGISTRY.format("registry.write(setup.OPTIONS_KEY, {'OPEN1': 'theirs.xlam'})"))
    assert len(add_ins) == 2 and add_ins["OPEN"].endswith('rmes-xl.xlam"')
    installed.script(REGISTRY.format("registry.write(setup.SETTINGS_KEY, {'Command': 'C:/gone/python.exe $(CLSID)'})"))
    code, passed, last = doctor()
    assert (code, passed) == (2, 2) and "Python did not start" in last and "rmes-xl install" in last
    (folder,) = installed.prefix.glob("drive_c/users/*/.rmes-xl")
    (folder / "rmes-xl32.dll").unlink()
    assert doctor()[:2] == (2, 1)
    assert installed.run("-m", "rmes_xl", "uninstall").returncode == 0
    assert not folder.exists() and installed.script(REGISTRY.format("pass")) == {"OPEN": "theirs.xlam"}
    assert doctor()[:2] == (2, 0)
