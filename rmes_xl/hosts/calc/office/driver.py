"""Start LibreOffice and obey commands, one JSON line each. When the input closes, LibreOffice ends."""

from __future__ import annotations

import json
import os
import queue
import subprocess
import sys
import threading
import time
import uuid
from contextlib import suppress
from pathlib import Path

import uno

from .bridge import Bridge
from .document import Document
from .ending import Ending
from .recovery import Recovery
from .values import Json, Rows, Uno

_PATIENCE = 120  # seconds for LibreOffice to start


class Driver:
    def __init__(self) -> None:
        self.answers: queue.Queue[Json] = queue.Queue()
        self._writing, self._computing = threading.Lock(), threading.Lock()
        self._office: subprocess.Popen[bytes] | None = None
        self._desktop: Uno = None
        self._document: Document | None = None
        self._recovery: Recovery | None = None
        self._window = False

    def obey(self, message: dict[str, Json]) -> None:
        reply = {"request": message["request"]}
        try:
            owner = self if message["command"] in ("start", "load", "keep_recovery_copy", "wait") else self._document
            reply["result"] = getattr(owner, message["command"])(*message["arguments"])
        except Exception as error:
            reply["failure"] = " ".join(f"{type(error).__name__}: {error}".split())[:300]
        self._send(reply)

    def start(self, program: str, profile: str, window: bool, module: dict[str, Json]) -> None:
        # A named pipe that only this user can open: no network port.
        link = f"pipe,name=rmes-xl-{uuid.uuid4().hex};urp;"
        command = [program, f"-env:UserInstallation={profile}", f"--accept={link}", "--norestore", "--nologo"]
        command += ["--nodefault", *([] if window else ["--headless"])]
        context = self._launch(command, link)
        services = context.ServiceManager
        self._desktop = services.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        self._main_thread = services.createInstanceWithContext("com.sun.star.awt.AsyncCallback", context)
        self._window, self._names = window, frozenset(module["formulas"])
        self._bridge = Bridge(self._names, self._compute)
        services.insert(self._bridge)
        libraries = services.createInstanceWithContext("com.sun.star.script.ApplicationScriptLibraryContainer", context)
        libraries.loadLibrary("Standard")
        libraries.getByName("Standard").insertByName(module["name"], module["source"])

    def _launch(self, command: list[str], link: str) -> Uno:
        local, silent = uno.getComponentContext(), subprocess.DEVNULL
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        deadline = time.monotonic() + _PATIENCE
        # A new profile makes LibreOffice restart, and it gives up if a bare X server is resetting just then.
        for _ in range(3):
            self._office = subprocess.Popen(command, stdin=silent, stdout=silent, stderr=silent)
            while (status := self._office.poll()) is None:
                with suppress(Exception):  # not listening yet, or restarting
                    return resolver.resolve(f"uno:{link}StarOffice.ComponentContext")
                if time.monotonic() > deadline:
                    raise TimeoutError(f"soffice did not answer in {_PATIENCE} s")
                time.sleep(0.05)
        raise RuntimeError(f"soffice ended with status {status}")

    def load(self, url: str) -> bool:
        if self._document:
            self._document.model.close(True)
        self._document = Document.open(self._desktop, url, self._window, self._bridge, self._names)
        return self._document is not None

    def keep_recovery_copy(self, path: str) -> None:
        assert self._document
        self._recovery = Recovery(self._document.model, Path(path), self._main_thread)

    def wait(self) -> None:
        """Until every document is closed, any that the user went on to open included."""
        ending = Ending(self._desktop)
        while self._office and self._office.poll() is None and not ending.reached.wait(0.3):
            pass

    def close(self) -> None:
        if self._recovery:
            self._recovery.stop()
        with suppress(Exception):
            if self._document and self._window:  # the command was killed, but the edits are kept
                self._document.save()
                if self._recovery:
                    self._recovery.discard()
        with suppress(Exception):
            if self._document:
                self._document.model.close(True)
        with suppress(Exception):
            self._desktop.terminate()
        if self._office and self._desktop:
            self._office.wait()

    def kill(self) -> None:
        if sys.platform != "win32":
            os.killpg(0, 9)  # our own group, which holds LibreOffice and nothing else
        if self._office:
            self._office.kill()
        os._exit(0)

    def _compute(self, name: str, arguments: list[Rows]) -> Json:
        with self._computing:
            self._send({"formula": name, "arguments": arguments, "language": self._bridge.language})
            if (answer := self.answers.get()) is None:  # nobody is left to answer
                self.answers.put(None)
            return "#N/A" if answer is None else answer

    def _send(self, message: dict[str, Json]) -> None:
        with self._writing, suppress(OSError):
            print(json.dumps(message), flush=True)


def main() -> None:
    driver = Driver()
    try:
        for line in sys.stdin:
            message = json.loads(line)
            if "answer" in message:
                driver.answers.put(message["answer"])
            else:
                threading.Thread(target=driver.obey, args=(message,), daemon=True).start()
    finally:
        driver.answers.put(None)
        closing = threading.Thread(target=driver.close, daemon=True)
        closing.start()
        closing.join(15)
        driver.kill()
