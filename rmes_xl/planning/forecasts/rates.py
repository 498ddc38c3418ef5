"""The candidates: failure rates that forget the past, and lean on the fleet, by more or by less."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.planning.forecasts.past import Past

_HALF_LIVES = (100.0, 0.5, 0.2)  # of a failure's weight, in lengths of the log; the first hardly forgets
_BORROWED = (0.25, 1.0, 4.0, 16.0)  # failures at the family's rate, added to each asset's own
PLAINEST = len(_BORROWED)  # the first candidates, which hardly forget and count time from the log's start
_FAMILY_BORROWS = 4.0  # failures at the fleet's rate
_FLEET_BORROWS = 0.5  # failures at the plain rate, since no asset may have failed twice
_RETIREMENTS = 0.03  # the odds that an asset leaves service in the length of the log
_SILENCE_SHAPE = 1.5  # real silences have a far longer tail than a Poisson process allows
_LEAST_IN_SERVICE = 0.05


class Rates(NamedTuple):
    """A row per candidate and a column per asset: the mean and the variance of its failures per second."""

    means: Array
    variances: Array


def candidate_rates(past: Past) -> Rates:
    """Each is the gamma posterior of a Poisson rate, from failures and time that are discounted alike."""
    means, shapes = [], []
    for half_life in _HALF_LIVES:
        for failures, watched in _discounted(past, math.log(2) / (half_life * past.span)):
            usual = _rate_of_peers(past.family, failures, watched, past.plain_rate)
            for borrowed in _BORROWED:
                means.append((failures + borrowed) / (watched + borrowed / usual))
                shapes.append(failures + borrowed)
    rates = np.array(means) * in_service(past)
    return Rates(rates, rates**2 / np.array(shapes))


def _discounted(past: Past, decay: float) -> list[tuple[Array, Array]]:
    """Failures and time watched: since the log began, and since each asset's first failure.

    The second suits an asset that came late, and a fleet of which the log shows only those that failed.
    """
    failures = past.by_asset(np.exp(-decay * past.elapsed))
    whole, own = past.until - np.minimum(past.start, past.first), past.until - past.first
    repeats = np.maximum(failures - np.exp(-decay * own), 0.0)
    return [(failures, -np.expm1(-decay * whole) / decay), (repeats, -np.expm1(-decay * own) / decay)]


def _rate_of_peers(family: Array, failures: Array, watched: Array, plain: float) -> Array:
    """That of the rest of each asset's family, which leans on the fleet's."""
    fleet = _rate_of_fleet(failures, watched, plain)
    their_failures = np.bincount(family, failures)[family] - failures
    their_time = np.bincount(family, watched)[family] - watched
    return (their_failures + _FAMILY_BORROWS) / (their_time + _FAMILY_BORROWS / fleet)


def _rate_of_fleet(failures: Array, watched: Array, plain: float) -> float:
    return float((failures.sum() + _FLEET_BORROWS) / (watched.sum() + _FLEET_BORROWS / plain))


def in_service(past: Past) -> Array:
    """The chance that each asset still runs, by Bayes' rule on the time since its last order of any kind."""
    fleet = _rate_of_fleet(past.counts - 1, past.until - past.first, past.plain_rate)
    rate = past.counts / (past.last - past.first + 1 / fleet)
    silence = past.until - past.last_seen
    if_running = (1 + rate * silence / _SILENCE_SHAPE) ** -_SILENCE_SHAPE
    if_retired = _RETIREMENTS * silence / past.span
    return np.maximum(if_running / (if_running + if_retired), _LEAST_IN_SERVICE)
