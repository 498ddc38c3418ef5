"""Single cells: blanks, errors, and text compared as people mean it."""

from __future__ import annotations

import re

from rmes_xl.names import INVISIBLE, fold

_ERROR = re.compile(
    r"#(N/[AD]$|[¡¿]?(DIV/0|VALUE|VALOR|REF|NAME|NOMBRE|NUM|NULL|NULO|SPILL|CALC|DESBORDAMIENTO|FIELD)[!?]$)|Err:\d+$"
)
_CAMEL_HUMP = re.compile(r"(?<=[A-Za-z])(?=[A-Z][a-z]{2})|(?<=[a-z]{2})(?=[A-Z])")  # PMType, machineID; not PdM
OMITTED = -2147352572  # COM's "parameter not found"
ERROR_CODES = range(-2146826300, -2146826200)  # xlwings names only the older Excel errors


def trim(text: str) -> str:
    return text.strip(INVISIBLE)


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip(INVISIBLE))


def is_error(cell: object) -> bool:
    if isinstance(cell, str):
        return bool(_ERROR.match(trim(cell)))
    return isinstance(cell, int | float) and ERROR_CODES.start <= cell < ERROR_CODES.stop


def tokens(text: str) -> list[str]:
    """The words and numbers of a header, camelCase included."""
    return re.findall(r"[a-z]+|\d+", fold(_CAMEL_HUMP.sub(" ", text)))


def shown(cell: object) -> str:
    """A cell as the user sees it."""
    if type(cell) is str:
        return cell.strip(INVISIBLE)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else trim(str(cell))


def cut(text: str, length: int) -> str:
    """On one line, and no longer than that."""
    line = text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
    return line if len(line) <= length else line[: length - 1] + "…"


def column_index(letters: str) -> int:
    """0 for A, 26 for AA."""
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index > 25 else "") + chr(65 + index % 26)
