"""The page in Chromium, beside the same Python run natively. It needs what `python3 tests/run.py` sets up.

The logs are simulated. In the page, a time runs from the user's action until its screen is painted.
"""

import random
import statistics
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.export import long_export
from benchmarks.fleets import exports, fleet_truths
from benchmarks.reports import REMARKS
from tests.support.browser import Visitor, chromium, serving
from tests.support.screens import Desk

ROWS, REPEATS = 10_000, 5
# Sends an action as its control would, and waits for the frame after the answer is drawn.
TIMED = """async ([action, key, values]) => {
    const start = performance.now();
    send(null, { do: action, key, values });
    while (phase.doing) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    if (document.querySelector(".refusal")) throw new Error(document.querySelector(".refusal").textContent);
    return (performance.now() - start) / 1000;
}"""


def fleet_log():
    """With a meter, and a different text on nearly every row."""
    rng, words, sites = np.random.default_rng(1), random.Random(1), []
    while sum(map(len, sites)) < ROWS:
        site, _ = exports(rng, fleet_truths(rng))
        sites.append(site.assign(Equipo=site["Equipo"] + str(len(sites))))
    log = pd.concat(sites).sort_values("Fecha inicio")[:ROWS]
    return log.assign(**{"Texto breve": [" ".join([text, *words.sample(REMARKS, 2)]) for text in log["Texto breve"]]})


def wide_log():
    header, *rows = long_export(ROWS, dates_as_text=True)
    return pd.DataFrame(rows, columns=header)


def actions(failure, planned, asset, other, role, condition, k):
    """Each with what it is reported as. They differ from round to round, so that nothing is reused."""
    return [
        (None, "mark", failure, "failure"),
        (None, "no_other_failures", "", ""),
        ("A type of order", "mark", planned, ("skipped", "by_action")[k % 2]),
        ("A column's role", "role", str(other), ""),
        ("A column's role", "role", str(other), role),
        (None, "role", str(asset), ""),
        ("The asset's column", "role", str(asset), "group"),
        ("A filter", "option", "where", f"{condition}{k}00"),
        (None, "option", "where", ""),
        ("Confirming", "confirm", "", ""),
        ("The name of a part", "part", "radiador", f"Radiador {k}"),
        ("A cost", "plan_option", "cost-planned", str(100 + k)),
        (None, "plan_option", "cost-failure", "2000"),
        ("The plan", "go", "4", ""),
        ("Its workbook", "download", ".xlsx", ""),
        (None, "go", "2", ""),
    ]


def measure(visitor, path, *about):
    desk, spent = Desk().drop(path), defaultdict(list)
    visitor.page.locator("input[type=file]").first.set_input_files(path)
    start = time.perf_counter()
    visitor.wait()
    cells = {"The first reading": f"{time.perf_counter() - start:.1f} s"}
    for k in range(REPEATS):
        for name, action, key, value in actions(*about, k):
            start = time.perf_counter()
            assert not desk.do(action, key, value).refusal
            native = time.perf_counter() - start
            spent[name].append((visitor.page.evaluate(TIMED, [action, key, [value]]), native))
    visitor.press("Start again")
    for name in filter(None, spent):
        page, native = map(statistics.median, zip(*spent[name]))
        cells[name] = f"{page:.2f} s" + f", {page / native:.1f} × native" * (name in ("The plan", "Its workbook"))
    return cells


def main():
    logs = {
        "5 columns, with a meter and texts": (fleet_log(), "PM01", "PM02", 0, 4, "meter", "Horómetro>15"),
        "40 columns, with 60 components": (
            wide_log(),
            "Corrective",
            "Preventive replacement",
            1,
            6,
            "cost",
            "Order>70",
        ),
    }
    with tempfile.TemporaryDirectory() as folder, serving() as server, chromium() as browser:
        visitor, columns = Visitor(browser, server, Path(folder)), []
        start = time.perf_counter()
        visitor.wait()
        print(f"Chromium {browser.version}. The page is ready in {time.perf_counter() - start:.0f} s.\n")
        for log, *about in logs.values():
            log.to_csv(path := Path(folder, "log.csv"), index=False)
            columns.append(measure(visitor, path, *about))
    print(f"| {ROWS:,} rows | {' | '.join(logs)} |\n|---|---|---|")
    for name in columns[0]:
        print(f"| {name} | {' | '.join(column[name] for column in columns)} |")
