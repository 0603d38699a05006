"""Whatever goes wrong during a write, the file that was there stays whole."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from pavexl.operations import actions, files
from pavexl.problems import InputError
from pavexl.workbook.book import Book
from tests.studies import names, paper

posix_only = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")
WRITERS = [
    ("save", "old.xlsx"),
    ("save", "old.xlsm"),
    ("export", "old.xlsx"),
    ("export", "old.csv"),
]

# The first write loads every library, so that only the second meets the mishap.
CHILD = """
import os, resource, signal, sys
from pathlib import Path
from pavexl.operations import actions, files
from pavexl.planning.examples import paper_example
from pavexl.problems import InputError
from pavexl.workbook.book import Book

write, path = getattr(files, sys.argv[1]), Path(sys.argv[2])
book = actions.plan(Book(paper_example("en")))
write(book, path)
print(path.read_bytes().hex(), flush=True)
limit = path.stat().st_size // 2
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
{mishap}
try:
    write(book, path, force=True)
except InputError as error:
    print(error.problems[0].key)
"""
FULL_DISK = "resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))"
# The kernel ends the process in the middle of the write that passes the limit.
KILL = f"signal.signal(signal.SIGXFSZ, signal.SIG_DFL); {FULL_DISK}"
# No folder is read-only to root.
READ_ONLY = "path.parent.chmod(0o555); os.geteuid() or os.seteuid(65534)"


def write_with_mishap(writer, path, mishap):
    command = [sys.executable, "-c", CHILD.format(mishap=mishap), writer, str(path)]
    root = Path(__file__).parents[2]
    child = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=root)
    previous, *said = child.stdout.split()
    assert path.read_bytes() == bytes.fromhex(previous)
    return child.returncode, said


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize(("writer", "name"), WRITERS)
def test_a_kill_during_a_write(tmp_path, writer, name):
    import signal

    assert write_with_mishap(writer, tmp_path / name, KILL) == (-signal.SIGXFSZ, [])


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize(("writer", "name"), WRITERS)
def test_a_full_disk(tmp_path, writer, name):
    assert write_with_mishap(writer, tmp_path / name, FULL_DISK) == (0, ["files.disk_full"])
    assert [each.name for each in tmp_path.iterdir()] == [name]


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize(("writer", "name"), WRITERS)
def test_a_read_only_folder(writer, name):
    # Not under tmp_path, whose parents an ordinary user could not enter.
    with tempfile.TemporaryDirectory() as folder:
        said = write_with_mishap(writer, Path(folder) / name, READ_ONLY)
    assert said == (0, ["files.read_only"])


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old.xlsx"
    path.write_bytes(b"last year's plan")
    yield path
    assert path.read_bytes() == b"last year's plan"


def refusal_to_save(path):
    with pytest.raises(InputError) as caught:
        files.save(actions.plan(Book(paper())), path, force=True)
    return names(caught.value.problems)


@posix_only
@pytest.mark.parametrize("lock_name", ["~$old.xlsx", ".~lock.old.xlsx#"])
def test_an_output_with_a_lock_file(old, lock_name):
    old.with_name(lock_name).touch()
    assert refusal_to_save(old) == ["open_elsewhere"]


def test_an_output_that_windows_will_not_replace(old, monkeypatch):
    def held_by_excel(*_):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", held_by_excel)
    assert refusal_to_save(old) == ["open_elsewhere"]
    assert list(old.parent.iterdir()) == [old]
