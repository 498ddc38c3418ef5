"""How a log's forecasts compare with each asset's plain rate: `python -m benchmarks.forecasts [FILE.csv …]`.

It takes the public logs in the folder RMES_REAL, any further files of "asset,date" rows, and simulated fleets.
Every forecast comes from `rmes_xl.plan` on a log cut short. One that is missing counts as 0, and so as the floor.
"""

import os
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import xlogy

import rmes_xl

CUTS, AHEAD, FLOOR = (0.55, 0.70, 0.85), 0.15, 0.05
HOUR = pd.Timedelta(hours=1)
AS_GIVEN = {"layout": "events", "group": "Asset", "failed_at": "Failure date", "keep_duplicates": True}
PUBLIC = {
    "chiller_orders.csv": {},
    "excavator_orders.csv": {"failure_kinds": "PM01"},
    "pdm_failures.csv": {},
    "drill_rig_stops.xlsx": {},
}
# Machines, failures of the typical one, and the beta and q of a Kijima I process.
FLEETS = {
    "Steady": (30, 12, 1.0, 0.0),
    "Wearing, renewed by each repair": (30, 8, 3.0, 0.0),
    "Worsening, q = 0.3": (30, 20, 2.5, 0.3),
    "Worsening, q = 1": (30, 20, 2.0, 1.0),
    "One wearing machine": (1, 30, 3.0, 0.0),
    "One worsening machine": (1, 60, 2.0, 1.0),
}
SEEDS = 20


class Score(NamedTuple):
    error: float
    plain_error: float
    forecasts: int
    missing: int
    held: int


def deviance(actual, expected):
    expected = np.maximum(expected, FLOOR)
    return float(2 * (xlogy(actual, actual / expected) - actual + expected).sum())


def score(log):
    """`log` has a row for each failure, with its Asset and its Failure date."""
    log = log.sort_values("Failure date", kind="stable")
    log = log.iloc[len(log) // 100 : len(log) - len(log) // 100]
    dates = log["Failure date"]
    first, length = dates.min(), dates.max() - dates.min()
    scores = []
    for share in CUTS:
        cut = (first + share * length).round("s")
        until = first + (share + AHEAD + 1e-9) * length  # rounding must not lose the last row
        known, coming = log[dates <= cut], log[(dates > cut) & (dates <= until)]
        plan = rmes_xl.plan(known, end=cut, horizon=AHEAD * length / HOUR, **AS_GIVEN)
        groups = pd.DataFrame(plan.to_json()["groups"]).set_index("name")
        seen = known["Asset"].value_counts()
        groups = groups.reindex(seen.index)[["expected_failures", "expected_lower", "expected_upper"]].astype(float)
        actual = coming["Asset"].value_counts().reindex(seen.index, fill_value=0)
        ours, plain = groups["expected_failures"], seen * AHEAD / share
        held = (groups["expected_lower"] <= actual) & (actual <= groups["expected_upper"])
        scores.append(
            [deviance(actual, ours.fillna(0)), deviance(actual, plain), len(seen), ours.isna().sum(), held.sum()]
        )
    return Score(*np.sum(scores, axis=0))


def failures_in(path, **options):
    """A row for each stoppage, as the product reads the file."""
    assets = [asset for asset in rmes_xl.read(path, **options).orders.assets if asset.stoppages]
    rows = [(asset.name, moment) for asset in assets for moment in asset.stoppages.begins]
    log = pd.DataFrame(rows, columns=["Asset", "Failure date"])
    log["Failure date"] = pd.Timestamp("1899-12-30") + pd.to_timedelta(log["Failure date"].round(), "s")
    return log


def simulated(rng, machines, failures, beta, q, years=4):
    """Some machines are harder worked than others. Those that repairs renew are not new at the start."""
    ages, times = np.zeros(machines), np.zeros((machines, 12 * failures))
    for k in range(times.shape[1]):
        gaps = (ages**beta + rng.standard_exponential(machines)) ** (1 / beta) - ages
        times[:, k], ages = times[:, k - 1] + gaps, ages + q * gaps
    length = np.median(times[:, failures])
    shares = (times - (length if q == 0 else 0.0)) / length * rng.lognormal(0, 0.4 / beta, (machines, 1))
    machine, _ = np.nonzero(inside := (shares > 0) & (shares < 1))
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.round(shares[inside] * years * 8760), "h")
    return pd.DataFrame({"Asset": [f"Pump {k + 1}" for k in machine], "Failure date": dates})


def real_logs(files):
    if folder := os.environ.get("RMES_REAL"):
        for name, options in PUBLIC.items():
            yield Path(name).stem, failures_in(Path(folder, name), **options)
        files = [*sorted(Path(folder, "histories").glob("*.csv")), *files]
    for file in files:
        log = pd.read_csv(file, dtype=str).set_axis(["Asset", "Failure date"], axis=1)
        log["Failure date"] = pd.to_datetime(log["Failure date"], format="ISO8601")
        yield Path(file).stem, failures_in(log, **AS_GIVEN)


def _row(name, failures, result):
    ratio, held = result.error / result.plain_error, result.held / result.forecasts
    print(f"| {name} | {failures:,} | {ratio:.2f} | {100 * held:.0f} % | {result.missing:.0f} |", flush=True)
    return ratio, held


def main(files=()):
    print("| Log | Failures | Score | Range held | Missing |\n|---|---|---|---|---|")
    if rows := [_row(name, len(log), score(log)) for name, log in real_logs(files)]:
        ratio, held = np.mean(rows, axis=0)
        print(f"| Mean | | {ratio:.3f} | {100 * held:.0f} % | |")
    for name, fleet in FLEETS.items():
        logs = [simulated(np.random.default_rng(seed), *fleet) for seed in range(SEEDS)]
        _row(name, sum(map(len, logs)) // SEEDS, Score(*np.sum([score(log) for log in logs], axis=0)))


if __name__ == "__main__":
    main(sys.argv[1:])
