"""Run one function in another Python, so that a long job can use a second core.

``multiprocessing`` is not used, since on Windows it would run a caller's script a second time.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")

_WAIT_SECONDS = 0.2


@contextmanager
def meanwhile(
    function: Callable[..., Result], *arguments: object, waiting: Callable[[], None]
) -> Iterator[Callable[[], Result]]:
    """Gives what fetches the result, calling ``waiting`` until then. Leaving ends the other Python.

    If that cannot be started or fails, the function is run here, with the same result.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path, child = Path(folder, "job"), None
        if (os.cpu_count() or 1) > 1:
            with suppress(OSError):
                path.write_bytes(pickle.dumps((function, arguments)))
                child = _started(path)

        def result() -> Result:
            while child and child.poll() is None:
                waiting()
                with suppress(subprocess.TimeoutExpired):
                    child.wait(_WAIT_SECONDS)
            if child and not child.returncode:
                answer: Result = pickle.loads(path.read_bytes())
                return answer
            return function(*arguments)

        try:
            yield result
        finally:
            if child:
                child.kill()
                child.wait()


def _started(path: Path) -> "subprocess.Popen[bytes]":
    # -P: a file in the user's folder must not be taken for a module.
    code = "import sys; sys.path[:0] = sys.argv[2:]; import pavexl.second_core as s; s._serve()"
    return subprocess.Popen(
        [sys.executable, "-P", "-c", code, str(path), str(Path(__file__).parents[1])],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _serve() -> None:
    from pavexl.short_run import tune_for_one_short_run

    tune_for_one_short_run()
    path = Path(sys.argv[1])
    job: tuple[Callable[..., Any], tuple[object, ...]] = pickle.loads(path.read_bytes())
    path.write_bytes(pickle.dumps(job[0](*job[1])))
