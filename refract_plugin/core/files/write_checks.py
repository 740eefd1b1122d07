"""Whether a file was written whole. GDAL closes a file on a full disk without a word."""

import errno
import os
import re
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

from ...errors import RefractError
from .hidden_folders import PREFIX

PROBE = bytes(8192)  # more than a block, so that it needs room of its own
LITTLE_ROOM = 2**26  # bytes; with less, any failure may be for want of space
# How the system, SQLite, GDAL and netCDF speak of a write that found no room.
NO_ROOM = re.compile(
    r"no space|quota|too large|disk|cut short|i/o|hdf error|writ(e|ing)\b|commit", re.IGNORECASE
)
LAST_CHARACTERS = {".geojson": b"}", ".geojsonl": b"}", ".json": b"}", ".kml": b">", ".gml": b">"}


def require_room(path: Path) -> None:
    """Refuse a file that has no room to grow, since it may then have been cut short.

    Parameters
    ----------
    path : pathlib.Path
        A file that has just been written. It is lengthened for a moment, and restored.

    Raises
    ------
    RefractError
        If it cannot grow.
    """
    try:
        _grow_and_shrink(path)
    except OSError as error:
        raise not_written(path, error) from error


def _grow_and_shrink(path: Path) -> None:
    size = path.stat().st_size
    with path.open("r+b", buffering=0) as file:
        try:
            file.seek(size)
            rest = PROBE
            while rest:
                rest = rest[file.write(rest) :]
            os.fsync(file.fileno())
        finally:
            file.truncate(size)


def require_whole_layer(path: Path, features: int) -> None:
    """Refuse a vector file that does not end as its format does, or lacks features.

    Parameters
    ----------
    path : pathlib.Path
        A file of one layer that has just been written.
    features : int
        How many features it should have. They are counted in a GeoPackage and a Shapefile.

    Raises
    ------
    RefractError
        If the file is cut short.
    """
    try:
        whole = _is_whole(path, features)
    except (OSError, zipfile.BadZipFile):
        whole = False
    if not whole:
        raise not_written(path, "it is cut short")


def not_written(path: Path, cause: object) -> RefractError:
    """Make the error for a file that could not be written.

    Parameters
    ----------
    path : pathlib.Path
        The file.
    cause : Exception or str
        What went wrong.

    Returns
    -------
    RefractError
        The error to raise. It asks whether the disk is full if that may be the cause.
    """
    question = " Is the disk full?" if _may_be_full(path, cause) else ""
    told = str(getattr(cause, "strerror", None) or cause).rstrip(". ")
    return RefractError(
        f"{path.name} could not be written: {told}.{question} No output was replaced."
    )


def _may_be_full(path: Path, cause: object) -> bool:
    if isinstance(cause, OSError) and cause.errno:
        return cause.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
    try:
        if shutil.disk_usage(path.parent).free < LITTLE_ROOM:
            return True
        if path.parent.name.startswith(PREFIX) and path.is_file():  # never a file of the user's
            _grow_and_shrink(path)
    except OSError as error:
        return _may_be_full(path, error)
    return bool(NO_ROOM.search(str(cause).replace(str(path), "")))


def _is_whole(path: Path, features: int) -> bool:
    ending, size = path.suffix.lower(), path.stat().st_size
    if ending == ".gpkg":
        return list(geopackage_layers(path).values()) == [features] and _is_indexed(path)
    if ending in (".xlsx", ".ods"):
        with zipfile.ZipFile(path) as workbook:
            return workbook.testzip() is None
    if ending == ".shp":
        return _is_whole_shapefile(path, features)
    with path.open("rb") as file:
        file.seek(max(size - 16, 0))
        tail = file.read()
    if ending == ".csv":
        return tail.endswith(b"\n")
    return tail.rstrip().endswith(LAST_CHARACTERS.get(ending, b""))


def geopackage_layers(path: Path) -> dict[str, int]:
    """Count the rows in each layer of a GeoPackage.

    Parameters
    ----------
    path : pathlib.Path
        The file.

    Returns
    -------
    dict of str to int
        The counts by layer, in the file's order. It is empty for what is no readable GeoPackage.
    """
    try:
        with _open_read_only(path) as database:
            tables = database.execute("SELECT table_name FROM gpkg_contents ORDER BY rowid")
            return {name: _count_rows(database, name) for (name,) in tables.fetchall()}
    except sqlite3.Error:
        return {}


def _open_read_only(path: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True))


def _count_rows(database: sqlite3.Connection, table: str) -> int:
    quoted = table.replace('"', '""')
    query = f'SELECT count(*) FROM "{quoted}"'  # noqa: S608  # nosec B608
    return database.execute(query).fetchone()[0]


def _is_indexed(path: Path) -> bool:
    """GDAL builds the spatial index last, and adds its triggers once it is complete."""
    with _open_read_only(path) as database:
        layers = "SELECT 1 FROM gpkg_contents WHERE data_type = 'features'"
        triggers = "SELECT 1 FROM sqlite_master WHERE type = 'trigger' AND name LIKE 'rtree%'"
        has_geometry, has_index = (database.execute(each).fetchone() for each in (layers, triggers))
    return bool(has_index) or not has_geometry


def _is_whole_shapefile(path: Path, features: int) -> bool:
    """Each part's header states its length, and the index has 8 bytes for each feature."""
    parts = {part.suffix.lower(): part for part in path.parent.iterdir() if part.stem == path.stem}
    if not {".shp", ".shx", ".dbf"} <= parts.keys():
        return False
    with parts[".shp"].open("rb") as shapes, parts[".dbf"].open("rb") as table:
        shapes_header, table_header = shapes.read(100), table.read(12)
    header, record = (int.from_bytes(table_header[at : at + 2], "little") for at in (8, 10))
    return (
        parts[".shp"].stat().st_size == 2 * int.from_bytes(shapes_header[24:28], "big")
        and parts[".shx"].stat().st_size == 100 + 8 * features
        and int.from_bytes(table_header[4:8], "little") == features
        and parts[".dbf"].stat().st_size >= header + record * features
    )
