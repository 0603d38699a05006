"""Run a command in a process of its own, as a user does, and measure it. POSIX only."""

import os
import subprocess
import sys
import time
from typing import NamedTuple


class Measured(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def measure(*python_arguments, runs=3, python=sys.executable):
    """The median by wall-clock time, start-up included."""
    return sorted(_once([python, *map(str, python_arguments)]) for _ in range(runs))[runs // 2]


def _once(command):
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"failed: {command}")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Measured(time.perf_counter() - start, usage.ru_maxrss * bytes_per_unit / 1e6)
