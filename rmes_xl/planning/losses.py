"""Where the losses are: the figures of a Pareto chart, and of Knights' jack-knife diagram."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from rmes_xl.planning.indicators import Indicator, jackknife_limits

_LONGEST_NAME = 24


class Bar(NamedTuple):
    """`reached` is the share of the whole that this bar and the taller ones hold. `name` is cut to fit an axis."""

    name: str
    size: float
    reached: float


class Jackknife(NamedTuple):
    """`points` have the most downtime first. One is chronic beyond `failures`, and acute above `mttr`."""

    points: list[Indicator]
    failures: float
    mttr: float


def worst_first(items: Iterable[Indicator]) -> list[Indicator]:
    return sorted(items, key=lambda item: (item.downtime or 0.0, item.failures), reverse=True)


def main_measure(items: Iterable[Indicator]) -> str:
    """`downtime` where the log has any, and otherwise `failures`."""
    return "downtime" if any(item.downtime for item in items) else "failures"


def pareto_bars(sizes: Iterable[tuple[str, float]]) -> list[Bar]:
    """The tallest first. What has no size has no bar."""
    ranked = sorted((pair for pair in sizes if pair[1] > 0), key=lambda pair: -pair[1])
    running = list(accumulate(size for _, size in ranked))
    return [Bar(_short(name), size, so_far / running[-1]) for (name, size), so_far in zip(ranked, running)]


def pareto_of(items: Iterable[Indicator], measure: str) -> list[Bar]:
    """`measure` is `downtime`, `failures` or `cost`."""
    return pareto_bars((item.name, getattr(item, measure) or 0) for item in worst_first(items))


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def jackknife_of(items: Sequence[Indicator]) -> Jackknife:
    return Jackknife([item for item in worst_first(items) if item.mttr], *jackknife_limits(items))


def class_key(item: Indicator) -> str | None:
    """That of the words for an item's place in the diagram; None if it is neither acute nor chronic."""
    return "class_" + item.jackknife.replace(", ", "_") if item.jackknife else None
