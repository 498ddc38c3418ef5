"""Find LibreOffice, and a Python that can talk to it."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from rmes_xl.errors import HostError

_USUAL = (
    "/usr/lib/libreoffice/program/soffice",
    "/usr/lib64/libreoffice/program/soffice",
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    r"C:\Program Files\LibreOffice\program\soffice.exe",
)


@dataclass(frozen=True)
class Office:
    program: Path
    python: Path


def environment() -> dict[str, str]:
    """Without the variables that would lead LibreOffice's Python into ours."""
    return {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}


def find_office() -> Office:
    """`RMES_SOFFICE`, else the PATH, else the usual places."""
    if named := os.environ.get("RMES_SOFFICE"):
        if not (found := shutil.which(named)):
            raise HostError("office_setting", path=named)
    else:
        places = (
            "soffice",
            "libreoffice",
            *_USUAL,
            *map(str, sorted(Path("/opt").glob("libreoffice*/program/soffice"))),
        )
        if not (found := next(filter(None, map(shutil.which, places)), None)):
            raise HostError("office_missing")
    program = Path(found).resolve()
    bundled = (program.with_name("python"), program.with_name("python.exe"), program.parents[1] / "Resources/python")
    for python in (*bundled, Path("/usr/bin/python3"), Path(sys.executable)):
        if python.is_file() and _imports_uno(python):
            return Office(program, python)
    raise HostError("uno_missing")


def _imports_uno(python: Path) -> bool:
    # Not run in the user's folder, where a file named uno.py would be imported.
    command = [str(python), "-c", "import uno"]
    try:
        return not subprocess.run(command, capture_output=True, cwd=Path(__file__).parent, env=environment()).returncode
    except OSError:
        return False
