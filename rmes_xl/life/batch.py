"""Many Weibull fits at once, for a fleet or a plan. Whatever is unusual is left to be fitted alone."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from rmes_xl import limits
from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.data import LifeData, failed_of, sorted_keys, times_of
from rmes_xl.life.estimation.contradiction import shortfall_limit
from rmes_xl.life.estimation.profile import WeibullProfile
from rmes_xl.life.estimation.rank_regression import Line
from rmes_xl.life.estimation.rows import line_rows
from rmes_xl.life.estimation.wear import WearTest
from rmes_xl.life.families import WEIBULL
from rmes_xl.life.fitting import METHODS
from rmes_xl.life.result import LifeFit, sound_fit
from rmes_xl.numerics import chunks, quiet

_APART = 1 - 1e-3  # the ratio of two failure times that are clearly different


class BatchFits(NamedTuple):
    """An element for each sample. NaN for one that must be fitted alone, to learn what is wrong with it."""

    mu: Array
    sigma: Array
    line_mu: Array
    line_sigma: Array
    r2: Array
    likeliest_beta: Array
    gain: Array  # as in `WearTest`


def fit_batch(times: Array, failed: Array, sizes: Array, method: str) -> BatchFits:
    """The samples lie end to end, one unit to a row and watched from new, with their times `tied` already."""
    table = np.full((len(BatchFits._fields), sizes.size), np.nan)
    if method not in METHODS:
        return BatchFits(*table)
    starts = sizes.cumsum() - sizes
    plain = _plain(times, failed, starts)
    bucket = np.ceil(2 * np.log2(sizes))  # samples of about one size share a padded matrix
    for value in np.unique(bucket[plain]):
        alike = np.flatnonzero(plain & (bucket == value))
        for part in chunks(alike.size, sizes[alike].max()):
            members = alike[part]
            with quiet(), suppress(NoEstimateError):
                table[:, members] = _fit_rows(*_padded(times, failed, starts[members], sizes[members]), method)
    return BatchFits(*table)


def fit_samples(samples: Sequence[LifeData], method: str | None) -> list[LifeFit | None]:
    """`fit_batch` of samples with no counts and no entry ages. None for one that must be fitted alone."""
    if not samples:
        return []
    method = method or "rry"
    batch = fit_batch(
        times=np.concatenate([data.times for data in samples]),
        failed=np.concatenate([data.failed for data in samples]),
        sizes=np.array([data.times.size for data in samples]),
        method=method,
    )
    fits: list[LifeFit | None] = []
    for data, (mu, sigma, line_mu, line_sigma, r2, beta, gain) in zip(samples, np.transpose(batch).tolist()):
        if sigma > 0:
            line = Line(line_mu, line_sigma, r2=r2, r2_pearson=r2, dropped_last=False)
            fits.append(sound_fit(method, mu, sigma, data, line, WearTest(data.failures, beta, gain)))
        else:
            fits.append(None)
    return fits


def _plain(times: Array, failed: Array, starts: Array) -> Array:
    """Whether each sample has valid times, and two failures clearly apart."""
    valid = np.logical_and.reduceat((times >= 0) & (times <= limits.LARGEST), starts)
    first = np.fmin.reduceat(np.where(failed, times, np.inf), starts)
    last = np.fmax.reduceat(np.where(failed, times, 0.0), starts)
    return valid & (first >= 1 / limits.LARGEST) & (first < last * _APART)


def _padded(times: Array, failed: Array, starts: Array, sizes: Array) -> tuple[Array, Array]:
    """Times and failure flags, an ascending row for each sample, padded with infinite suspensions."""
    column = np.arange(sizes.max())
    present = column < sizes[:, None]
    places = starts[:, None] + column * present
    keys = sorted_keys(np.where(present, times[places], np.inf), failed[places] & present)
    return times_of(keys), failed_of(keys)


def _fit_rows(times: Array, failed: Array, method: str) -> Array:
    present = times < np.inf
    units, failures = present.sum(axis=1), failed.sum(axis=1)
    longest = times[np.arange(len(times)), units - 1, None]
    counted = present & (times > 0)  # a suspension at 0 has a rank, but adds nothing to the likelihood
    y = np.log(np.where(counted, times, longest) / longest)
    line_mu, line_sigma, r2 = line_rows(WEIBULL, y, failed, units, method, "benard")
    profile = WeibullProfile(y, counted, failures, mean=(y * failed).sum(axis=1) / failures, top=0.0)
    best = profile.peaks()
    if method == "mle":
        mu, sigma, sound = best.mu, 1 / best.beta, np.isfinite(best.mu)
    else:
        mu, sigma = line_mu, line_sigma
        limit = np.array([shortfall_limit(count) for count in failures.tolist()])
        sound = best.height - profile.height_off_profile(mu, sigma) < 0.99 * limit  # a close call is made alone
    top = np.log(longest[:, 0])
    gain = best.height - profile.at(np.ones(len(y))).height
    fits = BatchFits(top + mu, sigma, top + line_mu, line_sigma, r2, likeliest_beta=best.beta, gain=gain)
    return np.where(sound & np.isfinite(np.exp(fits.mu)), fits, np.nan)
