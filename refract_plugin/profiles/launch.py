"""Where a radiosonde ascent left the ground, and whether its report starts there."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Mask
from ..geo.terrain import highest_ground_near
from .ragged import Profiles, rows

TOLERANCE = 20.0  # m from the stated elevation to a first level that counts as the surface
TERRAIN_MARGIN = 300.0  # m that a station may stand above the coarse elevation grid
STANDARD_LEVELS = (1000.0, 925.0, 850.0, 700.0)  # hPa
LEAST_SURFACE_PRESSURE = 500.0  # hPa


class Launch(NamedTuple):
    """The ground height, NaN if the report starts aloft; and where it rests on no station fact."""

    ground: Floats
    assumed: Mask


def launch(reports: Profiles) -> Launch:
    """The ground of each ascent, by the best evidence that its report gives.

    That is a marked surface level, else the station's elevation, else a first level that is
    low enough for the terrain or, with no position, is at no standard pressure.
    """
    layout = rows(reports)
    start = layout.first(reports["height"].values)
    pressure = layout.first(reports["pressure"].values)
    marked, elevation = reports["marked"].values, reports["elevation"].values
    assumed = ~marked & np.isnan(elevation)
    terrain = highest_ground_near(
        np.where(assumed, reports["lon"].values, np.nan), reports["lat"].values
    )
    low_enough = np.where(
        np.isnan(terrain), ~np.isin(pressure, STANDARD_LEVELS), start <= terrain + TERRAIN_MARGIN
    )
    ground = np.select(
        [
            pressure < LEAST_SURFACE_PRESSURE,
            marked & (pressure == reports["surface"].values),
            assumed & low_enough,
            np.abs(start - elevation) <= TOLERANCE,
            start < elevation,
        ],
        [np.nan, start, start, start, elevation],
        default=np.nan,
    )
    return Launch(ground, assumed & np.isfinite(ground))
