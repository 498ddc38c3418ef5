"""The table that the coverage benchmarks of factors and repairs share."""

from contextlib import suppress

import numpy as np

from rmes_xl.errors import NoEstimateError

HEADER = "| Case | Bounds on | Cover, % | Warned, % | Cover when not warned, % |\n|---|---|---|---|---|"


def holds(ends, truth):
    low, high = ends
    return (low is None or low <= truth) and (high is None or truth <= high)


def measure(trial, samples, seed=1):
    """A row per sample that has an estimate: whether its note warned, and whether each bound held the truth."""
    rng, rows = np.random.default_rng(seed), []
    for _ in range(samples):
        with suppress(NoEstimateError):
            rows.append(trial(rng))
    return np.array(rows, dtype=bool)


def print_row(case, quantities, rows):
    warned, covered = rows[:, 0], rows[:, 1:]
    unwarned = _percents(covered[~warned]) if np.count_nonzero(~warned) >= 30 else "—"
    print(f"| {case} | {quantities} | {_percents(covered)} | {100 * warned.mean():.0f} | {unwarned} |", flush=True)


def _percents(covered):
    return " / ".join(f"{100 * share:.0f}" for share in covered.mean(axis=0))
