"""The committed templates, as stored and as LibreOffice Calc recalculates them."""

import re
from importlib.util import find_spec
from itertools import groupby

import openpyxl
import pytest
from openpyxl.utils import range_boundaries

from rmes_xl.books.engine.package import save_parts
from rmes_xl.books.generate import generate
from rmes_xl.books.template import plant_book, template_book
from rmes_xl.language import LANGUAGES, catalogue, speaking
from rmes_xl.udfs import FORMULAS
from tests.support import ROOT, missing
from tests.support.books import beside, changed_parts, differences, parts, stored, with_wrong_values

WORDS = catalogue("en", "books")


def template(language):
    return ROOT / "workbook" / f"rmes-xl-{language}.xlsm"


def plant(language):
    return ROOT / "workbook" / f"rmes-xl-plant-{language}.xlsm"


def has_numbers(series, values):
    """Whether the cells of a chart's series hold any."""
    sheet, cells = re.search(r"<c:f>(.*?)!(.*?)</c:f>", series.decode()).groups()
    left, top, right, bottom = range_boundaries(cells)
    rows = values[sheet.strip("'")][top - 1 : bottom]
    return any(isinstance(cell, int | float) for row in rows for cell in row[left - 1 : right])


def test_generated_files_are_current(tmp_path):
    if not find_spec("ironcalc"):
        missing("ironcalc")
    for fresh in generate(tmp_path):
        kept = ROOT / fresh.relative_to(tmp_path)
        if fresh.suffix in (".xlsm", ".xlsx"):
            stale = changed_parts(kept, fresh)
        else:
            stale = kept.read_bytes() != fresh.read_bytes()
        assert not stale, f"{kept.name} is stale; run: python -m rmes_xl.books.generate"


@pytest.mark.parametrize(
    ("old", "new", "stale"),
    [
        ("<v>8.42286267451092E-05</v>", "<v>8.422862674510921E-05</v>", False),
        ("<v>0.9999999999999999</v>", "<v>1</v>", False),
        ("<v>0.1234567499999999</v>", "<v>0.1234567500000001</v>", False),  # either side of a rounding
        ("<c:v>-1.1e-16</c:v>", "<c:v>0</c:v>", False),
        ("<v>8.42286E-05</v>", "<v>8.42287E-05</v>", True),
        ("<v>8.42286E-05</v>", "<v>8.42286E-06</v>", True),
        ("<c:v>1.5</c:v>", "<c:v>1.50001</c:v>", True),
        ("<v>1</v>", "<v></v>", True),
        ("<v>1</v>", "<v>1</v><v>1</v>", True),
        ("<v>yes</v>", "<v>no</v>", True),
        ("<f>A1*0.9999999999</f>", "<f>A1*0.99999999999</f>", True),
    ],
)
def test_only_last_digits_may_differ_in_a_current_file(tmp_path, old, new, stale):
    save_parts({"part.xml": old.encode()}, tmp_path / "old")
    save_parts({"part.xml": new.encode()}, tmp_path / "new")
    assert changed_parts(tmp_path / "old", tmp_path / "new") == (["part.xml"] if stale else [])


def test_a_template_with_wrong_values_or_a_part_lacking_is_stale(tmp_path):
    assert changed_parts(template("en"), with_wrong_values(template("en"), tmp_path / "wrong"))
    files = parts(template("en"))
    del files["xl/charts/chart1.xml"]
    save_parts(files, tmp_path / "lacking")
    assert changed_parts(tmp_path / "lacking", template("en")) == ["xl/charts/chart1.xml"]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize(("shipped", "build", "least"), [(template, template_book, 17), (plant, plant_book, 4)])
