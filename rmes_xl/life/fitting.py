"""Fit a life distribution. `failed` is True for a failure and False for a suspension."""

from __future__ import annotations

import math

from numpy.typing import ArrayLike

from rmes_xl import checks
from rmes_xl.checks import Array
from rmes_xl.errors import InputError, NoEstimateError
from rmes_xl.life.data import SAME, Intervals, LifeData, in_range_and_untied
from rmes_xl.life.estimation.likelihood import maximum_likelihood
from rmes_xl.life.estimation.location import estimate_gamma
from rmes_xl.life.estimation.maximum import likeliest
from rmes_xl.life.estimation.moments import match_moments
from rmes_xl.life.estimation.profile import short_maximum
from rmes_xl.life.estimation.rank_regression import fit_line, short_line
from rmes_xl.life.families import WEIBULL, Family, family_named
from rmes_xl.life.nonparametric.ranks import POSITIONS
from rmes_xl.life.result import LifeFit

METHODS = ("rry", "rrx", "mle")
WEIBULL_METHODS = (*METHODS, "moments", "lmoments")
GAMMA_SEARCHES = ("auto", "free")


def fit_weibull(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    *,
    method: str | None = None,
    positions: str = "benard",
    gamma: float | str = 0.0,
    entry: ArrayLike | None = None,
) -> LifeFit:
    """Fit a Weibull distribution, with shape `beta` and scale `alpha`.

    Args:
        times: The running time of each row.
        failed: True for a failure and False for a suspension. By default all failed.
        counts: How many units each row stands for.
        method: `rry` (the default), `rrx`, `mle`, `moments` or `lmoments`. Entry ages need `mle`, then the default.
        positions: The plotting positions: `benard`, `exact`, `hazen`, `mean`, `simple` or `by_size`.
        gamma: The location: a number, `auto` (estimated, from 0) or `free` (it may be negative).
        entry: The age at which each row came under observation, 0 for a unit watched from new.
            With it, `gamma` must be a number.

    Returns:
        A `LifeFit`.

    >>> fit = fit_weibull([410, 620, 790, 980, 1200], [1, 1, 1, 1, 0], method="mle")
    >>> round(fit.beta, 2), round(fit.alpha)
    (2.61, 948)
    >>> round(fit_weibull([410, 620, 790, 980, 1200], [1, 1, 1, 1, 0], entry=[0, 0, 500, 500, 900]).alpha)
    757
    """
    return fit_data(WEIBULL, LifeData.of(times, failed, counts, entry), method, positions, gamma)


def fit_life(
    distribution: str,
    times: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    *,
    method: str | None = None,
    positions: str = "benard",
    entry: ArrayLike | None = None,
) -> LifeFit:
    """Fit one of the four life distributions.

    Args:
        distribution: `weibull`, `exponential`, `lognormal` or `normal`.
        times: The running time of each row.
        failed: True for a failure and False for a suspension. By default all failed.
        counts: How many units each row stands for.
        method: `rry` (the default), `rrx` or `mle`. Entry ages need `mle`, then the default.
        positions: The plotting positions: `benard`, `exact`, `hazen`, `mean`, `simple` or `by_size`.
        entry: The age at which each row came under observation, 0 for a unit watched from new.

    Returns:
        A `LifeFit`.

    >>> round(fit_life("exponential", [410, 620, 790, 980, 1200], [1, 1, 1, 1, 0], method="mle").mttf)
    1000
    """
    return fit_data(family_named(distribution), LifeData.of(times, failed, counts, entry), method, positions)


def fit_intervals(
    lower: ArrayLike, upper: ArrayLike, counts: ArrayLike | None = None, *, distribution: str = "weibull"
) -> LifeFit:
    """Fit inspections by maximum likelihood.

    Args:
        lower: The last time each unit was seen working; 0 if it failed before the first inspection.
        upper: The time it was found failed; inf if it is still running.
        counts: How many units each row stands for.
        distribution: `weibull`, `exponential`, `lognormal` or `normal`.

    Returns:
        A `LifeFit`.

    >>> fit = fit_intervals([0, 100, 200], [100, 200, float("inf")], [2, 5, 3])
    >>> round(fit.reliability(200).item(), 3)
    0.3
    """
    family, data = family_named(distribution), Intervals.of(lower, upper, counts)
    return LifeFit(family, "mle", *maximum_likelihood(family, data), data)


def method_for(family: Family, data: LifeData, method: str | None) -> str:
    """`method`, checked against the data; by default `rry`, or `mle` with entry ages."""
    if method is None:
        return "rry" if data.entry is None else "mle"
    checks.option(method, "method", WEIBULL_METHODS if family is WEIBULL else METHODS)
    if data.entry is not None and method != "mle":
        raise InputError("entry_needs_mle", method=method)
    return method


def fit_data(
    family: Family, data: LifeData, method: str | None, positions: str = "benard", gamma: float | str = 0.0
) -> LifeFit:
    method = method_for(family, data, method)
    checks.option(positions, "positions", POSITIONS)
    location = _location(data, method, positions, gamma)
    if method in ("rry", "rrx"):
        line = fit_line(family, data, method, positions, location)
        mu, sigma = line.mu, line.sigma
    elif method != "mle":
        mu, sigma = _by_moments(data, method, location)
    else:
        mu, sigma = likeliest(family, data, location)
    if not (math.isfinite(mu) and 0 < sigma < math.inf):
        raise NoEstimateError("no_convergence")
    return LifeFit(
        family, method, mu, sigma, data, location, isinstance(gamma, str), positions, gamma_free=gamma == "free"
    )


def short_estimate(times: Array, failed: Array | None, method: str) -> tuple[float, float] | None:
    """The (mu, sigma) of `fit_weibull` for a few single units, with no fit built. None if they need its checks."""
    if not in_range_and_untied(times.tolist()):
        return None
    flags = [True] * times.size if failed is None else failed.tolist()
    if method == "mle":
        return short_maximum(times.tolist(), flags)
    if method in ("rry", "rrx") and (line := short_line(times.tolist(), flags, method)):
        return line.mu, line.sigma
    return None


def _location(data: LifeData, method: str, positions: str, gamma: float | str) -> float:
    if isinstance(gamma, str):
        checks.option(gamma, "gamma", GAMMA_SEARCHES)
        if data.entry is not None:
            raise InputError("entry_needs_fixed_gamma")
        if method not in METHODS:
            raise InputError("gamma_needs_method", method=method)
        return estimate_gamma(data, method, positions, free=gamma == "free")
    location = checks.number(gamma, "gamma")
    if location > 0 and data.failures and location >= (first := float(data.failure_times()[0])):
        raise InputError("gamma_too_large", value=location, first=first)
    return location


def _by_moments(data: LifeData, method: str, gamma: float) -> tuple[float, float]:
    data.require_failure()
    if data.suspensions:
        raise NoEstimateError("moments_need_complete", method=method)
    times = data.failure_times() - gamma
    if times[0] >= times[-1] * SAME:
        raise NoEstimateError("no_maximum")
    mu, sigma = match_moments(times[None, :], method)
    return float(mu[0]), float(sigma[0])
