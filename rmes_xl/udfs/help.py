"""Help in the sheet."""

from __future__ import annotations

import os
import sys

from rmes_xl import __version__
from rmes_xl.errors import Message
from rmes_xl.reading.cells.text import is_error, shown
from rmes_xl.udfs.runtime.answers import MISSING
from rmes_xl.udfs.runtime.arguments import choice, grid, single, word
from rmes_xl.udfs.runtime.declare import Answer, Cells, formula
from rmes_xl.udfs.runtime.rewording import reworded

# New at every start of Python, so a sheet can tell a fresh value from a stored one.
_PROCESS = "p" + os.urandom(8).hex()


@formula("ex_times", "")
def RMES_WHY(cell: Cells) -> Answer:
    # udfs.bas answers for a failed call of ours without coming here; this explains whatever is left.
    code, *beside = grid(cell, "cell")[0]
    if not is_error(code):
        return ""
    if beside and isinstance(beside[0], str) and not is_error(beside[0]):
        return beside[0]
    return str(Message("why_missing" if code == MISSING else "why_unknown"))


@formula('"times"', "times")
def RMES_NOTE(note: Cells, labels: Cells = None) -> Answer:
    pairs = {shown(row[0]): shown(row[-1]) for row in grid(labels, "labels")}
    return reworded(shown(single(note, "note")), pairs)


@formula("", "rmes-xl", choices={"output": "process"})
def RMES_INFO(output: Cells = None) -> Answer:
    if word(output, "output") and choice(output, "output", "") == "process":
        return _PROCESS
    return f"rmes-xl {__version__}, Python {sys.version.split()[0]} ({sys.executable})"
