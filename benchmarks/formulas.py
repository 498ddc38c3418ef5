"""Every formula at the template's sizes, each call in a fresh process, so its time includes what it imports.

`python -m benchmarks.formulas [WORD]` lists every case, or those with WORD in their label.
The data are simulated. Memory needs Linux's /proc.
"""

import json
import statistics
import subprocess
import sys
import time

import numpy as np

from benchmarks.export import long_export

ROWS, LOG_ROWS, CURVE = 2000, 10_000, 100
SLOW, REPEATS = 0.5, 7  # a call that takes over so many seconds is timed so many times more
# Arguments by name. An @ names one of the ranges of `ranges`.
LIVES = {"times": "@times", "status": "@status"}
COUNTED, ENTERED = {**LIVES, "counts": "@counts"}, {**LIVES, "entry": "@entry"}
HISTORY = {"tbf": "@gaps"}
MACHINES = {"tbf": "@times", "system": "@machines"}
INTERVALS = {"lower": "@lower", "upper": "@upper"}
WEIBULL = {"beta": 2.5, "alpha": 1000.0}
PRIOR = {"prior_shape": 0.5, "prior_rate": 3.0, "cost": 1e-5}
PRICES = {"cost_planned": 1.0, "cost_failure": 5.0, **WEIBULL}
BLOCKS = {"names": "@blocks", "parents": "@parents", "needed": "@needed"}
LOG = {"dates": "@starts", "restored_at": "@ends", "kinds": "@kinds", "failure_kinds": "Corrective"}
PARTS = {**LOG, "assets": "@assets", "components": "@components", "renewal_kinds": "Preventive replacement"}


def each(base, **choices):
    """`base` with every value of every choice in turn."""
    return [{**base, name: value} for name, values in choices.items() for value in values]


def both(**more):
    return [{**LIVES, **more}, {**COUNTED, **more}]


def fits(**more):
    bounded = [each({**data, "method": "mle", **more}, bounds=("lr", "bootstrap")) for data in (COUNTED, ENTERED)]
    return [{**LIVES, **more}, {**LIVES, "bounds": "bootstrap", **more}, *bounded[0], *bounded[1]]


