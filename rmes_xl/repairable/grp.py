"""The generalized renewal process: how much of a machine's age its repairs remove."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message, NoEstimateError
from rmes_xl.numerics import Interval, aicc, chunks, exp, finite, normal_score, quiet, ratio_p_value, zoom
from rmes_xl.repairable.history import History, Labels
from rmes_xl.repairable.likelihood import LOG_BETA, MODELS, Sections, batches, log_start_ages
from rmes_xl.repairable.search import Landscape, require_estimable_q, require_maximum, survey

Quantity = Callable[[Array, Array], Array]  # the logarithm of a quantity, from ln beta and ln alpha

# Below these, profile bounds cover too little; benchmarks/coverage_repair.py measures it.
ENOUGH_WITH_Q = 100  # failures, where q is estimated
ENOUGH_FIXED_Q = 15
CLEAR_GAIN = 8.0  # of ln L over a constant rate, under which q means nothing and the fit chases noise


def check_q(q: float, name: str = "q") -> float:
    """A repair factor as a float, unless it is negative or past the limit."""
    if checks.number(q, name) < 0:
        raise InputError("q_negative", name=name, value=float(q))
    limits.at_most(q, 1_000_000, "limit_q")
    return float(q)


@dataclass(frozen=True, eq=False, repr=False)
class GrpFit:
    """The result of `fit_grp`. q = 0 is as good as new, q = 1 as bad as old. `landscape` is None where q was fixed.

    `notes` are about the estimates, and `bounds_notes` say when `bounds` cover less than they claim.

    >>> fit = fit_grp([100, 200, 50, 30], [1, 1, 1, 0], q=0.5)
    >>> fit.failures, fit.virtual_age, fit.running, fit.age_now
    (3, 175.0, 30.0, 205.0)
    """

    beta: float
    alpha: float
    q: float
    loglik: float
    model: str
    confidence: float
    history: History
    landscape: Landscape | None
    data_notes: tuple[Message, ...]

    def __repr__(self) -> str:
        return f"GrpFit({self.model}, beta={self.beta:.6g}, alpha={self.alpha:.6g}, q={self.q:.6g})"

    @property
    def failures(self) -> int:
        """The number of failures, over all machines."""
        return self.history.failures

    @property
    def systems(self) -> int:
        """The number of machines."""
        return self.history.systems

    @property
    def aicc(self) -> float | None:
        """Akaike's criterion, corrected for a small sample: lower is better. None with too few intervals."""
        return aicc(self.loglik, 3 if self.landscape else 2, int(np.count_nonzero(self.history.gaps)))

    @property
    def running(self) -> float | None:
        """Time since the last repair, for one machine."""
        if self.systems > 1:
            return None
        return 0.0 if self.history.failed[-1] else float(self.history.gaps[-1])

    @property
    def virtual_age(self) -> float | None:
        """Age after the last repair, for one machine."""
        if self.systems > 1:
            return None
        return finite(_ages(self.history, self.q, self.model)[self.history.failed][-1])

    @property
    def age_now(self) -> float | None:
        """`virtual_age` plus `running`, for one machine."""
        age, running = self.virtual_age, self.running
        return None if age is None or running is None else age + running

    @property
    def p_renewal(self) -> float | None:
        """Likelihood-ratio p-value of q = 0."""
        return self._p_value(0.0)

    @property
    def p_minimal(self) -> float | None:
        """Likelihood-ratio p-value of q = 1."""
        return self._p_value(1.0)

    def bounds(self, quantity: str) -> Interval:
        """Profile-likelihood bounds on `beta`, `alpha` or `q`, spanning every peak that the data allow.

        Read `bounds_notes` with them. None is an open side, or a q that was fixed.
        """
        if checks.option(quantity, "quantity", ("beta", "alpha", "q")) == "q":
            return (self._region[0][0], self._region[-1][1]) if self.landscape else (None, None)
        if quantity == "alpha":
            return self.bounds_on(lambda log_beta, log_alpha: log_alpha)
        return self._extremes(lambda sections, side: side * sections.beta_range(self._level)[side > 0])

    def bounds_on(self, quantity: Quantity) -> Interval:
        """The same for any positive quantity, given as its logarithm in terms of ln beta and ln alpha."""
        return self._extremes(lambda sections, side: sections.extreme(self._level, quantity, side))

    @cached_property
    def notes(self) -> tuple[Message, ...]:
        """What to know before trusting the estimates; `str` puts each in words."""
        notes = [*self.data_notes, *checks.few_failures(self.failures)]
        if not (landscape := self.landscape):
            return tuple(notes)
        plausible = [p is not None and p > 1 - self.confidence for p in (self.p_renewal, self.p_minimal)]
        if all(plausible):
            notes.append(Message("repair_undecided"))
        elif plausible[0] and self.q > 0:
            notes.append(Message("renewal_plausible"))
        elif plausible[1] and self.q != 1:
            notes.append(Message("minimal_plausible"))
        if self.q == 0 or self.q == landscape.q[-1]:
            notes.append(Message("q_at_max" if self.q else "q_at_zero", q=self.q))
        for height, q in landscape.peaks[1:]:
            between = landscape.height[(landscape.q >= min(q, self.q)) & (landscape.q <= max(q, self.q))]
            if height >= self._level and between.min() < height - 1e-3:
                notes.append(Message("rival_peak", q=q, gap=self.loglik - height))
                break
        return tuple(notes)

    @property
    def bounds_notes(self) -> tuple[Message, ...]:
        """Why the bounds hold the truth less often than `confidence` says, if they do."""
        needed = ENOUGH_WITH_Q if self.landscape else ENOUGH_FIXED_Q
        if self.failures < needed:
            return (Message("repair_bounds_narrow", needed=needed),)
        constant_rate = self.failures * (np.log(self.failures / self.history.gaps.sum()) - 1)
        if self.landscape and self.loglik - constant_rate < CLEAR_GAIN:
            return (Message("grp_bounds_near_constant"),)
        return ()

    @property
    def _level(self) -> float:
        return self.loglik - normal_score(self.confidence) ** 2 / 2

    @cached_property
    def _region(self) -> list[tuple[float, float]]:
        with quiet():
            return (self.landscape and self.landscape.above(self._level)) or [(self.q, self.q)]

    def _p_value(self, q: float) -> float | None:
        if not self.landscape or q > self.landscape.q[-1]:
            return None
        with quiet():
            return 1.0 if q == self.q else ratio_p_value(self.loglik - self.landscape.height_at(q))

    def _extremes(self, reach: Callable[[Sections, int], Array]) -> Interval:
        """`reach` gives, at each q, how far a log quantity goes towards one side, times that side."""
        ends = []
        for side in (-1, 1):

            def at(q: Array, side: int = side) -> Array:
                flat, width = q.ravel(), 11 * self.history.gaps.size
                sections = (Sections.at(self.history, flat[r], self.model) for r in chunks(flat.size, width))
                return np.concatenate([reach(section, side) for section in sections]).reshape(q.shape)

            with quiet():
                ends.append(finite(exp(side * max(self._farthest(at, *stretch) for stretch in self._region))))
        return ends[0], ends[1]

    def _farthest(self, at: Callable[[Array], Array], low: float, high: float) -> float:
        if not self.landscape or low == high:
            return float(at(np.array([low]))[0])
        known = self.landscape.q
        q = np.unique(np.concatenate((np.linspace(low, high, 7), known[(known > low) & (known < high)])))
        values = at(q)
        k = int(values.argmax())
        return max(values[k], zoom(at, q[[max(k - 1, 0)]], q[[min(k + 1, q.size - 1)]])[1][0])


