"""`recalc` and `open`. Calc only ever sees a copy, so the original cannot change."""

from __future__ import annotations

import filecmp
import itertools
import os
import re
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

from rmes_xl.books.vba.project import restore_vba
from rmes_xl.errors import HostError, InputError, Message
from rmes_xl.hosts.calc.finding import find_office
from rmes_xl.hosts.calc.office.values import CellError
from rmes_xl.hosts.calc.session import Calc
from rmes_xl.output import whole_file
from rmes_xl.reading.files.workbooks import OLE, ZIP
from rmes_xl.reading.source import check_file

_SUFFIXES = (".xlsm", ".xlsx", ".xls", ".ods")
_WORKING_COPY = re.compile(r".*\.calc\d*$")
_FORMULA = re.compile(rb"<f\b[^>]*/>|<f\b[^>]*>[^<]*</f>")


def _check_book(path: Path) -> None:
    check_file(path)
    with path.open("rb") as file:
        if path.suffix.lower() not in _SUFFIXES or file.read(4) not in (ZIP, OLE):
            raise InputError("not_a_workbook", path=str(path))


def recalculate(book: Path, target: Path) -> list[CellError]:
    """Write values and charts, and return the cells where one of our formulas ends in an error."""
    _check_book(book)
    with tempfile.TemporaryDirectory(prefix="rmes-xl-") as folder, Calc() as calc:
        copy, result = Path(folder, "book" + book.suffix), Path(folder, "result" + target.suffix.lower())
        shutil.copyfile(book, copy)
        try:
            calc.load(copy)
        except InputError:
            raise InputError("not_a_workbook", path=str(book)) from None
        errors = calc.errors()
        calc.export(result)
        with whole_file(target) as partial:
            (_keep_values if result.suffix == ".xlsx" else shutil.copyfile)(result, partial)
    return errors


def _keep_values(source: Path, target: Path) -> None:
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, _FORMULA.sub(b"", content) if name.startswith("xl/worksheets/sheet") else content)


def require_window() -> None:
    find_office()
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise HostError("no_display")


def open_live(book: Path, folder: Path, tell: Callable[[Message], None]) -> None:
    """Show a working copy, kept in `folder`, until its window closes. One from before opens as it is."""
    _check_book(book)
    resumed = bool(_WORKING_COPY.match(book.stem))
    copy = book
    if not resumed:
        names = (
            folder / f"{book.stem}.calc{number if number > 1 else ''}{book.suffix}" for number in itertools.count(1)
        )
        copy = next(name for name in names if not os.path.lexists(name))
        if (earlier := folder / f"{book.stem}.calc{book.suffix}") != copy:
            tell(Message("earlier_copy", path=str(earlier)))
        shutil.copyfile(book, copy)
    before = copy.stat().st_mtime_ns
    lock = copy.with_name(f".~lock.{copy.name}#")  # Calc removes it on closing the workbook
    lock_is_ours = not lock.exists()
    try:
        with Calc(window=True) as calc:
            calc.load(copy)
            tell(Message("saving_resumed" if resumed else "saving_explained", path=str(copy)))
            calc.wait_until_closed()
        if lock_is_ours and lock.exists():
            raise HostError("calc_crashed", path=str(copy))
    finally:  # after Ctrl-C too: the helper saves any edits before it closes Calc
        if lock_is_ours:
            lock.unlink(missing_ok=True)
        if copy.exists() and copy.stat().st_mtime_ns != before:
            if copy.suffix.lower() == ".xlsm":
                with whole_file(copy) as partial:
                    shutil.copyfile(copy, partial)
                    restore_vba(partial)
            tell(Message("edits_kept", path=str(copy)))
        elif not resumed and copy.exists() and filecmp.cmp(book, copy, shallow=False):
            copy.unlink()
