"""The real xlwings DLL and COM server on Windows Python under Wine, set up by our own `install`."""

import inspect

import pytest

from rmes_xl import udfs as x
from rmes_xl.books.engine.calculation import Calculator
from rmes_xl.books.template import template_book
from rmes_xl.language import speaking
from tests.support import PUMP, STATUS, TIMES, TRIALS, close, column, need, printed
from tests.support.books import stored
from tests.support.ribbon import push
from tests.support.wine import Windows

CONNECT = """
import datetime, decimal, json, sys, pythoncom
from win32com.client import VARIANT
from rmes_xl.hosts.excel.client import Client
from rmes_xl.language import setting

def cell(value):
    if isinstance(value, list):
        return [cell(item) for item in value]
    if isinstance(value, dict) and "currency" in value:
        return VARIANT(pythoncom.VT_CY, decimal.Decimal(value["currency"]))
    if isinstance(value, dict):
        moment = "date" in value and datetime.datetime.fromisoformat(value["date"] + "+00:00")
        return moment or VARIANT(pythoncom.VT_ERROR, value["error"])
    return value

client = Client(setting("Folder"), setting("Command"))
client.start()
"""
CLIENT = f"""{CONNECT}
print(json.dumps([client.call(name, *cell(arguments)) for name, arguments in json.load(sys.stdin)]))
client.stop()
"""
BUTTONS = f"""{CONNECT}
{inspect.getsource(push)}
def call(name, *given):
    if name == "resume" and len(given[0]) == len(given[0][0]) == 1:  # VBA sends one value bare
        given = [given[0][0][0] or ""]
    return client.call(name, *given, module="rmes_xl.hosts.excel.commands")

print(json.dumps([push(call, *cell(arguments), **options) for arguments, options in json.load(sys.stdin)]))
client.stop()
"""
REGISTRY = "import json; from rmes_xl.hosts.excel import registry, setup; {}; print(json.dumps(setup.add_ins()))"


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    need("wine", "wineserver")
    system = Windows(tmp_path_factory.mktemp("wine") / "prefix")
    yield system
    system.close()


@pytest.fixture(scope="module")
def installed(windows):
    done = windows.run("-m", "rmes_xl", "install", "--lang", "es")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "beta = 4.76692" in done.stdout and done.stdout.splitlines()[-1].startswith("Listo")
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


def test_currency_cells_and_a_workbooks_language_through_the_dll(installed):
    in_pesos = [[{"currency": str(time)}] for time in TIMES]
    unused = [None] * (len(x.FORMULAS["WEIBULL_FIT"].parameters) - 1)
    beta, english = installed.script(CLIENT, [
        ["WEIBULL_FIT", [in_pesos, column(STATUS), "beta"]],
        ["WEIBULL_FIT", [[[1.0], [-2146826246], [3.0]], *unused, "#LANG=en"]],
    ])  # fmt: skip
    assert beta == printed("4.76692") and "row 2 holds the error #N/A" in english[1]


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
        if isinstance(flat, list) and len(flat) == 1:  # and one cell comes back bare
            flat = flat[0]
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


def test_the_wizard_gets_the_summary_and_python_the_whole_docstring(windows):
    source = """
import json, os
os.environ["RMES_LANG"] = "es"
from rmes_xl.udfs import FORMULAS
print(json.dumps({n: [f.function.__xlfunc__["ret"]["doc"], f.function.__doc__] for n, f in FORMULAS.items()}))
"""
    found = windows.script(source)
    for name, formula in x.FORMULAS.items():
        assert found[name] == [formula.summary("es"), formula.docstring("es")] and len(found[name][0]) <= 255


