"""Bootstrap samples and refits where units came under observation at an age."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.bootstrap.samples import CROWD, Stops, crowd_failures
from rmes_xl.life.bootstrap.threads import each_batch
from rmes_xl.life.data import LifeData
from rmes_xl.life.estimation.refits import refit_standard
from rmes_xl.life.families import ExtremeValue, Family
from rmes_xl.numerics import chunks, special


class EnteredSamples:
    """Samples, on the standard axis, in which every unit keeps its entry age.

    A suspended unit keeps its time too. A failed one would have been watched for longer, by a span drawn
    from the Kaplan-Meier estimate of the spans watched.
    """

    def __init__(self, family: Family, data: LifeData, mu: float, sigma: float) -> None:
        self.family, self.mu, self.sigma = family, mu, sigma
        times, self.failed, self.entry, self.weights = _places(data)
        self.z, self.alone = self._standard(times), self.weights == 1
        reaching = self.weights[::-1].cumsum()[::-1]
        self.spans = Stops(times - self.entry, np.where(self.failed, 1.0, 1 - self.weights / reaching).cumprod())
        late = self.entry > 0
        ages, age = np.unique(self._standard(self.entry[late]), return_inverse=True)
        self.entered = ages, -np.bincount(age, self.weights[late], ages.size)
        self.survived = np.where(late, family.law.log_reliability(self._standard(self.entry)), 0.0)
        self.chance = -np.expm1(family.law.log_reliability(self.z) - self.survived)  # of failing while watched

    @property
    def width(self) -> int:
        """About how many places a sample has."""
        return self.z.size + int(self.weights[~self.alone] @ self.chance[~self.alone])

    def refits(self, runs: int, rng: np.random.Generator) -> Array:
        """Rows mu and sigma. NaN for a sample that has no maximum."""
        samples = (self._draw(rows.stop - rows.start, rng) for rows in chunks(runs, self.width))
        return np.hstack(each_batch(lambda sample: refit_standard(self.family, *sample, 3e-3, self.entered), samples))

    def _standard(self, ages: Array) -> Array:
        return (self.family.to_axis(ages) - self.mu) / self.sigma

    def _score_at(self, log_survival: Array) -> Array:
        if isinstance(self.family.law, ExtremeValue):
            return np.log(-log_survival)
        return -special.ndtri_exp(log_survival)

    def _draw(self, runs: int, rng: np.random.Generator) -> tuple[Array, Array, Array | None]:
        alone, crowd = self.alone, ~self.alone
        lives = self._score_at(self.survived[alone] - rng.standard_exponential((runs, int(alone.sum()))))
        stops = np.tile(self.z[alone], (runs, 1))
        spans = self.spans.after(self.failed, rng.random((runs, int(self.failed.sum()))))
        stops[:, self.failed[alone]] = self._standard(self.entry[self.failed] + spans)
        z, failed = np.minimum(lives, stops), lives <= stops
        if alone.all():
            return z, failed, None
        survivors, among, source = crowd_failures(self.weights[crowd], self.chance[crowd], runs, rng)
        share = np.maximum(self.chance[crowd][source] * rng.random(source.size), 1e-300)
        more = np.zeros(among.shape)
        more[among] = self._score_at(self.survived[crowd][source] + np.log1p(-share))
        return (
            np.hstack((z, np.broadcast_to(self.z[crowd], survivors.shape), more)),
            np.hstack((failed, np.zeros(survivors.shape, dtype=bool), among)),
            np.hstack((np.ones(z.shape), survivors, among)),
        )


def _places(data: LifeData) -> tuple[Array, Array, Array, Array]:
    """Time, failure flag, entry age and weight, by the span watched. Only a crowd of like suspensions weighs over 1."""
    entry = np.zeros(data.times.size) if data.entry is None else data.entry
    keys = np.column_stack((data.times - entry, ~data.failed, entry, data.times))
    distinct, row = np.unique(keys, axis=0, return_inverse=True)
    counts = np.bincount(row.ravel(), data.weights).astype(np.intp)
    crowd = (counts >= CROWD) & (distinct[:, 1] == 1)
    places = np.where(crowd, 1, counts)
    _, suspended, entry, times = distinct.repeat(places, axis=0).T
    return times, suspended == 0, entry, np.where(crowd, counts, 1.0).repeat(places)
