"""The few registry operations that installing needs. Only the user's own keys are written."""

from __future__ import annotations

import sys
from contextlib import suppress
from typing import Any

if sys.platform == "win32":
    import winreg
else:
    winreg: Any = None


def read(key: str, machine: bool = False) -> dict[str, Any]:
    """The values under a key of the user's, or of the machine's; none if it is missing."""
    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE if machine else winreg.HKEY_CURRENT_USER, key) as handle:
            return dict(winreg.EnumValue(handle, k)[:2] for k in range(winreg.QueryInfoKey(handle)[1]))
    except FileNotFoundError:
        return {}


def write(key: str, values: dict[str, str | None]) -> None:
    """Set each value, or delete it where it is None."""
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, key) as handle:
        for name, value in values.items():
            if value is None:
                winreg.DeleteValue(handle, name)
            else:
                winreg.SetValueEx(handle, name, 0, winreg.REG_SZ, value)


def delete(key: str) -> None:
    with suppress(FileNotFoundError):
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)
