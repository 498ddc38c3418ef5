"""Past a limit comes a refusal, within a small cap on memory. benchmarks/sizes.py times the same calls."""

import os
import subprocess
import sys

import pytest

from benchmarks.refusals import CALLS, FILES
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from benchmarks.refusals import refuse
print(refuse(sys.argv[1])[0])
"""


@pytest.mark.parametrize("name", [*CALLS, *FILES])
def test_refused_under_a_memory_cap(name):
    env = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run([sys.executable, "-c", CAPPED, name], cwd=ROOT, env=env, capture_output=True, text=True)
    assert "the limit" in done.stdout, done.stdout + done.stderr
