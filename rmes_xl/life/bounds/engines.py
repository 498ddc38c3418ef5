"""Which kind of bounds serves a fit, and its answers as parameters, lives and reliabilities."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from rmes_xl import limits
from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.life.bootstrap import resampling
from rmes_xl.life.bounds.contour import Contour
from rmes_xl.life.bounds.location import ThreeParameterBootstrap
from rmes_xl.life.bounds.methods import Bootstrap, Fisher, LikelihoodRatio, Offset
from rmes_xl.life.data import LifeData
from rmes_xl.life.estimation.fitted import Fitted
from rmes_xl.numerics import chunks

QUANTITIES = ("beta", "alpha", "rate", "mu", "sigma", "mttf", "gamma")
# Failures below which each kind of bounds misses its level in benchmarks/coverage.py.
ENOUGH_FOR = {"fisher": 30, "lr": 20, "bootstrap": 10}
_ENOUGH_WITH_ENTRY = 50

Engine = Fisher | Contour | Bootstrap | ThreeParameterBootstrap


def engine_for(fit: Fitted, kind: str, confidence: float, runs: int, seed: int) -> Engine:
    if kind == "fisher":
        return Fisher(fit.likelihood, fit.mu, fit.sigma, confidence)
    if kind == "lr":
        if fit.likelihood.entered and fit.family.parameters == 2:
            return Contour(fit.likelihood, fit.mu, fit.sigma, confidence)
        return LikelihoodRatio(fit.likelihood, fit.mu, fit.sigma, confidence)
    if fit.gamma_estimated and isinstance(fit.data, LifeData):
        refits = resampling.refit_three(fit, fit.data, runs, seed)
        allowed = (-math.inf if fit.gamma_free else 0.0, float(fit.data.failure_times()[0]))
        return ThreeParameterBootstrap(np.array([fit.mu, fit.sigma, fit.gamma]), refits, allowed, confidence)
    return Bootstrap(resampling.refit_errors(fit, runs, seed), fit.mu, fit.sigma, confidence)


def warnings_on(fit: Fitted, kind: str) -> list[Message]:
    notes = []
    if fit.data.entry is not None and kind != "lr" and fit.data.failures < _ENOUGH_WITH_ENTRY:
        notes.append(Message("entry_prefers_lr"))
    elif fit.data.failures < ENOUGH_FOR[kind]:
        notes.append(Message(f"{kind}_small_sample"))
    if fit.gamma_estimated:
        notes.append(Message("bounds_with_gamma" if kind == "bootstrap" else "bounds_given_gamma"))
    return notes


def on_quantity(fit: Fitted, engine: Engine, quantity: str) -> Array:
    if quantity == "sigma":
        return engine.of_sigma()
    if quantity == "beta":
        return 1 / engine.of_sigma()[::-1]
    if quantity == "mttf":
        return _lives(fit, engine, fit.family.mean_offset)[:, 0]
    if quantity == "gamma":
        return engine.of_gamma() if isinstance(engine, ThreeParameterBootstrap) else np.full(2, np.nan)
    mus = engine.of_place(lambda sigma: 0.0 * sigma)[:, 0]
    return {"mu": mus, "alpha": np.exp(mus), "rate": np.exp(-mus[::-1])}[quantity]


def on_lives(fit: Fitted, engine: Engine, z: Array) -> Array:
    """On the time at each standard score."""
    return np.hstack([_lives(fit, engine, z[part].__mul__) for part in _batches(fit, engine, z.size, "limit_band")])


def on_reliabilities(fit: Fitted, engine: Engine, times: Array) -> Array:
    batches = _batches(fit, engine, times.size, "limit_times_band")
    z = np.hstack([_scores(fit, engine, times[part]) for part in batches])
    return np.exp(fit.family.law.log_reliability(z[::-1]))


def _lives(fit: Fitted, engine: Engine, offset: Offset) -> Array:
    if isinstance(engine, ThreeParameterBootstrap):
        return engine.of_life(offset)
    return fit.time_at(engine.of_place(offset))


def _scores(fit: Fitted, engine: Engine, times: Array) -> Array:
    if isinstance(engine, ThreeParameterBootstrap):
        return engine.of_score_at(times)
    y = fit.family.to_axis(np.maximum(times - fit.gamma, 0.0))  # −inf where no unit can have failed yet
    ends = np.full((2, y.size), -np.inf)
    if (begun := np.isfinite(y)).any():
        ends[:, begun] = engine.of_score(y[begun])
    return np.where(np.isnan(ends), [[-np.inf], [np.inf]], ends)


def _batches(fit: Fitted, engine: Engine, size: int, limit: str) -> Iterator[slice]:
    if isinstance(engine, LikelihoodRatio):
        width = fit.observed.counts.size
    elif isinstance(engine, Fisher):
        width = 1
    else:
        width = engine.mus.size
    limits.at_most(size * width, limits.SCAN_WORK, limit)
    return chunks(size, width)
