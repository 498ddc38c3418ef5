"""A fitted life distribution. Whatever is not an estimate is computed when first asked for."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import CONFIDENCE, SEED, Array
from rmes_xl.errors import InputError, Message, NoEstimateError
from rmes_xl.life.bootstrap import resampling
from rmes_xl.life.bounds import engines
from rmes_xl.life.bounds.methods import KINDS
from rmes_xl.life.data import Intervals, LifeData
from rmes_xl.life.estimation.contradiction import contradiction_note, is_contradicted
from rmes_xl.life.estimation.fitted import Fitted
from rmes_xl.life.estimation.rank_regression import Line, fit_line
from rmes_xl.life.estimation.wear import WearTest
from rmes_xl.life.families import NORMAL, WEIBULL
from rmes_xl.numerics import Interval, aicc, exp, finite, quiet, ratio_p_value

POOR_R2 = 0.8


@dataclass(frozen=True, eq=False, repr=False)
class LifeFit(Fitted):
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

    def __repr__(self) -> str:
        names = {"weibull": ("beta", "alpha", "gamma"), "exponential": ("rate",)}
        shown = (f"{name}={getattr(self, name):.6g}" for name in names.get(self.distribution, ("mu", "sigma")))
        return f"LifeFit({self.distribution}, {self.method}, {', '.join(shown)})"

    @property
    def distribution(self) -> str:
        """`weibull`, `exponential`, `lognormal` or `normal`."""
        return self.family.name

    @property
    def beta(self) -> float:
        """The Weibull shape, 1/sigma."""
        return 1 / self.sigma

    @property
    def alpha(self) -> float:
        """The Weibull scale, exp(mu)."""
        return exp(self.mu)

    @property
    def rate(self) -> float:
        """The exponential's lambda."""
        return exp(-self.mu)

    @property
    def failures(self) -> int:
        """How many units failed."""
        return self.data.failures

    @property
    def suspensions(self) -> int:
        """How many units had not failed."""
        return self.data.suspensions

    @property
    def mttf(self) -> float:
        """The mean life."""
        return float(self.time_at(self.mu + self.family.mean_offset(self.sigma)))

    @property
    def b10(self) -> float:
        """The time by which 10 % fail."""
        return float(self.life(0.9))

    def life(self, reliability: ArrayLike) -> Array:
        """The time at which reliability has fallen to each value."""
        if self.family is WEIBULL and isinstance(reliability, float) and 0 < reliability < 1:
            # A plan asks this of thousands of fits, and plain floats are quicker.
            return np.array(self.gamma + exp(self.mu + self.sigma * math.log(-math.log(reliability))))[()]
        return self.time_at(self.mu + self.sigma * self._z(reliability))

    def reliability(self, t: ArrayLike) -> Array:
        """The chance that a new unit survives each time."""
        with quiet():
            y = self.family.to_axis(np.maximum(checks.non_negatives(t, "t") - self.gamma, 0.0))
            return np.exp(self.family.law.log_reliability((y - self.mu) / self.sigma))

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
        """The R² of `line`; None where there is no line."""
        return self.line.r2 if self.line else None

    @property
    def r2_pearson(self) -> float | None:
        """The squared correlation on the plot, which differs from `r2` only for the exponential."""
        return self.line.r2_pearson if self.line else None

    @property
    def loglik(self) -> float:
        """The log-likelihood at this estimate, whatever the method."""
        return self.likelihood.value(self.mu, self.sigma)

    @property
    def aicc(self) -> float | None:
        """Akaike's criterion, corrected for small samples: less is better. None on too few units."""
        # A unit suspended at its entry age was never watched, and is no observation.
        units = self.data.units if self.data.entry is None else self.observed.units
        return aicc(self.loglik, self.family.parameters + self.gamma_estimated, units)

    @cached_property
    def contradicted(self) -> bool:
        """Whether the likelihood is far below its maximum for this distribution and `gamma`. Never for `mle`."""
        if self.method == "mle" or isinstance(self.data, Intervals):
            return False
        return is_contradicted(self, self.data)

    @cached_property
    def wear(self) -> WearTest:
        """The likeliest Weibull of these data against the likeliest exponential, whatever this distribution."""
        return WearTest.of(self.data, self.gamma)

    @property
    def p_exponential(self) -> float:
        """Likelihood-ratio p-value of beta = 1 in a Weibull fit of these data, whatever this distribution."""
        return ratio_p_value(self.wear.gain)

    def phase(self, confidence: float = CONFIDENCE) -> str:
        """`early`, `wear-out`, or `random` unless the data can tell beta from 1, as in `p_exponential`."""
        beta = self.beta if self.family is WEIBULL else self.wear.beta
        return self.wear.phase(checks.probability(confidence), fitted_beta=beta)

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
        checks.option(quantity, "quantity", engines.QUANTITIES)
        with quiet():
            lower, upper = engines.on_quantity(self, self._engine(confidence, kind, runs, seed), quantity)
        return finite(lower), finite(upper)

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
            return engines.on_lives(self, engine, z.ravel()).reshape(2, *z.shape)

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
        if not kind:
            kind = "lr" if self.method == "mle" else None
        with quiet():
            engine = self._engine(confidence, kind, runs, seed)
            return engines.on_reliabilities(self, engine, times.ravel()).reshape(2, *times.shape)

    def kind_of_bounds(self, kind: str | None) -> str:
        """`kind`, checked against the method; by default Fisher for `mle` and the bootstrap for the rest."""
        if kind is None:
            return "fisher" if self.method == "mle" else "bootstrap"
        if checks.option(kind, "bounds", KINDS) != "bootstrap" and self.method != "mle":
            raise InputError("bounds_need_mle", kind=kind, method=self.method)
        return kind

    def notes_on_bounds(self, kind: str) -> list[Message]:
        """Warnings where this `kind` of bounds may hold the truth less often than it claims."""
        return engines.warnings_on(self, kind)

    @cached_property
    def notes(self) -> tuple[Message, ...]:
        """What to know before trusting this fit."""
        notes = checks.few_failures(self.failures)
        if self.contradicted and isinstance(self.data, LifeData):
            notes.insert(0, contradiction_note(self, self.data))
        if self.line and self.line.dropped_last and self.method in ("rry", "rrx"):
            notes.append(Message("dropped_last_point"))
        notes += poor_line(self.r2)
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

    def _z(self, reliability: ArrayLike) -> Array:
        return self.family.law.survived_by(checks.probabilities(reliability, "reliability"))

    @cached_property
    def _last_engine(self) -> dict[tuple[str, float, int, int], engines.Engine]:
        """Only one is kept, since a bootstrap's refits are large."""
        return {}

    def _engine(self, confidence: float, kind: str | None, runs: int, seed: int) -> engines.Engine:
        confidence = checks.probability(confidence)
        key = (self.kind_of_bounds(kind), confidence, runs, seed)
        if key not in self._last_engine:
            engine = engines.engine_for(self, *key)
            self._last_engine.clear()
            self._last_engine[key] = engine
        return self._last_engine[key]


def poor_line(r2: float | None) -> list[Message]:
    return [Message("poor_line", r2=r2)] if r2 is not None and r2 < POOR_R2 else []


def sound_fit(method: str, mu: float, sigma: float, data: LifeData, line: Line, wear: WearTest) -> LifeFit:
    """A Weibull that its data do not contradict, with what a batch has already worked out put in its cache."""
    fit = LifeFit(WEIBULL, method, mu, sigma, data)
    vars(fit).update(line=line, wear=wear, contradicted=False)
    return fit
