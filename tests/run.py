"""Set up and run the tests with nothing but Python and pip. Further arguments go to pytest."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DEBIAN = ["libreoffice-calc", "python3-uno", "wine", "wine64", "xvfb", "xdotool", "git", "fonts-crosextra-carlito"]


def install_debian_packages():
    """As root only: anyone else is told the command, and the tests that need these are skipped."""
    if not shutil.which("apt-get"):
        return
    query = ["dpkg-query", "-W", "-f", "${db:Status-Status}"]
    lacking = [name for name in DEBIAN if subprocess.run([*query, name], capture_output=True).stdout != b"installed"]
    install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *lacking]
    if lacking and os.geteuid():
        print("For the Calc and Wine tests, run: sudo", *install, flush=True)
    elif lacking:
        subprocess.run(["apt-get", "update", "-qq"])
        subprocess.run(install, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"}, stdout=subprocess.DEVNULL)


def install_python_packages():
    """The newest versions allowed, as a new user gets them, and never those left from an earlier run."""
    python = ROOT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if os.environ.get("CI") or not python.exists():
        venv.create(ROOT / ".venv", with_pip=True, clear=True)
    newest = ["--upgrade", "--upgrade-strategy", "eager"]
    subprocess.run([python, "-m", "pip", "install", "-q", *newest, "-e", ".[test]"], cwd=ROOT, check=True)
    return python


def main():
    install_debian_packages()
    python = install_python_packages()
    # By file, since each file shares one Calc or one Wine.
    return subprocess.run([python, "-m", "pytest", "-n", "2", "--dist", "loadfile", *sys.argv[1:]], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main())
