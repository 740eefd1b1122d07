"""Which points of paths are over the sea: by polygons, by land cover, or by a DEM."""

import geopandas as gpd
import numpy as np
import shapely

from ...core.arrays import Floats, Mask
from ...core.rows import Rows
from ...errors import RefractError
from ...geo.crs import in_degrees, transform_xy, wrap_east_of
from ...monitor import Monitor
from ...options import WGS84
from ..land import SEA_LEVEL_M
from .zones import find_stretches

if hasattr(shapely, "intersects_xy"):
    from shapely import intersects_xy as contains_xy
else:  # Shapely 1.8
    from shapely.vectorized import contains as contains_xy

NARROWEST_SEA_KM = 0.5  # a shorter stretch at or under 0 m is low land
GREAT_LAKE_KM = 10.0
LEVEL_WITHIN_M = 20.0  # of water in a DEM


class SeaPolygons:
    """The sea as the inside of a layer's polygons, or with `are_land` as their outside."""

    def __init__(self, layer: gpd.GeoDataFrame, are_land: bool = False) -> None:
        shapes = layer.geometry[layer.geometry.geom_type.isin(["Polygon", "MultiPolygon"])]
        shapes = shapes[~shapes.is_empty]
        if shapes.empty:
            raise RefractError("The layer in SEA has no polygons.")
        self._parts = [part for shape in shapes for part in getattr(shape, "geoms", [shape])]
        self._bounds = np.array([part.bounds for part in self._parts])
        self._crs, self._are_land = layer.crs.to_wkt(), are_land

    def is_sea(self, lon: Floats, lat: Floats, monitor: Monitor) -> Mask:
        """For each position in degrees, whether it is at sea."""
        x, y = transform_xy(lon, lat, WGS84, self._crs)
        west, south, east, north = self._bounds.T
        if in_degrees(self._crs):
            x = wrap_east_of(x, west.min())
        # In order of x, the points within a polygon's bounds are a slice.
        order, inside = np.argsort(x), np.zeros(len(x), dtype=bool)
        first, stop = np.searchsorted(x[order], west), np.searchsorted(x[order], east, "right")
        for part in monitor.watching(np.flatnonzero(stop > first), every=8):
            near = order[first[part] : stop[part]]
            near = near[(y[near] >= south[part]) & (y[near] <= north[part]) & ~inside[near]]
            if len(near):
                inside[near] = contains_xy(self._parts[part], x[near], y[near])
        return ~inside if self._are_land else inside


def has_hilly_sea(rows: Rows, height: Floats, is_sea: Mask) -> Mask:
    """Which profiles have most of their supposed sea well above the rest of it."""
    sea, surface = Rows(rows.count(is_sea)), np.maximum(height[is_sea], 0)
    return sea.count(surface > sea.spread(sea.least(surface)) + LEVEL_WITHIN_M) > sea.size / 2


def sea_by_height(
    rows: Rows, distance: Floats, height: Floats, coarse: Floats
) -> tuple[Mask, Mask]:
    """Of the points in stretches of 500 m or more at or under 0 m, those at sea and those on land.

    `coarse` is the built-in grid's least height near the low points: 0 at sea. It tells two
    kinds of land from sea: a depression, and a whole path on a DEM that is level at 0 m.
    """
    is_low = height <= 0
    low = find_stretches(rows, distance, is_low)
    is_whole_path = low.points.size == low.paths.spread(rows.size)
    is_wide = (low.length >= NARROWEST_SEA_KM) | is_whole_path
    is_depression = low.points.count(coarse[is_low] < 0) > 0
    is_level_land = is_whole_path & (low.points.count(coarse[is_low] > 0) > low.points.size / 2)
    is_dry = is_depression | is_level_land
    is_sea, is_land = np.zeros((2, len(height)), dtype=bool)
    is_sea[is_low] = low.points.spread(is_wide & ~is_dry)
    is_land[is_low] = low.points.spread(is_wide & is_dry)
    return is_sea, is_land


def sea_by_cover(rows: Rows, distance: Floats, height: Floats, is_water: Mask) -> tuple[Mask, Mask]:
    """Of the points on water, those that count as sea, and those of them that are on a lake.

    Water at sea level counts from 500 m across, and other water from `GREAT_LAKE_KM`.
    """
    water = find_stretches(rows, distance, is_water)
    is_high = water.points.count(height[is_water] > SEA_LEVEL_M) > water.points.size / 2
    is_whole_path = water.points.size == water.paths.spread(rows.size)
    is_wide = (water.length >= NARROWEST_SEA_KM) | is_whole_path
    is_sea, is_lake = np.zeros((2, len(height)), dtype=bool)
    is_lake[is_water] = water.points.spread(is_high & (water.length >= GREAT_LAKE_KM))
    is_sea[is_water] = water.points.spread(is_wide & ~is_high)
    return is_sea | is_lake, is_lake
