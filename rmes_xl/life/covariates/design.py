"""Factors as the columns of a regression: a number through its transform, a category as one term per level."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message, NoEstimateError
from rmes_xl.labels import number_labels
from rmes_xl.life.covariates.temperature import in_kelvin, scale_named
from rmes_xl.names import name_key

if TYPE_CHECKING:
    from pandas import DataFrame, Series

Table: TypeAlias = "DataFrame | Mapping[str, ArrayLike] | ArrayLike"
Point: TypeAlias = "Series | Mapping[str, float | str] | Sequence[float | str] | float | str"
Transforms: TypeAlias = Mapping[str, str] | Sequence[str] | str | None

TRANSFORMS = ("linear", "log", "arrhenius")
_KELVIN_PER_EV = 11604.518  # 1 over Boltzmann's constant, so that the coefficient is an activation energy
_LIKE_KELVIN = 200  # few life tests run wholly above it in °C, and none below it in kelvin
_FAR = 0.5  # of the tested range: a point further out than this gets a note


@dataclass(frozen=True, eq=False)
class Quantity:
    """A numeric factor. `values` are as the user gave them."""

    name: str
    values: Array
    transform: str

    @property
    def terms(self) -> list[str]:
        return [self.name if self.transform == "linear" else f"{self.transform}({self.name})"]

    def columns(self) -> Array:
        return transformed(self.values, self.transform, self.name)[None]

    def coded(self, value: float | str) -> Array:
        name = f"at ({self.name})"
        point = np.array(checks.number(value, name))  # type: ignore[arg-type]
        return transformed(point, self.transform, self.name, name)[None]

    def assumptions(self) -> list[Message]:
        if self.transform != "arrhenius" or scale_named(self.name):
            return []
        key = "factor_maybe_kelvin" if self.values.min() > _LIKE_KELVIN else "factor_in_celsius"
        return [Message(key, factor=self.name)]

    def extrapolation(self, value: float | str) -> list[Message]:
        tested, point = self.columns(), self.coded(value)[0]
        if max(tested.min() - point, point - tested.max()) <= _FAR * np.ptp(tested):
            return []
        low, high = float(self.values.min()), float(self.values.max())
        return [Message("factor_extrapolated", factor=self.name, value=float(value), low=low, high=high)]


@dataclass(frozen=True, eq=False)
class Category:
    """A factor with named levels. `values` holds each row's place among them, and the first is the baseline."""

    name: str
    values: Array
    levels: tuple[str, ...]

    @property
    def terms(self) -> list[str]:
        return [f"{self.name}={level}" for level in self.levels[1:]]

    def columns(self) -> Array:
        return 1.0 * (self.values == np.arange(1, len(self.levels))[:, None])

    def coded(self, value: float | str) -> Array:
        text = label_text(value)
        matches = [level == text for level in self.levels]
        if not any(matches):
            matches = [name_key(level) == name_key(text) for level in self.levels]
        if sum(matches) != 1:
            raise InputError("factor_unknown_level", factor=self.name, value=text, levels=list(self.levels))
        return np.array(matches[1:], dtype=float)

    def extrapolation(self, value: float | str) -> list[Message]:
        return []


Factor: TypeAlias = Quantity | Category


def transformed(values: Array, transform: str, factor: str, name: str = "") -> Array:
    """`name` is what an error calls the values, if not the factor's own name."""
    name = name or factor
    if transform == "log":
        checks.refuse_rows(values <= 0, "factor_log", name, values)
        return np.log(values)
    if transform == "arrhenius":
        kelvin = in_kelvin(values, scale_named(factor))
        checks.refuse_rows(kelvin <= 0, "factor_celsius", name, values)
        return _KELVIN_PER_EV / kelvin
    return values


def label_text(label: Hashable) -> str:
    return str(int(label)) if isinstance(label, float) and label.is_integer() else str(label)


def numbered(labels: Iterable[Hashable], name: str) -> tuple[list[Hashable], Array]:
    """The distinct labels and each row's place among them. A missing one is refused."""
    distinct, codes = number_labels(labels)
    for k, label in enumerate(distinct):
        if _is_missing(label):
            raise InputError("factor_missing", name=name, row=int(np.argmax(codes == k)) + 1)
    return distinct, codes


def _is_missing(label: Hashable) -> bool:
    if isinstance(label, str):
        return not label.strip()
    return str(label) in ("None", "nan", "<NA>", "NaT")


