"""Which candidates to believe: those that forecast this log's own past best."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.planning.forecasts.past import Past, Trial, trial_at
from rmes_xl.planning.forecasts.processes import PROCESSES
from rmes_xl.planning.forecasts.rates import PLAINEST, Rates, candidate_rates

_CUTS, _AHEAD = (0.4, 0.5, 0.6, 0.7, 0.8), 0.25  # in lengths of the log
_FLOOR = 0.05  # failures; one surprise must not outweigh every other asset
_HALF_TRUSTED = 50  # failures, at which the trials decide half of the blend
_WINS = 4  # trials that a process must win
_MARGIN = 6.0  # and the deviance that it must save in all, in units of the dispersion


class Estimate(NamedTuple):
    """Each asset's expected failures, and the variance of its rate over that rate's square."""

    means: Array
    doubt: Array


@dataclass(frozen=True, eq=False)
class Method:
    """`weights` blend the candidate rates. `process` names the one that has earned their place, if any."""

    weights: Array
    process: str | None = None

    def estimate(self, past: Past, rates: Rates, ahead: Array) -> Estimate:
        rate = self.weights @ rates.means
        variance = self.weights @ (rates.variances + (rates.means - rate) ** 2)
        means = None if self.process is None else PROCESSES[self.process](past, rate, ahead)
        return Estimate(rate * ahead if means is None else means, variance / rate**2)


class Tried(NamedTuple):
    """A trial, with the candidates' rates at its cut."""

    trial: Trial
    rates: Rates

    def estimate(self, method: Method) -> Estimate:
        return method.estimate(self.trial.past, self.rates, self.trial.ahead)

    def error(self, method: Method) -> float:
        return float(deviance(self.trial.actual, self.estimate(method).means))


class Choice(NamedTuple):
    estimate: Estimate
    method: Method
    tried: list[Tried]


def deviance(actual: Array, expected: Array) -> Array:
    """Poisson's, summed over the last axis."""
    floored = np.maximum(expected, _FLOOR)
    return 2 * (actual * np.log(np.maximum(actual, 1) / floored) - actual + floored).sum(axis=-1)


def choose(past: Past, ahead: Array) -> Choice:
    """The forecast of each asset for its time `ahead`, and how it was come by."""
    trials = [trial_at(past, past.start + share * past.span, _AHEAD * past.span) for share in _CUTS]
    tried = [Tried(trial, candidate_rates(trial.past)) for trial in trials if trial]
    rates = candidate_rates(past)
    # Each trial has one vote to share out, so that one strange stretch of the log cannot decide alone.
    votes = [_vote(one) for one in tried] or [np.full(len(rates.means), 1 / len(rates.means))]
    method = _with_earned_process(Method(_trusted(np.mean(votes, axis=0), past.times.size)), tried)
    return Choice(method.estimate(past, rates, ahead), method, tried)


def _trusted(votes: Array, failures: int) -> Array:
    """A short log cannot tell the candidates apart, so it leans on the plainest of them."""
    trust = failures**2 / (failures**2 + _HALF_TRUSTED**2)
    weights = trust * votes
    weights[:PLAINEST] += (1 - trust) / PLAINEST
    return weights


def _dispersion(error: float, assets: int, past: Past) -> float:
    """At least that of chance alone, which is less than Poisson's where the gaps are regular."""
    by_chance = 1.0 if past.wear is None else 1 / past.wear**2
    return max(error / assets, by_chance)


def _vote(tried: Tried) -> Array:
    """In proportion to each candidate's quasi-likelihood."""
    trial = tried.trial
    errors = deviance(trial.actual, tried.rates.means * trial.ahead)
    dispersion = _dispersion(errors.min(), trial.actual.size, trial.past)
    likelihoods = np.exp((errors.min() - errors) / (2 * dispersion))
    return likelihoods / likelihoods.sum()


def _with_earned_process(blend: Method, tried: Sequence[Tried]) -> Method:
    if len(tried) < _WINS:
        return blend
    to_beat = np.array([one.error(blend) for one in tried])
    assets = sum(one.trial.actual.size for one in tried)
    best, least = blend, to_beat.sum()
    for name in PROCESSES:
        method = Method(blend.weights, name)
        if (errors := _errors_if_it_wins(method, tried, to_beat)) is None:
            continue
        clear = to_beat.sum() - errors.sum() > _MARGIN * _dispersion(errors.sum(), assets, tried[-1].trial.past)
        if clear and errors.sum() < least:
            best, least = method, errors.sum()
    return best


def _errors_if_it_wins(method: Method, tried: Sequence[Tried], to_beat: Array) -> Array | None:
    """None as soon as it has lost too many trials."""
    errors, losses = [], 0
    for one, rival in zip(tried, to_beat):
        errors.append(one.error(method))
        losses += not errors[-1] < rival
        if losses > len(tried) - _WINS:
            return None
    return np.array(errors)
