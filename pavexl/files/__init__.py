"""A file's sheets as grids. The kind of file is told from its contents, not from its name."""

from collections.abc import Collection
from pathlib import Path

from pavexl.cells.grid import Grid
from pavexl.files.gis import read_layers
from pavexl.files.limits import MAX_FILE_BYTES, refusal

__all__ = ["read_grids"]

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_PACKAGE = "EncryptedPackage".encode("utf-16-le")


def read_grids(
    path: Path | str, *, encoding: str | None = None, skip: Collection[str] = ()
) -> list[Grid]:
    """Every sheet, in order. Those named in ``skip`` come back with no rows."""
    path = Path(path)
    data = _contents(path)
    if (layers := read_layers(path, data, encoding)) is not None:
        return layers
    # Each reader is imported only for its own kind of file, as start-up time is felt.
    if data.startswith(_ZIP):
        from pavexl.files.archive import read_archive

        return read_archive(data, path.name, skip)
    if data.startswith(_COMPOUND_FILE):
        if _ENCRYPTED_PACKAGE in data:
            raise refusal("password", path.name)
        from pavexl.files.xls import read_xls

        return read_xls(data, path.name, skip)
    from pavexl.files.text import read_text

    return [read_text(data, path.name, encoding)]


def _contents(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise refusal("is_folder", str(path))
        with path.open("rb") as file:
            size_bytes = path.stat().st_size
            too_large = size_bytes > MAX_FILE_BYTES
            # As much memory is taken as is asked for. A pipe gives its size as 0.
            data = b"" if too_large else file.read((size_bytes or MAX_FILE_BYTES) + 1)
    except FileNotFoundError:
        raise refusal("no_file", str(path)) from None
    except OSError as error:
        raise refusal("cannot_open", str(path), reason=error.strerror) from None
    if too_large or len(data) > MAX_FILE_BYTES:
        raise refusal("file_too_large", path.name, limit_mb=MAX_FILE_BYTES // 10**6)
    if not data:
        raise refusal("empty_file", path.name)
    return data
