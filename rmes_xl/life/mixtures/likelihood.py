"""One likelihood for the three models, at many points at once.

Each row is explained by one of two components, so its log-likelihood is ln(exp(u1) + exp(u2)), plus a
part common to both. A point is (a1, b1, a2, b2, logit of the share), with z = b·y + a and y the log time.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.data import LifeData
from rmes_xl.life.families import ExtremeValue

_LAW = ExtremeValue()
LEVELS, SHAPES, LOGIT = slice(0, 4, 2), slice(1, 4, 2), 4  # the places of a, b and the share in a point


@dataclass(frozen=True, eq=False)
class DistinctLogTimes:
    """Distinct log times about `centre`: the first `split` are failures, the rest suspensions, each ascending."""

    y: Array
    weights: Array
    split: int
    centre: float

    @classmethod
    def of(cls, data: LifeData) -> DistinctLogTimes:
        """Merged and sorted, so that a search depends on neither row order nor repeated rows."""
        data = data.beyond(0.0)
        times, weights = [], []
        for rows in (data.failed, ~data.failed):
            distinct, row = np.unique(data.times[rows], return_inverse=True)
            times.append(distinct)
            weights.append(np.bincount(row, data.weights[rows]))
        centre = float(np.log(times[0]) @ weights[0]) / data.failures
        return cls(np.log(np.concatenate(times)) - centre, np.concatenate(weights), times[0].size, centre)

    def coarse(self, classes: int) -> DistinctLogTimes:
        """The same units in about that many classes of each status, the narrowest at the two ends."""
        means, totals = [], []
        for rows in (slice(self.split), slice(self.split, None)):
            y, weights = self.y[rows], self.weights[rows]
            if y.size > classes:
                rank = np.arccos(np.linspace(1, -1, y.size)) / np.pi
                place = 0.7 * rank + 0.3 * (y - y[0]) / max(y[-1] - y[0], 1e-300)
                row = np.unique(np.floor(place * (classes - 0.5)), return_inverse=True)[1]
                y, weights = np.bincount(row, y * weights) / np.bincount(row, weights), np.bincount(row, weights)
            means.append(y)
            totals.append(weights)
        return DistinctLogTimes(np.concatenate(means), np.concatenate(totals), means[0].size, self.centre)

    @cached_property
    def powers(self) -> Array:
        """The weights times 1, y and y², as columns."""
        return self.weights[:, None] * self.y[:, None] ** np.arange(3)

    @cached_property
    def constant(self) -> float:
        """Turns densities of y into densities of time."""
        return -float((self.y[: self.split] + self.centre) @ self.weights[: self.split])


class Terms(NamedTuple):
    """For each point. The observed information is the complete one, of known components, less `missing`."""

    height: Array
    gradient: Array
    missing: Array
    exposure: Array  # of each component: its cumulative hazards, summed with 1, y and y²
    failures: Array  # that each component explains


def terms(model: str, sample: DistinctLogTimes, points: Array) -> Terms:
    y, weights, split = sample.y, sample.weights, sample.split
    shapes, logit = points[:, SHAPES].T, points[:, LOGIT]
    z = shapes[:, :, None] * y + points[:, LEVELS].T[:, :, None]
    log_survival = _LAW.log_reliability(z)  # which is also its own derivative
    if model == "defective":
        log_survival[1] = 0.0
    log_hazard, rise = _LAW.log_hazard(z[:, :, :split])
    log_hazard = log_hazard + np.log(shapes)[:, :, None]  # per unit of y

    if model == "competing":  # both modes act on every unit; only a failure's cause is unknown
        u, slopes = log_hazard, np.full_like(log_hazard, rise)
        common = (log_survival @ weights).sum(axis=0)
    else:
        u, slopes = log_survival.copy(), log_survival.copy()
        u[:, :, :split] += log_hazard
        slopes[:, :, :split] += rise
        u[0] += logit[:, None]
        common = -np.logaddexp(0.0, logit) * weights.sum()
    if model == "defective":
        u[1, :, :split] = -np.inf

    rows = slice(u.shape[2])
    gap = u[0] - u[1]
    odds = np.exp(-np.minimum(np.abs(gap), 700.0))
    height = (np.maximum(u[0], u[1]) + np.log1p(odds)) @ weights[rows] + common
    likelier = 1 / (1 + odds)
    other, first = odds * likelier, gap > 0
    belongs = np.array([np.where(first, likelier, other), np.where(first, other, likelier)])
    failures = belongs[:, :, :split] @ sample.powers[:split]
    exposure = -((log_survival if model == "competing" else log_survival * belongs) @ sample.powers)

    gradient = np.zeros_like(points)
    gradient[:, LEVELS] = (failures[..., 0] - exposure[..., 0]).T
    gradient[:, SHAPES] = (failures[..., 1] - exposure[..., 1] + failures[..., 0] / shapes).T
    apart = np.zeros((5, *gap.shape))  # the gradient of u1 − u2
    apart[LEVELS], apart[SHAPES] = slopes, slopes * y[rows]
    apart[SHAPES, :, :split] += 1 / shapes[:, :, None]
    apart[2:4] *= 0 if model == "defective" else -1
    if model != "competing":
        gradient[:, LOGIT] = belongs[0] @ weights - weights.sum() / (1 + np.exp(-logit))
        apart[LOGIT] = 1.0
    if model == "defective":
        gradient[:, 2:4], exposure[1] = 0.0, (1.0, 0.0, 1.0)
    doubt = np.where(odds > 1e-300, likelier * other, 0.0) * weights[rows]
    missing = (apart * doubt).transpose(1, 0, 2) @ apart.transpose(1, 2, 0)
    return Terms(height, gradient, missing, exposure.transpose(1, 0, 2), failures[..., 0].T)
