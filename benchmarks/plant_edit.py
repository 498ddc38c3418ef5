"""An edit of a cost in the plant's workbook, with 500 orders, through the DLL under Wine.

Each call has the arguments that its workbook would send. No Excel takes part, so the VBA's own time is not counted.
"""

import shutil
import tempfile
from pathlib import Path

from rmes_xl.books.engine.calculation import Calculator
from rmes_xl.books.sheets.log.export import WIDTHS
from rmes_xl.books.template import plant_book
from rmes_xl.language import speaking

ORDERS = 500
THROUGH_DLL = """
import json, statistics, sys, time
from rmes_xl.hosts.excel.client import Client
from rmes_xl.language import setting

orders, width, (_, *entries, costs, horizon) = json.load(sys.stdin)
client = Client(setting("Folder"), setting("Command"))
client.start()

def padded(columns, rows=0):
    return [row + [None] * (columns - len(row)) for row in orders] + [[None] * columns] * (rows - len(orders))

def transport(k):
    assert client.call("LOG_BOOK", orders, "no such output")[0] == "#VALUE!"

def edit(k):
    costs[0] = ["Pump · Bearing", 400.0 + k, 3000.0]
    assert "In use" in client.call("LOG_BOOK", sent, *entries, costs, horizon)[0]

def saved_template(k):
    arguments = [whole, None, None, [[400.0 + k, 3000.0]], "table", *[None] * 6]
    assert client.call("LOG_SHEET", *arguments)[0][0] == "ready"
    client.call("LOG_SHEET", *arguments, "#WHY?")

sent, whole = padded(width), padded(42, 10_050)
spent = {work: [] for work in (transport, edit, saved_template)}
for k in range(42):  # in turns, so that a busy machine slows all alike
    for work in list(spent)[: 3 if k < 4 else 2]:
        start = time.perf_counter()
        work(k)
        spent[work].append(time.perf_counter() - start)
print(json.dumps([statistics.median(times[1:]) for times in spent.values()]))
client.stop()
"""


def plan_call():
    """The sample's orders, and the arguments of the call that gives the plan."""
    with speaking("en"):
        book = plant_book()
        calculator = Calculator(book)
        calculator.values(next(sheet for sheet in book.sheets if sheet.name == "Plan").ref(1, 0))
    *arguments, _sample_costs = calculator.calls[0][1]
    return arguments[0][: ORDERS + 1], arguments


def main():
    from tests.support.wine import Windows

    if not shutil.which("wine"):
        print("Wine is not installed.")
        return
    orders, arguments = plan_call()
    width = min(width for width in WIDTHS if width >= len(orders[0]))
    with tempfile.TemporaryDirectory() as folder:
        windows = Windows(Path(folder, "prefix"))
        try:
            windows.run("-m", "rmes_xl", "install")
            transport, edit, saved = windows.script(THROUGH_DLL, [orders, width, arguments])
        finally:
            windows.close()
    print("| Under Wine, 500 orders | Measured |\n|---|---|")
    print(f"| The orders sent, and refused unread | {transport:.3f} s |")
    print(f"| An edit of a cost | {edit:.3f} s: {edit / transport:.1f} × that |")
    print(f"| The same edit in a saved template that calls LOG_SHEET | {saved:.2f} s |")
