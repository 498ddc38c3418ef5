"""Check that `pip install .` finds an x64 Windows wheel of every dependency, on each Python that we allow.

python tests/windows_wheels.py [FOLDER]
"""

import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).resolve().parents[1]


def allowed_pythons(project: Path) -> list[str]:
    allowed = tomllib.loads((project / "pyproject.toml").read_text(encoding="utf-8"))["project"]["requires-python"]
    if "3.99" in SpecifierSet(allowed):
        sys.exit("requires-python needs an upper bound, or there is no newest Python to check")
    return list(SpecifierSet(allowed).filter(f"3.{minor}" for minor in range(99)))


def has_wheel(package: dict) -> bool:
    wheels = [wheel.get("url") or wheel["path"] for wheel in package.get("wheels", [])]
    if package["name"] == "xlwings":  # its wheel for any platform lacks the DLLs
        return any(wheel.endswith("win_amd64.whl") for wheel in wheels)
    return bool(wheels)


def faults(project: Path, python: str) -> list[str]:
    # uv, because `pip download --platform` reads markers for this machine and so misses pywin32.
    # Without --only-binary, which falls back on an older release where a user's pip would compile the newest.
    options = f"-q --python-platform x86_64-pc-windows-msvc --python-version {python} --format pylock.toml"
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--no-python-downloads"]
    done = subprocess.run([*command, *options.split()], cwd=project, capture_output=True, encoding="utf-8")
    if done.returncode:
        return [done.stderr.strip()]
    packages = tomllib.loads(done.stdout)["packages"]  # each lists only the wheels that suit this Python on Windows
    return [f"no wheel of {package['name']} {package['version']}" for package in packages if not has_wheel(package)]


def main(project: Path) -> int:
    found = {python: faults(project, python) for python in allowed_pythons(project)}
    for python, lines in found.items():
        print(f"Python {python} on x64 Windows:", "; ".join(lines) or "every dependency has a wheel")
    return int(any(found.values()))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else ROOT))
