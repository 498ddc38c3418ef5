"""Set up and run the tests with nothing but Python and pip. Further arguments go to pytest.

With --quick it installs nothing, and runs the tests that need no other program and little time.
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DEBIAN = ["libreoffice-calc", "python3-uno", "wine", "wine64", "xvfb", "xdotool", "git", "fonts-crosextra-carlito"]
DEBIAN += ["chromium", *([] if shutil.which("npm") else ["nodejs", "npm"])]
PYTHON = ROOT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
QUICK = ["tests/core", "tests/formulas", "tests/planning", "tests/reading", "tests/test_imports.py"]
SLOW = [
    *("core/test_repairable", "core/test_mixtures", "core/test_trend", "formulas/test_limits"),
    *("planning/test_forecasts", "reading/test_any_export", "reading/test_files", "reading/test_like"),
]


def install_debian_packages():
    """As root only: anyone else is told the command, and the tests that need these are skipped."""
    if not shutil.which("apt-get"):
        return
    query = ["dpkg-query", "-W", "-f", "${db:Status-Status}"]
    lacking = [name for name in DEBIAN if subprocess.run([*query, name], capture_output=True).stdout != b"installed"]
    install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *lacking]
    if lacking and os.geteuid():
        print("For the Calc, Wine and browser tests, run: sudo", *install, flush=True)
    elif lacking:
        subprocess.run(["apt-get", "update", "-qq"])
        subprocess.run(install, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"}, stdout=subprocess.DEVNULL)


def install_python_packages():
    """The newest versions allowed, as a new user gets them, and never those left from an earlier run."""
    if os.environ.get("CI") or not PYTHON.exists():
        venv.create(ROOT / ".venv", with_pip=True, clear=True)
    newest = ["--upgrade", "--upgrade-strategy", "eager"]
    subprocess.run([PYTHON, "-m", "pip", "install", "-q", *newest, "-e", ".[test]"], cwd=ROOT, check=True)


def fetch_the_pages_runtime():
    if shutil.which("npm"):
        subprocess.run([PYTHON, "tests/support/runtime.py"], cwd=ROOT, check=True)


def pytest(python, arguments):
    # By file, since each file shares one Calc or one Wine. In order, or the files of one long test would come last.
    workers = ["-n", "2", "--dist", "loadfile", "--no-loadscope-reorder"]
    return subprocess.run([python, "-m", "pytest", *workers, *arguments], cwd=ROOT).returncode


def main():
    arguments = sys.argv[1:]
    if "--quick" in arguments:
        arguments.remove("--quick")
        left_out = [f"--ignore=tests/{name}.py" for name in SLOW]
        return pytest(PYTHON if PYTHON.exists() else sys.executable, [*QUICK, *left_out, "-q", *arguments])
    install_debian_packages()
    install_python_packages()
    fetch_the_pages_runtime()
    return pytest(PYTHON, arguments)


if __name__ == "__main__":
    sys.exit(main())
