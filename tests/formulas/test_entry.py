"""Each type in which COM can send a number, and the requests that the VBA adds to a call."""

from decimal import Decimal

import pytest

from rmes_xl import udfs as x
from rmes_xl.books.engine.calculation import Calculator
from rmes_xl.books.engine.model import Formula
from rmes_xl.books.template import template_book
from tests.support import close


def retyped(value, number, rows=list):
    if isinstance(value, list):
        return rows(retyped(item, number, rows) for item in value)
    return number(value) if type(value) is float else value


SENT = {
    "currency": lambda value: retyped(value, lambda number: Decimal(repr(number))),
    "integer": lambda value: retyped(value, lambda number: int(number) if number.is_integer() else number),
    "tuples": lambda value: retyped(value, float, tuple),
    "range of one cell": lambda value: value if isinstance(value, list) else [[value]],
}


@pytest.fixture(scope="module")
def examples():
    """Each formula's name and the arguments of its example, as cells."""
    book = template_book()
    sheet, calls = book.add("Examples"), {}
    for row, formula in enumerate(x.FORMULAS.values()):
        sheet.put(row, 0, Formula(formula.example_call("en")))
    calculator = Calculator(book)
    for row, name in enumerate(x.FORMULAS):
        calculator.value(sheet.name, (row, 0))
        calls[name] = next(arguments for called, arguments in reversed(calculator.calls) if called == name)
    return calls


@pytest.mark.parametrize("kind", SENT)
def test_every_example_gives_its_figure_in_each_type(examples, kind):
    for name, arguments in examples.items():
        formula = x.FORMULAS[name]
        answer = formula.function(*map(SENT[kind], arguments))
        assert answer == close(formula.function(*arguments)), name
        if formula.pick:
            answer = answer[formula.pick[0] - 1][formula.pick[1] - 1]
        if isinstance(formula.expected, str):
            assert formula.expected in str(answer), name
        else:
            assert answer == pytest.approx(formula.expected, rel=1e-4), name


def test_no_decimal_reaches_a_formula(monkeypatch):
    seen = []
    monkeypatch.setattr("rmes_xl.udfs.help.grid", lambda cells, name: seen.append(cells) or [[None]])
    x.RMES_WHY([["Pump", Decimal("4200000.5")], [None, True]])
    x.RMES_WHY(cell=Decimal("2.5"))
    x.FORMULAS["RMES_WHY"].with_cause([Decimal(3), "a"])
    assert repr(seen) == "[[['Pump', 4200000.5], [None, True]], 2.5, [3.0, 'a']]"


def test_a_workbook_gets_its_own_language_for_that_call_alone():
    arguments = [[[1.0], ["#N/A"], [3.0]], *[None] * (len(x.FORMULAS["WEIBULL_FIT"].parameters) - 1)]
    assert "fila 2 contiene el error" in x.WEIBULL_FIT(*arguments, [["#LANG=es"]])[0][1]
    assert "row 2 holds the error" in x.WEIBULL_FIT(*arguments)[0][1]
    no_optimum = [1.0, 5.0, 0.5, 10.0, "time", None, None]
    english, spanish = (x.REPLACE_OPTIMAL(*no_optimum, "#WHY?", f"#LANG={code}")[0] for code in ("en", "es"))
    assert english[0] == spanish[0] == "#N/A" and " the " in english[1] and " la " in spanish[1]
