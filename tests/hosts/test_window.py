"""`rmes-xl open` in a real Calc window on a virtual screen, and what it leaves behind."""

import ctypes
import os
import select
import shutil
import signal
import subprocess
import sys
import time

import pytest
import xlsxwriter
from oletools.olevba import VBA_Parser

import rmes_xl as r
from rmes_xl.books.template.samples import sample
from tests.support import EXAMPLES, ROOT, run
from tests.support.books import beside, stored
from tests.support.desktop import names_of, network_sockets, processes_in, until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Xvfb and /proc")


def test_edit_a_time_in_the_template_and_read_the_new_beta(desktop):
    command = desktop.start("open")
    assert "rmes-xl-en.calc.xlsm" in command.stdout.readline()
    copy = desktop.work / "rmes-xl-en.calc.xlsm"
    before = copy.stat().st_mtime_ns
    desktop.focus()
    desktop.enter("A2", "400")
    if shot := os.environ.get("RMES_SCREENSHOT"):
        subprocess.run(["import", "-display", desktop.display, "-window", "root", shot], check=True)
    desktop.enter("P2", '=GRP_FIT(A2:A41,,"q_upper",,,,0.9)')  # a skipped q must not become 0
    running = processes_in(desktop.temporary)
    assert len(running) >= 3 and not network_sockets(running)
    desktop.xdotool("key", "ctrl+s")
    until(lambda: copy.stat().st_mtime_ns != before, explain=desktop.state)
    desktop.close(command)
    assert command.returncode == 0 and "Your edits are in" in command.stdout.read()

    times, status = sample("bearings_simulated")
    sheet = stored(copy)["Life data"]
    assert beside(sheet, "Shape β")[0] == pytest.approx(
        r.fit_weibull([400, *times[1:]], [s == "F" for s in status]).beta
    )
    assert sheet[1][15] == pytest.approx(r.fit_grp([400, *times[1:]]).bounds("q")[1])
    assert "WEIBULL_FIT" in "".join(code for *_, code in VBA_Parser(str(copy)).extract_macros())
    assert os.listdir(desktop.work) == [copy.name]
    assert not processes_in(desktop.temporary) and not os.listdir(desktop.temporary)
    assert not (desktop.home / ".config" / "libreoffice").exists()
    assert run("recalc", copy, "-o", desktop.work / "again.xlsx").exit_code == 0


def red_pixels(display):
    """On the whole screen, read through Xlib."""
    x11, pointer = ctypes.CDLL("libX11.so.6"), ctypes.c_void_p
    x11.XOpenDisplay.restype, x11.XDefaultRootWindow.restype = pointer, pointer
    x11.XGetImage.restype = ctypes.POINTER(pointer)
    link = pointer(x11.XOpenDisplay(display.encode()))
    root, all_planes, whole_pixels = pointer(x11.XDefaultRootWindow(link)), ctypes.c_ulong(-1), 2
    image = x11.XGetImage(link, root, 0, 0, 1500, 950, all_planes, whole_pixels)
    pixels = ctypes.string_at(image[2], 1500 * 950 * 4)  # the data follow four integers
    x11.XDestroyImage(image)
    x11.XCloseDisplay(link)
    return pixels.count(b"\x10\x20\xf0")


def test_charts_follow_after_a_new_sheet_and_mistakes_open_no_editor(desktop):
    mistakes = ["WEIBULL_R()", "WEIBULL_R(1,2,3,0,0,6,7)", "RMES_WHY()", "RMES_WHY(1,2)", "RMES_INFO(A1:B2)"]
    mistakes += ["WEIBULL_FIT(A1,,{1,2})", "WEIBULL_FIT((A1,B1))", "WEIBULL_R(1/0,nothing,1)"]
    with xlsxwriter.Workbook(desktop.work / "book.xlsx") as book:
        sheet, feed = book.add_worksheet("s"), book.add_worksheet("feed")
        sheet.write(0, 0, 10)
        sheet.write_column(4, 1, [f"={call}" for call in mistakes])
        feed.write(0, 0, "=WEIBULL_F(s!A1,1,100)")  # 0.095 at 10, and 0.95 at 300
        feed.hide()
        chart = book.add_chart({"type": "column"})
        chart.add_series({"values": "=feed!$A$1:$A$1", "fill": {"color": "#F02010"}})
        chart.set_y_axis({"min": 0, "max": 1})
        sheet.insert_chart("D2", chart)
    command = desktop.start("open", "book.xlsx")
    assert select.select([command.stdout], [], [], 60)[0], desktop.state()  # the editor would hold up the loading
    desktop.focus(sheet=1)
    desktop.enter("B1", "=REPLACE_TIME(0.9,2)")
    assert len(desktop.windows(".")) == 1, desktop.state()
    short = until(lambda: red_pixels(desktop.display))

    desktop.xdotool("key", "--delay", "500", "alt+s", "s", "Return")
    dialog = until(lambda: desktop.windows("Insert Sheet"), 30, desktop.state)
    desktop.xdotool("windowfocus", dialog[0], "key", "Return")  # before the current sheet
    desktop.focus(sheet=2)
    desktop.enter("A1", "300")
    until(lambda: red_pixels(desktop.display) > 8 * short, 20, lambda: "the chart is frozen")
    desktop.close(command)
    saved = stored(desktop.work / "book.calc.xlsx")
    assert len(saved) == 3 and saved["s"][0][:2] == [300, "#VALUE!"]