def read_factors(table: Table, transforms: Transforms, times: Array, used: Array) -> tuple[Factor, ...]:
    """The factors of the `used` rows. Every row is checked, so that an error names the caller's own."""
    columns = _named_columns(table)
    limits.at_most(len(columns), limits.TERMS, "limit_terms")
    factors: list[Factor] = []
    for (name, column), transform in zip(columns.items(), _one_each(transforms, list(columns))):
        checks.option(transform, "transforms", TRANSFORMS)
        cells = np.asarray(column, dtype=None if hasattr(column, "dtype") else object)
        cells = checks.beside(cells, name, times, "times")
        if str(getattr(column, "dtype", "")) != "category" and _is_numeric(cells, name):
            values = checks.numbers(cells, name)
            transformed(values, transform, name)
            factors.append(Quantity(name, values[used], transform))
        elif transform == "linear":
            factors.append(_category(name, cells, used))
        else:
            raise InputError("factor_text_transform", factor=name, transform=transform)
    return tuple(factors)


def _named_columns(table: Table) -> dict[str, ArrayLike]:
    if isinstance(table, Mapping) or hasattr(table, "columns"):
        pairs = [(str(name), column) for name, column in table.items()]  # type: ignore[union-attr]
    elif getattr(table, "name", None) is not None:
        pairs = [(str(table.name), table)]  # type: ignore[union-attr]
    elif getattr(table, "ndim", 0) == 1:
        pairs = [("x1", table)]
    else:
        rows = np.asarray(table, dtype=None if isinstance(table, np.ndarray) else object)
        if rows.ndim > 2:
            raise InputError("not_numbers", name="factors")
        pairs = [(f"x{k}", column) for k, column in enumerate(np.atleast_2d(rows.T), 1)]
    if not pairs:
        raise InputError("empty", name="factors")
    require_distinct([name for name, _ in pairs])
    return dict(pairs)


def require_distinct(names: list[str]) -> None:
    if len(set(names)) < len(names):
        raise InputError("factor_twice", factor=next(name for name in names if names.count(name) > 1))


def _one_each(transforms: Transforms, names: list[str]) -> Sequence[str]:
    if transforms is None:
        return ["linear"] * len(names)
    if isinstance(transforms, Mapping):
        _require_known(transforms, "transforms", names)
        return [transforms.get(name, "linear") for name in names]
    given = [transforms] if isinstance(transforms, str) else list(transforms)
    if len(given) != len(names):
        raise InputError("factor_count", argument="transforms", size=len(given), factors=names)
    return given


def _require_known(given: Iterable[str], argument: str, names: list[str]) -> None:
    for name in given:
        if name not in names:
            raise InputError("factor_unknown", argument=argument, factor=str(name), factors=names)


def _is_numeric(cells: Array, name: str) -> bool:
    if cells.dtype.kind != "O":
        return cells.dtype.kind not in "USb"
    numeric = {kind: issubclass(kind, Real) and kind is not bool for kind in set(map(type, cells))}
    if all(numeric.values()):
        return True
    if not all(issubclass(kind, Hashable) for kind in numeric):
        raise InputError("not_numbers", name=name)
    if any(numeric.values()):
        numbered(cells, name)  # a gap is the likelier fault
        row = next(k for k, cell in enumerate(cells) if not numeric[type(cell)])
        raise InputError("factor_mixed", name=name, row=row + 1, value=str(cells[row]))
    return False


def _category(name: str, cells: Array, used: Array) -> Category:
    labels, codes = numbered(cells, name)
    texts = [label_text(label) for label in labels]
    # In alphabetical order, so that the baseline does not depend on the order of the rows.
    present = sorted(np.unique(codes[used]).tolist(), key=lambda k: (texts[k].casefold(), texts[k]))
    place = np.zeros(len(labels), dtype=int)
    place[present] = np.arange(len(present))
    return Category(name, place[codes[used]], tuple(texts[k] for k in present))


def design(factors: Sequence[Factor]) -> Array:
    """One row per term, without the intercept."""
    terms = sum(len(factor.terms) for factor in factors)
    limits.at_most(terms, limits.TERMS, "limit_terms")
    limits.at_most(terms * factors[0].values.size, limits.TERM_CELLS, "limit_term_cells")
    blocks = [factor.columns() for factor in factors]
    for factor, block in zip(factors, blocks):
        if not block.size or block.max() - block.min() <= 1e-12 * abs(block.max()):
            raise NoEstimateError("factor_constant", factor=factor.name)
    return np.concatenate(blocks)


def values_at(factors: Sequence[Factor], at: Point) -> list[float | str]:
    """The value of each factor at a point, given by name or in order."""
    names = [factor.name for factor in factors]
    if hasattr(at, "items"):
        named = {str(name): value for name, value in at.items()}
        _require_known(named, "at", names)
        given = [named[name] for name in names if name in named]
    else:
        given = np.asarray(at, dtype=object).reshape(-1).tolist()
    if len(given) != len(names):
        raise InputError("factor_count", argument="at", size=len(given), factors=names)
    return given
