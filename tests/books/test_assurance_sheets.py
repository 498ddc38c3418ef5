"""The sheets of a demonstration test and of a system's availability, in Calc."""

import math

import pytest

from rmes_xl.books.engine.model import Book, text
from rmes_xl.books.sheets.availability import availability_sheet
from rmes_xl.books.sheets.demonstration import demonstration_sheet
from rmes_xl.books.template import _with_sample
from rmes_xl.books.template.assurance import PLANS, pumping_station
from rmes_xl.books.writer import write_book
from tests.support.books import beside, differences, stored, with_wrong_values


def two_sheets():
    book = Book("Two sheets")
    demonstration_sheet(book, _with_sample("demonstration"), PLANS)
    availability_sheet(book, _with_sample("availability"), pumping_station())
    return book


@pytest.fixture
def saved(calc, tmp_path):
    write_book(two_sheets(), path := tmp_path / "book.xlsm")
    calc.load(with_wrong_values(path, tmp_path / "wrong.xlsm"))
    return stored(path)


def words(calc, name):
    return " ".join(cell for row in calc.read(name) for cell in row if isinstance(cell, str))


def test_the_plan(calc, saved):
    name = text("sheet_demonstration")
    assert not differences({name: saved[name]}, {name: calc.read(name)})
    units = math.ceil(math.log(0.1) / math.log(0.9) / 1.5**2)
    assert f"Units to test: {units}, for 1500 h each. If none fails" in words(calc, name)
    time = 1000 * math.sqrt(math.log(0.1) / math.log(0.9) / 4)
    assert beside(calc.read(name), "Units: 4") == pytest.approx([0, time, 4 * time])
    calc.write(name, "A2:B11", [])
    assert text("demo_needs") in words(calc, name) and "#" not in words(calc, name)
    calc.write(name, "H13:H16", [[100], [0.95], [1.5], [48]])
    assert "Units to test: 86, for 48 h" in words(calc, name)
    calc.write(name, "A2:B11", [[20, None], [2, 2]])
    assert beside(calc.read(name), "Units: 20")[1] == pytest.approx(126.4339)
    assert "Units available: a test of 2" in words(calc, name) and "#" not in words(calc, name)


def test_the_system(calc, saved):
    name = text("sheet_availability")
    assert not differences({name: saved[name]}, {name: calc.read(name)})
    sensor = 4000 / 4024
    whole = 9000 / 9012 * 1500 / 1506 * (1 - (40 / 1240) ** 2) * sensor**2 * (3 - 2 * sensor) * 15_000 / 15_008
    assert beside(calc.read(name), text("system_availability")) == pytest.approx([100 * whole])
    assert 'Improve "Filter" first' in words(calc, name)
    calc.write(name, "B4", [["Staton"]])
    assert 'Belongs to, row 4: no row is named "Staton"' in words(calc, name) and "#" not in words(calc, name)
    calc.write(name, "A2:E301", [])
    assert text("empty_availability") in words(calc, name) and "#" not in words(calc, name)
    calc.write(name, "A2:E301", [["Mill", None, None, 90, 10]])
    assert "available 90 % of the time. It is stopped for 876 of every 8760 h" in words(calc, name)
