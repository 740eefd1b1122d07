"""The covered area as polygons."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd
from rasterio.features import shapes
from shapely.geometry import MultiPolygon, shape

from ...core.arrays import Floats
from ...geo.paths import GEOD
from ...geo.raster import Frame
from ...monitor import Monitor
from .combining import CoverageMap
from .polar import interpolate_to_cells, knot_lattice

STATES = ("clear", "lost in sub-refraction")


def cell_areas(frame: Frame) -> Floats:
    """The area of each cell on the ellipsoid, in km²."""
    column, row = knot_lattice(frame)
    centres = frame.positions(column, row)
    (east, _, across), (south, _, down) = (
        GEOD.inv(*centres, *frame.positions(column + right, row + lower))
        for right, lower in ((0.01, 0), (0, 0.01))
    )
    at_knots = across * down * np.abs(np.sin(np.radians(south - east))) / 100
    return interpolate_to_cells(at_knots, frame.shape)


def covered_areas(
    combined: CoverageMap, frame: Frame, height: float, monitor: Monitor
) -> tuple[pd.DataFrame, list[Any]]:
    """Where an antenna of a height in m has a clear path, as a multi-polygon for each best site.

    With a second criterion, what no site covers by that one is a multi-polygon of its own. The
    table has `site_no`, `coverage` and `area_km2`.
    """
    covered = combined.heights[0] <= height
    zones = len(STATES) * combined.best + (combined.heights[-1] > height)
    areas = np.bincount(zones[covered], cell_areas(frame)[covered])
    parts: dict[int, list[Any]] = defaultdict(list)
    for outline, zone in monitor.watching(shapes(zones, covered, transform=frame.transform)):
        polygon = shape(outline)
        # GDAL lets a ring touch itself at a corner.
        polygon = polygon if polygon.is_valid else polygon.buffer(0)
        parts[int(zone)] += getattr(polygon, "geoms", [polygon])
    found = np.array(sorted(parts), dtype=int)
    site, state = np.divmod(found, len(STATES))
    table = pd.DataFrame(
        {
            "site_no": site,
            "coverage": np.array(STATES, dtype=object)[state],
            "area_km2": areas[found],
        }
    )
    return table, [MultiPolygon(parts[zone]) for zone in found]
