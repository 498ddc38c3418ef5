"""A fitted life distribution. Whatever is not an estimate is computed when first asked for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import CONFIDENCE, SEED, Array
from rmes_xl.errors import InputError, Message, NoEstimateError
from rmes_xl.life.bootstrap import resampling
from rmes_xl.life.bounds.contour import Contour
from rmes_xl.life.bounds.location import ThreeParameterBootstrap
from rmes_xl.life.bounds.methods import KINDS, Bootstrap, Fisher, LikelihoodRatio, Offset
from rmes_xl.life.data import Intervals, LifeData
from rmes_xl.life.estimation.contradiction import contradiction_note, may_fall_short, shortfall_limit
from rmes_xl.life.estimation.likelihood import Likelihood, maximum_likelihood
from rmes_xl.life.estimation.maximum import likeliest
from rmes_xl.life.estimation.rank_regression import Line, fit_line
from rmes_xl.life.families import EXPONENTIAL, NORMAL, WEIBULL, Family
from rmes_xl.numerics import Interval, aicc, chunks, exp, finite, quiet, ratio_p_value

# Failures below which each kind of bounds misses its level in benchmarks/coverage.py.
ENOUGH_FOR = {"fisher": 30, "lr": 20, "bootstrap": 10}
_ENOUGH_WITH_ENTRY = 50
POOR_R2 = 0.8
_QUANTITIES = ("beta", "alpha", "rate", "mu", "sigma", "mttf", "gamma")

Engine = Fisher | Contour | Bootstrap | ThreeParameterBootstrap


@dataclass(frozen=True, eq=False, repr=False)
class LifeFit:
    """A fitted life distribution, as `fit_weibull`, `fit_life` and `fit_intervals` return it.

    `life` and `reliability` give its curve; `bounds`, `life_bounds` and `reliability_bounds` its uncertainty.

    Attributes:
        mu, sigma: The location and scale of the (log) life after `gamma`.
        beta, alpha: The same as a Weibull reads them. An exponential has `rate`.
        mttf, b10: The mean life, and the time by which 10 % fail.
        r2, loglik, aicc: How well it fits.
        notes: What to know before trusting it.

    >>> fit = fit_weibull([410, 620, 790, 980, 1200], [1, 1, 1, 1, 0], method="mle")
    >>> round(float(fit.reliability(500)), 2), fit.reliability_bounds(500).round(2).tolist()
    (0.83, [0.53, 0.97])
    """

    family: Family
    method: str
    mu: float
    sigma: float
    data: LifeData | Intervals
    gamma: float = 0.0
    gamma_estimated: bool = False
    positions: str = "benard"
    _bounds: dict[tuple[Any, ...], Engine] = field(default_factory=dict)
    gamma_free: bool = False  # whether the search for gamma could go below 0

    def __repr__(self) -> str:
        names = {"weibull": ("beta", "alpha", "gamma"), "exponential": ("rate",)}
        shown = (f"{name}={getattr(self, name):.6g}" for name in names.get(self.distribution, ("mu", "sigma")))
        return f"LifeFit({self.distribution}, {self.method}, {', '.join(shown)})"

    @property
    def distribution(self) -> str:
        return self.family.name

    @property
    def beta(self) -> float:
        return 1 / self.sigma

    @property
    def alpha(self) -> float:
        return exp(self.mu)

    @property
    def rate(self) -> float:
        """The exponential's lambda."""
        return exp(-self.mu)

    @property
    def failures(self) -> int:
        return self.data.failures

    @property
    def suspensions(self) -> int:
        return self.data.suspensions

    @property
    def mttf(self) -> float:
        return float(self._time(self.mu + self.family.mean_offset(self.sigma)))

    @property
    def b10(self) -> float:
        return float(self.life(0.9))

    def life(self, reliability: ArrayLike) -> Any:
        """The time at which reliability has fallen to each value."""
        return self._time(self.mu + self.sigma * self._z(reliability))

    def reliability(self, t: ArrayLike) -> Any:
        """The chance that a new unit survives each time."""
        with quiet():
            return self._survival((self._axis(checks.non_negatives(t, "t")) - self.mu) / self.sigma)

    @cached_property
    def line(self) -> Line | None:
        """The rank regression of the same data, whatever the method: it measures straightness.

        None for inspections and with entry ages, where ranks do not apply.
        """
        if isinstance(self.data, Intervals) or self.data.entry is not None:
            return None
        try:
            return fit_line(self.family, self.data, self.method, self.positions, self.gamma)
        except NoEstimateError:
            return None

    @property
    def r2(self) -> float | None:
        return self.line.r2 if self.line else None

    @property
    def r2_pearson(self) -> float | None:
        return self.line.r2_pearson if self.line else None

    @cached_property
    def likelihood(self) -> Likelihood:
        return Likelihood.of(self.family, self._intervals)

    @property
    def loglik(self) -> float:
        return self.likelihood.value(self.mu, self.sigma)

    @property
    def aicc(self) -> float | None:
        # A unit suspended at its entry age was never watched, and is no observation.
        units = self.data.units if self.data.entry is None else self._intervals.units
        return aicc(self.loglik, self.family.parameters + self.gamma_estimated, units)

    @cached_property
    def contradicted(self) -> bool:
        """Whether the likelihood is far below its maximum for this distribution and `gamma`. Never for `mle`."""
        if self.method == "mle" or isinstance(self.data, Intervals):
            return False
        if self.family is WEIBULL:
            data = self.data.beyond(self.gamma)
            z = (np.log(data.times) - self.mu) / self.sigma
            if not may_fall_short(z, data.weights, data.weights * data.failed):
                return False
        try:
            best = likeliest(self.family, self.data, self.gamma)
        except NoEstimateError:
            return False
        return self.likelihood.value(*best) - self.loglik > shortfall_limit(self.failures)

    @cached_property
    def _gain_over_exponential(self) -> tuple[float, float]:
        """How much likelier the best Weibull is than the best exponential, and that Weibull's beta."""
        if self.family is not WEIBULL:
            return self._as_weibull._gain_over_exponential
        if isinstance(self.data, Intervals):
            mu, sigma = self.mu, self.sigma
        else:
            mu, sigma = likeliest(WEIBULL, self.data, self.gamma)
        flat = maximum_likelihood(EXPONENTIAL, self._intervals)
        return self.likelihood.value(mu, sigma) - self.likelihood.value(*flat), 1 / sigma

    @cached_property
    def _as_weibull(self) -> LifeFit:
        """Only a Weibull has the exponential as a special case, so it judges the failure rate of any fit's data."""
        if isinstance(self.data, Intervals):
            return LifeFit(WEIBULL, "mle", *maximum_likelihood(WEIBULL, self.data), self.data)
        return LifeFit(WEIBULL, "mle", *likeliest(WEIBULL, self.data, 0.0), self.data)

    @property
    def p_exponential(self) -> float:
        """Likelihood-ratio p-value of beta = 1 in a Weibull fit of these data, whatever this distribution."""
        return ratio_p_value(self._gain_over_exponential[0])

    def phase(self, confidence: float = CONFIDENCE) -> str:
        """`early`, `wear-out`, or `random` unless the data can tell beta from 1, as in `p_exponential`."""
        if self.family is not WEIBULL:
            return self._as_weibull.phase(confidence)
        gain, beta = self._gain_over_exponential
        # The ratio runs high on few failures; a Bartlett-type factor keeps chance from looking like wear.
        doubt = ratio_p_value(gain / (1 + 2 / self.failures))
        if doubt >= 1 - checks.probability(confidence) or (beta > 1) != (self.beta > 1):
            return "random"
        return "wear-out" if beta > 1 else "early"

    def bounds(
        self,
        quantity: str,
        confidence: float = CONFIDENCE,
        kind: str | None = None,
        *,
        runs: int = resampling.RUNS,
        seed: int = SEED,
    ) -> Interval:
        """Two-sided bounds on `beta`, `alpha`, `rate`, `mu`, `sigma`, `mttf` or `gamma`; None for an open side.

        `kind` is `fisher`, `lr` or `bootstrap`. Only the bootstrap bounds `gamma`, and only an estimated one.
        """
        checks.option(quantity, "quantity", _QUANTITIES)
        with quiet():
            engine = self._engine(confidence, kind, runs, seed)
            if quantity in ("beta", "sigma"):
                ends = engine.of_sigma()
                ends = 1 / ends[::-1] if quantity == "beta" else ends
            elif quantity == "mttf":
                ends = self._lives(engine, self.family.mean_offset)[:, 0]
            elif quantity == "gamma":
                ends = engine.of_gamma() if isinstance(engine, ThreeParameterBootstrap) else np.full(2, np.nan)
            else:
                ends = engine.of_place(lambda sigma: 0.0 * sigma)[:, 0]
                ends = {"mu": ends, "alpha": np.exp(ends), "rate": np.exp(-ends[::-1])}[quantity]
        return finite(ends[0]), finite(ends[1])

    def life_bounds(
        self,
        reliability: ArrayLike,
        confidence: float = CONFIDENCE,
        kind: str | None = None,
        *,
        runs: int = resampling.RUNS,
        seed: int = SEED,
    ) -> Array:
        """Lower and upper bounds on `life`, stacked; NaN for an open side."""
        z = self._z(reliability)
        with quiet():
            engine = self._engine(confidence, kind, runs, seed)
            parts = [
                self._lives(engine, z.ravel()[part].__mul__) for part in self._batches(engine, z.size, "limit_band")
            ]
        return np.concatenate(parts, axis=1).reshape(2, *z.shape)

    def reliability_bounds(
        self,
        t: ArrayLike,
        confidence: float = CONFIDENCE,
        kind: str | None = None,
        *,
        runs: int = resampling.RUNS,
        seed: int = SEED,
    ) -> Array:
        """Lower and upper bounds on `reliability`, stacked; 0 or 1 for an open side. `mle` has `lr` by default."""
        times = checks.non_negatives(t, "t")
        checks.column(times.ravel(), "t")
        with quiet():
            engine = self._engine(confidence, kind or ("lr" if self.method == "mle" else None), runs, seed)
            batches = self._batches(engine, times.size, "limit_times_band")
            z = np.concatenate([self._scores(engine, times.ravel()[part]) for part in batches], axis=1)
            return self._survival(z[::-1]).reshape(2, *times.shape)

    def kind_of_bounds(self, kind: str | None) -> str:
        """`kind`, checked against the method; by default Fisher for `mle` and the bootstrap for the rest."""
        if kind is None:
            return "fisher" if self.method == "mle" else "bootstrap"
        if checks.option(kind, "bounds", KINDS) != "bootstrap" and self.method != "mle":
            raise InputError("bounds_need_mle", kind=kind, method=self.method)
        return kind

    def notes_on_bounds(self, kind: str) -> list[Message]:
        """Warnings where this `kind` of bounds may hold the truth less often than it claims."""
        notes = [Message(f"{kind}_small_sample")] if self.failures < ENOUGH_FOR[kind] else []
        if self.data.entry is not None and kind != "lr" and self.failures < _ENOUGH_WITH_ENTRY:
            notes = [Message("entry_prefers_lr")]
        if self.gamma_estimated:
            notes.append(Message("bounds_with_gamma" if kind == "bootstrap" else "bounds_given_gamma"))
        return notes

    @cached_property
    def notes(self) -> tuple[Message, ...]:
        notes = checks.few_failures(self.failures)
        if self.contradicted and isinstance(self.data, LifeData):
            notes.insert(0, contradiction_note(self.family, self.data, self.mu, self.sigma, self.gamma))
        if self.line and self.line.dropped_last and self.method in ("rry", "rrx"):
            notes.append(Message("dropped_last_point"))
        if self.r2 is not None and self.r2 < POOR_R2:
            notes.append(Message("poor_line", r2=self.r2))
        if self.gamma_estimated and self.gamma == 0:
            notes.append(Message("gamma_on_boundary"))
        if self.gamma < 0:
            notes.append(Message("gamma_negative"))
        if self.family is NORMAL and (below := math.erfc(self.mu / self.sigma / 2**0.5) / 2) > 0.01:
            notes.append(Message("normal_below_zero", percent=100 * below))
        if self.data.entry is not None and (youngest := self._youngest_entry()) > max(self.b10, 0.0):
            notes.append(Message("entry_extrapolated", age=youngest))
        return tuple(notes)

    def _youngest_entry(self) -> float:
        watched = self.data if isinstance(self.data, Intervals) else self.data.intervals()
        return 0.0 if watched.entry is None else float(watched.entry.min())

    @cached_property
    def _intervals(self) -> Intervals:
        if isinstance(self.data, Intervals):
            return self.data
        return (self.data.beyond(self.gamma) if self.family.logged else self.data).intervals()

    def _z(self, reliability: ArrayLike) -> Array:
        return self.family.law.survived_by(checks.probabilities(reliability, "reliability"))

    def _time(self, place: Any) -> Any:
        with quiet():
            return self.gamma + self.family.to_time(place)

    def _axis(self, times: Array) -> Array:
        """−inf where no unit can have failed yet."""
        return self.family.to_axis(np.maximum(times - self.gamma, 0.0))

    def _survival(self, z: Array) -> Array:
        return np.exp(self.family.law.log_survival(z)[0])

    def _lives(self, engine: Engine, offset: Offset) -> Array:
        if isinstance(engine, ThreeParameterBootstrap):
            return engine.of_life(offset)
        return self._time(engine.of_place(offset))

    def _scores(self, engine: Engine, times: Array) -> Array:
        if isinstance(engine, ThreeParameterBootstrap):
            return engine.of_score_at(times)
        y = self._axis(times)
        ends = np.full((2, y.size), -np.inf)
        if (begun := np.isfinite(y)).any():
            ends[:, begun] = engine.of_score(y[begun])
        return np.where(np.isnan(ends), [[-np.inf], [np.inf]], ends)

    def _batches(self, engine: Engine, size: int, limit: str) -> Iterator[slice]:
        if isinstance(engine, Fisher):
            width = self._intervals.counts.size if isinstance(engine, LikelihoodRatio) else 1
        else:
            width = engine.mus.size
        limits.at_most(size * width, limits.SCAN_WORK, limit)
        return chunks(size, width)

    def _bootstrap(self, confidence: float, runs: int, seed: int) -> Bootstrap | ThreeParameterBootstrap:
        estimate, how = (self.mu, self.sigma, self.gamma), (self.method, self.positions)
        if self.gamma_estimated and isinstance(self.data, LifeData):
            refits = resampling.refit_three(self.data, estimate, *how, self.gamma_free, runs, seed)
            allowed = (-math.inf if self.gamma_free else 0.0, float(self.data.failure_times()[0]))
            return ThreeParameterBootstrap(np.array(estimate), refits, allowed, confidence)
        errors = resampling.refit_errors(self.family, self.data, estimate, *how, runs, seed)
        return Bootstrap(errors, self.mu, self.sigma, confidence)

    def _engine(self, confidence: float, kind: str | None, runs: int, seed: int) -> Engine:
        key = (checks.probability(confidence), self.kind_of_bounds(kind), runs, seed)
        if key not in self._bounds:
            engine: Engine
            if key[1] == "bootstrap":
                engine = self._bootstrap(confidence, runs, seed)
            elif key[1] == "lr" and self.likelihood.entered and self.family.parameters == 2:
                engine = Contour(self.likelihood, self.mu, self.sigma, confidence)
            else:
                make = Fisher if key[1] == "fisher" else LikelihoodRatio
                engine = make(self.likelihood, self.mu, self.sigma, confidence)
            self._bounds.clear()
            self._bounds[key] = engine
        return self._bounds[key]
