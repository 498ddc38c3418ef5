"""Estimates from a matrix that has one sample in each row."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.estimation.likelihood import Likelihood
from rmes_xl.life.estimation.moments import match_moments
from rmes_xl.life.estimation.profile import WeibullProfile
from rmes_xl.life.estimation.refits import refit_standard
from rmes_xl.life.families import WEIBULL, Family
from rmes_xl.life.nonparametric.ranks import plotting_position
from rmes_xl.numerics import dots

_LONG = 50  # places, from which a sample's estimate is near enough to the truth to start there


def paper_rows(family: Family, failed: Array, units: Array, earlier: Array, positions: str) -> tuple[Array, Array]:
    """The height of each place on probability paper, and whether it is plotted. `earlier` units precede it."""
    units = units[:1, None] if units.min() == units.max() else units[:, None]
    rank = (1 - failed / np.maximum(units + 1 - earlier, 2)).cumprod(axis=1)
    rank -= 1
    rank *= -1 - units
    np.copyto(rank, units, where=rank > units - 1e-7)
    chance = plotting_position(np.maximum(rank, 1.0), units, positions)
    plotted = chance < 1
    chance[~plotted] = 0.5
    return family.law.survived_by(1 - chance), failed & plotted


def line_rows(
    family: Family, y: Array, failed: Array, units: Array, method: str, positions: str, weights: Array | None = None
) -> tuple[Array, Array, Array]:
    """Rank regression (mu, sigma, r2) of ascending rows of `units` units, padded with suspensions."""
    earlier = np.arange(y.shape[1]) if weights is None else weights.cumsum(axis=-1) - weights
    z, used = paper_rows(family, failed, units, earlier, positions)
    if family.parameters == 2:
        return straight_rows(y, z, used, method)
    t, hazard = np.exp(y) * used, np.exp(z) * used
    tt, th, hh = dots(t, t), dots(t, hazard), dots(hazard, hazard)
    return np.log(th / hh if method == "rrx" else tt / th), np.ones(len(y)), np.full(len(y), np.nan)


def straight_rows(y: Array, z: Array, used: Array, method: str) -> tuple[Array, Array, Array]:
    """(mu, sigma, r2) of the line through the `used` points of each row."""
    used = used.astype(float)
    count = used.sum(axis=1)
    y_mean, z_mean = dots(y, used) / count, dots(z, used) / count
    y, z = (y - y_mean[:, None]) * used, (z - z_mean[:, None]) * used
    yy, yz, zz = dots(y, y), dots(y, z), dots(z, z)
    sigma = yz / zz if method == "rrx" else yy / yz
    return y_mean - sigma * z_mean, sigma, np.minimum(yz / yy * yz / zz, 1.0)


def fit_rows(
    family: Family, y: Array, failed: Array, method: str, positions: str, weights: Array | None = None
) -> tuple[Array, Array]:
    """(mu, sigma) of full rows on the standard axis; NaN where a row allows no estimate.

    Rows ascend, unless the method is `mle`. `weights` are the units at each place, and 1 at every failure.
    """
    if family.parameters == 1:
        exists = failed.any(axis=1)
    elif method == "mle":
        exists = (failed & (y < y.max(axis=1, keepdims=True))).any(axis=1)
    else:
        exists = failed.sum(axis=1) > 1
    result = np.full((2, len(y)), np.nan)
    if method == "mle" and family.parameters == 2 and y.shape[1] >= _LONG:
        result = np.where(exists, refit_standard(family, y, failed, weights, 3e-4), np.nan)
        exists &= np.isnan(result[0])
    if exists.any():
        rows = slice(None) if exists.all() else exists
        kept = np.ones(y.shape[1]) if weights is None else weights[rows]
        result[:, rows] = _fit(family, y[rows], failed[rows], kept, method, positions)
    return result[0], result[1]


def _fit(family: Family, y: Array, failed: Array, weights: Array, method: str, positions: str) -> tuple[Array, Array]:
    if method in ("rry", "rrx"):
        units = np.broadcast_to(weights.sum(axis=-1), len(y))
        return line_rows(family, y, failed, units, method, positions, weights)[:2]
    if method != "mle":
        return match_moments(np.exp(y), method)
    if family.parameters == 1:
        return np.log((np.exp(y) * weights).sum(axis=1) / failed.sum(axis=1)), np.ones(len(y))
    if family is WEIBULL:
        peaks = WeibullProfile.of_rows(y, weights, failed).peaks()
        return peaks.mu, 1 / peaks.beta
    if failed.all():
        return y.mean(axis=1), y.std(axis=1)
    return Likelihood(family, 0.0, 1.0, (y, failed), (y, weights * ~failed)).maximise(len(y))
