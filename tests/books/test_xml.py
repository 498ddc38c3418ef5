"""Every XML part that we write parses, whatever the users' text."""

from xml.etree import ElementTree

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from rmes_xl.books.engine.model import Book, Chart, Formula, Series
from rmes_xl.books.report import report_book
from rmes_xl.books.writer import write_book
from rmes_xl.planning.options import PlanOptions
from rmes_xl.planning.plan import make_plan
from rmes_xl.reading.account import Account
from rmes_xl.reading.files.sheet import Sheet
from rmes_xl.reading.files.table import find_table
from rmes_xl.reading.meaning.stages import interpret
from rmes_xl.reading.options import ReadOptions
from tests.support.books import parts

ODD = ["a\x00\x01\x08\x1bb", "c\ud800d\udfff", "e\ufffe\uffff", "<r>&\"']]></r>", "=Pump!A1", "f😀"]


def parsed(path):
    return {name: ElementTree.fromstring(xml) for name, xml in parts(path).items() if name.endswith((".xml", ".rels"))}


@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm"])
def test_a_report_of_odd_names(tmp_path, suffix):
    rows = [["Asset", "Component", "Failure date", "Downtime (h)"]]
    for k, name in enumerate(ODD):
        rows += [[name, ODD[k - 1], f"2024-{month:02}-{13 + (k + month**2) % 15}", 2.0 + k] for month in range(1, 9)]
    data = interpret(find_table(Sheet("log", rows), None, Account()), ReadOptions(), "".join(ODD))
    write_book(report_book(make_plan(data, PlanOptions(details=6)), suffix == ".xlsm"), path := tmp_path / f"r{suffix}")
    assert len(data.groups) == len(ODD) and any("chart" in name for name in parsed(path))


@pytest.mark.parametrize("odd", ODD, ids=ascii)
def test_each_place_that_takes_text(tmp_path, odd):
    book = Book(odd)
    sheet = book.add(odd, [20, 20])
    label, number = sheet.put(0, 0, odd), sheet.put(0, 1, 1.0)
    sheet.put(1, 0, odd)
    sheet.put(2, 0, Formula(str(label)))
    sheet.put(3, 0, Formula('"' + odd.replace('"', '""') + '"'))
    sheet.links[1, 0], sheet.footer = sheet.name, odd
    sheet.choices.append((label, [odd], True))
    sheet.verdicts.append((label, odd, "small"))
    series = [Series(odd, label, number, {}), Series(label, label, number, {})]
    sheet.charts.append((Chart(odd, odd, label, series, kind="column"), sheet.ref(5, 0, 10, 2)))
    write_book(book, path := tmp_path / "book.xlsm")
    found = parsed(path)
    references = {element.text.rpartition("!")[0] for element in found["xl/charts/chart1.xml"].iterfind(".//{*}f")}
    assert {name.strip("'") for name in references} == {sheet.name}
    (rule,) = found["xl/worksheets/sheet1.xml"].iterfind(".//{*}ignoredError")
    assert rule.get("formula") == rule.get("formulaRange") == "1"
    assert openpyxl.load_workbook(path).active["A1"].value[0] == odd[0]


@pytest.mark.parametrize("wanted", ["P_x0041_", "P_x0041_x000a_", "x0041_"])
def test_a_sheets_name_holds_no_escape(wanted):
    book = Book("")
    for hidden in (False, True):
        name = book.add(wanted, hidden=hidden).name
        assert "0041" in name and unescape(name) == name