def open_and_edit(desktop):
    book = desktop.work / "lamps.xlsm"
    run("report", EXAMPLES / "ten_units.csv", "-o", book)
    original = book.read_bytes()
    command = desktop.start("open", book)
    command.stdout.readline()
    desktop.focus()
    desktop.enter("A11", "1500")
    return command, book, original


@pytest.mark.parametrize("keys", ["ctrl+q", "ctrl+w"])
def test_closing_with_unsaved_edits_lets_them_be_saved(desktop, keys):
    command, book, original = open_and_edit(desktop)
    desktop.close(command, keys)
    assert command.returncode == 0 and "Your edits are in" in command.stdout.read()
    assert stored(desktop.work / "lamps.calc.xlsm")["ten_units"][10][0] == 1500
    assert book.read_bytes() == original and not processes_in(desktop.temporary)


def crash(desktop, command, launcher_hangs=False):
    """Returns what the command said."""
    running = names_of(processes_in(desktop.temporary))
    if launcher_hangs:
        os.kill(running["oosplash"], signal.SIGSTOP)
    os.kill(running["soffice.bin"], signal.SIGKILL)
    assert command.wait(60) != 0
    until(lambda: not processes_in(desktop.temporary), explain=desktop.state)
    return " ".join(command.stdout.read().split())


def test_a_crash_leaves_the_unsaved_edits_in_a_copy_and_no_lock(desktop):
    command, book, original = open_and_edit(desktop)
    recovered = desktop.work / "lamps.recovered.calc.xlsm"
    until(recovered.exists, 30, desktop.state)
    desktop.settle()
    assert f'rmes-xl open "{recovered}"' in crash(desktop, command)
    assert stored(recovered)["ten_units"][10][0] == 1500
    assert "WEIBULL_FIT" in "".join(code for *_, code in VBA_Parser(str(recovered)).extract_macros())
    assert sorted(os.listdir(desktop.work)) == [recovered.name, book.name] and book.read_bytes() == original


def test_a_crash_before_any_edit_is_reported_though_the_launcher_hangs(desktop):
    book = desktop.work / "lamps.xlsm"
    run("report", EXAMPLES / "ten_units.csv", "-o", book)
    original = book.read_bytes()
    command = desktop.start("open", book)
    command.stdout.readline()
    desktop.focus()
    assert "since the last save are lost" in crash(desktop, command, launcher_hangs=True)
    assert os.listdir(desktop.work) == [book.name] and book.read_bytes() == original


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interruption_keeps_the_edits_and_leaves_no_process(desktop, how):
    command, book, original = open_and_edit(desktop)
    command.send_signal(how)
    command.wait(60)
    until(lambda: not processes_in(desktop.temporary))
    assert stored(desktop.work / "lamps.calc.xlsm")["ten_units"][10][0] == 1500
    assert book.read_bytes() == original and not list(desktop.work.glob("*recovered*"))


def test_an_interrupted_recalc_leaves_nothing(desktop):
    shutil.copy(ROOT / "workbook" / "rmes-xl-en.xlsm", desktop.work / "book.xlsm")
    command = desktop.start("recalc", "book.xlsm", "-o", "out.pdf")
    until(lambda: len(processes_in(desktop.temporary)) >= 4)
    time.sleep(2)
    command.send_signal(signal.SIGINT)
    assert command.wait(60) != 0
    assert os.listdir(desktop.work) == ["book.xlsm"]
    assert not processes_in(desktop.temporary) and not os.listdir(desktop.temporary)
