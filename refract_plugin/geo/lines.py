"""Link lines as plain arrays of vertices, from geopandas or from QGIS."""

import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ..core.rows import Rows
from ..errors import RefractError
from ..monitor import Monitor

LINE, MULTI_LINE, COLLECTION = 2, 5, 7  # in WKB
WITH_Z = 1000  # added to those by ISO
OLD_WITH_Z = 0x80000000  # added by older writers
_HEADER = struct.Struct("<BII")


class Lines(NamedTuple):
    """Each line's parts, each part's vertices, their x and y, and each line's fields.

    `z` has the vertices' heights, NaN for those without, or is None if none has one.
    """

    parts: Rows
    vertices: Rows
    xy: Any
    crs: str
    fields: pd.DataFrame
    z: Any = None


_Part = tuple[bytes, bytes]  # one line's x and y, and its z if any, as little-endian doubles


def lines_from_frame(layer: gpd.GeoDataFrame, monitor: Monitor) -> Lines:
    """The lines of a layer, with its fields."""
    if layer.crs is None:
        raise RefractError("The lines have no CRS. Assign one first.")
    parts = [_shape_parts(shape) for shape in monitor.watching(layer.geometry.to_numpy())]
    fields = pd.DataFrame(layer.drop(columns=layer.geometry.name))
    return _assemble_lines(parts, layer.crs.to_wkt(), fields)


def lines_from_wkb(
    geometries: Sequence[bytes | None], crs: str, monitor: Monitor, fields: Any = None
) -> Lines:
    """Lines from little-endian WKB without curves or M.

    Unlike GEOS, this takes a line of one vertex. `fields` has a list of values under each name.
    """
    parts = [_wkb_parts(wkb) if wkb else [] for wkb in monitor.watching(geometries)]
    return _assemble_lines(parts, crs, pd.DataFrame(fields, range(len(parts)), dtype=object))


def _assemble_lines(parts: list[list[_Part]], crs: str, fields: pd.DataFrame) -> Lines:
    if not parts:
        raise RefractError("There are no lines. Draw or select at least one.")
    flat = [part for line in parts for part in line]
    xy = np.frombuffer(b"".join(xy for xy, _ in flat), "<f8").reshape(-1, 2)
    vertices, z = Rows([len(xy) // 16 for xy, _ in flat]), None
    if heights := b"".join(z for _, z in flat):
        z = np.full(len(xy), np.nan)
        z[vertices.spread([bool(z) for _, z in flat])] = np.frombuffer(heights, "<f8")
    return Lines(Rows(list(map(len, parts))), vertices, xy, crs, fields, z)


def _pack_part(coordinates: Any) -> _Part:
    return coordinates[:, :2].tobytes(), coordinates[:, 2:3].tobytes()


def _shape_parts(shape: Any) -> list[_Part]:
    if shape is None or shape.is_empty:
        return []
    if shape.geom_type in ("LineString", "LinearRing"):
        return [_pack_part(np.asarray(shape.coords, "<f8"))]
    return [part for member in getattr(shape, "geoms", ()) for part in _shape_parts(member)]


def _wkb_parts(wkb: bytes) -> list[_Part]:
    _, kind, count = _HEADER.unpack_from(wkb)
    if kind == LINE:
        return [(wkb[_HEADER.size :], b"")]
    several = kind % OLD_WITH_Z % WITH_Z in (MULTI_LINE, COLLECTION)
    parts, at = [], _HEADER.size if several else 0
    for _ in range(count if several else 1):
        _, kind, vertices = _HEADER.unpack_from(wkb, at)
        if kind % OLD_WITH_Z % WITH_Z != LINE:
            return []
        width = 2 if kind == LINE else 3
        coordinates = np.frombuffer(wkb, "<f8", width * vertices, at + _HEADER.size)
        parts.append(_pack_part(coordinates.reshape(-1, width)))
        at += _HEADER.size + coordinates.nbytes
    return parts