def fit_grp(
    tbf: ArrayLike,
    failed: ArrayLike | None = None,
    system: Labels = None,
    *,
    model: str = "kijima1",
    q: float | None = None,
    q_max: float = 1.0,
    confidence: float = checks.CONFIDENCE,
) -> GrpFit:
    """The global maximum of the likelihood, over q from 0 to `q_max` unless `q` is given.

    Args:
        tbf: The times between failures, each machine's in the order in which they happened.
        failed: False for a machine's last, open interval. By default each ends in a failure.
        system: Each row's machine. By default there is one.
        model: `kijima1`, where a repair acts on the last interval, or `kijima2`, on the whole age.
        q: The share of the ageing that a repair leaves, if it is known.
        q_max: The largest q to try.
        confidence: Of the two-sided bounds.

    Returns:
        `beta`, `alpha` and `q` with their `bounds`, the `virtual_age`, tests of q = 0 and q = 1, and `notes`.

    Raises:
        NoEstimateError: There are too few failures, or the likelihood has no maximum.

    >>> fit = fit_grp([1000, 700, 820, 560, 640, 470, 520, 410, 440, 350, 390, 330])
    >>> fit.beta > 1, 0 < fit.q < 1, fit.p_renewal < 0.05
    (True, True, True)
    """
    history = History.of(tbf, failed, system)
    limits.at_most(history.gaps.size, limits.GRP_ROWS, "limit_grp_rows")
    return fit_history(history, model, q, q_max, confidence)


