"""Many samples fitted at once, one per row: bootstraps, fleets and profiles."""

from __future__ import annotations

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.families import WEIBULL, Family
from rmes_xl.life.likelihood import Likelihood
from rmes_xl.life.moments import match_moments
from rmes_xl.life.ranks import plotting_position
from rmes_xl.numerics import newton


def weibull_rows(
    y: Array, weights: Array, failures: Array, start: Array | None = None, tolerance: float = 1e-6
) -> tuple[Array, Array]:
    """Maximum-likelihood (mu, sigma) of rows of log times. `failures` holds the weights of those failed."""
    top = y.max(axis=1)
    y = y - top[:, None]
    count = failures.sum(axis=-1)
    mean = (y * failures).sum(axis=1) / count

    def score(log_beta: Array) -> tuple[Array, Array]:
        beta = np.exp(log_beta)
        terms = np.exp(beta[:, None] * y) * weights
        total = terms.sum(axis=1)
        terms *= y
        first = terms.sum(axis=1) / total
        second = np.einsum("ij,ij->i", terms, y) / total
        return 1 + beta * (mean - first), beta * (mean - first) - beta * beta * (second - first * first)

    least = -np.log(-mean)
    beta = np.exp(newton(score, least + 0.4 if start is None else start, least, least + 40, tolerance))
    return top + np.log((np.exp(beta[:, None] * y) * weights).sum(axis=1) / count) / beta, 1 / beta


def paper_rows(family: Family, failed: Array, units: Array, earlier: Array, positions: str) -> tuple[Array, Array]:
    """The height of each place on probability paper, and whether it is plotted. `earlier` units precede it."""
    units = units[:, None]
    beyond = np.maximum(units + 1 - earlier, 2)
    rank = (units + 1) * (1 - np.where(failed, 1 - 1 / beyond, 1.0).cumprod(axis=1))
    rank = np.where(np.abs(rank - units) < 1e-7, units, rank)
    chance = plotting_position(np.where(failed, rank, 1.0), units, positions)
    used = failed & (chance < 1)
    return family.law.quantile(np.where(used, chance, 0.5)), used


def line_rows(
    family: Family, y: Array, failed: Array, units: Array, method: str, positions: str, weights: Array | None = None
) -> tuple[Array, Array, Array]:
    """Rank regression (mu, sigma, r2) of ascending rows of `units` units, padded with suspensions."""
    earlier = np.arange(y.shape[1]) if weights is None else weights.cumsum(axis=-1) - weights
    z, used = paper_rows(family, failed, units, earlier, positions)
    if family.parameters == 2:
        return straight_rows(y, z, used, method)
    t, hazard = np.exp(y) * used, np.exp(z) * used
    tt, th, hh = (t * t).sum(axis=1), (t * hazard).sum(axis=1), (hazard * hazard).sum(axis=1)
    return np.log(th / hh if method == "rrx" else tt / th), np.ones(len(y)), np.full(len(y), np.nan)


def straight_rows(y: Array, z: Array, used: Array, method: str) -> tuple[Array, Array, Array]:
    """(mu, sigma, r2) of the line through the `used` points of each row."""
    count = used.sum(axis=1)
    y_mean, z_mean = (y * used).sum(axis=1) / count, (z * used).sum(axis=1) / count
    y, z = (y - y_mean[:, None]) * used, (z - z_mean[:, None]) * used
    yy, yz, zz = (np.einsum("ij,ij->i", *pair) for pair in ((y, y), (y, z), (z, z)))
    sigma = yz / zz if method == "rrx" else yy / yz
    return y_mean - sigma * z_mean, sigma, np.minimum(yz / yy * yz / zz, 1.0)


def fit_rows(
    family: Family, y: Array, failed: Array, method: str, positions: str, weights: Array | None = None
) -> tuple[Array, Array]:
    """(mu, sigma) of full ascending rows on the family's axis; NaN where a row allows no estimate.

    `weights` are the units at each place, and 1 at every failure.
    """
    if family.parameters == 1:
        exists = failed.any(axis=1)
    elif method == "mle":
        exists = np.where(failed, y, np.inf).min(axis=1) < y[:, -1]
    else:
        exists = failed.sum(axis=1) > 1
    result = np.full((2, len(y)), np.nan)
    if exists.any():
        kept = np.ones(y.shape[1]) if weights is None else weights[exists]
        result[:, exists] = _fit(family, y[exists], failed[exists], kept, method, positions)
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
        return weibull_rows(y, weights, failed)
    if failed.all():
        return y.mean(axis=1), y.std(axis=1)
    return Likelihood(family, 0.0, 1.0, (y, failed), (y, weights * ~failed)).maximise(len(y))