LOCATED = {"times": "@located", "status": "@status", "gamma": "auto"}
CASES = {
    "ADJ_RANK": both(output="table", positions="exact"),
    "BAYES_BINOMIAL": [{"failures": 3, "trials": 2000, "prior_a": 1, "prior_b": 1}],
    "BAYES_DECISION": [
        {"losses": [[0, 5], [3, 1]], "prior": [0.4, 0.6], "likelihood": [[0.8, 0.2], [0.3, 0.7]], "cost": 0.01}
    ],
    "BEST_FIT": [*both(candidates="all"), ENTERED],
    "BUNDLE_F": each({"x": "@loads", **WEIBULL, "fibres": 100, "links": 10}, sharing=("equal", "local")),
    "CLASS_TABLE": [{"times": "@times"}],
    "COMPARE_FIT": both(groups="@suppliers"),
    "EXP_FIT": fits(),
    "FAILURE_FORECAST": each({"t": 2000.0, "ages": "@times", **WEIBULL}, counts=(None, "@counts")),
    "FICTITIOUS_TIMES": [{"n": ROWS, **WEIBULL}],
    "FIT_TEST": [*both(), *both(distribution="lognormal"), *each(LIVES, test=("ks", "fictitious"))],
    "FLEET_FIT": each({**LIVES, "groups": "@machines"}, method=("rry", "mle")),
    "GAMMA_SCAN": [{"upper": "@classes", "counts": "@class_counts", "candidates": "@loads"}],
    "GRP_AGE": [{**HISTORY, "q": 0.3}],
    "GRP_EXPECTED": [
        *each({"t": "@horizons", **WEIBULL, "q": 0.3}, output=("mean", "upper"), model=("kijima2",)),
    ],
    "GRP_FIT": [*each(HISTORY, model=("kijima1", "kijima2")), *each(MACHINES, model=("kijima1", "kijima2"))],
    "GRP_OVERHAUL": each({"cost_repair": 1, "cost_overhaul": 20, **WEIBULL, "q": 0.9}, model=("kijima1", "kijima2")),
    "INTERVAL_FIT": [INTERVALS, *each({**INTERVALS, "counts": "@counts"}, distribution=("weibull", "lognormal"))],
    "KAPLAN_MEIER": [*both(), ENTERED],
    "LIFE_REGRESSION": [*both(factors="@factors"), {**LIVES, "factors": "@factors", "distribution": "lognormal"}],
    "LIFE_TIMES": [{"installed": "@entry", "removed": "@times"}],
    "LIFE_VERDICT": both(),
    "LOGNORMAL_FIT": fits(),
    "LOG_BOOK": [{"export": "@export"}],
    "LOG_KPI": [{**LOG, "groups": "@assets"}],
    "LOG_LIVES": [PARTS],
    "LOG_PLAN": [PARTS],
    "LOG_SHEET": [{"export": "@export"}],
    "MCF": [MACHINES],
    "MODES_FIT": each({"times": "@times", "modes": "@suppliers"}, counts=(None, "@counts")),
    "NHPP_FIT": [HISTORY],
    "NORMAL_FIT": fits(),
    "RELIABILITY_AT": [
        case for data in (LIVES, COUNTED, ENTERED) for case in each({"t": "@loads", **data}, bounds=("lr", "bootstrap"))
    ],
    "REPLACE_COST": [{"t": "@times", **PRICES}],
    "REPLACE_OPTIMAL": [PRICES],
    "REPLACE_TIME": [{"reliability": 0.9, **WEIBULL}],
    "RMES_INFO": [{}],
    "RMES_NOTE": [{"note": "A note"}],
    "RMES_WHY": [{"cell": "#N/A"}],
    "SEQ_PLAN": [PRIOR],
    "SEQ_STOP": [{"times": "@times", "beta": 2.5, **PRIOR, "time_unit": 1000.0, "output": "table"}],
    "SEQ_STOP_PROB": each({"n": "@trials", "w": 1.0, **PRIOR}, method=("gamma", "exact", "montecarlo")),
    "SERIES_ALPHA": [{"beta": 2.5, "alphas": "@times"}],
    "SERIES_R": [{"t": "@loads", "betas": "@counts", "alphas": "@times"}],
    "SPARES": each({"horizon": 2000.0, "ages": "@times", **WEIBULL}, replace_at=(None, 500.0)),
    "SPARES_FROM_RATE": [{"failures": 3, "hours": 50_000, "demand": 20_000}],
    "SYSTEM_AVAILABILITY": [{**BLOCKS, "mtbf": "@scales", "mttr": "@shapes"}],
    "SYSTEM_R": [{"t": "@loads", **BLOCKS, "betas": "@shapes", "alphas": "@scales"}],
    "TBF": [{"failed_at": "@clock"}],
    "TEST_TIME": [{"reliability": 0.9, "confidence": 0.9, "units": 20, "beta": 2.5, "mission": 1000, "failures": 2}],
    "TEST_UNITS": [{"reliability": 0.999, "confidence": 0.9, "failures": 2}],
    "TREND_TEST": [HISTORY, MACHINES],
    "TURNBULL": [INTERVALS],
    "WARRANTY_FIT": [{"shipped": "@shipped", "returns": "@returns"}],
    "WEIBAYES": both(beta=2.5),
    "WEIBULL_FIT": [
        *fits(),
        {**LIVES, "method": "mle", "bounds": "bootstrap"},
        {**COUNTED, "bounds": "bootstrap"},
        *each(LOCATED, method=("rry", "mle")),
        *each({**LOCATED, "bounds": "bootstrap"}, method=("rry", "mle")),
    ],
    "WEIBULL_LIFE": [*both(reliability=0.9), {**ENTERED, "reliability": 0.9, "bounds": "bootstrap"}],
    "WEIBULL_MIX": each({"times": "@mixed", "status": "@status"}, model=("mixture", "competing"), counts=("@counts",)),
    "WEIBULL_MIX_R": [{"t": "@times", "share": 0.3, "beta1": 0.8, "alpha1": 90, "beta2": 3, "alpha2": 1000}],
    "WEIBULL_MTTF": [WEIBULL],
    "WEIBULL_SIZE": [{"size": 10, **WEIBULL}],
    **{f"WEIBULL_{name}": [{"t": "@times", **WEIBULL}] for name in ("F", "HAZARD", "PDF", "R")},
}
# Timed again at ten times the rows.
GROWN = [
    ("WEIBULL_FIT", {**LIVES, "method": "mle", "bounds": "bootstrap"}),
    ("RELIABILITY_AT", {"t": "@loads", **ENTERED, "bounds": "lr"}),
    ("FIT_TEST", LIVES),
    ("GRP_FIT", HISTORY),
    ("LIFE_REGRESSION", {**LIVES, "factors": "@factors"}),
    ("WEIBULL_MIX", {"times": "@mixed", "status": "@status"}),
    ("LOG_PLAN", PARTS),
]


