"""``python -m tests.benchmarks [NAME ...]`` runs the benchmarks named, or all of them."""

import compileall
import os
import platform
import sys
from importlib import import_module
from pathlib import Path

import pavexl

NAMES = sorted({path.stem for path in Path(__file__).parent.glob("[a-z]*.py")} - {"measuring"})

# As pip does on installing, or each measured command might compile the package again.
compileall.compile_dir(Path(pavexl.__file__).parent, quiet=1)
names, sys.argv[1:] = sys.argv[1:] or NAMES, []
print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for name in names:
    print(f"\n== {name}", flush=True)
    import_module(f"tests.benchmarks.{name}").main()
