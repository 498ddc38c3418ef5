"""The one likelihood behind every distribution and every kind of censoring.

With y the standardised (log) time, z = b·y − a. The log-likelihood is concave in (a, b), so Newton's
method with step halving finds the maximum whenever there is one, and that is checked first.
Entry ages divide each row by R(entry), which leaves it concave in a alone; `truncated` searches over b.
For a Weibull of exact times the best a has a closed form, which `profile` holds.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.data import SAME, Intervals
from rmes_xl.life.families import Family, Real
from rmes_xl.numerics import newton, quiet


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Each group of observations is (y, weights). A leading axis on either holds many samples at once."""

    family: Family
    centre: float
    spread: float
    exact: tuple[Array, Array]
    running: tuple[Array, Array]
    between: tuple[Array, Array, Array] | None = None  # low, high, weights; low is −inf for "before"
    constant: float = 0.0  # turns densities of y into densities of time
    entered: tuple[Array, Array] | None = None  # entry ages, weighted negatively: their survival is given

    @classmethod
    def of(cls, family: Family, data: Intervals, counts: Array | None = None) -> Likelihood:
        weights = data.counts if counts is None else counts
        ends = np.concatenate((data.lower, data.upper))
        ends = ends[(ends > 0) & np.isfinite(ends)]
        top = float(ends.max())
        with quiet():
            low, high, first = (
                np.log(t / top) if family.logged else t - top for t in (data.lower, data.upper, ends.min())
            )
        spread = float(-first) if family.parameters == 2 and first < 0 else 1.0
        low, high = low / spread, high / spread
        exact = data.lower == data.upper
        running = np.isinf(high) & np.isfinite(low)
        between = ~exact & np.isfinite(high)
        before = np.where(data.lower == 0, -np.inf, low)
        stretch = math.log(spread) + (np.log(data.lower[exact]) if family.logged else 0.0)
        entered = None
        if data.entry is not None:
            late = data.entry > 0
            ages = np.log(data.entry[late] / top) if family.logged else data.entry[late] - top
            entered = (ages / spread, -weights[..., late])
        return cls(
            family,
            float(family.to_axis(top)),
            spread,
            (low[exact], weights[..., exact]),
            (low[running], weights[..., running]),
            (before[between], high[between], weights[..., between]) if between.any() else None,
            -float(np.sum(data.counts[exact] * stretch)),
            entered,
        )

    def natural(self, a: Real, b: Real) -> tuple[Real, Real]:
        """(mu, sigma) of (a, b)."""
        return self.centre + self.spread * a / b, self.spread / b

    def working(self, mu: float, sigma: float) -> tuple[Array, Array]:
        return np.array([(mu - self.centre) / sigma]), np.array([self.spread / sigma])

    def value(self, mu: float, sigma: float) -> float:
        with quiet():
            a, b = self.working(mu, sigma)
            return float(self.terms(a, b)[0, 0]) + self.constant

    def terms(self, a: Array, b: Array) -> Array:
        """Rows: the log-likelihood, its derivatives in a and b, and its second ones in aa, ab and bb."""
        law, a_, b_ = self.family.law, a[:, None], b[:, None]
        total = np.zeros((6, a.size))
        groups = [(self.exact, law.log_density), (self.running, law.log_survival)]
        if self.entered:
            groups.append((self.entered, law.log_survival))
        for (y, weights), curve in groups:
            if y.size:
                value, slope, bend = curve(b_ * y - a_)
                parts = (value, slope, slope * y, bend, bend * y, bend * y * y)
                _add(total, parts, weights)
        if self.between:
            _add(total, self._between(self.between[0], self.between[1], a_, b_), self.between[2])
        failures = self.exact[1].sum(axis=-1)
        total[0] += failures * np.log(b)
        total[2] += failures / b
        total[5] -= failures / (b * b)
        total[[1, 4]] *= -1
        return total

    def _between(self, low: Array, high: Array, a: Array, b: Array) -> tuple[Array, ...]:
        law, bounded = self.family.law, np.isfinite(low)
        value = law.log_between(b * low - a, b * high - a)
        low = np.where(bounded, low, high)
        (f_low, s_low, _), (f_high, s_high, _) = (law.log_density(b * y - a) for y in (low, high))
        g_low, g_high = np.exp(f_low - value) * bounded, np.exp(f_high - value)
        da, db = g_high - g_low, g_high * high - g_low * low
        h_low, h_high = g_low * s_low, g_high * s_high
        aa = h_high - h_low - da * da
        ab = h_high * high - h_low * low - da * db
        return value, da, db, aa, ab, h_high * high * high - h_low * low * low - db * db

    def best_a(self, b: Array, start: Array, tolerance: float = 1e-6) -> Array:
        """The likeliest a for each b."""

        def score(scaled: Array) -> tuple[Array, Array]:
            _, slope, _, bend, _, _ = self.terms(np.sinh(scaled), b)
            return slope, bend * np.cosh(scaled)

        return np.sinh(newton(score, np.arcsinh(start), -60.0, 60.0, tolerance))

    def maximise(self, samples: int = 1) -> tuple[Array, Array]:
        """(mu, sigma) of each sample; NaN for one that does not converge."""
        a, b = np.zeros(samples), np.ones(samples)
        with quiet():
            now = self.terms(a, b)
            for _ in range(200):
                value, ga, gb, aa, ab, bb = now
                if self.family.parameters == 1:
                    da, db = np.clip(-ga / aa, -20, 20), np.zeros(samples)
                else:
                    det = aa * bb - ab * ab
                    da, db = (ab * gb - bb * ga) / det, (ab * ga - aa * gb) / det
                done = (np.abs(da) < 1e-7 * (1 + np.abs(a))) & (np.abs(db) < 1e-7 * b)
                if (done | ~np.isfinite(da)).all():
                    break
                length = np.ones(samples)
                for _ in range(60):
                    now = self.terms(a + length * da, b + length * db)
                    worse = ~(now[0] >= value - 1e-10 * (1 + np.abs(value))) & np.isfinite(da)
                    if not worse.any():
                        break
                    length[worse] /= 2
                a, b = a + length * da, b + length * db
            return self.natural(np.where(done, a + da, np.nan), np.where(done, b + db, np.nan))


