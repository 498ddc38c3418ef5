"""The options and keys of each formula, found by asking it for a word that it does not know."""

from __future__ import annotations

import csv
import inspect
from collections.abc import Iterator

from rmes_xl.books.engine.model import Book, text
from rmes_xl.errors import RmesError
from rmes_xl.numerics import quiet
from rmes_xl.udfs.runtime.declare import Cells, Formula

_NO_WORD = "zzz"


def _example(formula: Formula, template: Book) -> Iterator[Cells]:
    """The arguments of the declared example, with the template's cells for the names of ranges."""
    sheets = {sheet.name: sheet for sheet in template.sheets}
    for typed in next(csv.reader([formula.example])):
        if not typed.startswith("ex_"):
            yield typed
            continue
        at = template.names[text(typed)]
        cells, columns = sheets[at.sheet].cells, range(at.left, at.left + at.columns)
        yield [[cells.get((row, column), (None,))[0] for column in columns] for row in range(at.top, at.top + at.rows)]


def choices_of(formula: Formula, template: Book) -> dict[str, list[str]]:
    """The tokens of each argument that takes a word. Bounds, such as `beta_lower`, are left out."""
    example, found = dict(zip(formula.parameters, _example(formula, template))), {}
    for name in formula.parameters:
        try:
            with quiet():
                inspect.unwrap(formula.function)(**{**example, name: _NO_WORD})
        except RmesError as error:
            if error.message.key == "unknown_option":
                found[name] = [token for token in error.message.facts["choices"] if not token.endswith("_lower")]
    return found
