"""Time and peak memory on the largest inputs, and how fast a limit refuses. Needs Linux's /proc."""

import subprocess
import sys

from benchmarks.refusals import CALLS, FILES, refuse

MEASURED = """
import time
{setup}
start = time.perf_counter()
{work}
print(time.perf_counter() - start, next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
"""
COLUMN = """
import numpy as np, rmes_xl.udfs as x
rng = np.random.default_rng(1)
times = [[t] for t in rng.weibull(2, {0}).tolist()]
status = [["S" if u < 0.3 else "F"] for u in rng.random({0}).tolist()]
x.WEIBULL_FIT([1, 2, 3], None, None, "mle")
"""


def measure(setup, work):
    seconds, kilobytes = subprocess.check_output(
        [sys.executable, "-c", MEASURED.format(setup=setup, work=work)]
    ).split()[-2:]
    return float(seconds), int(kilobytes) / 1024


def show(label, tenth, full):
    print(f"| {label} | {full[0]:.2f} s | {full[1]:.0f} MB | {full[0] / tenth[0]:.1f} |", flush=True)


def main():
    print("| Work | Time | Peak memory | Growth |\n|---|---|---|---|")
    for method in ("rry", "mle"):
        work = f"assert len(x.WEIBULL_FIT(times, status, None, {method!r})) == 10"
        runs = ([measure(COLUMN.format(n), work) for _ in range(3)] for n in (104_858, 1_048_576))
        show(f"WEIBULL_FIT {method}, whole table, 1,048,576 rows", *(sorted(three)[1] for three in runs))
    seconds, name = max((refuse(name)[1], name) for name in (*CALLS, *FILES))
    print(f"\nSlowest of {len(CALLS) + len(FILES)} refusals: {seconds:.2f} s ({name}).")
