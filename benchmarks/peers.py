"""Our formulas on cell-shaped lists beside the peers on arrays. Every call gets fresh data."""

import statistics
import time
import warnings
from functools import partial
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


def surpyval_loop(fit, groups):
    return lambda data: [fit(*group) for group in zip(*(array.reshape(-1, 20)[:groups] for array in data["arrays"]))]


def repyability_age(alpha):
    part = repyability.NonRepairable(surpyval.Weibull.from_params([alpha, 2.5]))
    part.set_costs_planned_and_unplanned(1, 5)
    return part.find_optimal_replacement()


def near(tolerance):
    return lambda ours, theirs: np.allclose(ours, theirs, rtol=tolerance, atol=0)


def no_lower(ours, theirs):
    """A peer may stop at a lower peak of the likelihood, but must never beat us."""
    return ours >= theirs - 1e-6


def race(label, repeats, make, ours, peers, agree, share=1.0):
    """Median times. `peers` maps a name to its call; only the first must give our answer.

    A peer that does only a `share` of the work has its time scaled up to the whole.
    """
    spent = {name: [] for name in ("ours", *peers)}
    for repeat in range(repeats + 1):
        data, answers = make(), []
        for name, call in {"ours": ours, **peers}.items():
            if repeat > 1 and name != "ours" and spent[name][-1] > 1:
                continue  # a peer that takes seconds is timed once
            start = time.perf_counter()
            answers.append(call(data))
            spent[name] += [time.perf_counter() - start] * (repeat > 0)
        if len(answers) > 1:
            assert agree(*answers[:2]), (label, answers[:2])
    mine, *theirs = (statistics.median(times) for times in spent.values())
    best, name = min(zip(theirs, peers))
    print(f"| {label} | {1e3 * mine:.3g} | {name} {1e3 * best / share:.2f} | {best / share / mine:.1f} |", flush=True)


def three_parameters():
    """Data with an interior maximum: without one we refuse, and a peer returns the spike."""
    while isinstance(
        x.WEIBULL_FIT(*(data := lives(100, 50))["arrays"][:1], 1 - data["arrays"][1], "beta", "mle", gamma="free"), list
    ):
        pass
    return data


def entered():
    """Lives of which half came under observation at an age."""
    data = lives(100)
    entry = data["arrays"][0] * rng.random(100) * rng.integers(0, 2, 100)
    return {**data, "entry": entry, "entry_cells": cells(entry)}


def with_factors():
    factors = rng.normal(size=(100, 2))
    times, suspended = lives(100)["arrays"]
    times = times * np.exp(factors @ [0.4, -0.3])
    status = cells(np.where(suspended, "S", "F"))
    return {"cells": (cells(times), factors.tolist(), status), "arrays": (times, factors, suspended)}


def mixed():
    times = np.where(rng.random(100) < 0.35, 100 * rng.weibull(1.5, 100), 1000 * rng.weibull(4, 100))
    return {"cells": cells(times), "array": times}


def single_fits():
    for method, theirs, other in (("mle", surpyval_mle, "mle"), ("rry", surpyval_rry, "mrr")):
        for n in (30, 1000, 100_000):
            peers = {"surpyval": lambda data, fit=theirs: fit(*data["arrays"])}
            if n <= 1000 or method == "mle":  # its rank regression is far behind already at 1,000
                peers["predictr"] = by_predictr(other)
            race(
                f"WEIBULL_FIT {method}, n = {n:,}", 61 if n <= 1000 else 9, lambda n=n: lives(n),
                lambda data, method=method: x.WEIBULL_FIT(*data["cells"], "beta", method), peers, near(1e-3),
            )  # fmt: skip
    race(
        "Three-parameter mle, n = 100", 21, three_parameters,
        lambda data: x.WEIBULL_FIT(*data["cells"], "beta", "mle", None, None, "auto"),
        {"surpyval": lambda data: surpyval.Weibull.fit(*data["arrays"], offset=True).params[1]}, near(5e-3),
    )  # fmt: skip


