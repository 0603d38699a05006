"""Settings for a process that does one command or one click and ends."""

import atexit
import gc
import os

# Just under the most to which glibc will raise its threshold for giving memory back.
_KEPT_BLOCK_BYTES = 30_000_000


def tune_for_one_short_run() -> None:
    """Call it before NumPy is imported."""
    # A run makes millions of small objects and few cycles: collect seldom, and not on exit.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # Once it has freed a large block, glibc keeps the DP's tables for reuse, and does not hand them
    # back to the system and fault them in again for each block of jobs.
    bytes(_KEPT_BLOCK_BYTES)
    # No matrix here is large enough to repay starting OpenBLAS's threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
