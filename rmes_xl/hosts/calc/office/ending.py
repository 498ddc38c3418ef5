"""Learn when the user has finished with LibreOffice."""

from __future__ import annotations

import threading
from contextlib import suppress

import unohelper
from com.sun.star.frame import XTerminateListener
from com.sun.star.uno import RuntimeException as UnoRuntimeError

from .values import Uno


class Ending(unohelper.Base, XTerminateListener):
    """Reached when the last document closes, LibreOffice quits or the link to it breaks.

    A call to a LibreOffice that is quitting may never return, so no one waits on one.
    """

    def __init__(self, desktop: Uno) -> None:
        self.reached = threading.Event()
        threading.Thread(target=self._watch, args=(desktop,), daemon=True).start()

    def queryTermination(self, event: Uno) -> None:
        pass

    def notifyTermination(self, event: Uno) -> None:  # comes after every document is saved or discarded
        self.reached.set()

    def disposing(self, event: Uno) -> None:
        self.reached.set()

    def _watch(self, desktop: Uno) -> None:
        with suppress(UnoRuntimeError):  # the link is broken
            desktop.addTerminateListener(self)
            while not self.reached.wait(0.3) and _has_documents(desktop):
                pass
        self.reached.set()


def _has_documents(desktop: Uno) -> bool:
    components = desktop.getComponents()
    try:
        return any(hasattr(component, "isModified") for component in components)
    except Exception:  # one closed while it was being asked, and others may be open
        return True
