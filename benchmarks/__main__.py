"""Runs every benchmark, or those named: `python -m benchmarks [engine] [page] ...`."""

import importlib
import os
import platform
import sys

NAMES = ("engine", "planning", "tuning", "advice", "importing", "page", "products", "users")

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"Unknown benchmark {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
print("| Work | Measured |\n|---|---|")
for name in sys.argv[1:] or NAMES:
    for work, measured in importlib.import_module(f"benchmarks.{name}").rows():
        print(f"| {work} | {measured} |", flush=True)
