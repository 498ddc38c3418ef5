"""The Basic module that Calc runs."""

from __future__ import annotations

import re

from rmes_xl.books.vba import calc_module
from rmes_xl.hosts.calc.surplus import catching_surplus

_DECLARATION = re.compile(r"^Public Function .*$", re.MULTILINE)


def basic_source() -> str:
    return _uninterrupted(catching_surplus(calc_module()))


def _uninterrupted(module: str) -> str:
    """Keys and clicks wait until the formula ends.

    Basic otherwise handles them every 16 steps, in the middle of a recalculation. A key then finds its sheet locked,
    and a pointer over a chart can crash Calc. Each call starts with that switched on again, so this line comes first.
    """
    return _DECLARATION.sub(r"\g<0>\n    EnableReschedule False", module)
