"""Put the page together: its script and style, our Python with the small libraries, and what it says meanwhile."""

from __future__ import annotations

import base64
import hashlib
import importlib.metadata
import io
import json
import zipfile
from collections.abc import Iterator
from pathlib import Path
from string import Template

from rmes_xl import __version__, limits
from rmes_xl.language import LANGUAGES, catalogue, speaking
from rmes_xl.page import runtime
from rmes_xl.page.screens.frame import screen
from rmes_xl.page.screens.markup import text
from rmes_xl.page.work.reader import Reader
from rmes_xl.page.work.state import State

NAME = "rmes-xl.html"
_HERE = Path(__file__).parent
_WEB, _VENDOR = _HERE / "web", _HERE / "vendor"
_SCRIPTS = ("drawing.js", "python.js", "page.js")
_LIBRARIES = {"preact.min.js": "preact.LICENSE", "chart.umd.min.js": "chart.js.LICENSE"}
_PURE_PYTHON = ("xlsxwriter", "xlrd", "pyopenvba")
_OUR_SUFFIXES = (".py", ".toml", ".bas", ".csv")
_NOT_IN_A_BROWSER = ("cli", "hosts")

Member = tuple[str, bytes]  # a file's path among the installed packages, and its content


def write_page(path: Path, address: str | None = None) -> None:
    """`address` is where the page will download the runtime from."""
    path.write_bytes(_html(runtime.ADDRESS if address is None else runtime.checked_address(address)).encode())


def _html(address: str) -> str:
    style = _read(_WEB / "page.css")
    libraries = "\n".join(
        f"/*\n{_read(_VENDOR / terms)}*/\n{_read(_VENDOR / name)}" for name, terms in _LIBRARIES.items()
    )
    script = "\n".join(['"use strict";', *(_read(_WEB / name) for name in _SCRIPTS)])
    policy = {
        "default-src": "'none'",
        "connect-src": address,
        # The runtime's own scripts run from memory, once their hashes are checked.
        "script-src": f"{_hash_of(libraries)} {_hash_of(script)} 'wasm-unsafe-eval' data:",
        "worker-src": "data:",
        "style-src": _hash_of(style),
        "img-src": "data:",
        "base-uri": "'none'",
        "form-action": "'none'",
    }
    return Template(_read(_WEB / "page.html")).substitute(
        version=__version__,
        policy="; ".join(f"{name} {sources}" for name, sources in policy.items()),
        style=style,
        no_script=" ".join(catalogue(language, "page")["no_script"] for language in LANGUAGES),
        settings=json.dumps(_settings(address)).replace("<", "\\u003c"),
        packages=base64.b64encode(_packages()).decode(),
        libraries=libraries,
        script=script,
    )


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")  # with the line ends that a browser hashes


def _hash_of(content: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(content.encode()).digest()).decode()}'"


def _settings(address: str) -> dict[str, object]:
    """`Settings` in web/types.d.ts."""
    languages = {}
    for language in LANGUAGES:
        with speaking(language):
            facts = {"address": address, "size": round(sum(file.size for file in runtime.FILES) / 1e6)}
            keys = [key for key in catalogue(language, "page") if key.startswith("script_")]
            words = {key.removeprefix("script_"): text(key, **facts) for key in keys}
            languages[language] = {"screen": screen(State(), Reader()), "words": words}
    return {
        "address": address,
        "files": [file._asdict() for file in runtime.FILES],
        "lock": runtime.LOCK,
        "largestFile": limits.FILE_BYTES,
        "worker": _read(_WEB / "worker.js"),
        "languages": languages,
    }


def _packages() -> bytes:
    """With no dates, so that the same code gives the same page."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in sorted([*_our_files(), *_pure_libraries(), *_calamine()]):
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 9)
    return packed.getvalue()


def _our_files() -> Iterator[Member]:
    package = _HERE.parent
    for path in package.rglob("*"):
        inside = path.relative_to(package)
        if path.suffix in _OUR_SUFFIXES and inside.parts[0] not in _NOT_IN_A_BROWSER:
            yield f"{package.name}/{inside.as_posix()}", path.read_bytes()


def _pure_libraries() -> Iterator[Member]:
    """As they are installed here, so that the page writes the workbook that the command does."""
    for library in _PURE_PYTHON:
        for file in importlib.metadata.files(library) or ():
            if (file.parts[0] == library and file.suffix != ".pyc") or file.name.startswith("LICENSE"):
                yield file.as_posix(), file.read_binary()


def _calamine() -> Iterator[Member]:
    (wheel,) = _VENDOR.glob("python_calamine-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            if name.startswith("python_calamine/") or name.endswith("LICENSE"):
                yield name, archive.read(name)
