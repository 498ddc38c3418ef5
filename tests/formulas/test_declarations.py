"""What a formula declares is what it does, and what its docstring says."""

import csv
import inspect
import json
import os
import pydoc
import subprocess
import sys

import pytest

from rmes_xl import udfs as x
from rmes_xl.books.engine.calculation import Calculator
from rmes_xl.books.template import template_book
from rmes_xl.errors import RmesError
from rmes_xl.language import LANGUAGES, catalogue, speaking
from rmes_xl.life.families import FAMILIES
from rmes_xl.numerics import quiet
from rmes_xl.udfs.runtime.context import CALL, Call
from tests.support import ROOT


@pytest.fixture(scope="module")
def examples():
    """The arguments of each declared example, with the template's cells for the names of ranges."""
    with speaking("en"):
        book = template_book()
    values = Calculator(book).values

    def cells(word):
        if word.startswith("ex_"):
            return values(book.names[word])
        return float(word) if word[:1].isdigit() else word

    found = {}
    for name, formula in x.FORMULAS.items():
        typed = next(csv.reader([formula.example]))
        found[name] = dict(zip(formula.parameters, map(cells, typed)))
    return found


def refusal(formula, arguments):
    """The choices that a refusal of a word lists, bounds aside; none if no word is refused."""
    token = CALL.set(Call(choices=formula.choices))
    try:
        with quiet():
            inspect.unwrap(formula.function)(**arguments)
    except RmesError as error:
        if error.message.key == "unknown_option":
            return [word for word in error.message.facts["choices"] if not word.endswith("_lower")]
    finally:
        CALL.reset(token)
    return []


@pytest.mark.parametrize("name", x.FORMULAS)
def test_the_declared_choices_are_those_that_the_formula_takes(examples, name):
    formula = x.FORMULAS[name]
    cases = [examples[name]]
    if name == "INTERVAL_FIT":  # its keys depend on the distribution
        cases = [{**examples[name], "distribution": family, "output": None} for family in FAMILIES]
    assert set(formula.choices) <= set(formula.parameters)
    for argument in formula.parameters:
        listed = set()
        for case in cases:
            offered = refusal(formula, {**case, argument: "zzz"})
            assert not [word for word in offered if refusal(formula, {**case, argument: word})]
            listed.update(offered)
        assert listed == set(formula.choices.get(argument, ())), argument


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_docstring_has_the_summary_each_argument_and_the_example(language):
    code = "import json, rmes_xl.udfs as x; print(json.dumps({n: getattr(x, n).__doc__ for n in x.FORMULAS}))"
    printed = subprocess.check_output([sys.executable, "-c", code], env={**os.environ, "RMES_LANG": language}, cwd=ROOT)
    docstrings = json.loads(printed)
    for name, formula in x.FORMULAS.items():
        lines = [line.strip() for line in docstrings[name].splitlines()]
        assert lines[0] == catalogue(language, "formulas")[name]
        assert all(f"{argument}: {formula.help_on(argument, language)}" in lines for argument in formula.parameters)
        assert lines[-1].startswith("=") and f"{name}(" in lines[-1]
    example = {"en": '=WEIBULL_FIT(ex_times,ex_status,"beta")', "es": '=WEIBULL_FIT(ej_tiempos;ej_estados;"beta")'}
    assert docstrings["WEIBULL_FIT"].endswith(example[language])


def test_help_shows_the_signature_and_the_choices():
    shown = pydoc.plain(pydoc.render_doc(x.WEIBULL_FIT))
    assert "WEIBULL_FIT(times" in shown and "rry, rrx, mle, moments, lmoments." in shown
