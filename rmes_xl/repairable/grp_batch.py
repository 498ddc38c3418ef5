"""The Kijima I fits of many machines, each on its own. They take the steps of `search.survey`, all in step."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from rmes_xl import limits
from rmes_xl.checks import CONFIDENCE, Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.numerics import chunks, exp, newton, quiet, zoom
from rmes_xl.repairable.grp import GrpFit
from rmes_xl.repairable.history import History
from rmes_xl.repairable.likelihood import LOG_BETA, Sections
from rmes_xl.repairable.search import NOISE, Landscape, grid_of_q

_MODEL = "kijima1"
_SCANNED = 40  # about how many values of q the first scan takes
_LONG = 1000  # rows, from which a history gains nothing by company


@dataclass(frozen=True, eq=False)
class _Machines:
    """A row for each history, padded with gaps of zero, which add nothing to a likelihood."""

    gaps: Array
    clock_before: Array
    failed: Array

    @classmethod
    def of(cls, histories: Sequence[History]) -> _Machines:
        gaps, failed = np.zeros((2, len(histories), max(history.gaps.size for history in histories)))
        for k, history in enumerate(histories):
            gaps[k, : history.gaps.size], failed[k, : history.gaps.size] = history.gaps, history.failed
        clock_before = np.zeros(gaps.shape)
        clock_before[:, 1:] = gaps.cumsum(axis=1)[:, :-1]
        return cls(gaps, clock_before, failed)

    def sections(self, machine: Array, q: Array) -> Sections:
        """As `Sections.at`, with a machine, and so a count of failures, for each q."""
        gaps, failed = self.gaps[machine], self.failed[machine]
        start = q[:, None] * self.clock_before[machine]
        end, length = np.log(start + gaps), np.minimum(np.log1p(gaps / start), 1e100)
        top = end.max(axis=1)
        end -= top[:, None]
        padding = gaps == 0
        end[padding] = length[padding] = 0.0
        return Sections(failed.sum(axis=1), top, end, length, None, np.einsum("ij,ij->i", end, failed), False)

    def profile(self, machine: Array, q: Array, start: Array | None, tolerance: float) -> tuple[Array, Array]:
        """As `Sections.best`. Each machine stops as soon as its own rows have settled, as it would alone."""
        sections = self.sections(machine, q)
        if start is None:
            start = np.minimum(np.log(-sections.failures / np.minimum(sections.failure_sum, -1e-9)) + 0.2, 20.0)
        height, best, rows = np.empty(q.size), np.empty(q.size), np.arange(q.size)

        def score(log_beta: Array) -> tuple[Array, Array]:
            nonlocal sections, rows
            slopes, bends = np.zeros(q.size), np.full(q.size, -1.0)  # a settled row stays where it is
            value, _, slope, bend = sections.terms(log_beta[rows])
            step = -slope / bend
            height[rows], best[rows] = value + slope * step / 2, log_beta[rows] + step
            unsettled = ~((np.abs(step) < tolerance) & (bend < 0))
            going = np.bincount(machine[rows], unsettled)[machine[rows]] > 0
            if not going.all():
                sections, rows = _some_rows(sections, going), rows[going]
            slopes[rows], bends[rows] = slope[going], bend[going]
            return slopes, bends

        newton(score, start, *LOG_BETA, tolerance)
        if rows.size:
            raise NoEstimateError("no_convergence")
        return height, best


def _some_rows(sections: Sections, rows: Array) -> Sections:
    parts = {name: getattr(sections, name)[rows] for name in ("failures", "top", "end", "length", "failure_sum")}
    return replace(sections, **parts)


def fit_each(histories: Sequence[History]) -> list[GrpFit | None]:
    """What `fit_grp` gives by default for each machine; None for one that must be fitted alone."""
    fits: list[GrpFit | None] = [None] * len(histories)
    plain = sorted(
        (k for k, history in enumerate(histories) if _is_plain(history)), key=lambda k: histories[k].gaps.size
    )
    while plain:
        part = next(chunks(len(plain), _SCANNED * histories[plain[-1]].gaps.size))
        members, plain = plain[-part.stop :], plain[: -part.stop]
        with suppress(NoEstimateError), quiet():
            for k, fit in zip(members, _fit_together([histories[k] for k in members])):
                fits[k] = fit
    return fits


def _is_plain(history: History) -> bool:
    """Whether it has no gap of zero, and a maximum of the likelihood at every q."""
    gaps = history.gaps
    if history.systems > 1 or history.failures < 3 or gaps.size > min(_LONG, limits.GRP_ROWS) or not gaps.all():
        return False
    # There is none where all failures share a virtual age, as the first two do at this q alone.
    q = max(1 - gaps[1] / gaps[0], 0.0)
    ages = (q * history.clock_before + gaps)[history.failed]
    return bool(ages.min() < ages.max() * (1 - 1e-3))


def _fit_together(histories: Sequence[History]) -> list[GrpFit | None]:
    machines, each = _Machines.of(histories), np.arange(len(histories))
    landscapes = _survey(machines, histories)
    q = np.array([landscape.peaks[0][1] for landscape in landscapes])
    log_betas = machines.profile(each, q, None, 1e-7)[1]
    logliks, log_alphas = machines.sections(each, q).terms(log_betas, derivatives=False)
    fits: list[GrpFit | None] = []
    for landscape, log_beta, log_alpha, loglik in zip(landscapes, log_betas, log_alphas, logliks.tolist()):
        if LOG_BETA[0] + 1 < log_beta < LOG_BETA[1] - 1 and abs(log_alpha) < 700:
            history, estimates = landscape.history, (exp(log_beta), exp(log_alpha), landscape.peaks[0][1])
            fits.append(
                GrpFit(*estimates, loglik, _MODEL, CONFIDENCE, history, landscape, tuple(history.order_notes()))
            )
        else:
            fits.append(None)
    return fits


def _owners(parts: Sequence[Array]) -> tuple[Array, list[slice]]:
    """With the parts end to end: the part of each element, and the elements of each part."""
    sizes = [part.size for part in parts]
    spans = [slice(end - size, end) for size, end in zip(sizes, np.cumsum(sizes).tolist())]
    return np.repeat(np.arange(len(parts)), sizes), spans


def _survey(machines: _Machines, histories: Sequence[History]) -> list[Landscape]:
    grids = [grid_of_q(history, _MODEL, 1.0, ~history.is_first) for history in histories]
    grid, (machine, scans) = np.concatenate(grids), _owners(grids)
    height, log_beta = machines.profile(machine, grid, None, 1e-3)
    # Each point's neighbours, and the ends of its machine's scan.
    first, last = (np.array(ends)[machine] for ends in zip(*((scan.start, scan.stop - 1) for scan in scans)))
    left, right = np.maximum(np.arange(grid.size) - 1, first), np.minimum(np.arange(grid.size) + 1, last)
    reach = 2 * height - np.minimum(height[left], height[right])
    highest = np.maximum.reduceat(height, [scan.start for scan in scans])[machine]
    is_top = (height >= height[left]) & (height >= height[right]) & (reach > highest - 4)
    own_tops = [scan.start + np.flatnonzero(is_top[scan]) for scan in scans]
    own_tops = [tops[np.argsort(-height[tops])[:8]] for tops in own_tops]
    tops, (climber, climbs) = np.concatenate(own_tops), _owners(own_tops)

    known = [(grid[scan], log_beta[scan]) for scan in scans]

    def heights(q: Array) -> Array:
        start = np.concatenate([np.interp(q[climb].ravel(), *own) for climb, own in zip(climbs, known)])
        found, reached = machines.profile(climber.repeat(q.shape[1]), q.ravel(), start, 1e-4)
        for k, climb in enumerate(climbs):  # each round starts from the betas of the last
            order = q[climb].ravel().argsort()
            known[k] = q[climb].ravel()[order], reached.reshape(q.shape)[climb].ravel()[order]
        return found.reshape(q.shape)

    place, top = zoom(heights, grid[left[tops]], grid[right[tops]])
    for end in (first[tops], last[tops]):
        on_end = ((left[tops] == end) | (right[tops] == end)) & (top <= height[end] + NOISE)
        place, top = np.where(on_end, grid[end], place), np.where(on_end, height[end], top)
    return [
        _landscape(history, grid[scan], height[scan], place[climb], top[climb])
        for history, scan, climb in zip(histories, scans, climbs)
    ]


def _landscape(history: History, grid: Array, height: Array, place: Array, top: Array) -> Landscape:
    q, first = np.unique(np.concatenate((place, grid)), return_index=True)
    peaks = tuple(sorted(set(zip(top.tolist(), place.tolist())), reverse=True))
    return Landscape(history, _MODEL, q, np.concatenate((top, height))[first], peaks)
