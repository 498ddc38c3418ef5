"""The direction of imports, as pyproject.toml lays it down."""

import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

LINT = "import sys; from importlinter.cli import lint_imports; sys.exit(lint_imports(no_cache=True))"


def lint(folder):
    return subprocess.run([sys.executable, "-c", LINT], cwd=folder, capture_output=True, encoding="utf-8")


def test_imports_point_one_way():
    done = lint(ROOT)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("module", "imported", "contract"),
    [
        ("life/data.py", "planning.policy", "Imports point down"),
        ("life/ties.py", "life.data", "No circle, at any depth"),
    ],
)
def test_an_import_the_other_way_is_caught(tmp_path, module, imported, contract):
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    shutil.copytree(ROOT / "rmes_xl", tmp_path / "rmes_xl", ignore=shutil.ignore_patterns("__pycache__"))
    with (tmp_path / "rmes_xl" / module).open("a") as source:
        source.write(f"import rmes_xl.{imported}\n")
    assert f"{contract} BROKEN" in lint(tmp_path).stdout
