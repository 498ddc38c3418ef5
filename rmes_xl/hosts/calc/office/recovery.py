"""A copy of the workbook with its unsaved edits, for when LibreOffice dies."""

from __future__ import annotations

import threading
import time
from contextlib import suppress
from pathlib import Path

import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.task import XStatusIndicator
from com.sun.star.util import XModifyListener

from .document import properties
from .values import Uno

_PAUSE = 2.0  # seconds with no edit, after which the copy is written
_OVERDUE = 60.0  # seconds after which it is written though the edits go on
_REST = 10  # times as long as the last copy took, before the next: the window waits while one is written


class _NoProgress(unohelper.Base, XStatusIndicator):
    """Calc's own progress bar takes keys and clicks, which would edit the workbook while it is being written."""

    def _ignore(self, *_: object) -> None:
        pass

    start = end = setText = setValue = reset = _ignore


class Recovery(unohelper.Base, XModifyListener, XCallback):
    def __init__(self, model: Uno, path: Path, main_thread: Uno) -> None:
        self._model, self._path, self._main_thread = model, path, main_thread
        self._filter = next(item.Value for item in model.getArgs() if item.Name == "FilterName")
        self._first_edit: float | None = None  # of those that the copy lacks
        self._last_edit = self._rested = 0.0
        self._writing = False
        self._stopped = threading.Event()
        model.addModifyListener(self)
        threading.Thread(target=self._watch, daemon=True).start()

    def modified(self, event: Uno) -> None:
        self._last_edit = time.monotonic()
        self._first_edit = self._first_edit or self._last_edit

    def disposing(self, event: Uno) -> None:
        self.stop()

    def stop(self) -> None:
        self._stopped.set()

    def discard(self) -> None:
        self._path.unlink(missing_ok=True)

    def notify(self, data: Uno) -> None:
        """Calc calls this between two of the user's actions."""
        started = time.monotonic()
        with suppress(Exception):  # a full disk, say: the next edit tries again
            if not self._stopped.is_set() and self._model.isModified():
                options = properties(FilterName=self._filter, StatusIndicator=_NoProgress())
                self._model.storeToURL(self._path.as_uri(), options)
        ended = time.monotonic()
        self._rested = ended + _REST * (ended - started)
        self._first_edit, self._writing = None, False

    def _is_due(self) -> bool:
        now, first = time.monotonic(), self._first_edit
        if first is None or self._writing or now < self._rested:
            return False
        return now - self._last_edit > _PAUSE or now - first > _OVERDUE

    def _watch(self) -> None:
        with suppress(Exception):  # the link is broken
            while not self._stopped.wait(0.3):
                if self._is_due():
                    self._writing = True
                    self._main_thread.addCallback(self, None)
