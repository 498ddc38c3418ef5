"""udfs.bas: current, well formed, embedded, and doing its part in pyOpenVBA's interpreter."""

import re

import pytest
from oletools.olevba import VBA_Parser
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.exceptions import VBACompileError
from pyvbaanalysis import analyze_module

from rmes_xl.books.project import write_add_in
from rmes_xl.books.vba import calc_module, excel_module
from tests.support import ROOT
from tests.support.books import parts

SOURCE = (ROOT / "udfs.bas").read_bytes().decode("ascii")
# Python's side, for the interpreter: it answers with what the test left in `canned`.
STAND_IN = """Private Function RmesPython(ByVal formulaName As String, ByVal values As Variant) As Variant
    sent = values
    If IsEmpty(canned) Then Err.Raise 1000, , "gone"
    RmesPython = canned
End Function"""


def interpret(body, python=STAND_IN, setting='""'):
    source = re.sub(r"(?m)^Attribute .*\n", "", SOURCE.replace("\r", ""))
    source = source.replace("Option Explicit", "Option Explicit\nPrivate canned As Variant, sent As Variant")
    source = re.sub(r"GetSetting\(.*\)", setting, source)
    if python:
        source = re.sub(r"(?s)Private Function RmesPython.*?End Function", python, source, count=1)
    app = ExcelApplication()
    app.add_workbook()
    app.add_module(f"{source}\nFunction Probe() As Variant\nDim got As Variant\n{body}\nEnd Function\n", name="Module1")
    return app.run("Probe")


def test_it_is_current():
    assert excel_module() == SOURCE, "run: python -m rmes_xl.books.generate"


def test_static_analysis_finds_no_error():
    def errors(source):
        return [problem.message for problem in analyze_module(source) if problem.severity.value == "error"]

    assert errors(SOURCE) == []
    assert errors(SOURCE.replace("Optional method As", "Optional scale As"))
    assert max(map(len, SOURCE.splitlines())) < 1023 and "Volatile" not in SOURCE


def test_the_parser_would_catch_a_lost_end_if():
    with pytest.raises(VBACompileError):
        interpret("If True Then\nProbe = 1")


def test_calc_runs_the_same_wrappers():
    def wrappers(source):
        return re.findall(
            r"(?s)Public Function .*?End Function", source.replace("\r", "").replace("output_key", "output")
        )

    assert wrappers(calc_module()) == wrappers(SOURCE) and len(wrappers(SOURCE)) > 40


@pytest.mark.parametrize("name", ["rmes-xl-es.xlsm", "rmes-xl-en.xlsm", "rmes-xl.xlam"])
def test_built_files_carry_it(tmp_path, name):
    path = ROOT / "workbook" / name
    if name.endswith("xlam"):
        write_add_in(path := tmp_path / name)
    modules = {module.rpartition(".")[0]: code for _, _, module, code in VBA_Parser(str(path)).extract_macros()}
    assert modules["rmes_udfs"].strip() == SOURCE.strip() and "RMES_REGISTER" in modules["ThisWorkbook"]
    code_names = re.findall(rb'codeName="(\w+)"', b"".join(v for k, v in parts(path).items() if k.endswith(".xml")))
    assert {name.decode() for name in code_names} == modules.keys() - {"rmes_udfs"}


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('canned = 2.5\nProbe = WEIBULL_FIT(1, , "beta")', 2.5),
        ('canned = "#N/A"\nProbe = CStr(WEIBULL_FIT(1, , "r2"))', "Error 2042"),
        ('canned = Array("#NUM!", "why")\nProbe = CStr(WEIBULL_FIT(1, , "beta"))', "Error 2036"),
        ('canned = Array("#VALUE!", "why")\ngot = WEIBULL_FIT(1)\nProbe = CStr(got(0)) & got(1)', "Error 2015why"),
        ('canned = Array("#NUM!", "why")\ngot = ADJ_RANK(1, , " Table")\nProbe = got(1)', "why"),
        ('canned = Array(1.5, "#N/A")\ngot = WEIBULL_R(1, 2, 3)\nProbe = got(0) & CStr(got(1))', "1.5Error 2042"),
        (
            'Dim t(1, 1) As Variant\nt(0, 1) = "#N/A"\nt(1, 1) = String(300, "a")\ncanned = t\n'
            "got = WEIBULL_FIT(1)\nProbe = CStr(got(0, 1)) & Len(got(1, 1))",
            "Error 2042255",
        ),
        (
            "canned = 1\ngot = GRP_FIT(7, , , , , 0)\nProbe = IsEmpty(sent(1)) & IsEmpty(sent(5)) & UBound(sent)",
            "TrueFalse7",
        ),
        (
            'canned = 1\nRange("A3:A5").Value = 4\ngot = MCF(Range("A:A"))\nProbe = UBound(sent(0), 1) & sent(0)(3, 1)',
            "54",
        ),
        ('canned = 1\ngot = MCF(Range("A1:A2,C1:C2"))\nProbe = CStr(sent(0))', "Error 2023"),
        ('got = MCF(1)\nProbe = InStr(got(1), "rmes-xl doctor") > 0 And Right(got(1), 4) = "gone"', True),
        ('Probe = RmesText("a{241}o {8230}")', "año …"),
    ],
)
def test_wrappers(body, expected):
    assert interpret(body) == expected


def test_without_python_the_reason_says_how_to_install():
    said = interpret("got = WEIBULL_FIT(1)\nProbe = CStr(got(0)) & got(1)", python=None)
    assert said.startswith("Error 2015") and "no está instalado" in said and '"rmes-xl install"' in said
