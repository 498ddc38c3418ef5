"""Names for what passes between Calc, this helper and the process that computes the formulas."""

from typing import Any, TypedDict

Uno = Any  # an object of LibreOffice's, whose attributes exist only at run time
Json = Any  # a decoded line, or part of one, whose shape depends on the command
Rows = list[list[object]]  # each cell is None, a bool, a float, a text, or {"days": …} for a date


class CellError(TypedDict):
    """A cell where one of our formulas ends in an error."""

    place: str
    code: str
    reason: str
    hidden: bool
