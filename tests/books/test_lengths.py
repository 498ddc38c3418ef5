"""Excel finds an error's reason by running its formula again, which Evaluate does for 255 characters at most."""

import html
import re

from rmes_xl.books.template import template_book
from rmes_xl.books.writer import write_book
from rmes_xl.language import speaking
from rmes_xl.udfs import FORMULAS
from tests.support import EXAMPLES, PUMP, run
from tests.support.books import parts

OURS = re.compile(rf"\b({'|'.join(FORMULAS)})\(")


def longest(path):
    """Among the calls of ours whose cell can hold an error: a note, which IFERROR wraps, cannot."""
    sheets = (content.decode() for name, content in parts(path).items() if name.startswith("xl/worksheets/sheet"))
    formulas = ["=" + html.unescape(text) for sheet in sheets for text in re.findall(r"<f[^>]*>([^<]+)</f>", sheet)]
    return max((text for text in formulas if OURS.search(text) and not text.startswith("=IFERROR(")), key=len)


def test_in_the_template(tmp_path):
    with speaking("es"):  # whose names are the longer
        write_book(template_book(), tmp_path / "book.xlsm")
    assert len(longest(tmp_path / "book.xlsm")) <= 255


def test_in_reports_whose_sheets_have_the_longest_names(tmp_path):
    source, report = tmp_path / "Correa transportadora principal de la planta.csv", tmp_path / "report.xlsm"
    flags = "-o", report, "--force", "--cost-planned", 2000, "--cost-failure", 9000
    history = "\n".join(["hours", *map(str, PUMP)])
    lives, grouped = ((EXAMPLES / name).read_text() for name in ("generator_fans.csv", "grouped_130.csv"))
    for data, layout in ((history, ["--layout", "events"]), (lives, []), (grouped, [])):
        source.write_text(data)
        assert run("report", source, *flags, *layout).exit_code == 0
        assert b'name="Correa transportadora principal"' in parts(report)["xl/workbook.xml"]
        assert len(longest(report)) <= 255
