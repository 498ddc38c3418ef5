"""Our formulas in LibreOffice Calc, in a workbook that another program wrote."""

import dataclasses
import datetime as dt
import io
import math
import os
import sys

import openpyxl
import pytest
import xlsxwriter
from openpyxl.worksheet.formula import ArrayFormula
from pyopenvba import ExcelFile

from rmes_xl import udfs as x
from rmes_xl.books.engine.model import Book, Formula
from rmes_xl.books.writer import write_book
from rmes_xl.language import speaking
from tests.support import PUMP, STATUS, TIMES, close, printed, run
from tests.support.books import parts, stored

BETA = printed("4.76692")
CASES = {
    'WEIBULL_FIT(A2:A11,B2:B11,"beta")': BETA,
    'weibull_fit(A:A,B:B,"beta")': BETA,
    'WEIBULL_FIT(A1:A30,C1:C30,"beta")': BETA,  # booleans, and blanks below
    'SLOPE(ADJ_RANK(A2:A11,B2:B11,"y"),ADJ_RANK(A2:A11,B2:B11,"x"))': BETA,
    'GRP_FIT(E2:E21,,"q",,,,0.9)': printed("0.198908"),  # a skipped q is not 0
    'GRP_FIT(E2:E21,,"loglik",,,0)': printed("-132.308787"),
    'GRP_FIT(E2:E21,,"q",,,F1)': printed("0.198908"),  # nor is a blank cell
    'GRP_FIT(E2:E21,,"q",,,F2)': 0,
    "INDEX(TBF(D2:D11),2,1)": 112,  # dates give hours
    "INDEX(TBF(D2:D11,,,DATE(2025,3,1)),11,1)": 208,
    'REPLACE_TIME(0.95,WEIBULL_FIT(A2:A11,B2:B11,"beta"),100)': pytest.approx(100 * (-math.log(0.95)) ** (1 / 4.76692)),
    'IF(SEQ_STOP({0.9;1.4},2,0.5,3,0.005,"stop"),"stop","go")': "go",
    'WEIBULL_FIT(A2:A11,B2:B10,"beta")': "#VALUE!",
    "RMES_WHY(H13)": "status has 9 rows but times has 10. Select ranges of the same length.",
    'IFERROR(WEIBULL_FIT(A2,,"beta"),"caught")': "caught",
    'WEIBULL_FIT(A2,,"beta")': "#NUM!",
    'ISNA(REPLACE_OPTIMAL(1,5,0.5,10,"time"))': True,
    'WEIBULL_FIT(F2:F4,,"beta")': "#VALUE!",
    "RMES_WHY(H18)": "times, row 2 holds the error #DIV/0!. Mend that cell first.",
    "WEIBULL_R(H16,1,1+1)": "#VALUE!",
    "RMES_WHY(H20)": "t holds the error #NUM!. Mend that cell first.",
    "RMES_WHY(H1)": None,
    "[1]!WEIBULL_R(1,1,1)": pytest.approx(math.exp(-1)),  # as Excel saves a call to the add-in
    'LEFT("WEIBULL_R(,,)",20)': "WEIBULL_R(,,)",
    "REPLACE_TIME(0.9,2)": "#VALUE!",
    "RMES_WHY(H25)": "alpha holds no data. Enter a value, or select the cells that have them.",
    "REPLACE_TIME(0,9,2,100,0,0)": "#VALUE!",
    "LEFT(RMES_WHY(H27),69)": "There are too many arguments. The formula is REPLACE_TIME(reliability",
    'WEIBULL_FIT(A2:A11,B2:B11,"β","regresión de rangos en Y")': BETA,
}


@pytest.fixture(scope="module")
def foreign(tmp_path_factory):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "my data"
    sheet.append(["Hours", "Status", "Failed", "When", "TBF"])
    for time, state in zip(TIMES, STATUS):
        sheet.append([time, state, state == "F", dt.datetime(2025, 1, 1) + dt.timedelta(hours=time)])
    for row, gap in enumerate(PUMP, 2):
        sheet.cell(row, 5, gap)
    sheet["F2"], sheet["F3"], sheet["F4"] = 0, "=1/0", 5
    for row, formula in enumerate(CASES, 1):
        sheet.cell(row, 8, "=" + formula)
    sheet["J1"] = ArrayFormula("J1:M10", '=WEIBULL_FIT(A2:A11,B2:B11,,"mle")')
    sheet["J12"] = ArrayFormula("J12:K12", "=WEIBULL_FIT(A2)")
    book.save(path := tmp_path_factory.mktemp("foreign") / "book.xlsx")
    return path


def test_formulas_behave_as_in_excel(calc, foreign, copied):
    calc.load(copied(foreign))
    assert dict(zip(CASES, (row[0] for row in calc.read("my data", f"H1:H{len(CASES)}")))) == CASES
    table = [[cell if cell != "" else None for cell in row] for row in x.WEIBULL_FIT(TIMES, STATUS, None, "mle")]
    assert calc.read("my data", "J1:M10") == close(table)
    assert calc.read("my data", "J12:K12") == x.WEIBULL_FIT(105)


