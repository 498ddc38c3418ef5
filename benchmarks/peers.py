"""Our formulas on cell-shaped lists beside the peers on arrays. Every call gets fresh data."""

import statistics
import time
import warnings
from importlib.metadata import version

import numpy as np
import predictr
import repyability
import surpyval
from surpyval.recurrent import GeneralizedRenewal

from benchmarks.simulate import grp_gaps
from rmes_xl import udfs as x

rng = np.random.default_rng(1)


def cells(values):
    return [[value] for value in values.tolist()]


def lives(n, gamma=0.0):
    """Weibull lives, of which 30 % are suspended."""
    life, seen = 100 * rng.weibull(2, n), 100 * (7 / 3) ** 0.5 * rng.weibull(2, n)
    times, suspended = gamma + np.minimum(life, seen), life > seen
    return {
        "cells": (cells(times), cells(np.where(suspended, "S", "F"))),
        "arrays": (times, suspended.astype(int)),
        "lists": {"df": times[~suspended].tolist(), "ds": times[suspended].tolist()},
    }


def history(n):
    gaps = np.array(grp_gaps(rng, 2.5, 100, 0.3, n))
    return {"cells": (cells(gaps), [["F"] for _ in gaps]), "clock": gaps.cumsum()}


def fleet():
    data = lives(100_000)
    return {**data, "groups": [[f"Asset {k // 20}"] for k in range(100_000)]}


def by_predictr(method):
    def fit(data):
        analysis = predictr.Analysis(**data["lists"])
        getattr(analysis, method)()
        return analysis.beta

    return fit


def surpyval_rry(times, suspended):
    return surpyval.Weibull.fit(times, suspended, how="MPP", heuristic="Benard", rr="y").params[1]


def surpyval_mle(times, suspended):
    return surpyval.Weibull.fit(times, suspended).params[1]


def surpyval_loop(fit):
    return lambda data: [fit(*group) for group in zip(*(array.reshape(-1, 20) for array in data["arrays"]))]


def repyability_age(alpha):
    part = repyability.NonRepairable(surpyval.Weibull.from_params([alpha, 2.5]))
    part.set_costs_planned_and_unplanned(1, 5)
    return part.find_optimal_replacement()


def near(tolerance):
    return lambda ours, theirs: np.allclose(ours, theirs, rtol=tolerance, atol=0)


def no_lower(ours, theirs):
    """A peer may stop at a lower peak of the likelihood, but must never beat us."""
    return ours >= theirs - 1e-6


def race(label, goal, repeats, make, ours, peers, agree):
    """Median times. `peers` maps a name to its call; only the first must give our answer."""
    spent, agreed = {name: [] for name in ("ours", *peers)}, 0
    for repeat in range(repeats + 1):
        data, answers = make(), []
        for name, call in {"ours": ours, **peers}.items():
            if repeat > 1 and name != "ours" and spent[name][-1] > 1:
                continue  # a peer that takes seconds is timed once
            if repeat == 0 and "FLEET" in label and name != "ours":
                continue  # already warm
            start = time.perf_counter()
            answers.append(call(data))
            spent[name] += [time.perf_counter() - start] * (repeat > 0)
        if len(answers) > 1:
            assert agree(*answers[:2]), (label, answers[:2])
            agreed += 1
    mine, *theirs = (statistics.median(times) for times in spent.values())
    best, name = min(zip(theirs, peers))
    verdict = "" if not goal or best / mine >= goal else " MISSED"
    print(
        f"| {label} | {1e3 * mine:.3g} | {name} {1e3 * best:.2f} | {best / mine:.1f}{verdict} | {goal or ''} |",
        flush=True,
    )
    assert agreed


def three_parameters():
    """Data with an interior maximum: without one we refuse, and a peer returns the spike."""
    while isinstance(
        x.WEIBULL_FIT(*(data := lives(100, 50))["arrays"][:1], 1 - data["arrays"][1], "beta", "mle", gamma="free"), list
    ):
        pass
    return data


def main():
    warnings.simplefilter("ignore")
    print(", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "surpyval", "predictr", "repyability")))
    print("\n| Work | Ours (ms) | Fastest peer (ms) | Times faster | Goal |\n|---|---|---|---|---|")
    for method, goals, theirs, other in (
        ("mle", (3, 8, 5), surpyval_mle, "mle"),
        ("rry", (6, 4, 3), surpyval_rry, "mrr"),
    ):
        for n, goal in zip((30, 1000, 100_000), goals):
            peers = {"surpyval": lambda data, fit=theirs: fit(*data["arrays"])}
            if n <= 1000 or method == "mle":  # its rank regression is far behind already at 1,000
                peers["predictr"] = by_predictr(other)
            ours = lambda data, method=method: x.WEIBULL_FIT(*data["cells"], "beta", method)  # noqa: E731
            race(
                f"WEIBULL_FIT {method}, n = {n:,}",
                goal,
                61 if n <= 1000 else 9,
                lambda n=n: lives(n),
                ours,
                peers,
                near(1e-3),
            )
    race(
        "Three-parameter mle, n = 100", 20, 21, three_parameters,
        lambda data: x.WEIBULL_FIT(*data["cells"], "beta", "mle", None, None, "auto"),
        {"surpyval": lambda data: surpyval.Weibull.fit(*data["arrays"], offset=True).params[1]}, near(5e-3),
    )  # fmt: skip
    for n, goal in ((24, 20), (1000, 6)):
        race(
            f"GRP_FIT, Kijima I, n = {n:,}", goal, 21, lambda n=n: history(n),
            lambda data: x.GRP_FIT(*data["cells"], "loglik"),
            {"surpyval": _grp_loglik}, no_lower,
        )  # fmt: skip
    for beta, t in ((2, 1000), (2.5, 700)):  # numpy has a shortcut for a square, so try another shape too
        race(
            f"GRP_EXPECTED, 10,000 runs, β = {beta}", 30, 9, lambda beta=beta, t=t: (t, beta, rng.uniform(99, 101)),
            lambda given: x.GRP_EXPECTED(*given, 0.3, runs=10_000), {"surpyval": _expected}, near(0.015),
        )  # fmt: skip
    ours = lambda alpha: x.REPLACE_OPTIMAL(1.0, 5.0, 2.5, alpha, "time")  # noqa: E731
    race("REPLACE_OPTIMAL", 40, 41, lambda: rng.uniform(500, 2000), ours, {"repyability": repyability_age}, near(1e-4))
    for method, theirs in (("rry", surpyval_rry), ("mle", surpyval_mle)):
        race(
            f"FLEET_FIT {method}, 5,000 groups of 20", 50, 5, fleet,
            lambda data, method=method: [row[3] for row in x.FLEET_FIT(data["groups"], *data["cells"], method)[1:]],
            {"surpyval": surpyval_loop(theirs)}, near(1e-3),
        )  # fmt: skip


def _grp_loglik(data):
    """Where the peer's q leaves our range of 0 to 1, there is nothing to compare."""
    model = GeneralizedRenewal.fit(data["clock"], kijima="i")
    return model.log_likelihood if model.q <= 1 else -np.inf


def _expected(given):
    t, beta, alpha = given
    return GeneralizedRenewal.from_params([alpha, beta], 0.3).mcf([t], 10_000)[0]
