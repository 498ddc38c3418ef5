"""Find our formulas' calls in the text of a cell's formula, as Calc's API writes it."""

from __future__ import annotations

import re
from collections.abc import Collection

_TOKEN = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'|[\w.]+\(|[(){};]""")

Span = tuple[int, int]


def find_calls(formula: str, names: Collection[str]) -> list[tuple[str, list[Span]]]:
    """Each call's name and where its arguments lie, inner calls first."""
    found = []
    open_: list[tuple[str, list[int]]] = []
    for match in _TOKEN.finditer(formula):
        token = match[0]
        if token[0] in "\"'":
            continue
        if token[-1] in "({":
            open_.append((token[:-1].upper(), [match.end()]))
        elif open_ and token == ";":
            open_[-1][1].append(match.end())
        elif open_:
            name, starts = open_.pop()
            if name in names:
                found.append((name, list(zip(starts, [*(start - 1 for start in starts[1:]), match.start()]))))
    return found


def normalised(formula: str, names: Collection[str]) -> str:
    """Calc passes a skipped argument as 0, which can be a real value. "" takes the default, in Excel too.

    The prefixes with which Excel saves a call to an add-in or to an unknown function go as well.
    """
    prefixed = rf"""("(?:[^"]|"")*")|(?:\[\d+\]!|_xludf\.|'[^']*\.xlam'[!#]\$?)({"|".join(names)})(?=\()"""
    formula = re.sub(prefixed, lambda match: match[1] or match[2].upper(), formula, flags=re.IGNORECASE)
    skipped = [
        start
        for _, spans in find_calls(formula, names)
        for start, end in spans
        if len(spans) > 1 and not formula[start:end].strip()
    ]
    for start in sorted(skipped, reverse=True):
        formula = formula[:start] + '""' + formula[start:]
    return formula
