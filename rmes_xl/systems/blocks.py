"""Reliability and availability of a block diagram whose blocks are independent and always running."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.numerics import chunks, quiet
from rmes_xl.systems.diagram import Diagram
from rmes_xl.systems.redundancy import fill_groups, importances, limit_work

_GRID = 64  # times tried in each round of a search
_PANELS, _NODES = 128, 8  # of the integral that gives the mean life


@dataclass(frozen=True, eq=False)
class SystemLife:
    """The life of a system that is not repaired, as `system_life` returns it.

    Attributes:
        diagram: Its blocks and groups.
        betas: The shape of each row; 1 for a group.
        alphas: The scale of each row; 1 for a group.

    >>> pair = system_life(["Pair", "A", "B"], [None, "Pair", "Pair"], [1, None, None], [None, 1, 1], [None, 100, 100])
    >>> round(pair.mttf, 3)
    150.0
    """

    diagram: Diagram
    betas: Array
    alphas: Array

    def reliability(self, t: ArrayLike) -> float | Array:
        """The chance that the system, new at 0, still works at each time."""
        times = checks.non_negatives(t, "t")
        limit_work(self.diagram, times.size)
        with quiet():
            chances = self._at(np.log(times.ravel())).reshape(times.shape)
        return chances if times.ndim else float(chances)

    def life(self, reliability: float) -> float:
        """The time at which the system's reliability has fallen to this value."""
        return float(np.exp(self._log_life(checks.probability(reliability, "reliability"))))

    @property
    def b10(self) -> float:
        """The time by which a tenth of such systems have failed."""
        return self.life(0.9)

    @property
    def mttf(self) -> float:
        """The mean life: the area under the reliability."""
        first, last = self._log_life(1 - 1e-10), self._log_life(1e-40)
        limit_work(self.diagram, _PANELS * _NODES)
        nodes, weights = np.polynomial.legendre.leggauss(_NODES)
        width = (last - first) / _PANELS
        log_times = first + width * (np.arange(_PANELS)[:, None] + (nodes + 1) / 2)
        areas = np.exp(log_times) * self._at(log_times.ravel()).reshape(log_times.shape)
        return float(np.exp(first) + width / 2 * (areas @ weights).sum())

    def _log_life(self, reliability: float) -> float:
        limit_work(self.diagram, _GRID)
        low, high = -700.0, 700.0
        while high - low > 1e-11:
            grid = np.linspace(low, high, _GRID)
            above = int(np.count_nonzero(self._at(grid) > reliability))
            if above == _GRID:
                raise NoEstimateError("out_of_range")
            low, high = grid[max(above - 1, 0)], grid[above]
        return float(high)

    def _at(self, log_times: Array) -> Array:
        chances = np.empty(log_times.size)
        for part in chunks(log_times.size, self.betas.size, 2_000_000):
            with quiet():
                used = np.exp(self.betas[:, None] * (log_times[part] - np.log(self.alphas)[:, None]))
            up, down = np.exp(-used), -np.expm1(-used)
            fill_groups(self.diagram, up, down)
            chances[part] = up[self.diagram.order[0]]
        return chances


@dataclass(frozen=True, eq=False)
class SystemAvailability:
    """What `system_availability` returns. The lists follow the rows given.

    Attributes:
        availability: The long-run share of time in which the system works.
        unavailability: The rest, with all its digits.
        names: Of each block or group.
        availabilities: Of each.
        gains: What the system's availability would gain if that row never failed.
        ranking: The positions of the blocks, without the groups, from the greatest gain down.

    >>> line = system_availability(["Line", "A", "B"], [None, "Line", "Line"], None, [None, 99, 9], [None, 1, 1])
    >>> line.names[line.ranking[0]]
    'B'
    """

    availability: float
    unavailability: float
    names: list[str]
    availabilities: Array
    gains: Array
    ranking: list[int]


def system_life(
    names: Iterable[object], parents: Iterable[object], needed: ArrayLike | None, betas: ArrayLike, alphas: ArrayLike
) -> SystemLife:
    """The life of a system of Weibull blocks, with no repair.

    Args:
        names: A row per block or group.
        parents: The group that each row belongs to. None or NaN for the top row.
        needed: How many of a group's children must work. None or NaN is all.
        betas: The shape of each block. None or NaN for a group.
        alphas: The scale of each block, likewise.

    Returns:
        An object with `reliability(t)`, `life(reliability)`, `b10` and `mttf`.

    >>> pair = system_life(["Pair", "A", "B"], [None, "Pair", "Pair"], [1, None, None], [None, 2, 2], [None, 100, 100])
    >>> round(pair.reliability(100), 4)
    0.6004
    """
    diagram = Diagram.of(names, parents, needed)
    return SystemLife(diagram, diagram.parameter(betas, "betas"), diagram.parameter(alphas, "alphas"))


def system_availability(
    names: Iterable[object], parents: Iterable[object], needed: ArrayLike | None, mtbf: ArrayLike, mttr: ArrayLike
) -> SystemAvailability:
    """The long-run availability of a system in which each block has its own repairer.

    Args:
        names: A row per block or group.
        parents: The group that each row belongs to. None or NaN for the top row.
        needed: How many of a group's children must work. None or NaN is all.
        mtbf: Each block's mean running time between failures. None or NaN for a group.
        mttr: Each block's mean time to repair, in the same unit.

    Returns:
        The system's `availability`, and each row's `availabilities` and `gains`.

    >>> diagram = ["Pair", "A", "B"], [None, "Pair", "Pair"], [1, None, None]
    >>> pair = system_availability(*diagram, [None, 9, 9], [None, 1, 1])
    >>> round(pair.availability, 4), pair.gains.round(4).tolist()
    (0.99, [0.01, 0.01, 0.01])
    """
    diagram = Diagram.of(names, parents, needed)
    running, repair = diagram.parameter(mtbf, "mtbf"), diagram.parameter(mttr, "mttr", zero=True)
    limit_work(diagram, 1)
    up, down = running / (running + repair), repair / (running + repair)
    fill_groups(diagram, up[:, None], down[:, None])
    gains, top = importances(diagram, up, down) * down, diagram.order[0]
    # Rounded, so that twin blocks stay in the order given.
    ranking = sorted(np.flatnonzero(diagram.is_block).tolist(), key=lambda row: -float(f"{gains[row]:.10g}"))
    return SystemAvailability(float(up[top]), float(down[top]), diagram.names, up, gains, ranking)
