"""Three-parameter fits of many samples at once, for the bootstrap. `location` fits one, to more digits."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.batch import paper_rows, straight_rows, weibull_rows
from rmes_xl.life.families import WEIBULL

_POINTS = 14
_NEAREST = 3e-3  # of the gap between the first two failures
_FARTHEST = 100.0  # ranges of the failures; beyond, the fitted curve no longer changes

Fits = Callable[[Array], tuple[Array, Array, Array]]  # ln distance to the first failure → merit, mu, sigma


def fit_three_rows(
    times: Array, failed: Array, weights: Array | None, method: str, positions: str, least: float
) -> Array:
    """Rows mu, sigma and gamma of ascending rows of times, each with three failures or more.

    Gamma is from `least`, which may be −inf. A sample whose fit improves right up to its first failure
    keeps a gamma just below that: leaving it out would narrow the bounds.
    """
    weights = np.ones(times.shape) if weights is None else weights
    failures = np.sort(np.where(failed, times, np.inf), axis=1)
    first, last = failures[:, 0], np.where(failed, times, -np.inf).max(axis=1)
    far = np.log(np.minimum(first - least, _FARTHEST * (last - first) if least == -np.inf else np.inf))
    near = np.minimum(np.log(np.maximum(failures[:, 1] - first, 1e-12 * first)), far) + np.log(_NEAREST)
    since_first = times - first[:, None]
    if method == "mle":
        fits = _likelihoods(since_first, failed, weights)
    else:
        fits = _lines(since_first, failed, weights, method, positions)
    step = (far - near) / (_POINTS - 1)
    merit = np.array([fits(near + k * step)[0] for k in range(_POINTS)])
    best = _best(merit, spike=method == "mle")
    middle, rows = np.clip(best, 1, _POINTS - 2), np.arange(best.size)
    guess = near + step * (middle + _vertex(*(merit[middle + k, rows] for k in (-1, 0, 1))))
    step = step / 3
    guess = np.clip(guess, near + step, far - step)
    guess += step * _vertex(*(fits(guess + k * step)[0] for k in (-1, 0, 1)))
    log_distance = np.where(best == 0, near, guess)
    _, mu, sigma = fits(log_distance)

    return np.array([mu + log_distance, sigma, first - np.exp(log_distance)])


def _best(merit: Array, spike: bool) -> Array:
    """The highest point of each column. With a `spike` at the first failure, the highest peak, or else 0."""
    if spike:
        rising = np.diff(merit, axis=0, prepend=np.inf) > 0
        merit = np.where(rising, merit, -np.inf)
    return np.nan_to_num(merit, nan=-np.inf).argmax(axis=0)


def _vertex(left: Array, centre: Array, right: Array) -> Array:
    """Where a parabola through three points is highest, from −1 to 1."""
    bend = 2 * centre - left - right
    return np.where(bend > 0, np.clip((right - left) / (2 * bend), -1, 1), np.sign(right - left))


def _logs(since_first: Array, log_distance: Array) -> tuple[Array, Array]:
    """ln of each time since gamma over the first failure's, and whether the unit ran past gamma."""
    ratio = since_first * np.exp(-log_distance)[:, None]
    begun = ratio > -1
    return np.log1p(ratio * begun), begun


def _likelihoods(since_first: Array, failed: Array, weights: Array) -> Fits:
    failures, count = failed.astype(float), failed.sum(axis=1)
    steepness = np.full(len(failed), 0.4)  # ln beta above its least value changes slowly with gamma

    def fits(log_distance: Array) -> tuple[Array, Array, Array]:
        nonlocal steepness
        y, begun = _logs(since_first, log_distance)
        mean = np.einsum("ij,ij->i", y, failures) / count
        least = -np.log(y.max(axis=1) - mean)
        mu, sigma = weibull_rows(y, weights * begun, failures, least + steepness, 1e-3)
        steepness = -np.log(sigma) - least
        return (mean - mu) / sigma - mean - np.log(sigma) - log_distance, mu, sigma

    return fits


def _lines(since_first: Array, failed: Array, weights: Array, method: str, positions: str) -> Fits:
    z, used = paper_rows(WEIBULL, failed, weights.sum(axis=1), weights.cumsum(axis=1) - weights, positions)

    def fits(log_distance: Array) -> tuple[Array, Array, Array]:
        mu, sigma, r2 = straight_rows(_logs(since_first, log_distance)[0], z, used, method)
        return r2, mu, sigma

    return fits
