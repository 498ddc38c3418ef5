"""`python -m benchmarks.contradicted [samples]`: how often a true Weibull sample is said to contradict its line."""

import math
import sys
from contextlib import suppress

import numpy as np

import rmes_xl as r

# Units, and the share of them that fails.
CASES = (
    (5, 1), (5, 0.4), (10, 1), (10, 0.3), (30, 0.2), (100, 1), (100, 0.03), (100, 0.1),
    (1000, 0.005), (1000, 0.3), (10_000, 0.0005), (10_000, 0.03), (10_000, 1),
)  # fmt: skip


def sample(rng, units, share, together):
    """Units suspended all at one time, or each at its own. The shape does not matter to a line in ln t."""
    life = rng.exponential(size=units)
    if share == 1:
        return life, np.ones(units, dtype=bool)
    seen = -math.log(1 - share) if together else rng.exponential(share / (1 - share), units)
    return np.minimum(life, seen), life <= seen


def false_alarms(units, share, together, method, samples):
    """In percent of the samples that allow a fit."""
    rng = np.random.default_rng(units)
    alarms = []
    for _ in range(samples):
        with suppress(r.NoEstimateError):
            alarms.append(r.fit_weibull(*sample(rng, units, share, together), method=method).contradicted)
    return 100 * np.mean(alarms)


def main(samples):
    print("| Units | Failed | Suspended together, rry / rrx | At random, rry / rrx |")
    print("|---" * 4 + "|")
    for units, share in CASES:
        cells = [
            " / ".join(f"{false_alarms(units, share, together, method, samples):.1f}" for method in ("rry", "rrx"))
            for together in (True, False)
        ]
        print(f"| {units} | {100 * share:g} % | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
