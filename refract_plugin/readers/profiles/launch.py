"""Where a radiosonde ascent left the ground, and whether its report starts there."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask, nan_filled
from .ragged import Profiles, level_layout

TOLERANCE = 20.0  # m from the stated elevation to a first level that counts as the surface
LEAST_SURFACE_PRESSURE = 500.0  # hPa
ALOFT = "does not start at the ground"


class Launch(NamedTuple):
    """The ground height in m, NaN if the report starts aloft, and whether it is only assumed."""

    ground: Floats
    assumed: Mask


def find_launch(reports: Profiles) -> Launch:
    """The ground of each ascent: its marked surface level, or the elevation that it states.

    With neither, the first level is assumed to be the ground, for `sites.ground` to check.
    """
    layout = level_layout(reports)
    start = layout.first(reports["height"].values)
    pressure = layout.first(reports["pressure"].values)
    marked, elevation = reports["marked"].values, reports["elevation"].values
    elevation = np.where(reports["above_ground"].values, nan_filled(elevation), elevation)
    assumed = ~marked & np.isnan(elevation)
    ground = np.select(
        [
            pressure < LEAST_SURFACE_PRESSURE,
            marked & (pressure == reports["surface"].values),
            assumed | (np.abs(start - elevation) <= TOLERANCE),
            start < elevation,
        ],
        [np.nan, start, start, elevation],
        default=np.nan,
    )
    return Launch(ground, assumed & np.isfinite(ground))
