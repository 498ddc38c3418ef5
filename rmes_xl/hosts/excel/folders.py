"""Where a button's workbook goes: a folder that the user will find again, under a name that is free."""

from __future__ import annotations

import ctypes
import re
import sys
import tempfile
from itertools import count
from pathlib import Path

from rmes_xl.books.engine.model import Book
from rmes_xl.books.writer import write_book
from rmes_xl.errors import HostError

_DOCUMENTS = 5  # Windows' CSIDL_PERSONAL
_LONGEST_PATH = 210  # Excel opens none above 218 characters
_CACHES = {"inetcache", "content.outlook", "temporary internet files"}  # where an attachment is opened


def documents() -> Path:
    if sys.platform == "win32":  # OneDrive and IT both move it
        path = ctypes.create_unicode_buffer(260)
        if ctypes.windll.shell32.SHGetFolderPathW(None, _DOCUMENTS, None, 0, path) == 0:
            return Path(path.value)
    return Path.home() / "Documents"


def folders_for(book_folder: str) -> list[Path]:
    """In order of preference. An unsaved book has no folder, and one in OneDrive has a URL."""
    beside, usual = Path(book_folder), [documents(), Path.home()]
    if not beside.is_absolute() or _CACHES & {part.lower() for part in beside.parts}:
        return usual
    if beside.resolve().is_relative_to(Path(tempfile.gettempdir()).resolve()):
        return usual
    return [beside, *usual]


def save_new(book: Book, name: str, folders: list[Path]) -> Path:
    path = _reserve(re.sub(r'[<>:"/\\|?*\[\]\x00-\x1f]', "_", name), folders)
    try:
        write_book(book, path)
    except BaseException:
        path.unlink()
        raise
    return path


def _reserve(name: str, folders: list[Path]) -> Path:
    """Creating the file is the one sure test that its name is free and its folder writable."""
    for folder in folders:
        first = folder / name
        for number in count(1) if len(str(first)) <= _LONGEST_PATH else ():
            path = first if number == 1 else first.with_stem(f"{first.stem} ({number})")
            try:
                path.touch(exist_ok=False)
            except FileExistsError:
                continue
            except OSError:
                break
            return path
    raise HostError("no_folder", names=[str(folder) for folder in folders])
