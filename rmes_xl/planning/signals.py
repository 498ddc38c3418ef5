"""Signs that pooled lives are not alike: an asset worse than its family, and lives that shorten."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.result import LifeFit
from rmes_xl.numerics import special
from rmes_xl.planning.lives import Lives
from rmes_xl.planning.options import ENOUGH

_RARE = 0.01
_Z_RARE = 2.326
_EXCESS = 0.15  # of all failures


def bad_actors(failures: Array, running: Array, silences: Array) -> Iterator[tuple[int, float]]:
    """Each member that fails at least twice as often as the rest together, beyond chance; and how many times.

    It must do so too if the silent members were in service, and ran their `silences` with no failure.
    """
    if_in_service = dict(_failing_more(failures, running + silences))
    return ((k, ratio) for k, ratio in _failing_more(failures, running) if k in if_in_service)


def _failing_more(failures: Array, running: Array) -> Iterator[tuple[int, float]]:
    total, watched = failures.sum(), running.sum()
    members = np.flatnonzero((failures >= ENOUGH) & (running > 0) & (running < watched))
    own, time = failures[members], running[members]
    ratios = own / time / (np.maximum(total - own, 1) / (watched - time))
    for k, ratio in zip(members.tolist(), ratios.tolist()):
        if ratio >= 2 and special.bdtrc(int(failures[k]) - 1, int(total), running[k] / watched) < _RARE / running.size:
            yield k, ratio


class Repeats(NamedTuple):
    """A short span, the share of failures that came within it of the last job, and the share that chance gives."""

    days: int
    seen: float
    by_chance: float


def quick_repeats(lives: Lives, day: float) -> Repeats | None:
    """None unless the excess is worth an inquiry. `day` is a day of running, on the lives' clock."""
    lengths = lives.lengths
    mean_life = lengths.sum() / lives.failed.sum()
    days = min((2, 7, 14, 30, 90, 180), key=lambda days: abs(math.log(day * days / (0.12 * mean_life))))
    by_chance = float(np.minimum(lengths, day * days).sum() / lengths.sum())
    seen = float((lengths[lives.failed] <= day * days).mean())
    return Repeats(days, seen, by_chance) if seen >= max(2 * by_chance, by_chance + _EXCESS) else None


def lives_shorten(lives: Lives, fit: LifeFit) -> bool:
    """A score test of whether parts fitted later in an asset's history fail more than the fit expects."""
    if fit.failures < 2 * ENOUGH:
        return False
    expected = (lives.times / fit.alpha) ** fit.beta - (lives.entry / fit.alpha) ** fit.beta
    expected *= fit.failures / expected.sum()
    late = lives.began - lives.began @ expected / fit.failures
    spread = math.sqrt(late**2 @ expected)
    return spread > 0 and float(late @ (lives.failed - expected)) > _Z_RARE * spread
