"""The test that the user is shown: the log is cut, forecast as if it ended there, and compared with what came."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from rmes_xl.errors import Message
from rmes_xl.planning.forecasts.choice import choose, deviance
from rmes_xl.planning.forecasts.past import STRAY, Past, Trial, past_of, trial_at
from rmes_xl.planning.options import ENOUGH
from rmes_xl.records.orders import Orders, day_text

_CUTS, _AHEAD = (0.55, 0.70, 0.85), 0.15  # in lengths of the log


@dataclass(frozen=True)
class Outcome:
    """From the moment `cut` to `until`, for the assets that had failed by then. The errors are Poisson deviances."""

    cut: float
    until: float
    assets: int
    forecast: float
    actual: int
    error: float
    plain_error: float


@dataclass(frozen=True)
class Hindsight:
    """One outcome for each cut, the latest last."""

    outcomes: tuple[Outcome, ...]

    @property
    def score(self) -> float | None:
        """Our error over that of each asset's plain rate so far."""
        plain = sum(outcome.plain_error for outcome in self.outcomes)
        return sum(outcome.error for outcome in self.outcomes) / plain if plain > 0 else None

    @property
    def sentence(self) -> Message:
        latest = self.outcomes[-1]
        days = {"cut": day_text(latest.cut), "until": day_text(latest.until)}
        if round(latest.forecast) == 1:
            return Message("forecast_test_one", actual=latest.actual, **days)
        return Message("forecast_test", forecast=round(latest.forecast), actual=latest.actual, **days)


def hindsight(orders: Orders) -> Hindsight | None:
    """None where too few failures came before every cut."""
    if not orders.failed.any():
        return None
    past = _without_ends(past_of(orders))
    length = _AHEAD * past.span
    trials = [trial_at(past, past.start + share * past.span, length) for share in _CUTS]
    outcomes = [_outcome(trial, length) for trial in trials if trial and trial.past.times.size >= ENOUGH]
    return Hindsight(tuple(outcomes)) if outcomes else None


def _without_ends(past: Past) -> Past:
    """Without the first and the last 1 % of the failures."""
    stray = past.times.size // STRAY
    kept = np.argsort(past.times, kind="stable")[stray : past.times.size - stray]
    first, last = past.times[kept[[0, -1]]].tolist()
    # A failure at the same moment as one that is kept stays too, so that the order of the rows cannot matter.
    return past.between(first, last, (past.times >= first) & (past.times <= last))


def _outcome(trial: Trial, length: float) -> Outcome:
    past = trial.past
    expected = choose(past, trial.ahead).estimate.means
    plain = past.counts * trial.ahead / np.maximum(past.until - past.start, 1.0)
    return Outcome(
        cut=trial.cut,
        until=trial.cut + length,
        assets=past.places.size,
        forecast=float(expected.sum()),
        actual=int(trial.actual.sum()),
        error=float(deviance(trial.actual, expected)),
        plain_error=float(deviance(trial.actual, plain)),
    )
