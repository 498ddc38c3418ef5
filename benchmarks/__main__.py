"""`python -m benchmarks [NAME …]`: every speed and memory figure, in one run."""

import importlib
import os
import platform
import sys

for name in sys.argv[1:] or ("peers", "overheads", "plant_edit", "formulas", "sizes", "reports", "page"):
    print(f"\n{name}: Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n", flush=True)
    importlib.import_module(f"benchmarks.{name}").main()
