"""What a report advised, as much of it as the next one needs to say what has changed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple


class Results(NamedTuple):
    """`ages` is by family and component, `overdue` by asset and component, and `bad_actors` by asset."""

    ages: Mapping[tuple[str, str], float]
    overdue: tuple[tuple[str, str], ...]
    bad_actors: tuple[str, ...]
