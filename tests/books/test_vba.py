"""udfs.bas: current, well formed, embedded, and doing its part in pyOpenVBA's interpreter."""

import re

import pytest
from oletools.olevba import VBA_Parser
from pyopenvba.exceptions import VBACompileError
from pyvbaanalysis import analyze_module

from rmes_xl.books.vba import calc_module, excel_module
from rmes_xl.books.vba.project import write_add_in
from rmes_xl.udfs import FORMULAS
from tests.support import ROOT
from tests.support.books import parts
from tests.support.vba import excel

SOURCE = excel_module()


def interpret(body, **options):
    return excel(body, **options).run("Probe")


def test_it_is_current():
    assert (ROOT / "udfs.bas").read_bytes().decode("ascii") == SOURCE, "run: python -m rmes_xl.books.generate"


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
        plain = source.replace("\r", "").replace("output_key", "output").replace("Optional ", "")
        return re.findall(r"(?s)Public Function .*?End Function", plain)

    assert wrappers(calc_module()) == wrappers(SOURCE) and len(wrappers(SOURCE)) > 40
    declared = ", ".join(re.findall(r"Public Function \w+\((.*)\) As", calc_module())).split(", ")
    assert all(argument.startswith("Optional ") for argument in declared)


@pytest.mark.parametrize("name", ["rmes-xl-es.xlsm", "rmes-xl-en.xlsm", "rmes-xl.xlam"])
def test_built_files_carry_it(tmp_path, name):
    path = ROOT / "workbook" / name
    if name.endswith("xlam"):
        write_add_in(path := tmp_path / name)
    modules = {module.rpartition(".")[0]: code for _, _, module, code in VBA_Parser(str(path)).extract_macros()}
    source = SOURCE.replace("RmesButton", "RmesAddInButton") if name.endswith("xlam") else SOURCE
    assert modules["rmes_udfs"].strip() == source.strip() and "RMES_REGISTER" in modules["ThisWorkbook"]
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
    said = interpret("got = WEIBULL_FIT(1)\nProbe = CStr(got(0)) & got(1)", setting='""')
    assert said.startswith("Error 2015") and "no está instalado" in said and '"rmes-xl install"' in said


def test_a_mac_is_sent_to_the_workbook_with_no_macros():
    said = interpret("got = WEIBULL_FIT(1)\nProbe = got(1)", changes={"#If Mac": "#If True"})
    assert "no macros" in said and "install" not in said


def test_a_failed_start_is_remembered_for_a_minute():
    body = """broken = True
got = MCF(1)
failedAt = DateAdd("s", -{}, Now)
got = MCF(1)
Probe = starts & Right(got(1), 10)"""
    assert [interpret(body.format(seconds)) for seconds in (30, 61)] == ["1(no start)", "2(no start)"]


def test_whole_columns_of_two_sheets_are_equally_long():
    body = """canned = 1
Worksheets.Add.Name = "Other"
Worksheets("Sheet1").Range("A1:A3").Value = 4
Worksheets("Other").Range("B1:B7").Value = 5
got = WEIBULL_FIT(Worksheets("Sheet1").Range("A:A"), Worksheets("Other").Range("B:B"), "beta")
Probe = sent(0) & " " & sent(1) & " " & sent(2)"""
    # The interpreter's .Value drops the empty rows that Excel's keeps, so this looks at which cells are read.
    assert interpret(body, changes={"= area.Value\n": "= area.Address\n"}) == "$A$1:$A$7 $B$1:$B$7 beta"


@pytest.mark.parametrize(("language", "said"), [("en", "longer than 255"), ("es", "supera los 255")])
def test_a_formula_too_long_to_run_again_says_so(language, said):
    body = f'Range("A1").Formula = "=1/0{"+1" * 130}"\nProbe = RMES_WHY(Range("A1"))'
    assert said in interpret(body, setting=f'"{language}"')


def test_a_result_does_not_depend_on_excels_toolbars():
    """They are greyed in the function wizard, but also while a workbook opens."""
    assert "CommandBars" not in SOURCE and interpret("canned = 0.5\nProbe = GRP_FIT(1)") == 0.5


def test_a_mac_compiles_no_argument_that_it_lacks():
    on_mac = re.sub(r"(?s)#If Mac Then(.*?)#Else.*?#End If", r"\1", SOURCE)
    assert "ArgumentDescriptions:=" in SOURCE and "ArgumentDescriptions:=" not in on_mac
    assert interpret("RMES_REGISTER\nProbe = heard", changes={"#If Mac": "#If True"}) == ""


def test_a_charts_gaps_do_not_send_the_data_again():
    assert interpret('canned = Array(1.5, "#N/A")\ngot = WEIBULL_R(1, 2, 3)\nProbe = calls') == 1


@pytest.mark.parametrize(("of_book", "last"), [("es", "#LANG=es"), ("en", "3"), ("", "3"), ("fr", "3")])
def test_a_workbook_asks_for_its_language_where_the_install_has_another(of_book, last):
    body = f'bookLanguage = "{of_book}"\ncanned = 1\ngot = RMES_NOTE(2, 3)\nProbe = CStr(sent(UBound(sent)))'
    assert interpret(body, setting='"en"') == last


@pytest.mark.parametrize("add_in", [True, False])
def test_the_wizard_gets_help_from_an_add_in_too(add_in):
    *described, hidden = interpret(f"hidden = {add_in}\nRMES_REGISTER\nProbe = heard & hidden").split(";")
    assert described == [f"'Book1'!{name}" for name in FORMULAS] and hidden == str(add_in)