def test_every_button_through_the_dll(installed):
    kinds = ["ZC", "ZC", "ZP"] * 4
    log = [["Equipo", "Clase de orden", "Fecha", "Horas de parada"]]
    log += [["Bomba Ñ", kind, {"date": f"2025-{k:02}-{k * 2:02}T08:00"}, 0.125] for k, kind in enumerate(kinds, 1)]
    cloud = {"typed": ["1"], "formats": {"D2:D13": "h:mm"}, "folder": "https://contoso.example/Documents"}
    plan, like_it, template, guide, check, why = installed.script(BUTTONS, [
        [["plan", log], cloud],
        [["plan", log], cloud],
        [["template"], {}],
        [["guide"], {}],
        [["check"], {}],
        [["why", [[{"error": -2146826246}]]], {}],
    ])  # fmt: skip

    def opened(step):
        return stored(installed.prefix / "drive_c" / step[1][3:].replace("\\", "/"))

    assert [step[0] for step in plan] == ["values", "formats", "ask", "open", "say"] and "1. ZC" in plan[2][1]
    assert plan[3][1].endswith("\\Documents\\Órdenes-informe.xlsm")
    # Eight failures, of three hours each.
    assert any({"Bomba Ñ", 8, 3} <= set(row) for rows in opened(plan[3]).values() for row in rows)
    assert "Órdenes-informe.xlsm" in like_it[2][1] and opened(like_it[3])["Equipos"] == opened(plan[3])["Equipos"]
    assert (template[0][0], guide[0][0]) == ("open", "view")
    assert next(iter(opened(template[0]))) == next(iter(opened(guide[0]))) == "Inicio"
    assert check[0][1].count("[OK]") == 3 and "#N/" in why[-1][1]


def test_a_users_accented_folders_reach_python(installed):
    """Wine does not garble them as Windows does, so the test does: without the repair, Python cannot start."""
    source = """
import json, os, pathlib, site, sys
packages, home = json.load(sys.stdin), "C:\\\\José O'Muñoz $(x)"
own = pathlib.Path(home, "Python", "Python311", "site-packages")
own.mkdir(parents=True)
(own / "all.pth").write_text(f"import site; site.addsitedir({packages!a})")
site.addsitedir(packages)
from rmes_xl.errors import HostError
from rmes_xl.hosts.excel import client, setup

def seen(command):
    link = client.Client(str(setup.home()), command)
    try:
        link.start()
        return link.call("RMES_INFO")[:7]
    except HostError as error:
        return error.message.key
    finally:
        link.stop()

plain = setup.launch_command()
os.environ["APPDATA"] = home
mended = setup.launch_command()
os.environ["APPDATA"] = home.encode("cp850").decode("cp1252")
print(json.dumps([seen(plain), seen(mended)]))
"""
    packages = f"Z:{installed.python.parent}/Lib/site-packages"
    assert installed.script(source, packages, installed.ordinary_python()) == ["python_failed", "rmes-xl"]


def test_an_open_excel_and_defenders_rules_are_noticed(installed):
    source = """
import json, winreg, win32gui
from rmes_xl.errors import HostError
from rmes_xl.hosts.excel import defender, doctor, setup

child, win32 = "d4f940ab-401b-4efc-aadc-ad5f3c50688a", "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"
policies = "SOFTWARE/Policies/Microsoft/Windows Defender/"
group, intune = policies + "Windows Defender Exploit Guard/ASR/Rules", policies + "Policy Manager"

def enforce(key, name, value):
    with winreg.CreateKey(winreg.HKEY_LOCAL_MACHINE, key.replace("/", chr(92))) as handle:
        winreg.SetValueEx(handle, name, 0, winreg.REG_SZ, value)
    return [rule[:4] for rule in defender.blocking_rules()]

found = [enforce(intune, "ASRRules", f"{child}=2|{win32}=6"), enforce(group, child, "1")]
found.append(str(list(doctor.check_excel())[-1]))
found += [enforce(group, child, "0"), enforce(group, win32, "2")]
kind = win32gui.WNDCLASS()
kind.lpszClassName, kind.lpfnWndProc = "XLMAIN", {}
win32gui.CreateWindow(win32gui.RegisterClass(kind), "Excel", 0, 0, 0, 9, 9, 0, 0, 0, None)
for action in (lambda: setup.install("es"), setup.uninstall):
    try:
        action()
    except HostError as error:
        found.append(error.message.key)
print(json.dumps(found))
"""
    warned, both, said, one, none, *refusals = installed.script(source)
    assert (warned, both, one, none) == (["92E9"], ["D4F9", "92E9"], ["92E9"], [])
    assert "Pida a TI" in said and "D4F940AB" in said and refusals == ["excel_running"] * 2


# Last, since it takes the installation apart.
def test_doctor_finds_the_first_broken_link_and_uninstall_undoes_all(installed):
    def doctor():
        done = installed.run("-m", "rmes_xl", "doctor", "--lang", "en")
        return done.returncode, done.stdout.count("[OK]"), done.stdout.splitlines()[-1]

    assert doctor()[:2] == (0, 6)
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
