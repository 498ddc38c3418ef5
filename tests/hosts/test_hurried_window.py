"""A user who does not wait for Calc to end its calculations."""

import os
import sys

import pytest

from rmes_xl.language import speaking
from tests.support import FILES
from tests.support.books import beside, stored
from tests.support.desktop import until
from tests.support.template import template_part

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Xvfb and /proc")

LIVES = (FILES / "misread" / "pasted_lives.tsv").read_text()
# Along the tabs, below a chart that has not been drawn yet. Calc looks for it while its cells are being calculated.
SECOND_TAB = "mousemove", "400", "917", "sleep", "0.05", "mousemove", "270", "917"


def test_paste_text_move_on_at_once_and_type_fast(desktop):
    pytest.importorskip("tkinter")
    with speaking("es"):
        book = template_part(desktop.work / "libro.xlsm", ["life", "replacement"])
    command = desktop.start("open", book)
    command.stdout.readline()
    desktop.focus(sheet=1)
    (window,) = desktop.windows("LibreOffice Calc")
    desktop.select("A2:C2001")
    desktop.copy(LIVES)
    desktop.xdotool("key", "Delete", "ctrl+v")  # with no pause, in which the recovery copy would draw every chart
    dialog = until(lambda: desktop.windows("Text Import"), 30, desktop.state)[0]
    desktop.xdotool("windowfocus", dialog, "sleep", "0.5", "key", "Return", "sleep", "0.2", *SECOND_TAB, "click", "1")
    desktop.settle()
    assert command.poll() is None and desktop.windows(".") == [window], desktop.state()

    desktop.xdotool("windowfocus", window, "key", "ctrl+Prior")
    desktop.select("A17")
    desktop.xdotool("key", "--delay", "30", *"4800", "Tab", "F", "Return", *"5100", "Tab", "S", "Return", *"39")
    desktop.settle()
    assert desktop.windows(".") == [window], desktop.state()  # no "Protected cells can not be modified"
    # Writing the recovery copy must not end an entry that is half typed.
    until((desktop.work / "libro.recovered.calc.xlsm").exists, 30, desktop.state)
    desktop.xdotool("key", "--delay", "30", *"00", "Tab", "F", "Return")
    desktop.settle()
    desktop.close(command)

    assert command.returncode == 0 and sorted(os.listdir(desktop.work)) == ["libro.calc.xlsm", "libro.xlsm"]
    sheet = stored(desktop.work / "libro.calc.xlsm")["Datos de vida"]
    pasted = [[int(time), status] for time, status in map(str.split, LIVES.splitlines())]
    assert [row[:2] for row in sheet[1:20]] == [*pasted, [4800, "F"], [5100, "S"], [3900, "F"], [None, None]]
    assert (beside(sheet, "Fallas")[0], beside(sheet, "Suspensiones")[0]) == (12, 6)
