"""The sheet of two populations, in a book of its own, as a user drives it in Calc."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from rmes_xl.books.engine.model import Book
from rmes_xl.books.sheets.populations import ROWS, populations_sheet
from rmes_xl.books.template import _with_sample
from rmes_xl.books.template.samples import sample
from rmes_xl.books.writer import write_book
from tests.books.test_template import WORDS
from tests.books.test_working_sheets import Page
from tests.support.books import with_wrong_values


class Populations(Page):
    def __init__(self, book):
        self.book, self.name, self.columns = book, WORDS["sheet_populations"], 3
        self.look()


def test_the_verdict_follows_the_data_and_the_model(calc, tmp_path):
    book = Book("")
    populations_sheet(book, replace(_with_sample("populations"), capacity=ROWS), (*sample("seals_simulated"), []))
    write_book(book, tmp_path / "built.xlsm")
    calc.load(with_wrong_values(tmp_path / "built.xlsm", tmp_path / "book.xlsm"))
    page = Populations(calc)
    assert page.sound and page.says("sample_populations") and page.verdict.startswith("Two populations")
    assert page["mix_alpha2"] == [pytest.approx(4200, rel=0.1)]

    page.paste([[float(time), "F"] for time in range(60, 151, 10)] + [[5000.0, "S", 50.0]])
    assert page.verdict == WORDS["mix_is_other"] and any(WORDS["mix_model_defective"] in t for t in page.texts[8:])
    page.enter("mix_model", WORDS["mix_model_defective"], wide=True)
    assert page.sound and page.verdict.startswith("Only about 16.7 %")

    page.paste([[life, "F"] for life in stats.weibull_min(2, scale=100).ppf(np.arange(0.5, 30) / 30).tolist()])
    assert page.sound and page.verdict == WORDS["mix_is_single"]
    page.paste([])
    assert page.sound and page.says("empty_populations")
    assert [error for error in calc.errors() if error["code"] != "#N/A"] == []
