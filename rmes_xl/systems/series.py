"""Series systems, the size effect, and chains of fibre bundles."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from rmes_xl import checks, limits
from rmes_xl.checks import Array
from rmes_xl.errors import NoEstimateError
from rmes_xl.life.curves import Weibull
from rmes_xl.numerics import chunks, exp, poisson_crossing, quiet

SHARING = ("equal", "local")
RUNS = 20_000


def series_reliability(t: ArrayLike, betas: ArrayLike, alphas: ArrayLike, counts: ArrayLike | None = None) -> Array:
    """Reliability of parts that must all work.

    Args:
        t: A time, or an array of times.
        betas: The shape of each part, or one for all.
        alphas: The scale of each part.
        counts: How many there are of each part.

    Returns:
        The reliability, in the shape of `t`.

    >>> round(series_reliability(50, 2, [100, 200]).item(), 4)
    0.7316
    """
    times = checks.non_negatives(t, "t")
    scales = checks.column(checks.positives(alphas, "alphas"), "alphas")
    shapes = checks.positives(betas, "betas").reshape(-1)
    shapes = shapes if shapes.size == 1 else checks.beside(shapes, "betas", scales, "alphas")
    weights = checks.counts_beside(counts, scales, "alphas")
    limits.at_most(times.size * scales.size, limits.SCAN_WORK, "limit_scan")
    with quiet():
        return np.exp(-np.where(weights > 0, (times[..., None] / scales) ** shapes, 0.0) @ weights)


def series_alpha(beta: float, alphas: ArrayLike, counts: ArrayLike | None = None) -> float:
    """The scale of a series system whose parts share one shape.

    Args:
        beta: The shape.
        alphas: The scale of each part.
        counts: How many there are of each part.

    Returns:
        The scale of the system's Weibull, which has that same shape.

    >>> round(series_alpha(2, [100], [4]), 6)
    50.0
    """
    beta = checks.positive(beta, "beta")
    scales = checks.column(checks.positives(alphas, "alphas"), "alphas")
    weights = checks.counts_beside(counts, scales, "alphas")
    scales, weights = scales[weights > 0], weights[weights > 0]
    weakest = float(scales.min())
    return weakest * exp(-math.log((weakest / scales) ** beta @ weights) / beta)


def size_effect(size: ArrayLike, beta: float, alpha: float) -> tuple[Array, Array]:
    """A larger piece fails at its weakest link.

    Args:
        size: How many times as large, or an array of sizes.
        beta: The shape.
        alpha: The scale at size 1.

    Returns:
        The scale and the mean, each in the shape of `size`.

    >>> [round(float(value), 1) for value in size_effect(4, 2, 100)]
    [50.0, 44.3]
    """
    model = Weibull(beta, alpha)
    with quiet():
        factor = checks.positives(size, "size") ** (-1 / model.beta)
        return model.alpha * factor, model.mean() * factor


def bundle_failure(
    x: ArrayLike,
    beta: float,
    alpha: float,
    fibres: int,
    links: int = 1,
    *,
    sharing: str = "equal",
    runs: int = RUNS,
    seed: int = checks.SEED,
) -> Array:
    """The chance that a chain of fibre bundles breaks.

    Args:
        x: The load per fibre, or an array of loads.
        beta: The shape of a fibre's strength.
        alpha: Its scale.
        fibres: Fibres in a bundle.
        links: Bundles in the chain.
        sharing: Who takes a broken fibre's load: `equal` (all; exact) or `local` (its neighbours; simulated).
        runs: How many samples are simulated.
        seed: The seed of the simulation.

    Returns:
        The chance, in the shape of `x`.

    >>> round(float(bundle_failure(0.6, 5, 1, 2, 10)), 4)
    0.7561
    """
    model, load = Weibull(beta, alpha), checks.non_negatives(x, "x")
    n, links = checks.whole(fibres, "fibres", 1), checks.whole(links, "links", 1)
    limits.at_most(n, limits.FIBRES, "limit_fibres")
    runs, rng = checks.simulation(runs, seed)
    # In a ring of up to three, every survivor neighbours the break, so local sharing is equal sharing.
    if checks.option(sharing, "sharing", SHARING) == "equal" or n <= 3:
        limits.at_most(50 * max(n, 30) * n * load.size, limits.BUNDLE_WORK, "limit_bundle")
        one = np.array([_equal_sharing(model, value, n) for value in load.ravel()]).reshape(load.shape)
    else:
        limits.at_most(runs * n * n, limits.BUNDLE_WORK, "limit_bundle")
        strengths = np.concatenate([_ring_strengths(model, n, r.stop - r.start, rng) for r in chunks(runs, n)])
        broken = np.searchsorted(np.sort(strengths), load, side="right")
        one = broken / runs
        # A long chain multiplies the noise of a rare event; refuse rather than answer 0.
        noise = links * (1 - one) ** (links - 1) * np.sqrt((broken + 1) * (1 - one)) / runs
        if links > 1 and (noise * (load > 0)).max() > 0.05:
            raise NoEstimateError("bundle_noisy", runs=runs, links=links)
    with quiet():
        return -np.expm1(links * np.log1p(-np.minimum(one, 1.0))) + 0.0


def _equal_sharing(model: Weibull, load: float, n: int) -> float:
    """Daniels' probability that each k-th weakest fibre yields to n·x/(n − k + 1).

    His own recursion alternates in sign and fails near 40 fibres. A Poisson process, given n events, has
    the same order statistics.
    """
    chances = model.unreliability(np.minimum(load * n / np.arange(n, 0, -1), limits.LARGEST))
    on_course = poisson_crossing(n * chances)[1]
    return on_course * math.exp(n * chances[-1] - n * math.log(n) + math.lgamma(n + 1))


def _ring_strengths(model: Weibull, n: int, runs: int, rng: np.random.Generator) -> Array:
    """Break a ring fibre by fibre. Each passes half its load to the nearest survivor on either side."""
    with quiet():
        strength = model.alpha * rng.standard_exponential((runs, n)) ** (1 / model.beta)
    # Flat arrays, a ring after another: one index is far faster than two.
    strength, firsts = strength.ravel(), n * np.arange(runs)
    left, right = ((firsts[:, None] + np.roll(np.arange(n), shift)).ravel() for shift in (1, -1))
    gap = np.zeros(runs * n)  # broken fibres to the right of each survivor
    yields_at, held = strength.copy(), np.zeros(runs)
    for _ in range(n):
        weakest = firsts + yields_at.reshape(runs, n).argmin(axis=1)
        held = np.maximum(held, yields_at[weakest])
        before, after = left[weakest], right[weakest]
        right[before], left[after] = after, before
        gap[before] = opened = gap[before] + gap[weakest] + 1
        yields_at[before] = strength[before] / (1 + (opened + gap[left[before]]) / 2)
        yields_at[after] = strength[after] / (1 + (opened + gap[after]) / 2)
        yields_at[weakest] = np.inf
    return held
