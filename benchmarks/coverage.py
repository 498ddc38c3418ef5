"""`python -m benchmarks.coverage [samples]`: how often 90 % bounds hold the truth, and the size of FIT_TEST.

`coverage_life` has the bounds on R(t), with entry ages, and with gamma estimated.
"""

import math
import sys
from contextlib import suppress
from itertools import product
from multiprocessing import Pool

import numpy as np

import rmes_xl as r

BETA, ALPHA = 2.0, 100.0
TRUTH = (BETA, ALPHA, ALPHA * (-math.log(0.9)) ** (1 / BETA))
KINDS = (("mle", "fisher"), ("mle", "lr"), ("mle", "bootstrap"), ("rry", "bootstrap"))


def trial(task):
    """Whether each bound covers and each test rejects; NaN where the sample allows no answer."""
    n, suspended, seed = task
    rng = np.random.default_rng([n, int(100 * suspended), seed])
    life = ALPHA * rng.weibull(BETA, n)
    seen = ALPHA * (1 / suspended - 1) ** (1 / BETA) * rng.weibull(BETA, n) if suspended else np.inf
    data, results = (np.minimum(life, seen), life <= seen), np.full(3 * len(KINDS) + 2, np.nan)
    for k, (method, kind) in enumerate(KINDS):
        with suppress(r.NoEstimateError):
            fit, options = r.fit_weibull(*data, method=method), {"kind": kind, "seed": seed}
            ends = fit.bounds("beta", **options), fit.bounds("alpha", **options), fit.life_bounds(0.9, **options)
            results[3 * k : 3 * k + 3] = [
                (low or 0) <= true <= (high or np.inf) for (low, high), true in zip(ends, TRUTH)
            ]
    for k, test in enumerate(("ad", "ks"), -2):
        with suppress(r.NoEstimateError):
            results[k] = r.fit_test(*data, test=test, runs=399, seed=seed).p_value <= 0.05
    return results


def main(samples):
    print(
        "| n | Suspended | Fisher | Likelihood ratio | Bootstrap, mle | Bootstrap, rry | `ad` rejects | `ks` rejects |"
    )
    print("|---" * 8 + "|")
    with Pool() as pool:
        for n, suspended in product((10, 30, 100), (0, 0.3)):
            shares = 100 * np.nanmean(pool.map(trial, [(n, suspended, seed) for seed in range(samples)]), axis=0)
            covered = (" / ".join(f"{share:.1f}" for share in three) for three in shares[:-2].reshape(-1, 3))
            print(
                f"| {n} | {100 * suspended:.0f} % | {' | '.join(covered)} | {shares[-2]:.1f} | {shares[-1]:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
