"""VBA projects built ahead, since building one takes longer than the rest of a small report.

A project names each sheet, so there is one for each number of sheets. They share nearly all their
sectors: the archive holds each sector once, and a list of sectors for each project.
"""

from __future__ import annotations

import zipfile
from pathlib import Path

from rmes_xl.books.engine.package import save_parts

ARCHIVE = Path(__file__).with_name("projects.zip")
MOST_SHEETS = 48
_SECTOR = 512  # bytes


def vba_project(sheets: int) -> bytes:
    """vbaProject.bin for a workbook whose sheets have the code names Sheet1, Sheet2, …"""
    if sheets > MOST_SHEETS:
        from rmes_xl.books.project import build_project

        return build_project(sheets)
    with zipfile.ZipFile(ARCHIVE) as archive:
        sectors, numbers = archive.read("sectors"), map(int, archive.read(str(sheets)).split())
    return b"".join(sectors[number * _SECTOR : (number + 1) * _SECTOR] for number in numbers)


def refresh_archive() -> None:
    """Build the projects again if our VBA has changed."""
    from rmes_xl.books.project import build_project

    if ARCHIVE.exists() and vba_project(1) == build_project(1):
        return
    numbers: dict[bytes, int] = {}
    lists = {}
    for sheets in range(1, MOST_SHEETS + 1):
        project = build_project(sheets)
        sectors = (project[start : start + _SECTOR] for start in range(0, len(project), _SECTOR))
        lists[str(sheets)] = b" ".join(b"%d" % numbers.setdefault(sector, len(numbers)) for sector in sectors)
    save_parts({"sectors": b"".join(numbers), **lists}, ARCHIVE)
