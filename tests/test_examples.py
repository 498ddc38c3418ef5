"""The examples in docstrings run."""

import doctest
import inspect

import pytest

import rmes_xl

WITH_EXAMPLES = [name for name in rmes_xl.__all__ if ">>>" in (inspect.getdoc(getattr(rmes_xl, name)) or "")]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_example(name):
    public = {key: getattr(rmes_xl, key) for key in rmes_xl.__all__}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(public[name]), public, name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert result.attempted and not result.failed
