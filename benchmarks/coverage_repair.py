"""`python -m benchmarks.coverage_repair [samples]`: how often the 90 % bounds of repairs hold the truth."""

import sys
from functools import partial

import numpy as np

from benchmarks.covering import HEADER, holds, measure, print_row
from benchmarks.simulate import grp_gaps
from rmes_xl.repairable.grp import fit_grp
from rmes_xl.repairable.mcf import mean_cumulative
from rmes_xl.repairable.nhpp import fit_nhpp

GRP_CASES = ((10, 1, 0), (30, 1, 0), (60, 1, 0), (20, 2.5, 0.3), (50, 2.5, 0.3), (100, 2.5, 0.3))  # failures, beta, q
MCF_CASES = ((2, 0), (5, 0), (2, 0.5), (5, 0.5), (20, 1), (30, 1))  # machines, and the variance of their rates
MEAN = 4.0  # failures per machine by the end of observation


def grp_trial(size, beta, q, rng):
    fit = fit_grp(grp_gaps(rng, beta, 1.0, q, size))
    on_q = beta == 1 or holds(fit.bounds("q"), q)  # at a constant rate every q is true
    return bool(fit.bounds_notes), holds(fit.bounds("beta"), beta), holds(fit.bounds("alpha"), 1.0), on_q


def nhpp_trial(size, rng, beta=2.0):
    gaps = grp_gaps(rng, beta, 1.0, 1.0, size)
    fit = fit_nhpp(gaps)
    truths = {"beta": beta, "alpha": 1.0, "rate": 1.0, "mtbf_now": sum(gaps) ** (1 - beta) / beta}
    return bool(fit.bounds_notes), *(holds(fit.bounds(name), truth) for name, truth in truths.items())


def mcf_trial(machines, variance, rng):
    """Poisson machines watched until time 1; the bounds are read as steps, halfway and at the end."""
    rates = MEAN * (rng.gamma(1 / variance, variance, machines) if variance else np.ones(machines))
    gaps = [np.diff([0, *np.sort(rng.random(count)), 1]) for count in rng.poisson(rates)]
    failed = np.concatenate([np.arange(own.size) < own.size - 1 for own in gaps])
    curve = mean_cumulative(np.concatenate(gaps), failed, np.repeat(range(machines), [own.size for own in gaps]))
    steps = {t: curve.time.searchsorted(t) - 1 for t in (0.5, 1.0)}
    return bool(curve.notes), *(k >= 0 and curve.lower[k] <= MEAN * t <= curve.upper[k] for t, k in steps.items())


def main(samples=200):
    """The quicker fits take more samples: twice as many for NHPP_FIT, and ten times for MCF."""
    print(HEADER)
    for machines, variance in MCF_CASES:
        case = f"`MCF`, {machines} machines, " + (f"rates with CV {variance**0.5:.1f}" if variance else "one rate")
        print_row(case, "halfway / end", measure(partial(mcf_trial, machines, variance), 10 * samples))
    for size in (5, 10, 15, 30):
        rows = measure(partial(nhpp_trial, size), 2 * samples)
        print_row(f"`NHPP_FIT`, {size} failures", "β / α / λ / MTBF now", rows)
    for size, beta, q in GRP_CASES:
        rows = measure(partial(grp_trial, size, beta, q), samples)
        print_row(f"`GRP_FIT`, {size} failures, β = {beta}, q = {q}", "β / α / q", rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
