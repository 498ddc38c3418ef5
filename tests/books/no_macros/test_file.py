"""The file itself: what its formulas use, what it stores, and the command that writes it."""

import re
import subprocess
import sys

import openpyxl
import pytest
from openpyxl.formula import Tokenizer
from typer.testing import CliRunner

from rmes_xl.books.engine.model import Formula
from rmes_xl.books.no_macros import plain_book
from rmes_xl.cli import app
from rmes_xl.language import LANGUAGES, catalogue, speaking
from tests.books.no_macros.pages import shipped
from tests.support.books import differences, parts, stored, with_wrong_values

# In both Excel 2016 and LibreOffice 7.4, and not volatile. Those added since Excel 2010 need the prefix in a file.
SHARED = """
ABS AND AVERAGE CHOOSE COUNT COUNTA COUNTIF EXACT EXP FIND GAMMALN IF IFERROR INDEX INT ISBLANK ISERROR ISLOGICAL ISNA
ISNUMBER ISTEXT LARGE LEN LN LOG10 LOWER MATCH MAX MID MIN MOD N NA NOT OR ROUND RSQ SIGN SINH SLOPE SMALL SQRT
SUBSTITUTE SUM SUMPRODUCT SUMSQ TRIM UPPER _xlfn.IFNA _xlfn.GAMMA.DIST _xlfn.GAMMA.INV _xlfn.NORM.S.INV
_xlfn.T.DIST.2T
"""


@pytest.mark.parametrize("language", LANGUAGES)
def test_formulas_are_ordinary_and_within_excels_limits(language):
    with speaking(language):
        contents = [content for sheet in plain_book().sheets for content, _ in sheet.cells.values()]
    formulas = [content.text for content in contents if isinstance(content, Formula)]
    assert max(map(len, formulas)) < 8192
    used = set()
    for formula in {re.sub(r"(?<=\$)\d+", "1", formula) for formula in formulas}:
        depth = 0
        for token in Tokenizer("=" + formula).items:
            if token.type == "FUNC":
                depth += 1 if token.subtype == "OPEN" else -1
                used.update(token.value.rstrip("()").split())
            assert depth <= 64 and (token.subtype != "TEXT" or len(token.value) <= 255)
    assert used == set(SHARED.split())
    assert not [name for name in parts(shipped(language)) if re.search("vba|customUI|metadata", name)]


@pytest.mark.parametrize("language", LANGUAGES)
def test_stored_values_are_libreoffices(bare, tmp_path, language):
    values = stored(shipped(language))
    visible = [cell for name, rows in values.items() if name[0] != "_" for row in rows for cell in row]
    assert not [cell for cell in visible if str(cell).startswith("#")]
    bare("load", with_wrong_values(shipped(language), tmp_path / "wrong.xlsx").as_uri())
    bare("recalculate")
    calculated = {
        name: [["#N/A" if c is None else c for c in row] for row in bare("read", name, "")] for name in values
    }
    assert differences(values, calculated) == []


def test_filled_by_its_names_in_spanish(bare, tmp_path):
    book = openpyxl.load_workbook(shipped("es"))
    assert set(book.defined_names) == {"in_times", "in_status", "in_method", "out_beta", "out_alpha"}
    columns = {"in_times": [1, 2, 3, 4, 5] + [6] * 100, "in_status": [True] * 5 + [False] * 100, "in_method": ["mle"]}
    for name, values in columns.items():
        ((sheet, cells),) = book.defined_names[name].destinations
        first = book[sheet][cells.partition(":")[0]]
        for k, value in enumerate(values):
            first.offset(k).value = value
    words = catalogue("es", "books")
    book[words["sheet_repairable"]]["A4"] = True  # a logical is no time, though Calc holds it as 1
    book.save(tmp_path / "filled.xlsx")
    bare("load", (tmp_path / "filled.xlsx").as_uri())
    found = [bare("read", sheet, name)[0][0] for name in ("out_beta", "out_alpha")]
    assert found == pytest.approx([1.215545, 71.8322], rel=1e-6)
    assert bare("read", words["sheet_repairable"], "E6") == [[words["plain_row_text"].format(row=4)]]


def test_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert CliRunner().invoke(app, ["template", "--no-macros", "-o", "book.xlsm"]).exit_code == 2
    assert CliRunner().invoke(app, ["template", "--no-macros", "--lang", "es"]).exit_code == 0
    (written,) = tmp_path.iterdir()
    assert written.name == catalogue("es", "books")["plain_file"]
    assert written.read_bytes() == shipped("es").read_bytes()


def test_nothing_else_loads_the_engine():
    code = "import sys, rmes_xl.cli, rmes_xl.udfs, rmes_xl.books.generate; sys.exit('ironcalc' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
