"""The one door for files of links and of sites. A file is known by its content.

Every algorithm, in the toolbox and outside it, reads such a file through `read_places`.
"""

import io
import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
from shapely.geometry import LineString

from ..core.files.inputs import file_behind, layer_in
from ..core.tally import Tally, list_some
from ..errors import Ambiguous, Cancelled, NothingUsable, RefractError, Unusable
from ..geo.points import point_layer
from ..monitor import Monitor
from ..options import WGS84, FilePath, TableOptions
from . import kml
from .files.kinds import foreign_kind
from .files.sources import Source, read_all
from .link_lists import read_list
from .tables.ends import END_ROLES, PLACE_ROLES, end_columns, place_columns
from .tables.headers import parse_header
from .vectors import archived_layers, read_kind
from .wkt_tables import may_hold_wkt, read_wkt_table

# How GeoJSON, a GeoPackage, a Shapefile, FlatGeobuf and GML begin.
VECTOR = re.compile(rb'(\xef\xbb\xbf)?\s*(\x1e?\{\s*"|<\?xml)|SQLite format 3|\0\0\x27\x0a|fgb')
COMPANIONS = (".shx", ".dbf", ".prj", ".cpg", ".qix", ".qml", ".qmd", ".sbn", ".sbx", ".csvt")
NO_PLACE = (
    "no valid coordinates (they are latitudes and longitudes in WGS 84); "
    "the row is kept without a {}"
)


class Kind(NamedTuple):
    """What is read: its name, its shapes, and the roles of its coordinates in a table.

    `advice` is for a table that needs COLUMNS, where the algorithm has no such parameter.
    """

    noun: str
    shapes: tuple[str, ...]
    roles: tuple[str, ...]
    advice: str


_RENAME = "There is no COLUMNS for these: call the columns lon and lat, with decimal degrees."
LINKS = Kind("links", ("LineString",), END_ROLES, "COLUMNS is a parameter of Import links.")
SITES = Kind("points", ("Point",), PLACE_ROLES, _RENAME)
ALL_SHAPES = ("Point", "LineString", "Polygon")
# By the kind of a parameter that takes any geometry, what a table of it may be.
MIXED = {
    "shapes": [SITES._replace(noun="features", shapes=ALL_SHAPES)],
    "places": [each._replace(noun="places", shapes=ALL_SHAPES) for each in (LINKS, SITES)],
}


def read_mixed(source: Any, name: str, kind: str, monitor: Monitor) -> gpd.GeoDataFrame:
    """One of the `MIXED` kinds from a file, or from a table that messages call `name`."""
    *tried, last = MIXED[kind]
    is_table = isinstance(source, pd.DataFrame)
    read: Any = partial(places_in, source, name) if is_table else partial(read_places, source)
    for each in tried:
        with suppress(RefractError):
            return read(each, monitor)
    return read(last, monitor)


def read_places(source: FilePath, kind: Kind, monitor: Monitor) -> gpd.GeoDataFrame:
    """The links or sites in a file, an archive or a folder, with their own columns.

    A row of a table that has no valid coordinates is kept without a shape.
    """
    try:
        return _as_layer(read_parts(source, kind, TableOptions(), monitor), kind)
    except (Ambiguous, NothingUsable) as error:
        if "COLUMNS" not in str(error):
            raise
        raise NothingUsable(f"{error}\n{kind.advice}") from error


def places_in(table: pd.DataFrame, name: str, kind: Kind, monitor: Monitor) -> gpd.GeoDataFrame:
    """The same for a table in memory, which messages call `name`."""
    tally = Tally()
    try:
        parts = list(_read_columns(table, name, kind, TableOptions(), tally))
    except (Unusable, Ambiguous) as error:
        raise RefractError(f"{name} has no geometry, and {error}.\n{kind.advice}") from error
    return _as_layer(_close(parts, kind, name, tally, monitor), kind)


def read_parts(
    source: FilePath, kind: Kind, options: TableOptions, monitor: Monitor
) -> list[pd.DataFrame]:
    """What each file holds: a GeoDataFrame, or a plain table with the kind's roles in degrees.

    Raises
    ------
    NothingUsable
        If nothing has a valid position.
    """
    path, layer, tally = file_behind(str(source)), layer_in(str(source)), Tally()
    if layer or _is_one_dataset(path):
        parts = list(_read_vector(path, path.name, layer, kind, options, tally))
        return _close(parts, kind, source, tally, monitor)
    reader = partial(_read_file, kind=kind, options=options, tally=tally, alone=path.name)
    parts = [part for part in read_all(path, reader, tally, monitor) if len(part)]
    return _close(parts, kind, source, tally, monitor)


def _is_one_dataset(path: Path) -> bool:
    """Whether an archive or a folder is one thing to GDAL, as a zipped Shapefile is."""
    if path.suffix.lower() == ".gdb" or archived_layers(path):
        return True
    return (
        path.is_file() and zipfile.is_zipfile(path) and zipfile.Path(path, "content.xml").exists()
    )


def _read_file(
    source: Source, kind: Kind, options: TableOptions, tally: Tally, alone: str
) -> Iterator[pd.DataFrame]:
    """One file's places. Unless it was given `alone`, a layer's companion is passed over."""
    is_companion = source.name.lower().endswith((*COMPANIONS, ".aux.xml", ".shp.xml"))
    if source.name != alone and (is_companion or foreign_kind(source.head) == "an image"):
        return
    if kml.recognises(source.head):
        yield kml.read_kml(source, kind.shapes, tally)
    elif VECTOR.match(source.head):
        with tempfile.TemporaryDirectory() as folder:
            path = source.path or Path(folder, _name_for(source.head))
            if not source.path:
                path.write_bytes(source.whole())
            for part in _read_or_skip(path, source.name, kind, options, tally):
                if source.name != alone and not _has_kind(part, kind):
                    raise Unusable(f"a layer without {kind.noun}")
                yield part
    elif may_hold_wkt(source.head) and options == TableOptions():
        yield from _read_with_wkt(source, kind, tally)
    else:
        yield from _read_table(source, kind, options, tally)