def test_a_colleague_with_no_python_sees_everything(language, shipped, build, least):
    words, values, files = catalogue(language, "books"), stored(shipped(language)), parts(shipped(language))
    visible = [cell for name, rows in values.items() if name[0] != "_" for row in rows for cell in row]
    assert not [cell for cell in visible if isinstance(cell, str) and cell.startswith("#")]
    assert shipped is plant or visible.count(words["yes"]) > 35
    assert words["no"] not in visible
    assert words["ok"] not in visible and words["connected"] not in visible
    assert b"fullCalcOnLoad" not in files["xl/workbook.xml"]
    charts = [content for name, content in files.items() if name.startswith("xl/charts/chart")]
    assert len(charts) == sum(len(sheet.charts) for sheet in build().sheets) >= least
    for chart in charts:
        drawn = re.findall(rb"(?s)<c:(?:yVal|val)>.*?</c:(?:yVal|val)>", chart)
        drawn = [series for series in drawn if has_numbers(series, values)]  # a spare series waits for more groups
        assert drawn and all(b"<c:numCache>" in series and b"<c:pt " in series for series in drawn)
        titles = re.findall(rb"(?s)<c:title>.*?</c:title>", chart)
        assert len(titles) >= 2
        assert b"<c:f>" not in b"".join(titles)  # Calc follows no linked title


@pytest.mark.parametrize("shipped", [template, plant])
def test_no_english_in_the_spanish_book(shipped):
    spanish = set(catalogue("es", "books").values())
    english = {text for text in WORDS.values() if text not in spanish} - {"ex_times"}
    values = stored(shipped("es"))
    assert not english & {cell for name, rows in values.items() if name[0] != "_" for row in rows for cell in row}


def test_the_sheets_of_a_job_stand_together_in_one_colour():
    start, *sheets = (sheet for sheet in template_book().sheets if sheet.name[0] != "_")
    jobs = [[sheet.name for sheet in job] for _, job in groupby(sheets, lambda sheet: sheet.colour)]
    assert sum(b"<tabColor " in content for content in parts(template("en")).values()) == len(sheets)
    assert [job[0] for job in jobs[:3]] == ["Life data", "Replacement", "Sequential test"] and len(jobs) == 4
    linked = list(start.links.values())
    assert linked == [name for job in jobs for name in job] and "Log" not in linked


@pytest.mark.parametrize(("shipped", "called"), [(template, set(FORMULAS)), (plant, {"LOG_BOOK"})])
def test_formulas_are_written_as_excel_needs_them(shipped, called):
    files = parts(shipped("en"))
    sheets = b"".join(content for name, content in files.items() if name.startswith("xl/worksheets/sheet")).decode()
    ours = re.compile(rf"\b({'|'.join(FORMULAS)})\(")
    calls = [
        (cell, how, text)
        for cell, how, text in re.findall(r"<c ([^>]*)><f([^>]*)>([^<]*)</f>", sheets)
        if ours.search(text)
    ]
    assert {name for *_, text in calls for name in ours.findall(text)} == called
    assert max(len(piece) for piece in re.findall(r'"([^"]*)"', " ".join(re.findall(r"<f[^>]*>([^<]*)", sheets)))) < 256
    assert all('t="array"' in how for _, how, _ in calls)
    assert not [how for cell, how, _ in calls if 'cm="1"' in cell and ":" in how]  # nothing spills
    for sheet in openpyxl.load_workbook(shipped("en")):
        assert (sheet.sheet_state == "hidden") == sheet.title.startswith("_")
        assert sheet.title[0] == "_" or sheet.sheet_properties.pageSetUpPr.fitToPage


@pytest.mark.parametrize("language", LANGUAGES)
def test_calc_recalculates_to_the_stored_values(calc, tmp_path, language):
    words, values = catalogue(language, "books"), stored(template(language))
    with speaking(language):
        calc.load(with_wrong_values(template(language), tmp_path / "book.xlsm"))
        live = {name: calc.read(name) for name in values}
    assert differences(values, live, skip=(words["sheet_start"], words["sheet_check"])) == []
    assert beside(live[words["sheet_check"]], words["overall"]) == ["OK"]
    assert any(words["connected"] in row for row in live[words["sheet_start"]])

    # The self-check distrusts a stale row, and can fail.
    sheet = words["sheet_check"]
    row = 1 + [row[0] for row in live[sheet]].index("WEIBULL_FIT")
    calc.write("_" + sheet, f"F{row}", [["p0123"]])
    assert beside(calc.read(sheet), words["overall"]) == [words["pending"]]
    calc.write(sheet, f"B{row + 1}", [[2.0]])
    assert beside(calc.read(sheet), words["overall"]) == [words["failed"]]
