"""Start-up, the whole template, an edit of the Log sheet, and the cost of a call through the DLL under Wine."""

import compileall
import datetime as dt
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rmes_xl
from rmes_xl.books.calculation import Calculator
from rmes_xl.books.sheets import log
from rmes_xl.books.template import template_book
from rmes_xl.udfs import FORMULAS, cache

FIRST_FIT = "import rmes_xl.udfs as x; x.WEIBULL_FIT([[1.0], [2.0], [4.0]], [['F'], ['F'], ['S']], 'beta')"
# matplotlib comes with the peers; xlwings would load it, and flatter the ratio.
TIMED = (
    "import sys, time; sys.modules['matplotlib'] = None; t = time.perf_counter(); {}; print(time.perf_counter() - t)"
)
THROUGH_DLL = """
import json, random, statistics, time
from rmes_xl.hosts.excel.client import Client
from rmes_xl.language import setting

def timed(name, *arguments):
    start = time.perf_counter()
    assert isinstance(client.call(name, *arguments), float)
    return time.perf_counter() - start

client, start = Client(setting("Folder"), setting("Command")), time.perf_counter()
client.start()
timed("WEIBULL_R", 1.0, 2.0, 3.0)
started = time.perf_counter() - start
scalar = [timed("WEIBULL_R", random.random(), 2.0, 3.0) for _ in range(101)]
rows = [timed("WEIBULL_FIT", [[random.random()] for _ in range(2000)], [["F"]] * 2000, "beta") for _ in range(31)]
print(json.dumps([started, statistics.median(scalar), statistics.median(rows)]))
client.stop()
"""


def start_up():
    compileall.compile_dir(Path(rmes_xl.__file__).parent, quiet=1)  # as pip does on installing
    codes = ("import xlwings", f"import xlwings; {FIRST_FIT}")
    runs = [[float(subprocess.check_output([sys.executable, "-c", TIMED.format(c)])) for c in codes] for _ in range(11)]
    alone, both = map(statistics.median, zip(*runs))
    print(f"| xlwings, rmes_xl.udfs and a first fit | {both:.2f} s, {both / alone:.2f} × xlwings alone | 1.3 × |")


def template():
    book = template_book()
    calculator = Calculator(book)
    for sheet in book.sheets:
        for place in sheet.cells:
            calculator.value(sheet.name, place)
    spent = []
    for _ in range(5):
        cache.clear()
        start = time.perf_counter()
        for name, arguments in calculator.calls:
            FORMULAS[name].function(*arguments)
        spent.append(time.perf_counter() - start)
    print(f"| The template's {len(calculator.calls)} calls, cache empty | {statistics.median(spent):.2f} s | 1 s |")


def long_export(rows=10_000, columns=40, dates_as_text=False):
    """A simulated plant of 300 machines and 60 components, as the Log sheet's range hands it over."""
    rng = random.Random(1)
    export = [["Order", "Asset", "Component", "Order type", "Start", "End", "Cost"]]
    export[0] += [f"Field {k}" for k in range(7, columns)]
    parts = [(f"Line{chr(65 + f)} {a}", f"Part {p}") for f in range(10) for a in range(30) for p in range(6)]
    clocks = dict.fromkeys(parts, dt.datetime(2020, 1, 1))
    for order in range(rows):
        part, life = parts[order % len(parts)], rng.weibullvariate(6000, 2.5)
        clocks[part] += dt.timedelta(minutes=int(60 * min(life, 7000)))
        moments = [clocks[part], clocks[part] + dt.timedelta(hours=rng.randint(1, 12))]
        if dates_as_text:
            moments = [f"{moment:%d/%m/%Y %H:%M}" for moment in moments]
        kind, cost = ("Corrective", 3000.0) if life < 7000 else ("Preventive replacement", 400.0)
        others = [(f"Remark {rng.randrange(5000)} on it", rng.random() * 99, "N-7")[k % 3] for k in range(7, columns)]
        export.append([70_000.0 + order, *part, kind, *moments, cost, *others])
    return [row + [None] * (log.COLUMNS - columns) for row in export]


def log_sheet():
    def timed(export, costs=None, seal=None):
        start = time.process_time()
        board = FORMULAS["LOG_SHEET"].function(export, None, None, costs, None, seal)
        assert board[0][0] == "ready", board[:2]
        return time.process_time() - start

    for name, as_text in (("dates", False), ("dates as text", True)):
        export, edits = long_export(dates_as_text=as_text), []
        print(f"| Log sheet, 10,000 rows × 40 columns, {name}: the first paste | {timed(export):.2f} s | |")
        for k in range(5):
            export[1 + k][6] += 1
            edits.append(timed(export))
        seal = FORMULAS["LOG_SHEET"].function(export, output="setting_lists")[0][6]
        costs = [timed(export, [[400.0 + k, 3000.0]], seal) for k in range(5)]
        for what, spent in (("an edit of the export", edits), ("a cost", costs)):
            print(f"| Log sheet, 10,000 rows × 40 columns, {name}: {what} | {statistics.median(spent):.2f} s | 1 s |")


def wine():
    from tests.support.wine import Windows

    with tempfile.TemporaryDirectory() as folder:
        windows = Windows(Path(folder, "prefix"))
        try:
            windows.run("-m", "rmes_xl", "install")
            started, scalar, rows = windows.script(THROUGH_DLL)
        finally:
            windows.close()
    print(f"| Under Wine: starting Python through the DLL | {started:.1f} s | |")
    print(f"| Under Wine: a call with scalars | {1e3 * scalar:.1f} ms | |")
    print(f"| Under Wine: a fit of 2,000 rows with status | {1e3 * rows:.1f} ms | |")


def main():
    print("| Work | Measured | Goal |\n|---|---|---|")
    start_up()
    template()
    log_sheet()
    if shutil.which("wine"):
        wine()
    else:
        print("Wine is not installed: its figures are left out.")
