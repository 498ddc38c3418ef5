"""A workbook as the parts of its zip file, so that one can be added before they are compressed, once."""

from __future__ import annotations

import io
import zipfile
from pathlib import Path

import xlsxwriter
from xlsxwriter.packager import Packager

Parts = dict[str, bytes]
_LEVEL = 3  # under half the time of the usual 6, for a file that is a little larger


class _Collector(Packager):
    def __init__(self, parts: Parts) -> None:
        super().__init__()
        self._parts = parts

    def _create_package(self) -> list[object]:
        for stream, name, is_binary in super()._create_package():
            self._parts[name] = stream.getvalue() if is_binary else stream.getvalue().encode()
        return []  # nothing is left for XlsxWriter to compress


class Workbook(xlsxwriter.Workbook):
    def __init__(self) -> None:
        super().__init__(io.BytesIO(), {"in_memory": True})
        self._parts: Parts = {}

    def _get_packager(self) -> Packager:
        return _Collector(self._parts)

    def finish(self) -> Parts:
        self.close()
        return self._parts


def save_parts(parts: Parts, path: Path) -> None:
    """With no date on them, so that the same parts give the same file."""
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, _LEVEL)
