"""The short cuts of writing a workbook give what the long way gives."""

import io
import random
import subprocess
import sys
import textwrap
import zipfile

import pytest
import xlsxwriter

from rmes_xl.books.engine.calculation import Calculator
from rmes_xl.books.engine.model import Book, Error, Formula, Sheet
from rmes_xl.books.engine.package import Workbook
from rmes_xl.books.engine.worksheet import Page
from tests.support import ROOT

VALUES = (None, 0, -7, 1 / 3, 1e-300, 2.5e17, True, "", " a ", "=1+1", "<b>&", "ñ\x01", "_x0041_", "x" * 40_000)
NA = Error("#N/A")


@pytest.mark.parametrize("seed", range(20))
def test_a_page_is_the_xml_that_xlsxwriter_writes(seed):
    draw, stream = random.Random(seed), io.BytesIO()
    ours, theirs = Workbook(), xlsxwriter.Workbook(stream, {"in_memory": True})
    page, plain = ours.add_worksheet("S", Page), theirs.add_worksheet("S")
    looks = [(None, None), *((ours.add_format({key: 1}), theirs.add_format({key: 1})) for key in ("bold", "italic"))]
    for row in draw.sample(range(90), 4):
        page.set_row(row, 30)
        plain.set_row(row, 30)
    for place in draw.sample(range(70 * 30), draw.choice([0, 3, 300])):
        (row, column), value, (our_look, their_look) = divmod(place, 30), draw.choice(VALUES), draw.choice(looks)
        page.put(row, column, value, our_look)
        (plain.write_string if isinstance(value, str) else plain.write)(row, column, value, their_look)
    parts = ours.finish()
    theirs.close()
    with zipfile.ZipFile(stream) as archive:
        for name in ("xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/sharedStrings.xml"):
            assert parts.get(name) == (archive.read(name) if name in archive.namelist() else None)


def test_padding_is_worked_out_like_any_other_row():
    book = Book("")
    sheet = book.add("S")
    sheet.put_column(0, 0, [1.0, None, 3.0, None])
    short = sheet.put(0, 1, Formula(f"{sheet.ref(0, 0, 3)}*2", 6, 2, array=True))
    total = sheet.put(0, 3, Formula(f"IFERROR({short.column(1)},9)+{sheet.ref(0, 0, 6)}", 7, array=True))
    count = sheet.put(0, 4, Formula(f"COUNTA({sheet.ref(0, 0, 50, 2)})"))
    values = Calculator(book).values
    assert values(total) == [[3.0], [0.0], [9.0], [9.0], [9.0], [9.0], [NA]]
    assert values(sheet.ref(2, 2, 2)) == [[6.0], [NA]]
    assert values(sheet.ref(5, 2, 3, 2)) == [[NA, 9.0], [None, NA], [None, None]]
    assert values(count) == [[8.0]]


def test_a_short_text_takes_the_lines_that_wrapping_gives():
    draw, sheet = random.Random(1), Sheet("S", [10])
    for _ in range(500):
        line = "".join(draw.choices("ab \t-", k=draw.randrange(20)))
        assert sheet.lines_for(line, 0) == max(len(textwrap.wrap(line, 11)), 1)


@pytest.mark.parametrize("name", ["plan.xlsm", "plan.xlsx"])
def test_a_report_with_no_terminal_loads_no_library_that_it_does_not_use(tmp_path, name):
    log = ROOT / "rmes_xl" / "examples" / "plant_simulated.csv"
    command = [sys.executable, "-X", "importtime", "-m", "rmes_xl", "report", log, "-o", tmp_path / name]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert "xlsxwriter" in loaded
    assert ("pyopenvba" in loaded) == name.endswith(".xlsm")
    assert not loaded & {"pandas", "rich", "ironcalc", "scipy.optimize", "scipy.stats"}