def ranges(rows):
    """Columns as a sheet hands them over. Lives are 30 % suspended."""
    rng = np.random.default_rng(1)
    life, seen = 1000 * rng.weibull(2.5, rows), 1400 * rng.weibull(2.5, rows)
    times, groups = np.minimum(life, seen), np.arange(300)
    # Under minimal repair, with the gaps of a slowly worsening machine.
    clock = 100 * rng.standard_exponential(rows).cumsum() ** (1 / 1.5)
    visit = rng.uniform(100, 400, rows)
    columns = {
        "times": times,
        "status": np.where(life > seen, "S", "F"),
        "counts": rng.integers(1, 6, rows).astype(float),
        "entry": times * rng.random(rows) * rng.integers(0, 2, rows),
        "located": 500 + times,
        "mixed": times * np.where(rng.random(rows) < 0.3, 0.15, 1),
        "lower": np.floor(life / visit) * visit,
        "upper": (np.floor(life / visit) + 1) * visit,
        "clock": clock,
        "gaps": np.diff(clock, prepend=0.0),
        "machines": np.char.add("Pump ", (np.arange(rows) // 20).astype(str)),
        "suppliers": rng.choice(["Andes", "Boreal", "Cauca", "Delta"], rows),
        "loads": np.linspace(10, 990, CURVE),
        "horizons": np.linspace(0, 10_000, CURVE),
        "trials": np.arange(1.0, CURVE + 1),
        "classes": 1000 + 50.0 * np.arange(1, 41),
        "class_counts": rng.integers(1, 50, 40).astype(float),
        "blocks": np.char.add("Block ", groups.astype(str)),
        "parents": np.where(groups > 0, np.char.add("Block ", ((groups - 1) // 10).astype(str)), None),
        "needed": np.where(groups < 30, 8.0, None),
        "shapes": np.where(groups < 30, None, 2.0),
        "scales": np.where(groups < 30, None, 3000.0),
        "shipped": np.full(60, 5000.0),
    }
    return {
        **{name: [[value] for value in values.tolist()] for name, values in columns.items()},
        "factors": rng.uniform(1, 9, (rows, 2)).tolist(),
        "returns": np.triu(rng.poisson(5.0, (60, 60))).astype(float).tolist(),
    }


def log_ranges(rows):
    export = long_export(rows)
    names = ("assets", "components", "kinds", "starts", "ends")
    return {"export": export, **{name: [[row[k]] for row in export[1:]] for k, name in enumerate(names, 1)}}


def prepared(name, arguments, scale=1):
    known = log_ranges(scale * LOG_ROWS) if name.startswith("LOG_") else ranges(scale * ROWS)
    return {key: known[value[1:]] if str(value).startswith("@") else value for key, value in arguments.items()}


def first_call(name, arguments, scale):
    """In the fresh process. Excel's Python has already imported xlwings and the formulas when a cell calls one."""
    sys.modules["matplotlib"] = None  # it comes with the peers; xlwings would load it, and flatter the times
    import xlwings  # noqa: F401

    from rmes_xl import udfs

    given = prepared(name, arguments, scale)
    start, used = time.perf_counter(), time.process_time()
    answer = getattr(udfs, name)(**given)
    seconds, used = time.perf_counter() - start, time.process_time() - used
    assert not str(answer[0][0] if isinstance(answer, list) else answer).startswith("#"), answer
    with open("/proc/self/status") as status:
        kilobytes = next(int(line.split()[1]) for line in status if "VmHWM" in line)
    print(json.dumps([seconds, used, kilobytes / 1024]))


def measure(name, arguments, scale=1):
    """Seconds, seconds of processor time, and peak megabytes."""
    code = f"from benchmarks.formulas import first_call; first_call({name!r}, {arguments!r}, {scale})"
    return json.loads(subprocess.check_output([sys.executable, "-c", code]))


def label(name, arguments):
    words = [key for key in ("counts", "entry", "system") if arguments.get(key)]
    options = ("gamma", "method", "bounds", "distribution", "test", "model", "sharing", "output")
    return ", ".join([name, *words, *(f"{key} {arguments[key]}" for key in options if key in arguments)])


def every_case():
    return [(name, arguments) for name, variants in CASES.items() for arguments in variants]


def main():
    cases = every_case()
    slow = [case for case in cases if measure(*case)[0] > SLOW]
    # One timing says more about the machine than about the formula. They take turns, so a busy spell slows all alike.
    rounds = [[measure(*case)[0] for case in slow] for _ in range(REPEATS)]
    timed = [(statistics.median(own), max(own), label(*case)) for case, own in zip(slow, zip(*rounds))]
    print(f"| The slowest of {len(cases)} calls to {len(CASES)} formulas | Median | Worst |\n|---|---|---|")
    for median, worst, text in sorted(timed, reverse=True)[:5]:
        print(f"| {text} | {median:.2f} s | {worst:.2f} s |")
    print(f"\n{sum(median > 1 for median, _, _ in timed)} have a median over 1 s.")
    print("\n| At ten times the rows | Time | Growth | Peak memory |\n|---|---|---|---|")
    for case in GROWN:
        usual, grown = measure(*case), measure(*case, scale=10)
        print(f"| {label(*case)} | {grown[0]:.2f} s | {grown[0] / usual[0]:.1f} | {grown[2]:.0f} MB |", flush=True)


if __name__ == "__main__":
    for case in every_case():
        if all(word in label(*case) for word in sys.argv[1:]):
            print("{:.2f} s, {:.2f} s of processor, {:.0f} MB:".format(*measure(*case)), label(*case), flush=True)
