"""How often WEIBULL_MIX sees two kinds of life in one Weibull, and how often a slow search finds a higher peak.

Run `python benchmarks/mixtures.py [samples]`. All data are simulated.
"""

import sys

import numpy as np

from rmes_xl.errors import NoEstimateError
from rmes_xl.life.mixtures.curves import MODELS
from rmes_xl.life.mixtures.fitting import fit_mixture
from rmes_xl.life.mixtures.likelihood import DistinctLogTimes
from rmes_xl.life.mixtures.search import climb, is_sound


def observed(rng, lives, kind):
    """Complete, rounded to two digits, or heavily suspended."""
    if kind == "tied":
        return np.array([float(f"{life:.2g}") for life in lives]), None
    ends = np.quantile(lives, 0.5) * rng.uniform(0.2, 1.5, lives.size) if kind == "suspended" else np.inf
    return np.minimum(lives, ends), lives <= ends


def higher_peak(rng, fit):
    """By how much 300 random starts beat the fit."""
    sample = DistinctLogTimes.of(fit.data)
    shapes = np.exp(rng.uniform(-1, 3, (300, 2)))
    levels = -shapes * (rng.choice(sample.y[: sample.split], (300, 2)) + rng.exponential(1, (300, 2)) / shapes)
    points = np.column_stack([levels[:, 0], shapes[:, 0], levels[:, 1], shapes[:, 1], rng.normal(-1, 1.5, 300)])
    with np.errstate(all="ignore"):
        peaks = [peak.height for peak in climb(fit.model, sample, points) if is_sound(fit.model, peak)]
    return max(peaks, default=-np.inf) + sample.constant - fit.loglik


def main(samples):
    rng = np.random.default_rng(1)
    print("model kind: % of false claims, 95th percentile of the gain; peaks missed (of them, clear ones)")
    for model in MODELS:
        for kind in ("complete", "tied", "suspended"):
            single, missed = [], []
            for k in range(samples):
                size = rng.choice([20, 50, 100, 200]) * (2 if kind == "suspended" else 1)
                lives = 100 * rng.weibull(rng.choice([0.7, 1.5, 3]), size)
                try:
                    single.append(fit_mixture(*observed(rng, lives, kind), model=model))
                    if k % 10 == 0:
                        other = 10 ** rng.uniform(1, 3) * rng.weibull(rng.uniform(0.6, 6), size)
                        lives = np.where(rng.random(size) < rng.uniform(0.1, 0.6), other, lives)
                        fit = fit_mixture(*observed(rng, lives, kind), model=model)
                        gap = higher_peak(rng, fit)
                        missed.append((gap > 1e-3, gap > 1e-3 and fit.margin + gap > 0))
                except NoEstimateError:
                    continue
            claims, gain = np.mean([fit.needed for fit in single]), np.quantile([fit.gain for fit in single], 0.95)
            every, clear = np.sum(missed, axis=0)
            print(f"{model} {kind}: {100 * claims:.1f}, {gain:.1f}; {every} of {len(missed)} ({clear})", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
