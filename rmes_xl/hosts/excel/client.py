"""Stand in for udfs.bas: reach the formulas through the installed DLL, as Excel does."""

from __future__ import annotations

import ctypes
import sys
from pathlib import Path
from typing import Any, TypeAlias

from rmes_xl.errors import HostError
from rmes_xl.hosts.excel.setup import DLLS

Com: TypeAlias = Any  # a COM object, whose methods exist only at run time

_VT_BSTR, _VT_DISPATCH = 8, 9
_START, _STOP = 1, -1


class _Variant(ctypes.Structure):
    _fields_ = (
        ("kind", ctypes.c_ushort),
        ("reserved", ctypes.c_ushort * 3),
        ("pointer", ctypes.c_void_p),
        ("record", ctypes.c_void_p),
    )


class Client:
    def __init__(self, folder: str, command: str) -> None:
        path = Path(folder, DLLS[64 if sys.maxsize > 2**32 else 32])
        try:
            self._dll = getattr(ctypes, "WinDLL")(str(path))  # noqa: B009 (it exists on Windows alone)
        except OSError as error:
            raise HostError("dll_failed", path=str(path), detail=str(error)) from None
        self._command = command.encode("mbcs")
        self._server: Com = None

    def start(self) -> None:
        import pythoncom

        pythoncom.CoInitialize()
        result = _Variant()
        if self._dll.XLPyDLLActivateAuto(ctypes.byref(result), self._command, _START) or result.kind != _VT_DISPATCH:
            detail = ctypes.wstring_at(result.pointer) if result.kind == _VT_BSTR else ""
            raise HostError("python_failed", detail=" ".join(detail.split())[:200])
        self._server = pythoncom.ObjectFromAddress(result.pointer, pythoncom.IID_IDispatch)

    def call(self, name: str, *arguments: object, module: str = "rmes_xl.udfs") -> object:
        import pythoncom

        try:
            method = self._server.GetIDsOfNames("CallUDF")
            return self._server.Invoke(method, 0, pythoncom.DISPATCH_METHOD, True, module, name, arguments)
        except pythoncom.com_error as error:
            described = error.excepinfo[2] if error.excepinfo and error.excepinfo[2] else str(error)
            raise HostError("formula_failed", detail=described.strip().splitlines()[-1]) from None

    def stop(self) -> None:
        self._server = None
        self._dll.XLPyDLLActivateAuto(ctypes.byref(_Variant()), self._command, _STOP)
