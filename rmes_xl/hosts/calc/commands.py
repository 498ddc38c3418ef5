"""`recalc` and `open`. Calc only ever sees a copy, so the original cannot change."""

from __future__ import annotations

import filecmp
import itertools
import os
import re
import shutil
import sys
import tempfile
import time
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
_RECOVERED = ".recovered"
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
        copy = _unused_name(folder, book.stem, book.suffix)
        if (earlier := folder / f"{book.stem}.calc{book.suffix}") != copy:
            tell(Message("earlier_copy", path=str(earlier)))
        shutil.copyfile(book, copy)
    # Named like a working copy, so that it too opens as it is.
    original_stem = copy.stem.rpartition(".")[0].removesuffix(_RECOVERED)
    recovery = _unused_name(copy.parent, original_stem + _RECOVERED, copy.suffix)
    before = copy.stat().st_mtime_ns
    lock = _lock_of(copy)
    lock_is_ours = not lock.exists()
    try:
        with Calc(window=True) as calc:
            calc.load(copy)
            calc.keep_recovery_copy(recovery)
            tell(Message("saving_resumed" if resumed else "saving_explained", path=str(copy)))
            calc.wait_until_closed()
        if lock_is_ours and lock.exists():
            raise _crash(copy, recovery)
        recovery.unlink(missing_ok=True)
    finally:  # after Ctrl-C too: the helper saves any edits before it closes Calc
        if lock_is_ours:
            lock.unlink(missing_ok=True)
        if copy.exists() and copy.stat().st_mtime_ns != before:
            _restore_macros(copy)
            tell(Message("edits_kept", path=str(copy)))
        elif not resumed and copy.exists() and filecmp.cmp(book, copy, shallow=False):
            copy.unlink()


def _unused_name(folder: Path, stem: str, suffix: str) -> Path:
    names = (folder / f"{stem}.calc{number if number > 1 else ''}{suffix}" for number in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def _lock_of(book: Path) -> Path:
    """Calc removes it on closing the workbook."""
    return book.with_name(f".~lock.{book.name}#")


def _crash(copy: Path, recovery: Path) -> HostError:
    """The error to show. The recovery copy stays only if it is whole, and later than the last save."""
    _lock_of(recovery).unlink(missing_ok=True)
    if not _is_whole(recovery) or (copy.exists() and recovery.stat().st_mtime_ns < copy.stat().st_mtime_ns):
        recovery.unlink(missing_ok=True)
        return HostError("calc_crashed", path=str(copy))
    written = time.strftime("%H:%M:%S", time.localtime(recovery.stat().st_mtime))
    _restore_macros(recovery)
    return HostError("calc_crashed_recovered", path=str(recovery), time=written)


def _is_whole(book: Path) -> bool:
    if book.suffix.lower() == ".xls":
        return book.exists() and book.stat().st_size > 0
    return zipfile.is_zipfile(book)


def _restore_macros(book: Path) -> None:
    if book.suffix.lower() == ".xlsm":
        with whole_file(book) as partial:
            shutil.copyfile(book, partial)
            restore_vba(partial)
