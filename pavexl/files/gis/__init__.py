"""GIS files as layers: GeoJSON, GeoPackage, KML, shapefiles and bare .dbf tables, or their zip."""

import re
import zlib
from collections.abc import Callable
from functools import partial
from io import BytesIO
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile, ZipInfo

from pavexl.cells.grid import Grid
from pavexl.files.limits import MAX_FILE_BYTES, refusal

_SHAPES = b"\x00\x00\x27\x0a"
_MEMBER_SUFFIXES = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_JSON_OBJECT = re.compile(rb'(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\x00]*\{[\s\x00]*"')
_SQLITE = b"SQLite format 3\x00"
_KML = re.compile(r"(?s)\s*(<.*)?<(\w+:)?kml\b")
# In a zip, files of the first of these kinds are read: open data often has its roads in several.
_SINGLE_FILE_SUFFIXES = (".gpkg", ".geojson", ".kml")
_UTF8_NAME = 0x800


def read_layers(path: Path, data: bytes, encoding: str | None) -> list[Grid] | None:
    """None if the file is no GIS file. Readers are imported only for their own kind."""
    if data.startswith(b"PK"):
        return _zipped_layers(data, path.name, encoding)
    if layers := _single_file_layers(data, path.name, encoding):
        return layers
    suffix = ".shp" if data.startswith(_SHAPES) else ".dbf" if _is_dbf(data) else ""
    members = _files_beside(path) if suffix or path.suffix.lower() in (".prj", ".cpg") else {}
    if suffix and path.suffix.lower() not in _MEMBER_SUFFIXES:
        members[suffix] = lambda: data
    if not suffix and ".shp" not in members:
        return None
    from pavexl.files.gis.shapefiles import read_shapefile

    return [read_shapefile(members, path.name, encoding)]


def _single_file_layers(data: bytes, name: str, encoding: str | None) -> list[Grid]:
    if data.startswith(_SQLITE):
        from pavexl.files.gis.geopackage import read_geopackage

        return read_geopackage(data, name)
    if _JSON_OBJECT.match(data[:4000]):
        from pavexl.files.gis.geojson import read_geojson

        return [read_geojson(data, name, encoding)]
    # Without its byte order mark and zero bytes, the start of UTF-16 reads as ASCII too.
    if _KML.match(data[:4000].replace(b"\x00", b"").decode("ascii", "ignore")):
        from pavexl.files.gis.kml import read_kml

        return [read_kml(data, name, encoding)]
    return []


def _is_dbf(data: bytes) -> bool:
    """It starts with a version, a date and sizes, and its first field has a type at byte 43."""
    return (
        re.match(
            rb"(?s)[\x02-\x05\x30\x31\x83\x8b].[\x00-\x0c][\x00-\x1f]...\x00.{35}[CNFDLM]", data
        )
        is not None
    )


def _files_beside(path: Path) -> dict[str, Callable[[], bytes]]:
    spellings = (path.with_suffix(s) for each in _MEMBER_SUFFIXES for s in (each.upper(), each))
    return {
        each.suffix.lower(): partial(_loose, each) for each in (*spellings, path) if each.is_file()
    }


def _loose(path: Path) -> bytes:
    try:
        _check_size(path.stat().st_size, path.name)
        return path.read_bytes()
    except OSError as error:
        raise refusal("cannot_open", str(path), reason=error.strerror) from None


def _check_size(size_bytes: int, name: str) -> None:
    if size_bytes > MAX_FILE_BYTES:
        raise refusal("file_too_large", name, limit_mb=MAX_FILE_BYTES // 10**6)


def _zipped_layers(data: bytes, name: str, encoding: str | None) -> list[Grid] | None:
    try:
        archive = ZipFile(BytesIO(data))
    except (BadZipFile, ValueError, NotImplementedError):
        return None
    if {"[Content_Types].xml", "META-INF/manifest.xml"} & set(archive.namelist()):
        return None
    by_stem: dict[PurePosixPath, dict[str, Callable[[], bytes]]] = {}
    sizes_bytes = 0
    for entry in archive.infolist():
        inner = PurePosixPath(_entry_name(entry))
        suffix = inner.suffix.lower()
        # A Mac adds a file named ._x for each file x.
        if suffix in (*_MEMBER_SUFFIXES, *_SINGLE_FILE_SUFFIXES) and not inner.name.startswith(
            "._"
        ):
            members = by_stem.setdefault(inner.with_suffix(""), {})
            members[suffix] = partial(_unzipped, archive, entry, name)
            sizes_bytes += entry.file_size
    if sizes_bytes > 2 * MAX_FILE_BYTES:
        raise refusal("unpacked_too_large", name, limit_mb=2 * MAX_FILE_BYTES // 10**6)
    from pavexl.files.gis.shapefiles import read_shapefile

    layers: list[Grid] = [
        read_shapefile(members, str(stem), encoding)
        for stem, members in by_stem.items()
        if members.keys() & {".shp", ".dbf"}
    ]
    for suffix in _SINGLE_FILE_SUFFIXES:
        layers = layers or [
            layer
            for stem, members in by_stem.items()
            if suffix in members
            for layer in _single_file_layers(members[suffix](), _shown(stem, name), encoding)
        ]
    return layers or None


def _shown(stem: PurePosixPath, archive_name: str) -> str:
    """Every KMZ calls its contents doc.kml."""
    return archive_name if stem.name == "doc" else str(stem)


def _entry_name(entry: ZipInfo) -> str:
    """Japanese Windows writes names in cp932, and a Mac in UTF-8, without saying so."""
    name = entry.filename
    for encoding in () if entry.flag_bits & _UTF8_NAME else ("utf-8", "cp932"):
        try:
            name = entry.orig_filename.encode("cp437").decode(encoding)
            break
        except UnicodeError:
            continue
    return name.replace("\\", "/")


def _unzipped(archive: ZipFile, entry: ZipInfo, name: str) -> bytes:
    if entry.flag_bits & 1:
        raise refusal("password", name)
    _check_size(entry.file_size, name)
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except (BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
        raise refusal("damaged", name) from None
