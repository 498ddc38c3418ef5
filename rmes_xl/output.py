"""Files appear whole or not at all, and never in place of another by accident."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from rmes_xl.errors import InputError


def check_output(target: Path, suffixes: Collection[str], force: bool, *sources: Path) -> None:
    if target.exists() and any(source.exists() and target.samefile(source) for source in sources):
        raise InputError("output_is_input", path=str(target))
    if target.suffix.lower() not in suffixes:
        raise InputError("output_suffix", path=str(target), choices=list(suffixes))
    if target.is_dir() or not target.absolute().parent.is_dir():
        raise InputError("output_folder", path=str(target))
    if os.path.lexists(target) and not force:
        raise InputError("output_exists", path=str(target))


@contextmanager
def whole_file(target: Path) -> Iterator[Path]:
    """A path to write to, which becomes `target` only if the block succeeds."""
    with tempfile.TemporaryDirectory(prefix=".rmes-xl-", dir=target.absolute().parent) as folder:
        partial = Path(folder, "partial" + target.suffix.lower())
        yield partial
        partial.replace(target)
