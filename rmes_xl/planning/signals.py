"""Signs that pooled lives are not alike: an asset worse than its family, and lives that shorten."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.result import LifeFit
from rmes_xl.numerics import special
from rmes_xl.planning.lives import Lives
from rmes_xl.planning.options import ENOUGH

_RARE = 0.01
_Z_RARE = 2.326


def bad_actors(failures: Array, running: Array, silences: Array) -> Iterator[tuple[int, float]]:
    """Each member that fails at least twice as often as the rest together, beyond chance; and how many times.

    It must do so too if the silent members were in service, and ran their `silences` with no failure.
    """
    if_in_service = dict(_failing_more(failures, running + silences))
    return ((k, ratio) for k, ratio in _failing_more(failures, running) if k in if_in_service)


def _failing_more(failures: Array, running: Array) -> Iterator[tuple[int, float]]:
    total, watched = failures.sum(), running.sum()
    for k in np.flatnonzero((failures >= ENOUGH) & (running > 0) & (running < watched)).tolist():
        ratio = failures[k] / running[k] / (max(total - failures[k], 1) / (watched - running[k]))
        if ratio >= 2 and special.bdtrc(int(failures[k]) - 1, int(total), running[k] / watched) < _RARE / running.size:
            yield k, float(ratio)


def quick_repeats(lives: Lives) -> tuple[int, float, float]:
    """A short span in days, the share of failures that came within it, and the share that chance would give."""
    mean_life = lives.times.sum() / lives.failed.sum()
    days = min((2, 7, 14, 30, 90, 180), key=lambda days: abs(math.log(24 * days / (0.12 * mean_life))))
    by_chance = np.minimum(lives.times, 24 * days).sum() / lives.times.sum()
    return days, float((lives.times[lives.failed] <= 24 * days).mean()), float(by_chance)


def lives_shorten(lives: Lives, fit: LifeFit) -> bool:
    """A score test of whether parts fitted later in an asset's history fail more than the fit expects."""
    if fit.failures < 2 * ENOUGH:
        return False
    expected = (lives.times / fit.alpha) ** fit.beta
    expected *= fit.failures / expected.sum()
    late = lives.began - lives.began @ expected / fit.failures
    spread = math.sqrt(late**2 @ expected)
    return spread > 0 and float(late @ (lives.failed - expected)) > _Z_RARE * spread