def fit_history(history: History, model: str, q: float | None, q_max: float, confidence: float) -> GrpFit:
    """`fit_grp`, for a history that is already checked."""
    checks.option(model, "model", MODELS)
    confidence, q_max = checks.probability(confidence), check_q(q_max, "q_max")
    if q is not None:
        q = check_q(q)
    elif q_max == 0:
        q = 0.0
    with quiet():
        (fit,) = _fit_all([_prepare(history, model, q, q_max)], model, q, q_max, confidence)
    if fit is None:
        raise NoEstimateError("grp_no_maximum")
    return fit


def fit_each(histories: Sequence[History]) -> list[GrpFit | None]:
    """What `fit_grp` gives by default for each machine; None for one that must be fitted alone."""
    ready, fits = {}, {}
    with quiet():
        # In order of length, so that those which share a batch need little padding.
        for history in sorted(histories, key=lambda history: history.gaps.size):
            if history.gaps.all() and history.gaps.size <= limits.GRP_ROWS:
                with suppress(NoEstimateError):
                    ready[history] = _prepare(history, "kijima1", q=None, q_max=1.0)
        if ready:
            with suppress(NoEstimateError):
                found = _fit_all(list(ready.values()), "kijima1", q=None, q_max=1.0, confidence=checks.CONFIDENCE)
                fits = dict(zip(ready, found))
    return [fits.get(history) for history in histories]


class _Prepared(NamedTuple):
    history: History
    notes: tuple[Message, ...]


def _prepare(history: History, model: str, q: float | None, q_max: float) -> _Prepared:
    """The history as the likelihood takes it. One with no estimate is refused."""
    history.require_failures(3 if q is None else 1)
    notes = history.order_notes()
    if q == 1:
        history.refuse_failure_at_zero()
    else:
        history, adjusted = history.without_zero_gaps()
        notes += adjusted
    if q is None:
        require_estimable_q(history, model, q_max)
    else:
        require_maximum(history, np.array([q]), model)
    return _Prepared(history, tuple(notes))


def _fit_all(
    prepared: Sequence[_Prepared], model: str, q: float | None, q_max: float, confidence: float
) -> list[GrpFit | None]:
    """A fit for each history; None where an estimate runs out of range."""
    histories = [one.history for one in prepared]
    landscapes: Sequence[Landscape | None]
    if q is None:
        landscapes = surveyed = survey(histories, model, q_max)
        qs = [landscape.peaks[0][1] for landscape in surveyed]
    else:
        landscapes, qs = [None] * len(histories), [q] * len(histories)
    estimates: list[tuple[float, float, float]] = []
    for sections in batches(histories, [np.array([own]) for own in qs], model):
        _, log_betas = sections.best(tolerance=1e-7)
        logliks, log_alphas = sections.terms(log_betas, derivatives=False)
        estimates += zip(log_betas.tolist(), log_alphas.tolist(), logliks.tolist())
    fits: list[GrpFit | None] = [None] * len(histories)
    for k, (log_beta, log_alpha, loglik) in enumerate(estimates):
        if LOG_BETA[0] + 1 < log_beta < LOG_BETA[1] - 1 and abs(log_alpha) < 700:
            fits[k] = GrpFit(
                beta=exp(log_beta),
                alpha=exp(log_alpha),
                q=qs[k],
                loglik=loglik,
                model=model,
                confidence=confidence,
                history=histories[k],
                landscape=landscapes[k],
                data_notes=prepared[k].notes,
            )
    return fits


def virtual_ages(
    tbf: ArrayLike, q: float, failed: ArrayLike | None = None, system: Labels = None, *, model: str = "kijima1"
) -> Array:
    """The virtual age at the end of each row: after the repair, or now for an open interval.

    Args:
        tbf: The times between failures, each machine's in the order in which they happened.
        q: The share of the ageing that a repair leaves.
        failed: False for a machine's last, open interval. By default each ends in a failure.
        system: Each row's machine. By default there is one.
        model: `kijima1` or `kijima2`, as in `fit_grp`.

    Returns:
        One age for each row, in the order given.

    >>> virtual_ages([100, 200, 30], 0.5, [True, True, False]).round(6).tolist()
    [50.0, 150.0, 180.0]
    """
    history = History.of(tbf, failed, system)
    return _ages(history, check_q(q), checks.option(model, "model", MODELS))[history.rows.argsort()]


def _ages(history: History, q: float, model: str) -> Array:
    with quiet():
        reached = np.exp(log_start_ages(history, np.array([q]), model)[0]) + history.gaps
        return np.where(history.failed, q * (history.clock if model == "kijima1" else reached), reached)
