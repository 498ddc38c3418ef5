"""The ribbon's XML, and its VBA in pyOpenVBA's interpreter."""

import re
from xml.etree import ElementTree

import pytest

from rmes_xl.books.engine.model import Book
from rmes_xl.books.vba import excel_module
from rmes_xl.books.vba.project import write_add_in
from rmes_xl.books.vba.ribbon import ribbon_xml
from rmes_xl.books.writer import write_book
from rmes_xl.language import speaking
from tests.support.books import parts
from tests.support.vba import excel

SOURCE = excel_module()
PRESS = "Dim control As New Button\nRmesButton control\nProbe = heard"


@pytest.mark.parametrize(("name", "language", "label"), [("a.xlam", "es", "Guía"), ("a.xlsm", "en", "Guide")])
def test_the_tab_is_linked_and_its_callbacks_exist(tmp_path, name, language, label):
    book = Book("")
    book.add("Sheet")
    with speaking(language):
        write_add_in(tmp_path / name) if name.endswith("xlam") else write_book(book, tmp_path / name)
    files = parts(tmp_path / name)
    (link,) = (r for r in ElementTree.fromstring(files["_rels/.rels"]) if r.get("Type").endswith("ui/extensibility"))
    root = ElementTree.fromstring(files[link.get("Target")])
    assert root.tag == "{http://schemas.microsoft.com/office/2009/07/customui}customUI"
    assert b'<Default Extension="xml"' in files["[Content_Types].xml"]
    (tab,) = root.iterfind("{*}ribbon/{*}tabs/{*}tab")
    buttons = tab.findall("{*}group/{*}button")
    ids = [element.get("id") for element in tab.iter()]
    assert len(buttons) == 6 and buttons[-1].get("label") == label and len(set(ids)) == len(ids)
    assert ("getVisible" in tab.attrib) == name.endswith("xlsm")
    for callback in {element.get(key) for element in tab.iter() for key in ("onAction", "getVisible")} - {None}:
        assert f"Private Sub {callback}(control As Object" in excel_module(add_in=name.endswith("xlam"))


def test_no_workbook_can_answer_the_add_ins_buttons():
    (of_add_in,) = set(re.findall(r'onAction="(\w+)"', ribbon_xml(add_in=True).decode()))
    assert of_add_in not in SOURCE and "RmesButton" not in excel_module(add_in=True)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"ignored = page.Evaluate(typed)": "ignored = MCF(1)"}, "of this project"),
        ({"reason = page.Evaluate(": 'reason = page.Name & " evaluates " & ('}, "Sheet1 evaluates RMES_WHY(A1)"),
        (
            {
                "cell.Cells(1, 1).HasSpill": "True",
                "cell.Cells(1, 1).SpillParent.Formula": '"parent"',
                "ignored = page.Evaluate(typed)": 'If typed = "parent" Then ignored = MCF(1)',
            },
            "of this project",
        ),
        ({'page.Evaluate("RMES_WHY(" & place & ")")': "CVErr(2029)"}, ""),
    ],
    ids=["own", "of another project", "spilled", "no such function"],
)
def test_why_this_error_finds_the_reason_wherever_it_is_kept(changes, reason):
    body = 'canned = Array("#NUM!", "of this project")\nRange("A1").Formula = "=1/0"\n'
    body += 'script = Array(Array("reason", "A1"), Array("done", ""))\n' + PRESS.replace("Rmes", "RmesAddIn")
    assert excel(body, changes=changes, add_in=True).run("Probe").split(";")[1] == f"resume {reason}"


def test_a_workbook_without_macros_has_no_tab(tmp_path):
    write_book(Book(""), tmp_path / "a.xlsx")
    assert not [name for name in parts(tmp_path / "a.xlsx") if "customUI" in name]


def test_the_button_does_each_step_and_reports_back():
    app = excel(
        'Range("B2").Value = 7\nRange("B2").NumberFormat = "h:mm"\n'
        'script = Array(Array("values", "B2"), Array("formats", "B2 A1:B2 A1"), Array("ask", "Which?"), '
        'Array("say", "Bye"), Array("done", ""))\n' + PRESS
    )
    app.answer_dialogs("2")
    sent = app.run("Probe").split(";")
    assert sent[:-1] == [
        "press plan||Book1|Sheet1|$B$2|$A$1",
        "resume 7",
        "resume h:mm\t\tGeneral",
        "resume 2",
        "resume ",
    ]
    assert [dialog[:2] for dialog in app.dialogs] == [("InputBox", "Which?"), ("MsgBox", "Bye")]


def test_the_button_opens_the_report(tmp_path):
    (book := Book("")).add("Plan").put(0, 0, 41.0)
    write_book(book, path := tmp_path / "plan.xlsx")
    body = f'script = Array(Array("open", "{path}"), Array("done", ""))\n{PRESS}\nProbe = Range("A1").Value'
    assert excel(body).run("Probe") == 41


def test_a_cell_cannot_press_a_button():
    app = excel('Set caller = Range("A1")\nscript = Array(Array("say", "Hello"), Array("done", ""))\n' + PRESS)
    assert app.run("Probe") == "" and not app.dialogs
    procedures = re.findall(r"(?ms)^(\w+ \w+ \w+)\((.*?)^End (?:Sub|Function)", SOURCE)
    assert [head for head, body in procedures if "rmes_xl.hosts" in body] == ["Private Sub RmesButton"]
    assert SOURCE.count("RmesButton") == 1


@pytest.mark.parametrize(
    ("setting", "said"), [('""', '"rmes-xl install"'), ('"set"', "'rmes-xl doctor'. (no start)")], ids=["new", "broken"]
)
def test_without_python_a_button_says_why(setting, said):
    app = excel("broken = True\n" + PRESS, setting)
    app.run("Probe")
    assert len(app.dialogs) == 1 and said in app.dialogs[0][1]


def test_a_button_tries_again_at_once_after_a_failed_start():
    body = 'broken = True\ngot = MCF(1)\nbroken = False\nscript = Array(Array("done", ""))\n'
    assert excel(body + PRESS).run("Probe").startswith("press")


@pytest.mark.parametrize(("add_in", "shown"), [("rmes-xl.xlam", True), ("Book1", False)], ids=["absent", "loaded"])
def test_a_workbooks_tab_yields_to_the_add_in(add_in, shown):
    changes = {'"rmes-xl.xlam").IsAddin': f'"{add_in}").Name <> ""'}
    assert excel("RmesTabVisible Nothing, got\nProbe = got", changes=changes).run("Probe") is shown