def _has_kind(part: pd.DataFrame, kind: Kind) -> bool:
    if not isinstance(part, gpd.GeoDataFrame):
        return True
    return bool(part.geom_type.fillna("").str.removeprefix("Multi").isin(kind.shapes).any())


def _read_with_wkt(source: Source, kind: Kind, tally: Tally) -> Iterator[pd.DataFrame]:
    """A table's shapes, unless it has columns of coordinates that can say as much."""
    content = source.whole()
    has_crs = source.path is not None and source.path.with_suffix(".prj").exists()
    drawn = None if has_crs else read_wkt_table(content)
    again = Source(source.name, io.BytesIO(content), source.check, path=source.path)
    if drawn is not None and _has_kind(drawn, kind):
        columns = end_columns if kind.roles == END_ROLES else place_columns
        is_straight = all(
            shape.geom_type in ("Point", "LineString")
            and len(shape.coords) <= 2
            and not shape.has_z
            for shape in drawn.geometry.dropna()
        )
        if not (is_straight and columns([parse_header(name) for name in drawn])):
            yield drawn
            return
    yield from _read_table(again, kind, TableOptions(), tally)


def _read_table(
    source: Source, kind: Kind, options: TableOptions, tally: Tally
) -> Iterator[pd.DataFrame]:
    try:
        yield from read_list(source, kind.roles, options, tally)
    except Unusable as no_list:
        if not source.path or options != TableOptions():
            raise
        try:  # MapInfo, an old workbook, or whatever else GDAL knows
            yield from list(_read_or_skip(source.path, source.name, kind, options, tally))
        except Unusable:
            raise no_list from None


def _name_for(head: bytes) -> str:
    return "layer.gpkg" if head.startswith(b"SQLite") else "layer"


def _read_or_skip(
    path: Path, name: str, kind: Kind, options: TableOptions, tally: Tally
) -> Iterator[pd.DataFrame]:
    try:
        yield from _read_vector(path, name, None, kind, options, tally)
    except (Ambiguous, Cancelled):
        raise
    except RefractError as error:
        raise Unusable(str(error).replace(f"{path} ", "it ", 1).rstrip(".")) from error


def _read_vector(
    path: Path, name: str, layer: str | None, kind: Kind, options: TableOptions, tally: Tally
) -> Iterator[pd.DataFrame]:
    features, layers = read_kind(path, layer, kind.shapes)
    if layers[1:]:
        tally.doubt(
            name,
            f"the layer {layers[0]} is read, and not {list_some(layers[1:])}; for another, write "
            f"{path.name}|layername={layers[1]}",
        )
    if isinstance(features, gpd.GeoDataFrame):
        yield features
        return
    try:
        yield from _read_columns(features, name, kind, options, tally)
    except Unusable as error:
        raise RefractError(f"{path} has no geometry, and {error}.") from error


def _read_columns(
    table: pd.DataFrame, name: str, kind: Kind, options: TableOptions, tally: Tally
) -> Iterator[pd.DataFrame]:
    """A table that something else has opened, read by the rules of a saved one."""
    text = table.to_csv(index=False, sep="\t").encode()
    return read_list(Source(name, io.BytesIO(text), lambda: None), kind.roles, options, tally)


def _close(
    parts: list[pd.DataFrame], kind: Kind, source: object, tally: Tally, monitor: Monitor
) -> list[pd.DataFrame]:
    """Count what has no position, and log the account. A plain layer needs none."""
    if len(parts) == 1 and isinstance(parts[0], gpd.GeoDataFrame) and tally.is_empty:
        return parts
    is_placed = [
        np.ones(len(part), bool)
        if isinstance(part, gpd.GeoDataFrame)
        else part[kind.roles[0]].notna()
        for part in parts
    ]
    placed = np.concatenate([np.zeros(0, bool), *is_placed])
    rows = (f"row {number + 1} of {source}" for number in np.flatnonzero(~placed))
    tally.skip(NO_PLACE.format("line" if kind.roles == END_ROLES else "point"), rows)
    tally.close(int(placed.sum()), kind.noun, source, monitor)
    return parts


def _as_layer(parts: list[pd.DataFrame], kind: Kind) -> gpd.GeoDataFrame:
    layers = [part if isinstance(part, gpd.GeoDataFrame) else _draw(part, kind) for part in parts]
    if len(layers) == 1:
        return layers[0]
    return pd.concat([layer.to_crs(WGS84) for layer in layers], ignore_index=True)


def _draw(table: pd.DataFrame, kind: Kind) -> gpd.GeoDataFrame:
    table = table.reset_index(drop=True)
    if kind.roles == END_ROLES:
        return line_layer(table, table[list(END_ROLES)].to_numpy())
    return point_layer(_without_geometry(table))


def line_layer(table: pd.DataFrame, ends: np.ndarray) -> gpd.GeoDataFrame:
    """A table with a line for each row of END_ROLES in degrees, and none where those are NaN."""
    lines = [None if np.isnan(row[0]) else LineString(row.reshape(2, 2)) for row in ends]
    own = _without_geometry(table)
    return gpd.GeoDataFrame(own, geometry=gpd.GeoSeries(lines, table.index, crs=WGS84))


def _without_geometry(table: pd.DataFrame) -> pd.DataFrame:
    """The table with another name for its own field `geometry`."""
    free = (name for number in count(1) if (name := f"geometry_{number}") not in table)
    return table.rename(columns={"geometry": next(free)})
