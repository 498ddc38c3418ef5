"""`python -m benchmarks.coverage_life [samples]`: 90 % bounds on R(t), with entry ages, and with gamma estimated."""

import math
import sys
from contextlib import suppress
from itertools import product

import numpy as np

import rmes_xl as r

ALPHA, GAMMA, RUNS = 100.0, 100.0, 400


def covered(fit, kind, seed, beta, gamma=0.0):
    """Whether the bounds hold beta, alpha, B10, R at B10 and R at the median; last, whether the note warns."""
    options = {"kind": kind, "runs": RUNS, "seed": seed}
    ages = [gamma + ALPHA * (-math.log(share)) ** (1 / beta) for share in (0.9, 0.5)]
    ends = [fit.bounds("beta", **options), fit.bounds("alpha", **options), fit.life_bounds(0.9, **options)]
    ends += list(fit.reliability_bounds(ages, **options).T)
    lows, highs = np.array(ends, dtype=float).T  # an open side is NaN, and excludes nothing
    truth = np.array([beta, ALPHA, ages[0], 0.9, 0.5])
    return [*~((lows > truth) | (highs < truth)), bool(fit.notes_on_bounds(kind))]


def lives(rng, n, beta, entry=0.0):
    """Times and failure flags of units that survived to `entry`; 30 % of new ones are suspended."""
    used = (entry / ALPHA) ** beta
    life, seen = (ALPHA * (used + scale * rng.exponential(size=n)) ** (1 / beta) for scale in (1, 7 / 3))
    return np.minimum(life, seen), life <= seen


def plain(rng, n):
    return r.fit_weibull(*lives(rng, n, 2.0), method="mle")


def entered(rng, n, youngest):
    entry = rng.uniform(youngest, ALPHA, n)
    return r.fit_weibull(*lives(rng, n, 2.0, entry), entry=entry)


def shifted(rng, n, beta, method):
    times, failed = lives(rng, n, beta)
    return r.fit_weibull(GAMMA + times, failed, method=method, gamma="auto")


def row(label, samples, kind, make, *arguments, beta=2.0, gamma=0.0):
    results = []
    for seed in range(samples):
        with suppress(r.NoEstimateError):
            results.append(covered(make(np.random.default_rng(seed), *arguments), kind, seed, beta, gamma))
    shares = " | ".join(f"{share:.0f}" for share in 100 * np.mean(results, axis=0))
    print(f"| {label} | {arguments[0]} | `{kind}` | {shares} | {100 - 100 * len(results) / samples:.0f} |", flush=True)


def two_parameters(samples):
    for n, kind in product((10, 30), ("fisher", "lr", "bootstrap")):
        row("From new", samples, kind, plain, n)
    for youngest, n, kind in product((0, 50), (30, 100), ("fisher", "lr", "bootstrap")):
        row(f"Entry at {youngest} to 100", samples, kind, entered, n, youngest)


def three_parameters(samples):
    for beta, method, n in product((1.5, 3.0), ("mle", "rry"), (20, 100)):
        row(f"γ by `{method}`, β = {beta:g}", samples, "bootstrap", shifted, n, beta, method, beta=beta, gamma=GAMMA)
    row("γ by `mle`, β = 3", samples, "fisher", shifted, 100, 3.0, "mle", beta=3.0, gamma=GAMMA)


def main(samples):
    print("| Data | n | `bounds` | β | α | B10 | R = 0.9 | R = 0.5 | Warned | Refused |")
    print("|---" * 10 + "|")
    two_parameters(samples)
    three_parameters(samples)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
