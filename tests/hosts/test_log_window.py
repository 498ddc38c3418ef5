"""From an export to a plan in a real Calc window, through the clipboard."""

import os
import subprocess
import sys

import pytest

from rmes_xl.udfs import LOG_SHEET
from tests.support.books import stored
from tests.support.desktop import until
from tests.support.exports import MEANINGS, as_text, log_book, reported, sap_export

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Xvfb and /proc")

# Another program, which holds the export on the clipboard for as long as it runs.
COPY = """
import sys, tkinter
window = tkinter.Tk()
window.withdraw()
window.clipboard_append(sys.stdin.read())
window.update()
print("copied", flush=True)
window.mainloop()
"""


def copy(desktop, text):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    owner = subprocess.Popen([sys.executable, "-c", COPY], env={**os.environ, "DISPLAY": desktop.display}, **pipes)
    desktop.started.append(owner)
    owner.stdin.write(text)
    owner.stdin.close()
    owner.stdin = None
    assert owner.stdout.readline() == "copied\n"


def test_paste_an_export_mark_its_types_and_read_the_reports_plan(desktop, tmp_path):
    pytest.importorskip("tkinter")
    export = sap_export()
    command = desktop.start("open", log_book(desktop.work / "log.xlsm"))
    command.stdout.readline()
    desktop.focus(sheet=1)
    copy(desktop, as_text(export, "\t"))
    desktop.xdotool("key", "ctrl+v")

    def answered():
        for window in desktop.windows("Text Import"):
            desktop.xdotool("windowfocus", window, "sleep", "1", "key", "Return", "sleep", "1")
            return not desktop.windows("Text Import")

    until(answered, explain=desktop.state)
    desktop.settle()
    desktop.focus(sheet=2)
    for row, (kind, _, _, *choices) in enumerate(LOG_SHEET(export, output="kinds")[:3], 8):
        desktop.pick(f"L{row}", next(k for k, choice in enumerate(choices) if MEANINGS[kind] in choice))
    desktop.pick("B27", 0)
    desktop.close(command)

    values, plan = stored(desktop.work / "log.calc.xlsm"), reported(export, tmp_path)
    assert values["Log"][1][:4] == export[1][:4] and len(plan["components"]) == 2
    assert values["Log setup"][26][1].startswith("These 2 components")
    assert f"Orders read: {len(export) - 2}," in values["Log plan"][1][0]
    for component in plan["components"]:
        row = next(row for row in values["Log plan"] if row[0] == f"Cinta · {component['name']}")
        assert row[3].startswith(component["recommendation"])
        figures = [component[key] for key in ("failures", "beta", "replace_at", "spares")]
        assert [*row[11:14], row[15]] == pytest.approx(figures)
