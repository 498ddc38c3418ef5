"""The data that the template ships with."""

from __future__ import annotations

import csv
from importlib.resources import files

TRIALS = (0.9, 1.4, 0.6, 1.1, 1.7, 0.8, 1.2, 1.3, 0.5, 1.0)


def sample(name: str) -> list[list[str | float]]:
    """The columns of a file in rmes_xl/examples."""
    _, *rows = csv.reader((files("rmes_xl") / "examples" / f"{name}.csv").read_text("utf-8").splitlines())
    return [[cell if cell.isalpha() else float(cell) for cell in column] for column in zip(*rows)]
