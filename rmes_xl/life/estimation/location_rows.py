"""Three-parameter fits of many samples at once, for the bootstrap. `location` fits one, to more digits."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.life.estimation.blocks import condensed
from rmes_xl.life.estimation.profile import WeibullProfile
from rmes_xl.life.estimation.rows import paper_rows
from rmes_xl.life.families import WEIBULL
from rmes_xl.numerics import dots

_POINTS = 14
_NEAREST = 3e-3  # of the gap between the first two failures
_FARTHEST = 100.0  # ranges of the failures; beyond, the fitted curve no longer changes
_LONG = 250  # places, from which the search runs on condensed rows
_AGREEMENT = 1e-4  # of their fit with that of the whole rows; the search itself is coarser

Points = tuple[Array, Array]  # times since the first failure, and their weights
# ln distance to the first failure, and a guess at sigma if there is one → merit, mu, sigma
Fits = Callable[[Array, Array | None], tuple[Array, Array, Array]]


def fit_three_rows(
    times: Array, failed: Array, weights: Array | None, method: str, positions: str, least: float
) -> Array:
    """Rows mu, sigma and gamma of ascending rows of times, each with three failures or more.

    Gamma is from `least`, which may be −inf. A sample whose fit improves right up to its first failure
    keeps a gamma just below that: leaving it out would narrow the bounds.
    """
    weights = np.ones(times.shape) if weights is None else weights
    # Where the failures are, in order, so that condensing keeps the earliest ones apart.
    counts = failed.sum(axis=1)
    filled = np.arange(counts.max()) < counts[:, None]
    order = np.zeros(filled.shape, dtype=np.intp)
    order[filled] = np.flatnonzero(failed)
    failures = times.take(order)
    first, last = failures[:, 0], failures[np.arange(len(times)), counts - 1]
    far = np.log(np.minimum(first - least, _FARTHEST * (last - first) if least == -np.inf else np.inf))
    near = np.minimum(np.log(np.maximum(failures[:, 1] - first, 1e-12 * first)), far) + np.log(_NEAREST)
    since_first, ages = times - first[:, None], (failures - first[:, None]) * filled
    fits_of: Callable[[Points, Points], Fits] = _likelihoods
    if method == "mle":
        groups = [(ages, filled.astype(float)), (since_first, weights)]
    else:
        z, plotted = paper_rows(WEIBULL, failed, weights.sum(axis=1), weights.cumsum(axis=1) - weights, positions)
        z, used = z.take(order), plotted.take(order) & filled
        lowest = z[:, 0] - 1
        heights = (z - lowest[:, None]) * used
        groups = [(ages, used.astype(float)), (ages, heights)]
        fits_of = partial(_lines, lowest=lowest, squares=dots(heights, heights), method=method)
    whole = fits_of(*groups)
    if times.shape[1] >= _LONG:
        quick = fits_of(*(condensed(*group) if group[0].shape[1] >= _LONG else group for group in groups))
        log_distance = _search(quick, near, far, spike=method == "mle")
        _, rough_mu, rough_sigma = quick(log_distance, None)
        _, mu, sigma = whole(log_distance, rough_sigma)
        if np.all(np.abs(mu - rough_mu) + np.abs(sigma - rough_sigma) < _AGREEMENT * sigma):
            return np.array([mu + log_distance, sigma, first - np.exp(log_distance)])
    log_distance = _search(whole, near, far, spike=method == "mle")
    _, mu, sigma = whole(log_distance, None)
    return np.array([mu + log_distance, sigma, first - np.exp(log_distance)])


def _search(fits: Fits, near: Array, far: Array, spike: bool) -> Array:
    """The best ln distance of each row."""
    step = (far - near) / (_POINTS - 1)
    merit = np.array([fits(near + k * step, None)[0] for k in range(_POINTS)])
    best = _best(merit, spike)
    middle, rows = np.clip(best, 1, _POINTS - 2), np.arange(best.size)
    guess = near + step * (middle + _vertex(*(merit[middle + k, rows] for k in (-1, 0, 1))))
    step = step / 3
    guess = np.clip(guess, near + step, far - step)
    guess += step * _vertex(*(fits(guess + k * step, None)[0] for k in (-1, 0, 1)))
    return np.where(best == 0, near, guess)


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


def _failure_logs(ages: Array, log_distance: Array) -> Array:
    return np.log1p(ages * np.exp(-log_distance)[:, None])


def _likelihoods(failures: Points, units: Points) -> Fits:
    count = failures[1].sum(axis=1)
    steepness = np.full(count.size, 0.4)  # ln beta above its least value changes slowly with gamma

    def fits(log_distance: Array, guess: Array | None) -> tuple[Array, Array, Array]:
        nonlocal steepness
        y, begun = _logs(units[0], log_distance)
        mean, top = dots(_failure_logs(failures[0], log_distance), failures[1]) / count, y.max(axis=1)
        least = -np.log(top - mean)
        start = least + steepness if guess is None else -np.log(guess)
        profile = WeibullProfile(y - top[:, None], units[1] * begun, count, mean=mean - top, top=top)
        beta, mu, height = profile.peaks(start, tolerance=1e-3)
        steepness = np.log(beta) - least
        return height / count - mean - log_distance, mu, 1 / beta

    return fits


def _lines(failures: Points, heights: Points, lowest: Array, squares: Array, method: str) -> Fits:
    """`heights` weighs each failure by its height on the paper above `lowest`; `squares` sums their squares."""
    count = failures[1].sum(axis=1)
    z_mean = heights[1].sum(axis=1) / count
    zz = squares - count * z_mean**2

    def fits(log_distance: Array, guess: Array | None) -> tuple[Array, Array, Array]:
        y = _failure_logs(failures[0], log_distance)
        raised = y if heights[0] is failures[0] else _failure_logs(heights[0], log_distance)
        y_mean = dots(y, failures[1]) / count
        yy = dots(y * y, failures[1]) - count * y_mean**2
        yz = dots(raised, heights[1]) - count * y_mean * z_mean
        sigma = yz / zz if method == "rrx" else yy / yz
        return yz / yy * yz / zz, y_mean - sigma * (z_mean + lowest), sigma

    return fits
