"""Many Weibull fits at once, with all that the plan asks of each. Whatever is unusual is left to the core."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rmes_xl import checks, limits
from rmes_xl.checks import CONFIDENCE, Array
from rmes_xl.errors import Message, NoEstimateError
from rmes_xl.life.data import failed_of, sorted_keys, times_of
from rmes_xl.life.estimation.batch import line_rows, weibull_rows
from rmes_xl.life.estimation.contradiction import shortfall_limit
from rmes_xl.life.families import WEIBULL
from rmes_xl.life.fitting import METHODS
from rmes_xl.life.result import POOR_R2
from rmes_xl.numerics import chunks, exp, quiet, ratio_p_value


class Sample(NamedTuple):
    """One unit in each row, watched from new. Times that differ by rounding alone must be `tied` already."""

    times: Array
    failed: Array


@dataclass(frozen=True, slots=True)
class SoundFit:
    """A fit that its data do not contradict. It answers as `LifeFit` does."""

    failures: int
    beta: float
    alpha: float
    r2: float
    gain: float  # in ln L, of the likeliest Weibull over the likeliest exponential
    likeliest_beta: float
    contradicted: bool = False

    @property
    def notes(self) -> tuple[Message, ...]:
        notes = checks.few_failures(self.failures)
        if self.r2 < POOR_R2:
            notes.append(Message("poor_line", r2=self.r2))
        return tuple(notes)

    def life(self, reliability: float) -> float:
        return self.alpha * exp(math.log(-math.log(reliability)) / self.beta)

    def phase(self, confidence: float = CONFIDENCE) -> str:
        doubt = ratio_p_value(self.gain / (1 + 2 / self.failures))
        if doubt >= 1 - confidence or (self.likeliest_beta > 1) != (self.beta > 1):
            return "random"
        return "wear-out" if self.beta > 1 else "early"


def fit_samples(samples: Sequence[Sample], method: str | None) -> list[SoundFit | None]:
    """None for a sample that must be fitted alone, to learn why it has no estimate or what contradicts it."""
    fits: list[SoundFit | None] = [None] * len(samples)
    method = method or "rry"
    if method not in METHODS:
        return fits
    sizes = np.array([sample.times.size for sample in samples])
    bucket = np.ceil(2 * np.log2(sizes))  # samples of about one size share a padded matrix
    for value in np.unique(bucket):
        alike = np.flatnonzero(bucket == value)
        for part in chunks(alike.size, sizes[alike].max()):
            members = alike[part].tolist()
            for k, fit in zip(members, _fit_together([samples[k] for k in members], method)):
                fits[k] = fit
    return fits


def _ascending(samples: Sequence[Sample]) -> tuple[Array, Array]:
    """Times and failure flags, a row for each sample, padded with infinite suspensions. A bad time is 0."""
    sizes = np.array([sample.times.size for sample in samples])
    present = np.arange(sizes.max()) < sizes[:, None]
    times, failed = np.full(present.shape, np.inf), np.zeros(present.shape, dtype=bool)
    given = np.concatenate([sample.times for sample in samples])
    times[present] = np.where((given > 0) & (given <= limits.LARGEST), given, 0.0)
    failed[present] = np.concatenate([sample.failed for sample in samples])
    keys = sorted_keys(times, failed)
    return times_of(keys), failed_of(keys)


def _fit_together(samples: Sequence[Sample], method: str) -> list[SoundFit | None]:
    fits: list[SoundFit | None] = [None] * len(samples)
    times, failed = _ascending(samples)
    present = times < np.inf
    longest = np.where(present, times, 0.0).max(axis=1)
    spread = np.where(failed, times, np.inf).min(axis=1) < np.where(failed, times, 0.0).max(axis=1) * (1 - 1e-3)
    plain = np.flatnonzero(spread & (times[:, 0] >= 1 / limits.LARGEST))
    if not plain.size:
        return fits
    present, longest = present[plain], longest[plain, None]
    try:
        with quiet():
            y = np.log(np.minimum(times[plain], longest) / longest)
            estimates = _estimates(y, present, failed[plain], method)
            estimates[2] *= longest[:, 0]
    except NoEstimateError:
        return fits
    for k, (failures, beta, alpha, r2, gain, likeliest, shortfall) in zip(plain.tolist(), estimates.T.tolist()):
        if shortfall < 0.99 * shortfall_limit(int(failures)) and alpha < math.inf:
            fits[k] = SoundFit(int(failures), beta, alpha, r2, gain, likeliest)
    return fits


def _estimates(y: Array, present: Array, failed: Array, method: str) -> Array:
    """Rows: the fields of `SoundFit`, and how far its ln L falls short of the maximum. `y` holds log times."""
    failures, failure_sum = failed.sum(axis=1), (y * failed).sum(axis=1)

    def height(mu: Array, sigma: Array) -> Array:
        """ln L, but for a constant."""
        hazard = (np.exp((y - mu[:, None]) / sigma[:, None]) * present).sum(axis=1)
        return (failure_sum - failures * mu) / sigma - failures * np.log(sigma) - hazard

    mu, sigma, r2 = line_rows(WEIBULL, y, failed, present.sum(axis=1), method, "benard")
    best_mu, best_sigma = weibull_rows(y, present, failed)
    best = height(best_mu, best_sigma)
    flat = failure_sum - failures * (1 + np.log((np.exp(y) * present).sum(axis=1) / failures))
    if method == "mle":
        mu, sigma = best_mu, best_sigma
    return np.array([failures, 1 / sigma, np.exp(mu), r2, best - flat, 1 / best_sigma, best - height(mu, sigma)])
