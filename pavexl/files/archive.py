"""Workbooks that are zip archives: .xlsx, .xlsm and .ods."""

import zlib
from collections.abc import Collection
from io import BytesIO
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from pavexl.cells.grid import Grid
from pavexl.files.limits import MAX_UNPACKED_BYTES, refusal
from pavexl.problems import InputError

_DAMAGE = (
    *(BadZipFile, zlib.error, ParseError, EOFError, OSError),
    *(LookupError, ValueError, ArithmeticError, RuntimeError),
)


def read_archive(data: bytes, name: str, skip: Collection[str]) -> list[Grid]:
    try:
        with ZipFile(BytesIO(data)) as archive:
            return _read(archive, data, name, skip)
    except InputError:
        raise
    except _DAMAGE:
        raise refusal("damaged", name) from None


def _read(archive: ZipFile, data: bytes, name: str, skip: Collection[str]) -> list[Grid]:
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise refusal("unpacked_too_large", name, limit_mb=MAX_UNPACKED_BYTES // 10**6)
    # Some exporters on Windows write the parts' names with backslashes.
    archive.NameToInfo = {
        name.replace("\\", "/"): part for name, part in archive.NameToInfo.items()
    }
    parts = archive.NameToInfo.keys()
    if "META-INF/manifest.xml" in parts:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise refusal("password", name)
        from pavexl.files.ods import read_ods

        return read_ods(archive, skip)
    if "xl/workbook.xml" not in parts:
        raise refusal("unknown_kind", name)
    from pavexl.files.xlsx import read_xlsx

    return read_xlsx(archive, data, skip)
