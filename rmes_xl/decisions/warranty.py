"""Warranty returns in a Nevada chart: a row per period of shipment, and a column per period of return."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, Message, NoEstimateError
from rmes_xl.life.curves import Weibull
from rmes_xl.life.fitting import fit_intervals
from rmes_xl.life.result import LifeFit

AGES = ("interval", "exact")
_MISSED = 3  # returns expected where none came: chance does that one time in twenty


@dataclass(frozen=True, eq=False)
class WarrantyFit:
    """What `fit_warranty` returns. Ages are in periods, and the fit is made when first asked for.

    Attributes:
        age: 1, 2, … up to the age of the first shipment, or the warranty's length.
        failures: The returns at each age.
        suspensions: The units of each age that are still in the field, or whose warranty ended there.
        survivors: The units of each shipment that are still in the field.
        ages: `interval` or `exact`.
        blanks: How many blank cells were taken as no returns.
        periods: The chart's columns.
        length: Of the warranty, if it was given.
        late: The returns after the warranty's end, which the fit leaves out.
        stops_at: With no `length`, the age at which every row's returns stop, if they do.

    >>> chart = fit_warranty([100, 140], [[3, 5], [0, 2]])
    >>> chart.failures.tolist(), chart.suspensions.tolist()
    ([5, 5], [138, 92])
    """

    age: Array
    failures: Array
    suspensions: Array
    survivors: Array
    ages: str
    blanks: int
    periods: int
    length: int | None = None
    late: int = 0
    stops_at: int | None = None

    @cached_property
    def life(self) -> LifeFit:
        """The Weibull fit by maximum likelihood, with its bounds."""
        if not self.failures.any():
            raise NoEstimateError("warranty_no_returns")
        earliest = self.age - 1 if self.ages == "interval" else self.age
        lower, upper = np.append(earliest, self.age), np.append(self.age, np.full(self.age.size, np.inf))
        try:
            return fit_intervals(lower, upper, np.append(self.failures, self.suspensions))
        except NoEstimateError:
            raise NoEstimateError("warranty_no_maximum") from None

    @property
    def beta(self) -> float:
        """The shape."""
        return self.life.beta

    @property
    def alpha(self) -> float:
        """The scale, in periods."""
        return self.life.alpha

    @property
    def by_shipment(self) -> Array:
        """The returns expected from each shipment in the period after the chart's last."""
        now = self.periods - np.arange(self.survivors.size)
        chances = Weibull(self.beta, self.alpha).unreliability(1.0, np.maximum(now, 0))
        covered = (now >= 0) & (now < (self.length or np.inf))
        return np.where(covered, self.survivors * chances, 0.0)

    @property
    def next_period(self) -> float:
        """The returns expected in that period, from the units still under warranty."""
        return float(self.by_shipment.sum())

    @property
    def notes(self) -> tuple[Message, ...]:
        """What to know before trusting the numbers."""
        notes = checks.few_failures(int(self.failures.sum()))
        if self.stops_at:
            notes.insert(0, Message("warranty_stops", age=self.stops_at))
        if self.late:
            notes.append(Message("warranty_late", count=self.late, length=self.length))
        if self.blanks:
            notes.append(Message("warranty_blanks", count=self.blanks))
        if later := int(self.survivors[self.periods + 1 :].sum()):
            notes.append(Message("warranty_later_shipments", units=later))
        return tuple(notes)


def fit_warranty(
    shipped: ArrayLike, returns: ArrayLike, *, ages: str = "interval", length: float | None = None
) -> WarrantyFit:
    """Fit a Weibull to a Nevada chart, and forecast the next period's returns.

    Args:
        shipped: The units shipped in each period, with no period left out.
        returns: A row per shipment and a column per period, from the period after the first shipment. NaN is none.
        ages: `interval` takes a return k periods after shipment as a failure between ages k − 1 and k;
            `exact`, as one at age k.
        length: Of the warranty, in periods. Units are suspended at that age. By default it has no end.

    Returns:
        `beta`, `alpha`, `next_period` and `notes`, and the life data: `age`, `failures` and `suspensions`.

    >>> fit = fit_warranty([100, 140, 150], [[3, 3, 5], [0, 2, 4], [0, 0, 4]], ages="exact")
    >>> round(fit.beta, 3), round(fit.alpha, 3), round(fit.next_period, 1)
    (2.493, 6.695, 28.6)
    """
    checks.option(ages, "ages", AGES)
    end = None if length is None else checks.whole(length, "length", 1)
    units = checks.column(checks.wholes(shipped, "shipped"), "shipped")
    chart = np.atleast_2d(checks.floats(returns, "returns"))
    if chart.ndim > 2 or not chart.size:
        raise InputError("empty", name="returns")
    if len(chart) != units.size:
        raise InputError("unequal", name="returns", size=len(chart), other="shipped", other_size=units.size)
    limits.at_most(max(chart.shape), limits.PERIODS, "limit_periods")
    limits.at_most(float(units.sum()), limits.UNITS, "limit_shipped")
    blank, periods = np.isnan(chart), chart.shape[1]
    chart = checks.wholes(np.where(blank, 0.0, chart), "returns")
    age = np.arange(1, periods + 1) - np.arange(units.size)[:, None]
    checks.refuse_rows((age < 1) & (chart > 0), "returns_before_shipment", "returns", chart)
    returned = chart.sum(axis=1)
    if (returned > units).any():
        row = int(np.argmax(returned > units))
        facts = {"returned": float(returned[row]), "shipped": float(units[row])}
        raise InputError("returns_above_shipped", name="returns", row=row + 1, **facts)
    oldest = min(periods, end or periods)
    covered = (age >= 1) & (age <= oldest)
    survivors = (units - (chart * covered).sum(axis=1)).astype(np.int64)
    failures = np.bincount(age[covered] - 1, chart[covered], oldest).astype(np.int64)
    reached = np.minimum(age[:periods, -1], oldest)
    suspensions = np.bincount(reached - 1, survivors[:periods], oldest).astype(np.int64)
    watched = covered & (units > 0)[:, None]
    return WarrantyFit(
        age=np.arange(1, oldest + 1),
        failures=failures,
        suspensions=suspensions,
        survivors=survivors,
        ages=ages,
        blanks=int((blank & watched).sum()),
        periods=periods,
        length=end,
        late=int(chart[age > oldest].sum()),
        stops_at=None if end else _last_age(failures, suspensions, age[watched], blank[watched]),
    )


def _last_age(failures: Array, suspensions: Array, ages: Array, blank: Array) -> int | None:
    """The age at which the rows stop, as if a warranty ended there. `ages` and `blank` describe each cell."""
    if not failures.any():
        return None
    filled = int(ages[~blank].max())
    if (ages == filled + 1).sum() > 1 and not blank[ages == filled].any():
        return filled
    # Zeros may stand for the blanks: then the rate of the last ages tells whether returns are missing.
    last = int(np.flatnonzero(failures)[-1]) + 1
    at_risk = (failures + suspensions)[::-1].cumsum()[::-1]
    rate = failures[last // 2 : last].sum() / at_risk[last // 2 : last].sum()
    return last if rate * at_risk[last:].sum() >= _MISSED else None
