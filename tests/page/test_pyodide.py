"""The quick tests of what the page runs, on the page's own Python. Its integers have 32 bits."""

import re
import shutil
import subprocess
import sysconfig

from tests.run import SLOW
from tests.support import ROOT, missing
from tests.support.runtime import FOLDER, TOOLS

# The core, and the reading and planning that do most with integers. All of both would take minutes more.
TESTS = ["tests/core", "tests/reading/test_misread.py", "tests/reading/test_plain_dates.py"]
TESTS += ["tests/planning/test_components.py", "tests/planning/test_meters.py"]


def test_the_quick_tests_pass_on_pyodide():
    if not shutil.which("node") or not FOLDER.exists():
        missing("Node.js and the page's runtime: run python3 tests/run.py")
    command = ["node", TOOLS / "pytest.mjs", FOLDER, ROOT, sysconfig.get_path("purelib"), "--tb=short"]
    left_out = [f"--ignore=tests/{name}.py" for name in SLOW]
    done = subprocess.run([*command, *TESTS, *left_out], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-2000:]
    assert "platform emscripten" in done.stdout and int(re.findall(r"(\d+) passed", done.stdout)[-1]) > 900
