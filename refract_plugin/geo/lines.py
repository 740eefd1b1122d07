"""Link lines as plain arrays of vertices, from geopandas or from QGIS."""

import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ..basics.rows import Rows
from ..errors import RefractError
from ..monitor import Monitor

LINE, MULTI_LINE, COLLECTION = 2, 5, 7  # in WKB
_HEADER = struct.Struct("<BII")


class Lines(NamedTuple):
    """Each line's parts, each part's vertices, their x and y, and each line's fields."""

    parts: Rows
    vertices: Rows
    xy: Any
    crs: str
    fields: pd.DataFrame


def from_frame(layer: gpd.GeoDataFrame, monitor: Monitor) -> Lines:
    """The lines of a layer, with its fields."""
    if layer.crs is None:
        raise RefractError("The lines have no CRS. Assign one first.")
    parts = [_shape_parts(shape) for shape in monitor.watching(layer.geometry.to_numpy())]
    return _lines(parts, layer.crs.to_wkt(), pd.DataFrame(layer.drop(columns=layer.geometry.name)))


def from_wkb(
    geometries: Sequence[bytes | None], crs: str, monitor: Monitor, fields: Any = None
) -> Lines:
    """Lines from flat, little-endian WKB. Unlike GEOS, this takes a line of one vertex.

    `fields` has a list of values under each name.
    """
    parts = [_wkb_parts(wkb) if wkb else [] for wkb in monitor.watching(geometries)]
    return _lines(parts, crs, pd.DataFrame(fields, range(len(parts)), dtype=object))


def _lines(parts: list[list[bytes]], crs: str, fields: pd.DataFrame) -> Lines:
    if not parts:
        raise RefractError("There are no lines. Draw or select at least one.")
    flat = [part for line in parts for part in line]
    xy = np.frombuffer(b"".join(flat), "<f8").reshape(-1, 2)
    return Lines(
        Rows(list(map(len, parts))), Rows([len(part) // 16 for part in flat]), xy, crs, fields
    )


def _shape_parts(shape: Any) -> list[bytes]:
    if shape is None or shape.is_empty:
        return []
    if shape.geom_type in ("LineString", "LinearRing"):
        return [np.asarray(shape.coords, "<f8")[:, :2].tobytes()]
    return [part for member in getattr(shape, "geoms", ()) for part in _shape_parts(member)]


def _wkb_parts(wkb: bytes) -> list[bytes]:
    _, kind, count = _HEADER.unpack_from(wkb)
    if kind == LINE:
        return [wkb[_HEADER.size :]]
    parts, at = [], _HEADER.size
    for _ in range(count if kind in (MULTI_LINE, COLLECTION) else 0):
        _, kind, vertices = _HEADER.unpack_from(wkb, at)
        if kind != LINE:
            return []
        at += _HEADER.size + 16 * vertices
        parts.append(wkb[at - 16 * vertices : at])
    return parts
