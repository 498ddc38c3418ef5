"""`python -m benchmarks.coverage_factors [samples]`: how often the 90 % bounds of a regression hold the truth."""

import math
import sys
from functools import partial

import numpy as np

from benchmarks.covering import HEADER, holds, measure, print_row
from rmes_xl.life.covariates.regression import life_regression

INTERCEPT, SLOPE, GAIN, SIGMA = 5.0, -1.0, 0.4, 0.5
AT = (-0.25, "B")  # a little below the lowest load
# The error's tenth percentile, and ln E[exp(SIGMA · error)].
OFFSETS = {
    "weibull": (math.log(-math.log(0.9)), math.lgamma(1 + SIGMA)),
    "lognormal": (-1.2815515655, SIGMA**2 / 2),
}
CASES = ((12, 0), (24, 0), (50, 0.5), (60, 0), (120, 0.5), (300, 0.8))  # units, and the share suspended


def trial(distribution, size, suspended, rng):
    """Three loads and two suppliers, in a test that stops when enough units have failed."""
    load, second = np.arange(size) % 3 / 2, np.arange(size) % 2 == 1
    errors = np.log(rng.standard_exponential(size)) if distribution == "weibull" else rng.standard_normal(size)
    lives = np.exp(INTERCEPT + SLOPE * load + GAIN * second + SIGMA * errors)
    end = np.quantile(lives, 1 - suspended)
    factors = {"load": load, "supplier": np.where(second, "B", "A")}
    fit = life_regression(np.minimum(lives, end), factors, lives <= end, distribution=distribution)
    centre, (tenth, mean) = INTERCEPT + SLOPE * AT[0] + GAIN, OFFSETS[distribution]
    return (
        bool(fit.notes_at(AT)),
        *(holds((term.lower, term.upper), truth) for term, truth in zip(fit.terms[1:], (SLOPE, GAIN))),
        holds(fit.bounds("sigma"), SIGMA),
        holds(fit.alpha(AT)[1:], math.exp(centre)),
        holds(fit.mttf(AT)[1:], math.exp(centre + mean)),
        holds(fit.life(0.9, AT)[1:], math.exp(centre + SIGMA * tenth)),
    )


def main(samples=1000):
    print(HEADER)
    for distribution in OFFSETS:
        for size, suspended in CASES:
            rows = measure(partial(trial, distribution, size, suspended), samples)
            case = f"{distribution}, {size} units, {100 * suspended:.0f} % suspended"
            print_row(case, "load / supplier / σ / α / mean / B10", rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
