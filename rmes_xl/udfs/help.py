"""Help in the sheet."""

from __future__ import annotations

import sys

from rmes_xl import __version__
from rmes_xl.errors import Message
from rmes_xl.reading.text import is_error
from rmes_xl.udfs.answers import MISSING
from rmes_xl.udfs.arguments import grid
from rmes_xl.udfs.declare import Answer, Cells, formula


@formula("ex_times", "")
def RMES_WHY(cell: Cells) -> Answer:
    # udfs.bas answers for a failed call of ours without coming here; this explains whatever is left.
    code, *beside = grid(cell, "cell")[0]
    if not is_error(code):
        return ""
    if beside and isinstance(beside[0], str) and not is_error(beside[0]):
        return beside[0]
    return str(Message("why_missing" if code == MISSING else "why_unknown"))


@formula("", "rmes-xl")
def RMES_INFO() -> Answer:
    return f"rmes-xl {__version__}, Python {sys.version.split()[0]} ({sys.executable})"