def _add(total: Array, parts: tuple[Array | float, ...], weights: Array) -> None:
    for row, part in zip(total, parts):
        row += (part * weights).sum(axis=-1)


def has_maximum(family: Family, data: Intervals, counts: Array) -> Array:
    """Whether the likelihood has a finite maximum, for each row of `counts`."""
    present = counts > 0
    latest_alive = np.where(present, data.lower, 0.0).max(axis=-1)
    earliest_dead = np.where(present, data.upper, np.inf).min(axis=-1)
    if family.parameters == 1:
        return (latest_alive > 0) & np.isfinite(earliest_dead)
    # If one time fits every row, the spread shrinks to nothing.
    spread_out = earliest_dead < latest_alive * SAME
    # With only "failed before" and "alive at", failures must come at the later looks, or it grows forever.
    before, alive = (data.lower == 0) & np.isfinite(data.upper), (data.lower > 0) & np.isinf(data.upper)
    enclosed = (present & (data.lower > 0) & np.isfinite(data.upper)).any(axis=-1)
    with quiet():
        dead_at, alive_at = (
            family.to_time(counts[..., rows] @ family.to_axis(ends[rows]) / counts[..., rows].sum(axis=-1))
            for rows, ends in ((before, data.upper), (alive, data.lower))
        )
        return spread_out & (enclosed | (alive_at < dead_at * SAME))


def maximum_likelihood(family: Family, data: Intervals) -> tuple[float, float]:
    if not data.failures:
        raise NoEstimateError("no_failures")
    if not has_maximum(family, data, data.counts):
        inspected = (np.isfinite(data.upper) & (data.lower < data.upper)).any()
        raise NoEstimateError("intervals_no_maximum" if inspected else "no_maximum")
    mu, sigma = Likelihood.of(family, data).maximise()
    if not np.isfinite(mu[0]):
        raise NoEstimateError("no_convergence")
    return float(mu[0]), float(sigma[0])