def richer_fits():
    race(
        "Weibull with entry ages, n = 100", 21, entered,
        lambda data: x.WEIBULL_FIT(*data["cells"], "beta", "mle", entry=data["entry_cells"]),
        {"surpyval": lambda data: surpyval.Weibull.fit(*data["arrays"], tl=data["entry"]).params[1]}, near(1e-3),
    )  # fmt: skip
    race(
        "LIFE_REGRESSION on two factors, n = 100", 21, with_factors,
        lambda data: x.LIFE_REGRESSION(*data["cells"], "beta"),
        {"surpyval": lambda data: surpyval.WeibullAFT.fit(*data["arrays"]).params[1]}, near(1e-3),
    )  # fmt: skip
    race(
        "WEIBULL_MIX, n = 100", 9, mixed, lambda data: x.WEIBULL_MIX(data["cells"], None, "loglik"),
        {"surpyval": _mixture_loglik}, no_lower,
    )  # fmt: skip


def repairs():
    for n in (24, 1000):
        race(
            f"GRP_FIT, Kijima I, n = {n:,}", 21, lambda n=n: history(n),
            lambda data: x.GRP_FIT(*data["cells"], "loglik"), {"surpyval": _grp_loglik}, no_lower,
        )  # fmt: skip
    for beta, t in ((2, 1000), (2.5, 700)):
        race(
            f"GRP_EXPECTED against 10,000 runs, β = {beta}", 9, lambda beta=beta, t=t: (t, beta, rng.uniform(99, 101)),
            lambda given: x.GRP_EXPECTED(*given, 0.3), {"surpyval": _expected}, near(0.015),
        )  # fmt: skip
    ours = lambda alpha: x.REPLACE_OPTIMAL(1.0, 5.0, 2.5, alpha, "time")  # noqa: E731
    race("REPLACE_OPTIMAL", 41, lambda: rng.uniform(500, 2000), ours, {"repyability": repyability_age}, near(1e-4))


def fleets():
    for method, theirs, sample in (("rry", surpyval_rry, 1000), ("mle", surpyval_mle, 100)):
        race(
            f"FLEET_FIT {method}, 5,000 groups of 20 (the peer is timed on {sample:,}, and scaled)", 5, fleet,
            lambda data, method=method: [row[3] for row in x.FLEET_FIT(data["groups"], *data["cells"], method)[1:]],
            {"surpyval": surpyval_loop(theirs, sample)},
            lambda ours, theirs: near(1e-3)(ours[: len(theirs)], theirs), share=sample / 5000,
        )  # fmt: skip


def large_counts():
    """Six failures and one row of survivors. There is no peer: the count of 20 is the measure."""
    status, entry = [["F"]] * 6 + [["S"]], [[0.0], [50.0]] * 3 + [[100.0]]
    bootstrap = partial(x.WEIBULL_FIT, output="beta_lower", method="mle", bounds="bootstrap")
    calls = {
        "FIT_TEST": partial(x.FIT_TEST, output="p_value"),
        "Bootstrap bounds": bootstrap,
        "Bootstrap bounds with entry ages": partial(bootstrap, entry=entry),
    }
    print("\n| Six failures | 20 survivors (ms) | 20,000 survivors (ms) | Times slower |\n|---|---|---|---|")
    for label, call in calls.items():
        spent = {20: [], 20_000: []}
        for _ in range(9):
            times = cells(np.append(rng.uniform(200, 950, 6), 1000))
            for count, seconds in spent.items():
                start = time.perf_counter()
                answer = call(times, status, counts=[[1]] * 6 + [[count]])
                seconds.append(time.perf_counter() - start)
                assert isinstance(answer, float), answer
        few, many = (1e3 * statistics.median(seconds) for seconds in spent.values())
        print(f"| {label} | {few:.3g} | {many:.3g} | {many / few:.1f} |", flush=True)


def main():
    warnings.simplefilter("ignore")
    print(", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "surpyval", "predictr", "repyability")))
    print("\n| Work | Ours (ms) | Fastest peer (ms) | Times faster |\n|---|---|---|---|")
    for part in (single_fits, richer_fits, repairs, fleets, large_counts):
        part()


def _mixture_loglik(data):
    return surpyval.MixtureModel.fit(data["array"], dist=surpyval.Weibull, m=2).log_likelihood


def _grp_loglik(data):
    """Where the peer's q leaves our range of 0 to 1, there is nothing to compare."""
    model = GeneralizedRenewal.fit(data["clock"], kijima="i")
    return model.log_likelihood if model.q <= 1 else -np.inf


def _expected(given):
    t, beta, alpha = given
    return GeneralizedRenewal.from_params([alpha, beta], 0.3).mcf([t], 10_000)[0]
