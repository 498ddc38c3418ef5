"""What following the plan costs above the true optimum, on simulated plants: `python -m benchmarks.plan_cost`."""

from dataclasses import replace

import numpy as np

import rmes_xl
from benchmarks.fleets import exports, fleet_truths
from benchmarks.plants import cost_table, log_of, random_truths

PLANTS, FLEETS = 200, 100
CASES = {
    "As assumed": {},
    "Unlike machines in a family": {"unlike": 0.4},
    "Repairs that do not renew, and no text says so": {"patched": 0.3},
    "A tenth of the orders missing": {"missing": 0.1},
}


def _patched_cost_rate(truth, age, patched):
    """With no closed form, by following many parts. The plant counts a part's age from its last order."""
    rng, spent, hours = np.random.default_rng(0), 0.0, 0.0
    worn = np.zeros(300)
    for _ in range(40):
        life = (worn**truth.beta + rng.standard_exponential(worn.size)) ** (1 / truth.beta) - worn
        ran = life if age is None else np.minimum(life, age / truth.alphas[0])
        failed = ran == life
        spent, hours = spent + np.where(failed, truth.failure, truth.planned).sum(), hours + ran.sum()
        worn = np.where(failed & (rng.random(worn.size) < patched), worn + ran, 0.0)
    return spent / hours / truth.alphas[0] * truth.alphas.size


def excess_costs(seed, unlike=0.0, patched=0.0, missing=0.0):
    """One plant's cost over its optimum, less 1: by the plan, by its present practice, and running to failure."""
    rng = np.random.default_rng(seed)
    truths = random_truths(rng, unlike)
    plan = rmes_xl.plan(log_of(rng, truths, patched=patched, missing=missing), costs=cost_table(truths))
    advised = {(c.part.family, c.part.name): c.policy.replace_at for c in plan.components}
    totals = np.zeros(4)
    for truth in truths:
        ages = advised.get((truth.family, truth.name), truth.interval), truth.interval, None
        if patched:
            rates = [_patched_cost_rate(truth, age, patched) for age in ages]
            tried = (_patched_cost_rate(truth, age, patched) for age in truth.alphas[0] * np.geomspace(0.1, 3, 30))
            totals += [*rates, min(*rates, *tried)]
        else:
            totals += [*map(truth.cost_rate, ages), truth.least_cost_rate()]
    return totals[:3] / totals[3] - 1


def fleet_excess_costs(seed, patched=0.0):
    """One fleet's cost over its optimum, less 1: by the plans from its raw export and from its clean log."""
    rng = np.random.default_rng(seed)
    truths = fleet_truths(rng)
    raw, clean = exports(rng, truths, patched=patched)
    costs, totals = cost_table(truths), np.zeros(3)
    plans = rmes_xl.plan(raw, failure_kinds="PM01", costs=costs), rmes_xl.plan(clean, costs=costs)
    advised = [{(c.part.family, c.part.name): c.policy.replace_at for c in plan.components} for plan in plans]
    for truth in truths:
        # A part's age counts from its last renewal, and a random share of its failures renews it.
        lasting = truth.alphas / (1 - patched) ** (1 / truth.beta)
        whole = replace(truth, alphas=lasting, failure=truth.failure / (1 - patched))
        ages = [ages.get((truth.family, truth.name), truth.interval) for ages in advised]
        totals += [*map(whole.cost_rate, ages), whole.least_cost_rate()]
    return totals[:2] / totals[2] - 1


def fleets():
    print("\n| Fleets | From the raw export | Its worst fleet | From the clean log |\n|---|---|---|---|")
    for name, patched in (("Every failure renews", 0.0), ("Three failures in ten are patched", 0.3)):
        excess = 100 * np.array([fleet_excess_costs(seed, patched) for seed in range(FLEETS)])
        raw, clean = excess.mean(axis=0)
        print(f"| {name} | {raw:.1f} % | {excess[:, 0].max():.1f} % | {clean:.1f} % |", flush=True)


def plants():
    print("| Plants | The plan | Its worst plant | Present practice | Running to failure |\n|---|---|---|---|---|")
    for name, faults in CASES.items():
        excess = 100 * np.array([excess_costs(seed, **faults) for seed in range(PLANTS)])
        plan, present, failing = excess.mean(axis=0)
        print(f"| {name} | {plan:.1f} % | {excess[:, 0].max():.1f} % | {present:.0f} % | {failing:.0f} % |", flush=True)


if __name__ == "__main__":
    plants()
    fleets()
