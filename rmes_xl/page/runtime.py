"""Pyodide, numpy and scipy: the files that the page downloads, and the hashes that they must have."""

from __future__ import annotations

import re
from typing import NamedTuple

from rmes_xl.errors import InputError

VERSION = "314.0.3"
ADDRESS = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
# In place of its lock file, since the page unpacks its packages itself.
LOCK = {
    "info": {"abi_version": "2026_0", "arch": "wasm32", "platform": "emscripten_5_0_3", "python": "3.14.0"},
    "packages": {},
}
# Only what a content security policy can name as it stands: no user, query, space or separator.
_FOLDER = re.compile(r"https?://[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*(:\d{1,5})?(/(?!\.\.?/)[\w.~%@+-]+)*/", re.ASCII)


class Pinned(NamedTuple):
    name: str
    size: int
    sha256: str


FILES = (
    Pinned("pyodide.mjs", 17_880, "5cfc46f5dcbaf2a16f26e2363f441873eb424762609cc03db00d6a2ace4d00e5"),
    Pinned("pyodide.asm.mjs", 1_249_447, "1a9775427ef6e8abaa7db88ece0515422d1886915ae5c9093776410c865dfd8d"),
    Pinned("pyodide.asm.wasm", 9_596_462, "e7f8fac36f8bf11085309cbc5c829b3ec3057c18bf1d73b05a6741612d63cdbf"),
    Pinned("python_stdlib.zip", 2_545_106, "444c770dfd75a32097fc0a7d5c1413fd3140601f49c3a1f2e9af0376fcd124b4"),
    Pinned(
        "numpy-2.4.3-cp314-cp314-pyemscripten_2026_0_wasm32.whl",
        2_916_023,
        "0cad9c1b91f0082e4f959bc0e0bf5835a2efbba6ab3b1e9d1fe6e7e564cca98e",
    ),
    Pinned(
        "scipy-1.18.0-cp314-cp314-pyemscripten_2026_0_wasm32.whl",
        14_009_071,
        "4ef1569eac793bec84a92fa2eaf24eafb4529ff10c5ed87d1e335063f26142f3",
    ),
)


def checked_address(typed: str) -> str:
    """That of the folder that holds FILES."""
    address = typed.strip().removesuffix("/") + "/"
    if not _FOLDER.fullmatch(address):
        raise InputError("bad_runtime", value=typed)
    return address
