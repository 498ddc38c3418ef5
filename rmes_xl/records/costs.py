"""What a replacement costs."""

from __future__ import annotations

from typing import NamedTuple


class Costs(NamedTuple):
    """`failure` is the whole cost of one, lost production included."""

    planned: float
    failure: float
