"""Vector inputs and outputs as GeoDataFrames."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from shapely.geometry import LineString, Point, Polygon

from ...core.declarations import LineTable, Parameter, PointTable, PolygonTable
from ...core.files import is_path
from ...core.files.inputs import file_behind, layer_in
from ...errors import RefractError
from ...geo.points import as_numbers, point_layer
from ...monitor import Monitor
from ...options import WGS84
from ...radio.links.end_coordinates import END_ROLES, read_ends
from ...radio.links.layers import layer_with
from ...readers.places import LINKS, SITES, line_layer, places_in, read_mixed, read_places
from ...readers.vectors import read_features
from ...writers.cells import CUT_SHORT, overflows_a_shapefile
from ...writers.vectors import write_vector


def read_points(key: str, value: Any, monitor: Monitor) -> gpd.GeoDataFrame:
    """Points from a file, a GeoDataFrame, a table of their coordinates, or pairs of those."""
    if is_path(value):
        return read_places(value, SITES, monitor)
    table = _read_table(key, value, Point, 1)
    if isinstance(table, gpd.GeoDataFrame):
        return table
    table = table.drop(columns="geometry", errors="ignore")
    if all(name in table and table[name].dtype.kind in "fiu" for name in ("lon", "lat")):
        return point_layer(table.assign(lon=as_numbers(table, "lon"), lat=as_numbers(table, "lat")))
    return places_in(table, key, SITES, monitor)


def read_links(key: str, value: Any, monitor: Monitor) -> gpd.GeoDataFrame:
    """Lines from a file, a GeoDataFrame, a table of their ends, or sequences of positions."""
    if is_path(value):
        return read_places(value, LINKS, monitor)
    table = _read_table(key, value, LineString, 2)
    if isinstance(table, gpd.GeoDataFrame):
        return table
    return line_layer(table, read_ends({str(name): table[name].tolist() for name in table}, key))


def read_polygons(key: str, value: Any) -> gpd.GeoDataFrame:
    """Polygons from a file, a GeoDataFrame, or shapely's in degrees."""
    layer = _read_table(key, value, Polygon, 2)
    if not isinstance(layer, gpd.GeoDataFrame) or layer.crs is None:
        raise RefractError(f"{key} has no geometry, or no CRS.")
    return layer


def read_any(key: str, value: Any, kind: str, monitor: Monitor) -> gpd.GeoDataFrame:
    """Features of any shape from a file, a GeoDataFrame, a table, shapely's shapes or positions."""
    if not is_path(value):
        is_line = isinstance(value, list | tuple) and len(value) and np.ndim(value[0]) == 2
        value = _read_table(key, value, *((LineString, 2) if is_line else (Point, 1)))
    if not isinstance(value, gpd.GeoDataFrame):
        return read_mixed(value, key, kind, monitor)
    if value.crs is None:
        raise RefractError(f"{key} has no CRS. Assign one first.")
    return value


def as_layer(
    product: Any, inputs: Mapping[str, gpd.GeoDataFrame], monitor: Monitor
) -> gpd.GeoDataFrame:
    """A job's table of points, lines, polygons or added fields as a layer."""
    table = product.table
    if isinstance(product, PointTable):
        return table if isinstance(table, gpd.GeoDataFrame) else point_layer(table)
    if isinstance(product, LineTable):
        return line_layer(table, table[list(END_ROLES)].to_numpy())
    if isinstance(product, PolygonTable):
        return gpd.GeoDataFrame(table, geometry=list(product.shapes), crs=product.crs)
    return layer_with(inputs[product.source], product, monitor)


def write_layer(layer: gpd.GeoDataFrame, path: Path, output: Parameter, monitor: Monitor) -> None:
    """Write a layer in its output's style. Points with `lon` and `lat` need no WKT in a CSV."""
    style = output.style(layer.columns) if output.style else ""
    if path.suffix.lower() == ".csv" and output.kind == "point_layer" and "lon" in layer:
        layer = pd.DataFrame(layer.drop(columns=layer.geometry.name))
    if path.suffix.lower() == ".shp":
        texts = layer.drop(columns=layer.geometry.name).select_dtypes(exclude="number")
        if any(map(overflows_a_shapefile, texts.to_numpy().flat)):
            monitor.warn(CUT_SHORT.format(path.name))
    write_vector(layer, path, style)


def _read_table(key: str, value: Any, shape: Any, depth: int) -> pd.DataFrame:
    """A table, with geometry or not. `depth` is how deeply one shape's coordinates are nested."""
    if is_path(value):
        source = os.fspath(value)
        return read_features(file_behind(source), layer_in(source), shape.__name__)
    if isinstance(value, pd.DataFrame):
        return value
    if isinstance(value, gpd.GeoSeries):
        return gpd.GeoDataFrame(geometry=value)
    try:
        is_one = hasattr(value, "geom_type") or (
            not hasattr(value[0], "geom_type") and np.ndim(value[0]) < depth
        )
        shapes = [
            each if hasattr(each, "geom_type") else shape(each)
            for each in ([value] if is_one else value)
        ]
    except Exception as error:  # shapely raises all kinds
        raise RefractError(
            f"{key} must be a path, a GeoDataFrame, or positions as (longitude, latitude)."
        ) from error
    return gpd.GeoDataFrame(geometry=shapes, crs=WGS84)
