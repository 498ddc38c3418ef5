"""The HTML file itself, its script and its pins."""

import base64
import io
import re
import shutil
import subprocess
import zipfile

import pytest

from rmes_xl import __version__
from rmes_xl.page import runtime
from tests.support import ROOT, missing, run
from tests.support.runtime import FOLDER, MODULES, TOOLS, lock, sha256

PAGE = ROOT / "rmes_xl" / "page"


@pytest.fixture
def tools():
    if not MODULES.exists():
        missing("the page's tools: run python3 tests/run.py")


def policy_of(html):
    directives = re.search(r'Content-Security-Policy" content="(.*?)"', html)[1].split("; ")
    return dict(directive.split(" ", 1) for directive in directives)


def test_the_shipped_page_is_of_this_version():
    content = (ROOT / "workbook" / "rmes-xl.html").read_bytes()
    html = content.decode()
    assert f'content="rmes-xl {__version__}"' in html, "run: rmes-xl page -o workbook/rmes-xl.html --force"
    assert len(content) < 5_000_000 and policy_of(html)["connect-src"] == runtime.ADDRESS


def test_another_runtime_takes_the_place_of_the_public_one(tmp_path):
    assert run("page", "-o", tmp_path / "p.html", "--runtime", "https://tools.example.com:8443/py").exit_code == 0
    html = (tmp_path / "p.html").read_text(encoding="utf-8")
    policy = policy_of(html)
    assert (policy["default-src"], policy["connect-src"]) == ("'none'", "https://tools.example.com:8443/py/")
    assert "jsdelivr" not in html and not re.search("'unsafe|[*]", " ".join(policy.values()))
    assert (tmp_path / "p.html").stat().st_size < 5_000_000
    with zipfile.ZipFile(io.BytesIO(base64.b64decode(re.search(r'octet-stream">(.*?)<', html)[1]))) as packed:
        assert len([name for name in packed.namelist() if "LICENSE" in name]) >= 4
        assert not any(str(ROOT).encode() in packed.read(name) for name in packed.namelist())


@pytest.mark.parametrize(
    "address",
    [
        "",
        "example.com/py",
        "file:///py",
        "https://*.example.com",
        "https://a.example/; img-src *",
        'https://a.example/"',
    ],
)
def test_an_address_that_the_policy_could_not_hold_is_refused(tmp_path, address):
    done = run("page", "-o", tmp_path / "p.html", "--runtime", address)
    assert done.exit_code == 2 and "not the address of a folder" in done.stderr and not list(tmp_path.iterdir())


def test_a_file_is_not_replaced_unasked(tmp_path):
    (tmp_path / "p.html").write_text("mine")
    assert "--force" in run("page", "-o", tmp_path / "p.html").stderr and (tmp_path / "p.html").read_text() == "mine"


def test_the_pins_are_those_of_pyodides_own_release(tools):
    assert [(file.name, (FOLDER / file.name).stat().st_size, sha256(FOLDER / file.name)) for file in runtime.FILES] == [
        *runtime.FILES
    ]
    assert runtime.LOCK["info"] == lock()["info"]
    assert f'"version": "{runtime.VERSION}"' in (MODULES / "pyodide" / "package.json").read_text()


@pytest.mark.parametrize("path", ["chart.js/dist/chart.umd.min.js", "preact/dist/preact.min.js"])
def test_the_libraries_are_as_published(tools, path):
    assert (PAGE / "vendor" / path.rpartition("/")[2]).read_bytes() == (MODULES / path).read_bytes()


@pytest.mark.parametrize("check", [["tsc", "-p", "."], ["biome", "ci", "--error-on-warnings", "--config-path", "."]])
def test_the_script_is_typed_and_linted(tools, check):
    sources = [path for path in (PAGE / "web").iterdir() if path.suffix != ".html"] + [TOOLS / "pytest.mjs"]
    program = shutil.which(check[0], path=MODULES / ".bin")
    command = [program, *check[1:], *(sources if check[0] == "biome" else ())]
    done = subprocess.run(command, cwd=TOOLS, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
