"""A virtual screen on which our commands open real windows."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from tests.support import ROOT

# Another program, which holds a text on the clipboard for as long as it runs.
_COPY = """
import sys, tkinter
window = tkinter.Tk()
window.withdraw()
window.clipboard_append(sys.stdin.read())
window.update()
print("copied", flush=True)
window.mainloop()
"""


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


def ticks(processes):
    """The processor time that they have used."""
    total = 0
    for process in processes:
        with suppress(OSError):
            user, system = (process / "stat").read_text().rpartition(")")[2].split()[11:13]
            total += int(user) + int(system)
    return total


def network_sockets(processes):
    held = set()
    for process in processes:
        for link in (process / "fd").iterdir():
            with suppress(OSError):
                held.add(os.readlink(link))
    tables = (path for name in ("tcp", "tcp6", "udp", "udp6") if (path := Path("/proc/net", name)).exists())
    return held & {f"socket:[{line.split()[9]}]" for table in tables for line in table.read_text().splitlines()[1:]}


def _hear_ctrl_c():
    """A suite started in the background ignores SIGINT, and its children would too."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class Desktop:
    def __init__(self, folder):
        # Without -noreset the server restarts whenever its last client leaves, as LibreOffice does on first start.
        command = ["Xvfb", "-noreset", "-displayfd", "1", "-screen", "0", "1500x950x24", "-nolisten", "tcp"]
        command.append("-r")  # no auto-repeat, which a busy machine would set off between press and release
        self.started = [subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)]
        self.work, self.temporary, self.home = folder / "work", folder / "tmp", folder / "home"
        for path in (self.work, self.temporary, self.home):
            path.mkdir()
        self.display = ":" + self.started[0].stdout.readline().strip()

    def start(self, *arguments, **variables):
        env = {
            **os.environ,
            **variables,
            "DISPLAY": self.display,
            "HOME": str(self.home),
            "TMPDIR": str(self.temporary),
            "PYTHONPATH": str(ROOT),  # this checkout, whichever one is installed
        }
        command = [sys.executable, "-m", "rmes_xl", *map(str, arguments)]
        output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        self.started.append(subprocess.Popen(command, cwd=self.work, env=env, preexec_fn=_hear_ctrl_c, **output))
        return self.started[-1]

    def xdotool(self, *arguments):
        env = {**os.environ, "DISPLAY": self.display}
        return subprocess.run(["xdotool", *arguments], env=env, capture_output=True, text=True).stdout.split()

    def windows(self, title):
        return self.xdotool("search", "--onlyvisible", "--name", title)

    def state(self):
        titles = [" ".join(self.xdotool("getwindowname", window)) for window in self.windows(".")]
        return f"windows: {titles}; processes: {names_of(processes_in(self.temporary))}"

    def focus(self, sheet=2):
        """Gives the window the keyboard, and moves from the first sheet to this one."""
        window = until(lambda: self.windows("LibreOffice Calc"), explain=self.state)[0]
        self.xdotool("windowmove", window, "0", "0", "windowsize", window, "1500", "950", "windowfocus", window)
        self.settle()
        for _ in range(sheet - 1):
            self.xdotool("key", "ctrl+Next")
        self.settle()

    def settle(self):
        """Waits until nothing is calculating."""
        running = processes_in(self.temporary)

        def idle():
            before = ticks(running)
            time.sleep(0.5)
            return ticks(running) - before < 2

        until(idle, explain=self.state)

    def _type(self, text):
        self.xdotool("type", "--delay", "40", text)
        self.xdotool("key", "Return")
        self.settle()

    def select(self, cell):
        self.xdotool("key", "--delay", "400", "ctrl+shift+F5", "ctrl+a")
        self.settle()
        self._type(cell)

    def enter(self, cell, content):
        self.select(cell)
        self._type(content)

    def copy(self, text):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        owner = subprocess.Popen([sys.executable, "-c", _COPY], env={**os.environ, "DISPLAY": self.display}, **pipes)
        self.started.append(owner)
        owner.stdin.write(text)
        owner.stdin.close()
        owner.stdin = None
        assert owner.stdout.readline() == "copied\n"

    def pick(self, cell, position):
        """From the cell's drop-down list, counting from 0. Home alone selects nothing in a list with no blank."""
        self.select(cell)
        for keys in (["alt+Down"], ["End", "Home", *["Down"] * position, "Return"]):
            self.xdotool("key", "--delay", "100", *keys)
            self.settle()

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

    def stop(self):
        for process in reversed(self.started):
            process.terminate()
            process.communicate()