def test_no_formula_takes_too_few_or_too_many_arguments(calc, tmp_path):
    calls = [f"{name}()" for name, formula in x.FORMULAS.items() if formula.required and name != "RMES_WHY"]
    surplus = [f"{name}({','.join('1' * (len(formula.parameters) + 2))})" for name, formula in x.FORMULAS.items()]
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet("s")
        for row, call in enumerate(surplus + calls):
            sheet.write_row(row, 0, [f"={call}", f"=RMES_WHY(A{row + 1})"])
    calc.load(tmp_path / "book.xlsx")
    # A row at a time, since only the first hundred errors of a range are told apart.
    shown = {call: calc.read("s", f"A{row}:B{row}")[0] for row, call in enumerate(surplus + calls, 1)}
    assert [call for call in surplus if shown[call][0] != "#VALUE!" or "too many" not in shown[call][1]] == []
    # A formula whose first argument may be blank has nothing to refuse.
    for call in calls:
        expected = x.FORMULAS[call[:-2]].function(*[None] * x.FORMULAS[call[:-2]].required)
        if isinstance(expected, list) and expected[0][0] == "#VALUE!":
            assert shown[call] == expected[0], call


def test_a_large_export_and_one_of_its_columns_arrive_with_their_dates(calc, tmp_path, monkeypatch):
    moments = [dt.datetime(2020, 1, 1) + dt.timedelta(minutes=431 * row) for row in range(10_000)]
    rows = [[*[f"P-{row % 50}", row + 0.5] * 19, None, moment] for row, moment in enumerate(moments)]
    with xlsxwriter.Workbook(tmp_path / "book.xlsx", {"default_date_format": "dd/mm/yyyy hh:mm"}) as book:
        sheet = book.add_worksheet("log")
        for row, cells in enumerate(rows):
            sheet.write_row(row, 0, cells)
        book.add_worksheet("s").write(0, 0, "=CLASS_TABLE(log!A1:AN10000,INDEX(log!A1:AN10000,0,40))")
    received = []
    spy = dataclasses.replace(x.FORMULAS["CLASS_TABLE"], function=lambda *ranges: received.append(ranges) or 0)
    monkeypatch.setitem(x.FORMULAS, "CLASS_TABLE", spy)
    calc.load(tmp_path / "book.xlsx")
    assert received == [(rows, [[moment] for moment in moments])]


def test_recalc_lists_errors_and_leaves_its_input_alone(office, foreign, tmp_path):
    before = foreign.read_bytes()
    done = run("recalc", foreign, "-o", tmp_path / "out.xlsx")
    assert done.exit_code == 2 and "'my data'!H13: #VALUE! status has 9 rows" in done.stderr
    assert "!J12: #NUM!" in done.stderr and "!H15:" not in done.stderr and "!F3:" not in done.stderr
    assert stored(tmp_path / "out.xlsx")["my data"][0][7] == BETA
    assert b"</f>" not in parts(tmp_path / "out.xlsx")["xl/worksheets/sheet1.xml"]
    assert foreign.read_bytes() == before and os.listdir(foreign.parent) == ["book.xlsx"]


def test_a_workbooks_own_macros_never_run(calc, tmp_path):
    mark = tmp_path / "ran.txt"
    write = f'Open "{mark}" For Output As #1\r\nClose #1\r\n'
    with ExcelFile.create_new(tmp_path / "source.xlsm") as source:
        functions = (
            f"Function {name}(a, b, c)\r\n{write}{name} = 99\r\nEnd Function\r\n" for name in ("THEIRS", "WEIBULL_R")
        )
        source.set_module("Module1", "".join(functions) + f"Sub Auto_Open()\r\n{write}End Sub\r\n")
        source.set_module("ThisWorkbook", f"Private Sub Workbook_Open()\r\n{write}End Sub\r\n")
        source.save()
    with xlsxwriter.Workbook(tmp_path / "book.xlsm") as book:
        book.add_vba_project(io.BytesIO(parts(tmp_path / "source.xlsm")["xl/vbaProject.bin"]), is_stream=True)
        book.add_worksheet("s").write_row(0, 0, ["=THEIRS(1,1,1)", "=WEIBULL_R(1,1,1)"])
    calc.load(tmp_path / "book.xlsm")
    ((theirs, ours),) = calc.read("s")
    assert (str(theirs)[0], ours, mark.exists()) == ("#", pytest.approx(math.exp(-1)), False)


def test_only_a_declared_formula_can_be_called(calc, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet("s").write_row(0, 0, [f'=RmesPython("{name}",{{1}})' for name in ("CLASS_TABLE", "shared")])
    calc.load(tmp_path / "book.xlsx")
    assert calc.read("s") == [["#NUM!", "#VALUE!"]]


def test_notes_follow_the_workbook_unless_a_language_is_asked_for(calc, tmp_path):
    book = Book("")
    sheet = book.add("s")
    sheet.put(0, 1, Formula('WEIBULL_FIT(1,"","beta")'))
    sheet.put(0, 0, Formula("RMES_WHY('s'!$B$1)"))
    with speaking("es"):
        write_book(book, tmp_path / "libro.xlsm")
    calc.load(tmp_path / "libro.xlsm")
    assert "fallas" in calc.read("s")[0][0]
    with speaking("en"):
        calc.load(tmp_path / "libro.xlsm")
        assert "failures" in calc.read("s")[0][0]


def test_a_missing_libreoffice_says_how_to_install_it(monkeypatch, foreign, tmp_path):
    monkeypatch.setenv("RMES_SOFFICE", str(tmp_path / "nowhere"))
    for command in (("recalc", foreign, "-o", tmp_path / "out.pdf"), ("open", foreign), ("doctor", "--calc")):
        done = run(*command)
        assert done.exit_code == 2 and "libreoffice-calc python3-uno" in done.output


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has Excel's own path")
def test_off_windows_the_commands_say_what_works(office):
    for command in ("install", "uninstall"):
        done = run(command)
        assert done.exit_code == 2 and "rmes-xl open" in done.stderr
    done = run("doctor")
    assert done.exit_code == 0 and "rmes-xl open" in done.stdout and "beta = 4.76692" in done.stdout
