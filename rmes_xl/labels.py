"""Rows grouped by a label, such as an asset or a mode."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TypeVar

import numpy as np

from rmes_xl.checks import Array

Label = TypeVar("Label", bound=Hashable)


def number_labels(labels: Iterable[Label]) -> tuple[list[Label], Array]:
    """The distinct labels in order of first appearance, and each row's place among them."""
    rows = list(labels.tolist() if isinstance(labels, np.ndarray) else labels)
    place = {label: k for k, label in enumerate(dict.fromkeys(rows))}
    return list(place), np.fromiter(map(place.__getitem__, rows), int, len(rows))


def rows_by_label(codes: Array) -> list[Array]:
    """The rows that hold each of the numbers from `number_labels`."""
    return np.split(codes.argsort(kind="stable"), np.bincount(codes).cumsum()[:-1])
