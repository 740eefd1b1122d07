"""Writing a network file, and reading and changing its settings and radios.

The sites and the hops are ordinary layers, which GDAL and QGIS read and edit.
"""

import json
import sqlite3
import struct
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from ...errors import RefractError
from ..fields import Field
from .layout import (
    HOP_COLUMNS,
    HOPS,
    RADIO_COLUMNS,
    RADIOS,
    SETTINGS,
    SITE_COLUMNS,
    SITES,
    VERSION,
    Network,
    Position,
    Row,
)

BUSY_SECONDS = 2.0
TYPES = {"text": "TEXT", "real": "REAL", "integer": "INTEGER"}
WGS84_WKT = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]'
)
# What GeoPackage 1.2 asks of any file with features.
EMPTY_GEOPACKAGE = """
PRAGMA application_id = 1196444487;
PRAGMA user_version = 10200;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '',
    last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER,
    CONSTRAINT fk_gc_r_srs_id FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL, column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
    srs_id INTEGER NOT NULL, z TINYINT NOT NULL, m TINYINT NOT NULL,
    CONSTRAINT pk_geom_cols PRIMARY KEY (table_name, column_name),
    CONSTRAINT uk_gc_table_name UNIQUE (table_name),
    CONSTRAINT fk_gc_tn FOREIGN KEY (table_name) REFERENCES gpkg_contents(table_name),
    CONSTRAINT fk_gc_srs FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys (srs_id));
INSERT INTO gpkg_spatial_ref_sys VALUES
    ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
"""
GEOMETRY_HEAD = struct.pack("<2sBBi", b"GP", 0, 1, 4326)  # little-endian, with no envelope


def is_network(path: Path) -> bool:
    """Whether a file is a network file, of any version."""
    try:
        if path.suffix.lower() != ".gpkg" or not path.is_file():
            return False
        with _connect(path, "ro") as database:
            query = "SELECT 1 FROM sqlite_master WHERE name = ?"
            return database.execute(query, [SETTINGS]).fetchone() is not None
    except (OSError, RefractError):
        return False


def write_network(path: Path, network: Network) -> None:
    """Write a new file. One that exists is refused."""
    if path.exists():
        raise RefractError(f"{path} exists already. Choose another name.")
    hop_columns = {name: column.about for name, column in HOP_COLUMNS.items()}
    sites = [{**row, "geom": struct.pack("<BI2d", 1, 1, *place)} for place, row in network.sites]
    hops = [{**row, "geom": line_as_wkb(points)} for points, row in network.hops]
    with _connect(path, "rwc") as database:
        database.executescript(EMPTY_GEOPACKAGE)
        system = ("WGS 84", 4326, "EPSG", 4326, WGS84_WKT, None)
        database.execute("INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, ?)", system)
        _create(database, HOPS, hop_columns, hops, "LINESTRING")
        _create(database, SITES, SITE_COLUMNS, sites, "POINT")
        _create(database, RADIOS, RADIO_COLUMNS, network.radios)
        _create(database, SETTINGS, dict.fromkeys(("key", "value"), Field("", kind="text")), [])
        _store(database, {**network.settings, "version": VERSION})


def line_as_wkb(points: Sequence[Position]) -> bytes:
    """A line through some positions, as little-endian WKB."""
    vertices = (struct.pack("<2d", *point) for point in points)
    return struct.pack("<BII", 1, 2, len(points)) + b"".join(vertices)


def read_settings(path: Path) -> dict[str, Any]:
    """The settings as they are stored. A file of a later version raises `RefractError`."""
    with _connect(path, "ro") as database:
        rows = database.execute("SELECT key, value FROM refract_network").fetchall()
    try:
        settings = {key: json.loads(value) for key, value in rows}
    except (TypeError, ValueError) as error:
        raise RefractError(f"In {path}, the table {SETTINGS} is damaged: {error}.") from error
    if (version := settings.pop("version", None)) != VERSION:
        raise RefractError(
            f"{path} is a network of version {version}, and this Refract reads version {VERSION}. "
            "Upgrade the plugin."
        )
    return settings


def change_settings(path: Path, changes: Mapping[str, Any]) -> None:
    """Store some settings. None takes one away."""
    with _connect(path, "rw") as database:
        _store(database, changes)


def has_hops(path: Path) -> bool:
    """Whether any hop has been saved."""
    with _connect(path, "ro") as database:
        return database.execute("SELECT 1 FROM hops").fetchone() is not None


def read_radio_rows(path: Path) -> list[Row]:
    """The rows of the network's radios."""
    with _connect(path, "ro") as database:
        cursor = database.execute("SELECT * FROM radios")
        names = [name for name, *_ in cursor.description]
        rows = [dict(zip(names, row, strict=True)) for row in cursor]
    return [{name: row.get(name) for name in RADIO_COLUMNS} for row in rows]


def add_radios(path: Path, rows: Sequence[Row]) -> None:
    """Add radios, each in place of any of its name."""
    with _connect(path, "rw") as database:
        names = {(row["radio"],) for row in rows}
        database.executemany("DELETE FROM radios WHERE radio = ? COLLATE NOCASE", names)
        _insert(database, RADIOS, list(RADIO_COLUMNS), rows)


@contextmanager
def _connect(path: Path, mode: str) -> Iterator[sqlite3.Connection]:
    """A connection whose changes are all made, or none."""
    address = f"{path.absolute().as_uri()}?mode={mode}"
    try:
        with (
            closing(sqlite3.connect(address, timeout=BUSY_SECONDS, uri=True)) as database,
            database,
        ):
            yield database
    except sqlite3.Error as error:
        verb = "read" if mode == "ro" else "written"
        raise RefractError(f"The network {path} cannot be {verb}: {error}.") from error


def _store(database: sqlite3.Connection, settings: Mapping[str, Any]) -> None:
    database.executemany("DELETE FROM refract_network WHERE key = ?", [[key] for key in settings])
    rows = [{"key": k, "value": json.dumps(v)} for k, v in settings.items() if v is not None]
    _insert(database, SETTINGS, ["key", "value"], rows)


def _create(
    database: sqlite3.Connection,
    table: str,
    columns: Mapping[str, Field],
    rows: Sequence[Row],
    shape: str = "",
) -> None:
    """Make a table with some columns, and with any others that its rows have."""
    types = {"geom": shape} if shape else {}
    types |= {name: TYPES[field.kind] for name, field in columns.items()}
    for name in dict.fromkeys(name for row in rows for name in row if name not in types):
        kinds = {type(row.get(name)) for row in rows} - {type(None)}
        types[name] = "INTEGER" if kinds == {int} else "REAL" if kinds == {float} else "TEXT"
    listed = ", ".join(f"{_quoted(name)} {kind}" for name, kind in types.items())
    database.execute(
        f"CREATE TABLE {table} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, {listed})"
    )
    content = table, "features" if shape else "attributes", table, 4326 if shape else 0
    query = (
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) VALUES (?, ?, ?, ?)"
    )
    database.execute(query, content)
    if shape:
        query = "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, 4326, 0, 0)"
        database.execute(query, (table, shape))
        rows = [{**row, "geom": GEOMETRY_HEAD + row["geom"]} for row in rows]
    _insert(database, table, list(types), rows)


def _insert(
    database: sqlite3.Connection, table: str, names: list[str], rows: Sequence[Row]
) -> None:
    columns, marks = ", ".join(map(_quoted, names)), ", ".join("?" * len(names))
    query = f"INSERT INTO {table} ({columns}) VALUES ({marks})"  # noqa: S608  # nosec B608
    database.executemany(query, ([row.get(name) for name in names] for row in rows))


def _quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))
