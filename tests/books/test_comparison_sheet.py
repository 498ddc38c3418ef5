"""The sheet that compares groups, in a book of its own."""

import pytest

from rmes_xl.books.engine.model import Book, text
from rmes_xl.books.sheets.comparison import comparison_sheet
from rmes_xl.books.sheets.frame import Caption
from rmes_xl.books.template.samples import sample
from rmes_xl.books.writer import write_book
from rmes_xl.language import LANGUAGES, speaking
from tests.support.books import beside, stored

BELTS = sample("belts_simulated")


def shown(folder, data):
    book = Book("belts")
    comparison_sheet(book, Caption("belts", "", "", "h", empty=text("empty_compare")), (*data, []))
    write_book(book, folder / "belts.xlsx")
    rows = [row[5:] for row in stored(folder / "belts.xlsx")["belts"]]
    texts = [cell for row in rows for cell in row if isinstance(cell, str)]
    assert not [cell for cell in texts if cell.startswith("#")]
    return rows, " ".join(texts)


@pytest.mark.parametrize(("language", "verdict"), list(zip(LANGUAGES, ("Boreal dura más", "Boreal lasts longer"))))
def test_the_sample_names_the_supplier_that_was_simulated_to_last(tmp_path, language, verdict):
    with speaking(language):
        rows, said = shown(tmp_path, BELTS)
    failures, _, alpha = beside(rows, "Boreal")
    assert verdict in said and alpha == pytest.approx(6500, rel=0.2)
    assert failures == list(zip(*BELTS[1:])).count(("F", "Boreal"))


def test_with_no_data_or_a_group_with_no_failure_it_says_what_to_do(tmp_path):
    assert "paste the times" in shown(tmp_path, ([], [], []))[1]
    assert "Group B has no failure" in shown(tmp_path, ([1.0, 2.0, 3.0], list("FFS"), list("AAB")))[1]
