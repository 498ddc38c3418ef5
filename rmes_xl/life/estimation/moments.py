"""Weibull estimates from the moments of complete samples."""

from __future__ import annotations

import math

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.numerics import newton, quiet, special


def match_moments(times: Array, method: str) -> tuple[Array, Array]:
    """(mu, sigma) of each ascending row of `times`, by `moments` or `lmoments`."""
    mean = times.mean(axis=1)
    scaled = times / mean[:, None] - 1
    n = times.shape[1]
    with quiet():
        if method == "lmoments":
            ratio = scaled @ (2 * np.arange(n) - (n - 1)) / (n * (n - 1))
            sigma = -np.log1p(-ratio) / math.log(2)
        else:
            sigma = _from_variation(scaled.std(axis=1, ddof=1))
        return np.log(mean) - special.gammaln(1 + sigma), sigma


def _from_variation(variation: Array) -> Array:
    """Solve 1 + cv² = Γ(1 + 2σ)/Γ(1 + σ)²."""
    target = np.log(np.log1p(variation**2))

    def gap(log_sigma: Array) -> tuple[Array, Array]:
        s = np.exp(log_sigma)
        series = s * s * (special.zeta(2) - 2 * special.zeta(3) * s + 3.5 * special.zeta(4) * s * s)
        value = np.where(s < 1e-3, series, special.gammaln(1 + 2 * s) - 2 * special.gammaln(1 + s))
        slope = 2 * s * (special.digamma(1 + 2 * s) - special.digamma(1 + s))
        return target - np.log(value), -slope / value

    return np.exp(newton(gap, np.log(variation), -60.0, 10.0))
