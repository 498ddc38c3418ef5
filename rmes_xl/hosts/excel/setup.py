"""`install` and `uninstall`. Everything is per user, so neither needs an administrator."""

from __future__ import annotations

import ctypes
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from rmes_xl.books.vba.project import write_add_in
from rmes_xl.errors import HostError
from rmes_xl.hosts.excel import registry
from rmes_xl.language import SETTINGS_KEY, speaking

ADD_IN = "rmes-xl.xlam"
DLLS = {bits: f"rmes-xl{bits}.dll" for bits in (32, 64)}  # the names that udfs.bas declares
OPTIONS_KEY = r"Software\Microsoft\Office\16.0\Excel\Options"  # every Excel since 2016
_USER_FOLDERS = ("APPDATA", "LOCALAPPDATA", "USERPROFILE", "TEMP", "TMP")


def require_windows() -> None:
    if sys.platform != "win32":
        raise HostError("windows_only")


def _require_excel_closed() -> None:
    """Excel writes its list of add-ins back on closing, over ours."""
    if sys.platform == "win32" and ctypes.windll.user32.FindWindowW("XLMAIN", None):
        raise HostError("excel_running")


def home() -> Path:
    # Not under AppData, whose files the Microsoft Store's Python hides from other programs.
    return Path.home() / ".rmes-xl"


def launch_command() -> str:
    """-E and -P keep the environment and the workbook's folder from choosing what Python imports."""
    python = Path(sys.executable)
    windowless = python.with_name("pythonw.exe")
    flags, code = ["-E", "-P"], "import xlwings; xlwings.serve('$(CLSID)')"
    # The DLL passes the environment on in the OEM code page, which garbles a folder such as José Muñoz.
    if folders := {name: os.environ[name] for name in _USER_FOLDERS if not os.environ.get(name, "").isascii()}:
        literal = ascii(folders).replace("$", r"\x24")  # the DLL expands $(…)
        flags.append("-S")  # so that `site` looks for the user's packages only once APPDATA is right
        code = f"import os, site; os.environ.update({literal}); site.main(); {code}"
    return f'"{windowless if windowless.exists() else python}" {subprocess.list2cmdline([*flags, "-c", code])}'


def install(language: str) -> Path:
    require_windows()
    if "windowsapps" in sys.base_prefix.lower():  # its registry writes are invisible to Excel too
        raise HostError("store_python")
    _require_excel_closed()
    command = launch_command()
    try:
        command.encode("mbcs")  # the DLL takes an ANSI string
    except UnicodeEncodeError:
        raise HostError("path_not_ansi", path=sys.executable) from None
    files = {name: _xlwings_dll(bits).read_bytes() for bits, name in DLLS.items()}
    with tempfile.TemporaryDirectory() as scratch, speaking(language):
        write_add_in(Path(scratch, ADD_IN))
        files[ADD_IN] = Path(scratch, ADD_IN).read_bytes()
    folder = home()
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        path = folder / name
        if not (path.exists() and path.read_bytes() == content):
            try:
                path.write_bytes(content)
            except PermissionError:
                raise HostError("close_excel", path=str(path)) from None
    registry.write(SETTINGS_KEY, {"Folder": str(folder), "Command": command, "Language": language})
    _set_add_ins([*_other_add_ins(), f'/R "{folder / ADD_IN}"'])
    return folder


def uninstall() -> None:
    require_windows()
    _require_excel_closed()
    folder = Path(registry.read(SETTINGS_KEY).get("Folder") or home())
    for name in (*DLLS.values(), ADD_IN):
        try:
            (folder / name).unlink(missing_ok=True)
        except PermissionError:
            raise HostError("close_excel", path=str(folder / name)) from None
    with suppress(OSError):  # it stays if the user keeps files of their own there
        folder.rmdir()
    _set_add_ins(_other_add_ins())
    registry.delete(SETTINGS_KEY)
    registry.delete(SETTINGS_KEY.rpartition("\\")[0])


def add_ins() -> dict[str, str]:
    """Excel loads the values OPEN, OPEN1, OPEN2, … in that order."""
    found = {name: value for name, value in registry.read(OPTIONS_KEY).items() if re.fullmatch(r"OPEN\d*", name)}
    return dict(sorted(found.items(), key=lambda item: int(item[0][4:] or 0)))


def _other_add_ins() -> list[str]:
    return [value for value in add_ins().values() if not re.search(rf'[\\"]{re.escape(ADD_IN)}"?$', value, re.I)]


def _set_add_ins(values: list[str]) -> None:
    """Numbered without a gap, since Excel stops at the first missing number."""
    wanted = {f"OPEN{k or ''}": value for k, value in enumerate(values)}
    registry.write(OPTIONS_KEY, {**dict.fromkeys(add_ins()), **wanted})


def _xlwings_dll(bits: int) -> Path:
    try:
        package = metadata.distribution("xlwings")
    except metadata.PackageNotFoundError:
        raise HostError("xlwings_missing") from None
    name = f"xlwings{bits}-{package.version}.dll"
    listed = [Path(str(package.locate_file(file))) for file in package.files or () if file.name == name]
    beside = [Path(os.fspath(root), name) for root in (sys.prefix, str(package.locate_file("")))]
    for path in (*listed, *beside):
        if path.is_file():
            return path
    if (platform := sysconfig.get_platform()) != "win-amd64":  # reinstalling would bring the same wheel
        raise HostError("needs_x64", platform=platform)
    raise HostError("xlwings_missing")
