"""A map's values on a path's own ground.

A cell of Refract's maps holds the mean over its area, whose ground may lie a kilometre above a
valley or below a ridge. The climatology tells what that difference in height does to the value.
"""

import math
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from ...climatology import ground_values
from ...core.arrays import Floats
from ...core.fields import PERIOD_TAG, TERRAIN_TAG
from ...errors import RefractError
from ...geo.cell_ground import box_ground, box_sides
from ...geo.crs import transform_xy
from ...geo.path_means import SAMPLES_PER_CELL, path_statistics
from ...geo.paths import Paths
from ...geo.raster import Raster
from ...geo.terrain import built_in_ground
from ...monitor import SILENT, Monitor
from ...options import Derivation, parse_months
from ...options.climatology import PERIOD_MONTHS
from .path_climatology import STEP_M

FINE_CELL_M = 10_000.0  # a map this fine knows the ground as well as the built-in grid does
# A difference in height of less than the first is within that grid's error, and is left alone.
# From the second it counts in full.
DOUBTFUL_M, SURE_M = 100.0, 200.0
NOTICEABLE = 0.5  # N-units, or N-units/km


def map_months(raster: Raster) -> Collection[int]:
    """The months that a map's band stands for; none if it does not say."""
    try:
        of_whole, of_period = (parse_months(raster.tag(name)) for name in ("months", PERIOD_TAG))
    except RefractError:  # another program's tag
        return ()
    periods = PERIOD_MONTHS.get(raster.tag("periods"), [])
    if len(periods) == raster.bands:
        of_period = frozenset(periods[raster.band - 1])
    # A season of profiles stands only for the months that have any.
    measured = of_period & of_whole if raster.tag("profiles") else None
    return measured or of_period or of_whole


def _has_coarse_means(raster: Raster, quantity: str) -> bool:
    """Whether a map holds the quantity itself, in the wide cells that it was made on."""
    made_with = float(raster.tag("cell_size") or "nan")
    is_as_made = math.isclose(abs(raster.frame.transform.a), made_with, rel_tol=0.01)
    return is_as_made and raster.cell_metres > FINE_CELL_M and raster.quantity in (None, quantity)


class MapOnGround:
    """A map of `g`, `n0` or `dn`, read on the built-in ground if it says how it follows that.

    Any other map is read as it is. `months` are those of the map, if its tag does not tell them.
    """

    def __init__(self, raster: Raster, quantity: str, months: Collection[int] = ()) -> None:
        self._raster, self._quantity, self._months = raster, quantity, months
        stated = re.search(rf"\b{quantity} (\d\.\d+)", raster.tag(TERRAIN_TAG))
        self.weight = float(stated[1]) if stated and _has_coarse_means(raster, quantity) else 0.0
        self.cell_metres = raster.cell_metres
        if self.weight:
            self.cell_metres = min(self.cell_metres, SAMPLES_PER_CELL * STEP_M)

    def sample(self, lon: Floats, lat: Floats, monitor: Monitor = SILENT) -> Floats:
        """Values at positions in degrees; NaN where the map has none."""
        values = self._raster.sample(lon, lat, monitor)
        if self.weight and (known := np.isfinite(values)).any():
            values[known] += self.weight * self._shift(lon[known], lat[known])
        return values

    def along(self, paths: Paths, monitor: Monitor) -> pd.DataFrame:
        """The `path_statistics`, with `moved` where the path's own ground has changed its mean."""
        found = path_statistics(paths, self, monitor)
        plain = path_statistics(paths, self._raster, monitor.part(1, 1)) if self.weight else found
        return found.assign(moved=(found["mean"] - plain["mean"]).abs() >= NOTICEABLE)

    def _shift(self, lon: Floats, lat: Floats) -> Floats:
        """What the climatology gains from the ground of the cells around to that of each place."""
        own, of_cells = built_in_ground(lon, lat), self._ground_of_cells(lon, lat)
        shift = np.interp(np.abs(own - of_cells), [DOUBTFUL_M, SURE_M], [0, 1])
        if (far := shift > 0).any():
            tag = self._raster.tag
            derivation = Derivation(
                layer_base=float(tag("layer_base_m")),
                layer_top=float(tag("layer_top_m")),
                scale_height=float(tag("scale_height_km")),
            )
            months = self._months or map_months(self._raster)
            usual = ground_values(lon[far], lat[far], [own[far], of_cells[far]], months, derivation)
            shift[far] *= np.subtract(*usual[self._quantity].value)
        return shift

    def _ground_of_cells(self, lon: Floats, lat: Floats) -> Floats:
        """The mean ground of the map's cells, interpolated as the map itself is."""
        frame = self._raster.frame
        rows, columns = frame.shape
        column, row = (each - 0.5 for each in self._raster.cell_positions(lon, lat))
        down, across = np.mgrid[:2, :2].reshape(2, 4, 1)
        left, top = np.floor(column).astype(np.int64), np.floor(row).astype(np.int64)
        weights = (1 - np.abs(column - left - across)) * (1 - np.abs(row - top - down))
        is_global = abs(columns - self._raster.turn) < 0.01
        beside = (left + across) % columns if is_global else (left + across).clip(0, columns - 1)
        which, cells = pd.factorize(((top + down).clip(0, rows - 1) * columns + beside).ravel())
        x, y = frame.centres(cells)
        centres = transform_xy(x, y, frame.crs)
        sides = box_sides(x, y, abs(frame.transform.a), frame.crs)
        on_earth, ground = np.isfinite(centres[0]), np.full(len(cells), np.nan)
        ground[on_earth] = box_ground(*(each[on_earth] for each in (*centres, *sides)))[0]
        return (weights * ground[which].reshape(4, -1)).sum(axis=0)
