"""Start-up, the whole template, an edit of the Log sheet, and the cost of a call through the DLL under Wine."""

import compileall
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rmes_xl
from benchmarks.export import long_export
from rmes_xl.books.engine.calculation import Calculator
from rmes_xl.books.template import template_book
from rmes_xl.udfs import FORMULAS
from rmes_xl.udfs.runtime import cache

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
    print(f"| xlwings, rmes_xl.udfs and a first fit | {both:.2f} s, {both / alone:.2f} × xlwings alone |")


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
    print(f"| The template's {len(calculator.calls)} calls, cache empty | {statistics.median(spent):.2f} s |")


def log_sheet():
    def timed(export, outputs=("settings", "plan"), costs=None):
        start = time.process_time()
        answers = [FORMULAS["LOG_BOOK"].function(export, output, costs=costs) for output in outputs]
        assert answers[-1][0][0] == "ready", answers[-1][0]
        return time.process_time() - start

    for name, as_text in (("dates", False), ("dates as text", True)):
        export, edits = long_export(dates_as_text=as_text, width=42), []
        print(f"| Log sheet, 10,000 rows × 40 columns, {name}: the first paste | {timed(export):.2f} s |")
        for k in range(5):
            export[1 + k][6] += 1
            edits.append(timed(export))
        costs = [timed(export, ["plan"], [["LineA · Part 0", 400.0 + k, 3000.0]]) for k in range(5)]
        for what, spent in (("an edit of the export", edits), ("a cost", costs)):
            print(f"| Log sheet, 10,000 rows × 40 columns, {name}: {what} | {statistics.median(spent):.2f} s |")


def wine():
    from tests.support.wine import Windows

    with tempfile.TemporaryDirectory() as folder:
        windows = Windows(Path(folder, "prefix"))
        try:
            windows.run("-m", "rmes_xl", "install")
            started, scalar, rows = windows.script(THROUGH_DLL)
        finally:
            windows.close()
    print(f"| Under Wine: starting Python through the DLL | {started:.1f} s |")
    print(f"| Under Wine: a call with scalars | {1e3 * scalar:.1f} ms |")
    print(f"| Under Wine: a fit of 2,000 rows with status | {1e3 * rows:.1f} ms |")


def main():
    print("| Work | Measured |\n|---|---|")
    start_up()
    template()
    log_sheet()
    if shutil.which("wine"):
        wine()
    else:
        print("Wine is not installed: its figures are left out.")
