"""What following the plan costs above the true optimum, on simulated plants: `python -m benchmarks.plan_cost`."""

import numpy as np

import rmes_xl
from benchmarks.plants import cost_table, log_of, random_truths

PLANTS = 200
CASES = {
    "As assumed": {},
    "Unlike machines in a family": {"unlike": 0.4},
    "Repairs that do not renew": {"patched": 0.3},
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


def main():
    print("| Plants | The plan | Its worst plant | Present practice | Running to failure |\n|---|---|---|---|---|")
    for name, faults in CASES.items():
        excess = 100 * np.array([excess_costs(seed, **faults) for seed in range(PLANTS)])
        plan, present, failing = excess.mean(axis=0)
        print(f"| {name} | {plan:.1f} % | {excess[:, 0].max():.1f} % | {present:.0f} % | {failing:.0f} % |", flush=True)


if __name__ == "__main__":
    main()
