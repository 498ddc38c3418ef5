"""`python -m benchmarks.trend [histories]`: the false alarms and the power of TREND_TEST."""

import math
import sys
from contextlib import suppress
from functools import partial

import numpy as np

import rmes_xl as r


def weibull(beta, rng, size):
    return rng.weibull(beta, size) / math.gamma(1 + 1 / beta)


def lognormal(rng, size):
    return rng.lognormal(-(1.5**2) / 2, 1.5, size)


def rounded(rng, size):
    """Dates without a time of day: a fifth of the gaps are 0. The first cannot be."""
    gaps = np.round(2 * rng.exponential(size=size)) / 2
    gaps[0] = max(gaps[0], 0.5)
    return gaps


def kijima(beta, q, rng, size):
    age, gaps = 0.0, []
    for hazard in rng.exponential(size=size):
        gaps.append((age**beta + hazard) ** (1 / beta) - age)
        age += q * gaps[-1]
    return np.array(gaps)


# Each has a mean of about 1.
RENEWAL = {
    "β = 0.6": partial(weibull, 0.6),
    "β = 1": partial(weibull, 1),
    "β = 4": partial(weibull, 4),
    "Lognormal, σ = 1.5": lognormal,
    "Zero gaps": rounded,
}


def closed(law, size, rng):
    """A history that ends in a failure."""
    return (law(rng, size),)


def open_ended(law, end, rng):
    """A history that ends at a fixed time."""
    gaps = law(rng, 5 * end + 60)
    gaps = gaps[gaps.cumsum() < end]
    return np.append(gaps, end - gaps.sum()), np.arange(gaps.size + 1) < gaps.size


def fleet(law, ends, rng):
    """Machines watched for the same time, each at the rate that gives it about `end` failures."""
    machines = [open_ended(law, end, rng) for end in ends]
    tbf = np.concatenate([gaps / end for (gaps, _), end in zip(machines, ends)])
    failed = np.concatenate([flags for _, flags in machines])
    return tbf, failed, np.repeat(range(len(ends)), [gaps.size for gaps, _ in machines])


def found(draw, histories):
    """The percent of histories with a trend by the verdict, and by the textbook p-value."""
    rng = np.random.default_rng(1)
    hits = []
    for _ in range(histories):
        with suppress(r.NoEstimateError):
            result = r.trend_test(*draw(rng))
            textbook = result.p_lewis_robinson is not None and result.p_lewis_robinson < 0.05
            hits.append((result.trend != "none", textbook))
    return tuple(100 * np.mean(hits, axis=0))


def main(histories):
    def cell(draw):
        return "{:.1f} ({:.1f})".format(*found(draw, histories))

    designs = {f"{size} gaps": (closed, size) for size in (5, 10, 20, 100)}
    designs |= {f"About {size}, open end": (open_ended, size) for size in (5, 10, 20, 100)}
    designs["20 machines, about 4 each"] = fleet, [4] * 20
    designs["4 machines, about 3 to 30"] = fleet, [3, 6, 12, 30]
    print(f"| History | {' | '.join(RENEWAL)} |")
    print("|---" * (len(RENEWAL) + 1) + "|")
    for name, (design, size) in designs.items():
        cells = [cell(partial(design, law, size)) for law in RENEWAL.values()]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    for beta, q in ((3, 0.1), (2, 1)):
        print(f"\nKijima I, β = {beta}, q = {q}, 20 gaps: {cell(partial(closed, partial(kijima, beta, q), 20))}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
