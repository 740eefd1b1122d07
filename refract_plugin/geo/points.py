"""Tables of positions as point layers."""

from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from ..core.fields import rename_clashes
from ..errors import RefractError
from ..monitor import Monitor
from ..options import WGS84
from .crs import transform_xy

ALTITUDE_MODE, RELATIVE, ABSOLUTE = "altitudeMode", "relativeToGround", "absolute"  # as in KML


def point_layer(table: pd.DataFrame) -> gpd.GeoDataFrame:
    """The table with a point from `lon` and `lat`, and no geometry where those are NaN."""
    points = gpd.points_from_xy(table["lon"].fillna(0), table["lat"].fillna(0), crs=WGS84)
    points[table["lon"].isna().to_numpy()] = None
    return gpd.GeoDataFrame(table, geometry=points)


def with_fields(layer: gpd.GeoDataFrame, table: pd.DataFrame, monitor: Monitor) -> gpd.GeoDataFrame:
    """Each feature with its row of a table. A field that a new one would hide gets a number."""
    names = rename_clashes([str(name) for name in layer.columns], list(table.columns), monitor.info)
    return layer.rename(columns=names).assign(**{name: table[name].to_numpy() for name in table})


def with_positions(points: gpd.GeoDataFrame) -> pd.DataFrame:
    """A point layer's fields with `lon` and `lat` from its geometry, NaN where it has none."""
    if points.crs is None:
        raise RefractError("The points have no CRS. Assign one first.")
    west, south, east, north = points.geometry.bounds.to_numpy().T
    table = pd.DataFrame(points.drop(columns=points.geometry.name)).reset_index(drop=True)
    z, has_z = (
        np.full(len(table), np.nan),
        (points.has_z & (points.geom_type == "Point")).to_numpy(),
    )
    z[has_z] = [point.z for point in points.geometry[has_z]]
    return position_table(table, (west + east) / 2, (south + north) / 2, points.crs.to_wkt(), z)


def position_table(
    columns: Any, x: ArrayLike, y: ArrayLike, crs: str, z: ArrayLike = np.nan
) -> pd.DataFrame:
    """A table of the columns, with `lon` and `lat` from coordinates in `crs`.

    A column whose name has capitals is also there under its lower case, unless that is taken.
    Heights in `z` become `agl_m` where they are KML's above the ground, and else `z_m`.
    """
    lon, lat = transform_xy(floats(x), floats(y), crs)
    on_earth = (np.abs(lat) <= 90) & (np.abs(lon) <= 540)
    table = pd.DataFrame(columns, index=range(len(lon)))
    for name in list(table.columns):
        if str(name).lower() not in table:
            table[str(name).lower()] = table[name]
    z = np.broadcast_to(np.where(floats(z) == 0, np.nan, z), len(table))
    is_relative = np.asarray(table.get(ALTITUDE_MODE.lower(), "") == RELATIVE)
    for name, heights in (("agl_m", is_relative), ("z_m", ~is_relative)):
        if name not in table and np.isfinite(values := np.where(heights, z, np.nan)).any():
            table[name] = values
    return table.assign(lon=np.where(on_earth, lon, np.nan), lat=np.where(on_earth, lat, np.nan))


def table_of_rows(rows: Sequence[Sequence[Any]], names: Sequence[str]) -> pd.DataFrame:
    """A table from plain lists."""
    return pd.DataFrame(rows, columns=names)


def shape_layer(
    geometries: Sequence[bytes | None], crs: str | None, fields: pd.DataFrame | None = None
) -> gpd.GeoDataFrame:
    """A layer from WKB, with or without fields."""
    return gpd.GeoDataFrame(fields, geometry=gpd.GeoSeries.from_wkb(list(geometries), crs=crs))


def as_numbers(table: pd.DataFrame, name: str) -> Floats:
    """A column as numbers; NaN for what is no number, and throughout if there is no such column."""
    if name not in table:
        return np.full(len(table), np.nan)
    return pd.to_numeric(table[name], errors="coerce").to_numpy(dtype=float, na_value=np.nan)


def as_texts(column: pd.Series) -> pd.Series:
    """A column as texts, which are empty where it has no value."""
    return column.astype(object).where(column.notna(), "").map(str).astype(object)
