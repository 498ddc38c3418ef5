"""`rmes-xl open` in a real Calc window on a virtual screen, and what it leaves behind."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from oletools.olevba import VBA_Parser

import rmes_xl as r
from rmes_xl.books.template.samples import sample
from tests.support import EXAMPLES, ROOT, need, run
from tests.support.books import beside, stored

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Xvfb and /proc")


def until(condition, seconds=120, explain=lambda: "waited in vain"):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, explain()
        time.sleep(0.2)
    return result


def processes_in(folder):
    """Those that a command started, known by the temporary folder in their environment."""
    found = []
    for path in Path("/proc").glob("[0-9]*/environ"):
        with suppress(OSError):
            if f"TMPDIR={folder}".encode() in path.read_bytes():
                found.append(path.parent)
    return found


def names_of(processes):
    named = {}
    for process in processes:
        with suppress(OSError):
            named[(process / "comm").read_text().strip()] = int(process.name)
    return named


def network_sockets(processes):
    held = set()
    for process in processes:
        for link in (process / "fd").iterdir():
            with suppress(OSError):
                held.add(os.readlink(link))
    tables = (path for name in ("tcp", "tcp6", "udp", "udp6") if (path := Path("/proc/net", name)).exists())
    return held & {f"socket:[{line.split()[9]}]" for table in tables for line in table.read_text().splitlines()[1:]}


@pytest.fixture
def desktop(office, tmp_path):
    need("Xvfb", "xdotool")
    # Without -noreset the server restarts whenever its last client leaves, as LibreOffice does on first start.
    command = ["Xvfb", "-noreset", "-displayfd", "1", "-screen", "0", "1500x950x24", "-nolisten", "tcp"]
    command.append("-r")  # no auto-repeat, which a busy machine would set off between press and release
    started = [subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)]
    for name in ("home", "tmp", "work"):
        (tmp_path / name).mkdir()

    class Desktop:
        work, temporary, home = tmp_path / "work", tmp_path / "tmp", tmp_path / "home"
        display = ":" + started[0].stdout.readline().strip()

        def start(self, *arguments):
            env = {**os.environ, "DISPLAY": self.display, "HOME": str(self.home), "TMPDIR": str(self.temporary)}
            command = [sys.executable, "-m", "rmes_xl", *map(str, arguments)]
            output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
            started.append(subprocess.Popen(command, cwd=self.work, env=env, **output))
            return started[-1]

        def xdotool(self, *arguments):
            env = {**os.environ, "DISPLAY": self.display}
            return subprocess.run(["xdotool", *arguments], env=env, capture_output=True, text=True).stdout.split()

        def windows(self, title):
            return self.xdotool("search", "--onlyvisible", "--name", title)

        def state(self):
            titles = [" ".join(self.xdotool("getwindowname", window)) for window in self.windows(".")]
            return f"windows: {titles}; processes: {names_of(processes_in(self.temporary))}"

        def focus(self):
            window = until(lambda: self.windows("LibreOffice Calc"), explain=self.state)[0]
            self.xdotool("windowmove", window, "0", "0", "windowsize", window, "1500", "950", "windowfocus", window)
            time.sleep(2)
            self.xdotool("key", "ctrl+Next")  # the second sheet is the one with life data
            time.sleep(2)

        def enter(self, cell, content):
            self.xdotool("key", "--delay", "400", "ctrl+shift+F5", "ctrl+a")
            for text in (cell, content):
                time.sleep(1)
                self.xdotool("type", "--delay", "40", text)
                self.xdotool("key", "Return")
            time.sleep(3)

        def close(self, command, keys="ctrl+q"):
            """Saves if Calc asks. With no window manager, nothing else gives a window the keyboard."""

            def ended():
                if question := self.windows("Save Document"):
                    self.xdotool("windowfocus", question[0], "key", "Return")
                elif window := self.windows("LibreOffice Calc"):
                    self.xdotool("windowfocus", window[0], "key", keys)
                with suppress(subprocess.TimeoutExpired):
                    command.wait(2)
                return command.returncode is not None

            until(ended, explain=self.state)

    yield Desktop()
    for process in reversed(started):
        process.terminate()
        process.communicate()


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


@pytest.mark.parametrize("launcher_hangs", [False, True])
def test_a_crash_is_reported_and_leaves_no_lock(desktop, launcher_hangs):
    command, book, original = open_and_edit(desktop)
    running = names_of(processes_in(desktop.temporary))
    if launcher_hangs:
        os.kill(running["oosplash"], signal.SIGSTOP)
    os.kill(running["soffice.bin"], signal.SIGKILL)
    assert command.wait(60) != 0 and "since the last save are lost" in " ".join(command.stdout.read().split())
    assert os.listdir(desktop.work) == [book.name] and book.read_bytes() == original
    until(lambda: not processes_in(desktop.temporary), explain=desktop.state)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interruption_keeps_the_edits_and_leaves_no_process(desktop, how):
    command, book, original = open_and_edit(desktop)
    command.send_signal(how)
    command.wait(60)
    until(lambda: not processes_in(desktop.temporary))
    assert stored(desktop.work / "lamps.calc.xlsm")["ten_units"][10][0] == 1500
    assert book.read_bytes() == original


def test_an_interrupted_recalc_leaves_nothing(desktop):
    shutil.copy(ROOT / "workbook" / "rmes-xl-en.xlsm", desktop.work / "book.xlsm")
    command = desktop.start("recalc", "book.xlsm", "-o", "out.pdf")
    until(lambda: len(processes_in(desktop.temporary)) >= 4)
    time.sleep(2)
    command.send_signal(signal.SIGINT)
    assert command.wait(60) != 0
    assert os.listdir(desktop.work) == ["book.xlsm"]
    assert not processes_in(desktop.temporary) and not os.listdir(desktop.temporary)
