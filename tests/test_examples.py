"""The examples in docstrings run."""

import doctest
import inspect

import pytest

import rmes_xl
from tests.support import ROOT

FUNCTIONS = [name for name in rmes_xl.__all__ if inspect.isfunction(getattr(rmes_xl, name))]
CLASSES = [name for name in rmes_xl.__all__ if name not in FUNCTIONS]
WITH_EXAMPLES = FUNCTIONS + [name for name in CLASSES if ">>>" in inspect.getdoc(getattr(rmes_xl, name))]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_example(name):
    public = {key: getattr(rmes_xl, key) for key in rmes_xl.__all__}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(public[name]), public, name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_says_its_arguments_and_its_result(name):
    function = getattr(rmes_xl, name)
    arguments, _, result = inspect.getdoc(function).partition("Returns:")
    assert result and [key for key in inspect.signature(function).parameters if key not in arguments] == []


@pytest.mark.parametrize("page", ["python.md", "python.es.md"])
def test_the_page_on_pandas(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    result = doctest.testfile(str(ROOT / "docs" / page), module_relative=False, encoding="utf-8")
    assert result.attempted > 10 and not result.failed
