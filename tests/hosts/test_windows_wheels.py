"""The check of Windows wheels, on made-up packages in a folder."""

import zipfile

import pytest

from tests.support import ROOT
from tests.windows_wheels import allowed_pythons, main

PROJECT = """
[project]
name = "app"
version = "1"
requires-python = ">=3.11,<3.13"
dependencies = ["xlwings"]

[tool.uv.pip]
no-index = true
find-links = ["."]
"""
OLD, NEW, ANY = "cp311-cp311-win_amd64", "cp312-cp312-win_amd64", "py3-none-any"


def release(folder, name, version, tags, needs=""):
    (folder / f"{name}-{version}.tar.gz").touch()  # with source on offer, pip would try to compile it
    metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n" + (needs and f"Requires-Dist: {needs}\n")
    for tag in tags:
        with zipfile.ZipFile(folder / f"{name}-{version}-{tag}.whl", "w") as wheel:
            wheel.writestr(f"{name}-{version}.dist-info/METADATA", metadata)
            wheel.writestr(f"{name}-{version}.dist-info/WHEEL", f"Wheel-Version: 1.0\nTag: {tag}\n")
            wheel.writestr(f"{name}-{version}.dist-info/RECORD", "")


@pytest.mark.parametrize(
    ("xlwings", "helper", "said"),
    [
        ([OLD, NEW], [ANY], None),
        ([OLD, NEW], [OLD], "3.12 on x64 Windows: no wheel of helper 2"),
        ([OLD, NEW], [NEW], "3.11 on x64 Windows: no wheel of helper 2"),
        ([OLD, NEW], [OLD, "cp312-cp312-win32", "cp312-cp312-linux_x86_64"], "no wheel of helper 2"),
        ([OLD, ANY], [ANY], "3.12 on x64 Windows: no wheel of xlwings 1"),
    ],
)
def test_a_missing_wheel_is_named(tmp_path, capsys, monkeypatch, xlwings, helper, said):
    monkeypatch.setenv("UV_NO_CACHE", "1")
    (tmp_path / "pyproject.toml").write_text(PROJECT)
    release(tmp_path, "xlwings", 1, xlwings, needs="helper; sys_platform == 'win32'")
    release(tmp_path, "helper", 1, [ANY])  # no remedy, since pip takes the newest
    release(tmp_path, "helper", 2, helper)
    assert main(tmp_path) == (1 if said else 0)
    assert (said or "every dependency has a wheel") in capsys.readouterr().out


@pytest.mark.parametrize(("page", "words"), [("README.md", "Python {} to {}"), ("README.es.md", "Python {} a {}")])
def test_the_readme_names_the_pythons_that_pip_allows(page, words):
    oldest, *_, newest = allowed_pythons(ROOT)
    assert words.format(oldest, newest) in (ROOT / page).read_text(encoding="utf-8")
