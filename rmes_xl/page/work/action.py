"""What the script sends when the user does something."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from rmes_xl.errors import Message
from rmes_xl.page.work.reader import Reader
from rmes_xl.page.work.state import State
from rmes_xl.reading.cells.column import Column
from rmes_xl.reading.cells.numbers import read_numbers
from rmes_xl.reading.cost_table import without_currency


class Upload(NamedTuple):
    """A file that is too large, or that the browser could not read, is not at its `path`."""

    path: Path
    size: int


@dataclass(frozen=True)
class Action:
    """`key` is what the control is about, and `values` what it holds. `notices` takes what to tell the user."""

    state: State
    reader: Reader
    key: str = ""
    values: tuple[str, ...] = ()
    uploads: tuple[Upload, ...] = ()
    notices: list[Message | str] = field(default_factory=list)

    @property
    def value(self) -> str:
        return self.values[0] if self.values else ""


def typed_numbers(texts: Sequence[str], name: str) -> list[float | None]:
    """None for a blank. A mark that could be decimal or of thousands is refused, unless another text settles it."""
    column = without_currency(Column(name, [text.strip().removesuffix("%") for text in texts]))
    return [None if math.isnan(number) else number for number in read_numbers(column).tolist()]
