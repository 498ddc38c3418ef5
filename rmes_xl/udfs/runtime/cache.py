"""Cells that ask for different outputs of one fit share it."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numpy as np

ENTRIES = 64
BYTES = 12_000_000  # of arguments; a result holds a few times as much

P = ParamSpec("P")
R = TypeVar("R")
_results: OrderedDict[tuple[object, ...], tuple[object, int]] = OrderedDict()
_held = 0


def shared(function: Callable[P, R], *args: P.args, **kwargs: P.kwargs) -> R:
    """Call a core function, or reuse its result. Results hold no words, so they serve either language."""
    global _held
    parts: list[object] = [function, *kwargs]
    size = 0
    for value in (*args, *kwargs.values()):
        if isinstance(value, np.ndarray):
            parts.append((value.shape, value.tobytes()))
            size += value.nbytes
        elif isinstance(value, list):
            parts.append(tuple(value))
            size += 8 * len(value)
        else:
            parts.append(value)
    key = tuple(parts)
    entry = _results.pop(key, None)
    if entry is None:
        entry = function(*args, **kwargs), size
        _held += size
    _results[key] = entry
    while len(_results) > ENTRIES or _held > BYTES:
        _held -= _results.popitem(last=False)[1][1]
    return cast(R, entry[0])


def clear() -> None:
    global _held
    _results.clear()
    _held = 0
