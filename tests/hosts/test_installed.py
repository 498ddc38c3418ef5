"""The package as users get it: installed outside the checkout, from a wheel, an sdist and a git URL."""

import filecmp
import os
import shutil
import subprocess
import sys
import sysconfig
import venv

import openpyxl
import pytest

from rmes_xl.language import LANGUAGES
from rmes_xl.page.building import write_page
from tests.books.no_macros.pages import shipped
from tests.support import EXAMPLES, ROOT, STATUS, TIMES, need, printed
from tests.support.books import beside, differences, parts, stored, with_wrong_values

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses a POSIX environment's layout")


@pytest.fixture(scope="module", params=["wheel", "sdist", "git"])
def command(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    source = folder / "source"
    for name in ("rmes_xl", "workbook"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)
    pip = [sys.executable, "-m", "pip", "-q"]
    if request.param == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "-w", folder, source], check=True, capture_output=True)
        wanted = next(folder.glob("*.whl"))
    elif request.param == "sdist":
        build = [sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", folder]
        subprocess.run(build, cwd=source, check=True, capture_output=True)
        wanted = next(folder.glob("*.tar.gz"))
    else:
        need("git")
        for step in ("init -q", "add .", "-c user.name=test -c user.email=test@example.invalid commit -qm copy"):
            subprocess.run(["git", *step.split()], cwd=source, check=True)
        wanted = f"git+{source.as_uri()}"
    venv.create(folder / "env")
    subprocess.run(
        [*pip, "--python", folder / "env/bin/python", "install", "--no-deps", wanted], check=True, capture_output=True
    )
    shutil.rmtree(source)
    packages = next(folder.glob("env/lib/*/site-packages"))
    # The dependencies are borrowed; a .pth file adds their folder without running the checkout's own .pth.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    (packages / "ironcalc.py").write_text("raise ModuleNotFoundError('users do not have ironcalc')")
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def run(*arguments, program="rmes-xl"):
        done = subprocess.run(
            [folder / "env/bin" / program, *arguments], cwd=folder, env=env, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert str(folder) in run("-c", "import rmes_xl; print(rmes_xl.__file__)", program="python")
    return run


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_workbook_with_no_macros_needs_no_ironcalc(command, tmp_path, language):
    command("template", "--no-macros", "--lang", language, "-o", tmp_path / "book.xlsx")
    assert (tmp_path / "book.xlsx").read_bytes() == shipped(language).read_bytes()


def test_the_page_is_the_same_from_any_installation(command, tmp_path):
    command("page", "-o", tmp_path / "installed.html")
    write_page(tmp_path / "here.html")
    assert filecmp.cmp(tmp_path / "installed.html", tmp_path / "here.html", shallow=False)


@pytest.mark.parametrize(("name", "beta"), [("mercury_lamps", None), ("generator_fans", "1.191877")])
def test_a_report_recalculates_to_the_same_numbers(office, command, tmp_path, name, beta):
    command("report", EXAMPLES / f"{name}.csv", "-o", tmp_path / "report.xlsm")
    command(
        "recalc", with_wrong_values(tmp_path / "report.xlsm", tmp_path / "wrong.xlsm"), "-o", tmp_path / "again.xlsx"
    )
    values = stored(tmp_path / "report.xlsm")
    assert differences(values, stored(tmp_path / "again.xlsx")) == []
    assert beta is None or beside(values[name], "Shape β")[0] == printed(beta)
    assert sum(part.startswith("xl/charts/chart") for part in parts(tmp_path / "again.xlsx")) == 5


def test_recalc_gets_right_a_sheet_that_another_program_added(office, command, tmp_path):
    command("report", EXAMPLES / "mercury_lamps.csv", "-o", tmp_path / "book.xlsm")
    book = openpyxl.load_workbook(tmp_path / "book.xlsm", keep_vba=True)
    sheet = book.create_sheet("Added")
    for row in zip(TIMES, STATUS):
        sheet.append(row)
    sheet["D1"] = '=WEIBULL_FIT(A:A,B:B,"beta",,,,,0.9)'
    sheet["D2"] = '=WEIBULL_FIT(mercury_lamps!A1:A40,mercury_lamps!B1:B40,"beta",,"hazen",mercury_lamps!C1:C40)'
    book.save(tmp_path / "book.xlsm")
    command("recalc", tmp_path / "book.xlsm", "-o", tmp_path / "out.xlsx")
    assert [row[3] for row in stored(tmp_path / "out.xlsx")["Added"][:2]] == [printed("4.76692"), printed("1.014654")]
    command("recalc", tmp_path / "book.xlsm", "-o", tmp_path / "out.pdf")
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")
