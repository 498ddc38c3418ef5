"""A LibreOffice as a colleague has it: a new profile, and none of our code."""

import json
import os
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

from rmes_xl.hosts.calc.finding import environment


@contextmanager
def bare_calc(office):
    """Yields a function that sends a command to bare_driver.py and returns its answer."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        script, profile = Path(__file__).with_name("bare_driver.py"), Path(folder, "profile")
        process = subprocess.Popen(
            [str(office.python), "-I", str(script), str(office.program), profile.as_uri()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment(),
            encoding="utf-8",
            start_new_session=True,
        )

        def ask(*request):
            print(json.dumps(request), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        try:
            yield ask
        finally:
            with suppress(OSError, subprocess.TimeoutExpired):
                process.stdin.close()
                process.wait(30)
            with suppress(OSError, AttributeError):
                os.killpg(process.pid, signal.SIGKILL)
            process.stdout.close()
