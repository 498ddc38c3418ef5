"""Checks on arguments, shared by the whole core. Rows in messages count from 1."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rmes_xl import limits
from rmes_xl.errors import InputError, Message

Array: TypeAlias = NDArray[Any]

CONFIDENCE = 0.90
SEED = 1
FEW = 10  # failures, below which a note warns


def refuse_rows(bad: Array, key: str, name: str, values: Array) -> None:
    """Raise for the first element marked `bad`."""
    if bad.any():
        index = int(np.argmax(bad))
        facts: dict[str, Any] = {"name": name, "value": float(values.flat[index])}
        if values.ndim:
            facts["row"] = index // (values.size // len(values)) + 1
        raise InputError(key, **facts)


def numbers(values: ArrayLike, name: str) -> Array:
    """Finite floats, in any shape."""
    array = floats(values, name)
    refuse_rows(~(np.abs(array) <= limits.LARGEST), "not_finite", name, array)
    return array


def floats(values: ArrayLike, name: str) -> Array:
    try:
        if getattr(getattr(values, "dtype", None), "kind", "") in ("m", "M"):
            raise TypeError  # would silently become nanoseconds
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError("not_numbers", name=name) from None


def non_negatives(values: ArrayLike, name: str) -> Array:
    array = floats(values, name)
    if array.size and not (array.min() >= 0 and array.max() <= limits.LARGEST):
        refuse_rows(numbers(array, name) < 0, "negative", name, array)
    return array


def positives(values: ArrayLike, name: str) -> Array:
    array = numbers(values, name)
    refuse_rows(array < 1 / limits.LARGEST, "not_positive", name, array)
    return array


def probabilities(values: ArrayLike, name: str) -> Array:
    """Strictly between 0 and 1."""
    array = numbers(values, name)
    refuse_rows((array <= 0) | (array >= 1), "not_probability", name, array)
    return array


def wholes(values: ArrayLike, name: str) -> Array:
    array = non_negatives(values, name)
    refuse_rows(array != np.floor(array), "not_whole", name, array)
    return array


def column(array: Array, name: str) -> Array:
    """One dimension, not empty, and no longer than a sheet."""
    if array.ndim > 1 and array.size != max(array.shape):
        raise InputError("not_one_column", name=name)
    if not array.size:
        raise InputError("empty", name=name)
    limits.at_most(array.size, limits.ROWS, "limit_rows")
    return array if array.ndim == 1 else array.reshape(-1)


def beside(array: Array, name: str, first: Array, first_name: str) -> Array:
    """A column as long as `first`."""
    if array.size != first.size:
        raise InputError("unequal", name=name, size=array.size, other=first_name, other_size=first.size)
    return column(array, name)


def counts_beside(counts: ArrayLike | None, first: Array, first_name: str) -> Array:
    """How many times each row is repeated; once by default."""
    if counts is None:
        return np.ones(first.size)
    array = beside(wholes(counts, "counts"), "counts", first, first_name)
    total = float(array.sum())
    limits.at_most(total, limits.UNITS, "limit_units")
    if not total:
        raise InputError("empty", name="counts")
    return array


def failed_beside(failed: ArrayLike | None, first: Array, first_name: str) -> Array:
    """True for a failure; all True by default."""
    if failed is None:
        return np.ones(first.size, dtype=bool)
    flags = np.array(failed)
    if flags.dtype != bool:
        flags = floats(failed, "failed")
        refuse_rows((flags != 0) & (flags != 1), "not_flag", "failed", flags)
        flags = flags.astype(bool)
    return beside(flags, "status", first, first_name)


def number(value: float, name: str) -> float:
    try:
        value = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError("not_numbers", name=name) from None
    if not abs(value) <= limits.LARGEST:
        raise InputError("not_finite", name=name, value=value)
    return value if abs(value) >= 1 / limits.LARGEST else 0.0  # so that no ratio of two underflows


def non_negative(value: float, name: str) -> float:
    if (value := number(value, name)) < 0:
        raise InputError("negative", name=name, value=value)
    return value


def positive(value: float, name: str) -> float:
    if (value := number(value, name)) < 1 / limits.LARGEST:
        raise InputError("not_positive", name=name, value=value)
    return value


def probability(value: float, name: str = "confidence") -> float:
    if not 1e-12 < (value := number(value, name)) < 1 - 1e-12:
        raise InputError("not_probability", name=name, value=value)
    return value


def whole(value: float, name: str, least: int = 0) -> int:
    if (value := number(value, name)) != math.floor(value):
        raise InputError("not_whole", name=name, value=value)
    if value < least:
        raise InputError("too_small", name=name, value=value, least=least)
    return int(value)


def option(value: str, name: str, choices: Collection[str]) -> str:
    if value not in choices:
        raise InputError("unknown_option", name=name, value=str(value), choices=list(choices))
    return value


def simulation(runs: float, seed: float) -> tuple[int, np.random.Generator]:
    """The number of runs, and a generator that gives the same draws on every recalculation."""
    count = whole(runs, "runs", 100)
    limits.at_most(count, limits.RUNS, "limit_runs")
    return count, np.random.Generator(np.random.SFC64(whole(seed, "seed")))


def few_failures(failures: int) -> list[Message]:
    return [Message("few_failures", failures=failures)] if failures < FEW else []
