"""Write a file so that, whatever goes wrong, the file that was there stays whole."""

import errno
import os
import secrets
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from pathlib import Path

from pavexl.problems import InputError, Place, Problem


def check_destination(
    path: Path, suffixes: Collection[str], *, force: bool, inputs: Iterable[Path] = ()
) -> None:
    """Refuse a destination now, and not after a long computation."""
    try:
        reason = _reason_to_refuse(path, suffixes, force, inputs)
    except OSError as error:
        raise _failure(path, error) from None
    if reason:
        raise _refusal(reason, path, suffixes=", ".join(suffixes))


def write_whole(path: Path, write: Callable[[Path], None]) -> None:
    """Call ``write`` with a temporary name in the same folder, then move the file into place."""
    temporary = path.with_name(f".pavexl-{secrets.token_hex(4)}.partial")
    try:
        write(temporary)
        with temporary.open("rb+") as file:
            # Flush before renaming: after a power cut the new name could otherwise hold no data.
            os.fsync(file.fileno())
        try:
            temporary.replace(path)
        except PermissionError:
            # The folder is writable, so another program must have the destination open.
            raise _refusal("open_elsewhere", path) from None
    except OSError as error:
        raise _failure(path, error) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _failure(path, error) from None


def _reason_to_refuse(
    path: Path, suffixes: Collection[str], force: bool, inputs: Iterable[Path]
) -> str | None:
    if path.is_dir():
        return "is_folder"
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        return "is_input"
    if path.suffix.lower() not in suffixes:
        return "wrong_suffix"
    if not path.parent.is_dir():
        return "no_folder"
    if not path.exists():
        return None
    if _has_lock_file(path):
        return "open_elsewhere"
    return None if force else "exists"


def _has_lock_file(path: Path) -> bool:
    """Windows itself refuses to replace an open file. Elsewhere only a lock file shows it."""
    names = (f"~${path.name}", f".~lock.{path.name}#")
    return os.name != "nt" and any(path.with_name(name).exists() for name in names)


def _failure(path: Path, error: OSError) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return _refusal("disk_full", path)
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return _refusal("read_only", path)
    return _refusal("cannot_write", path, reason=error.strerror or error)


def _refusal(name: str, path: Path, **arguments: object) -> InputError:
    return InputError([Problem(f"files.{name}", Place(str(path)), None, arguments)])
