"""The coastline that figures show: Natural Earth's at 1:10 million, good to about a kilometre."""

from functools import cache
from pathlib import Path

import numpy as np

from ..core.arrays import Floats

COAST_FILE = Path(__file__).parents[1] / "data" / "coast.npz"
COAST_CREDIT = "Coasts: Natural Earth."


@cache
def coastline() -> tuple[Floats, Floats]:
    """Longitudes and latitudes along all coasts, with NaN between one line and the next."""
    with np.load(COAST_FILE) as stored:
        points, starts = stored["moves"].cumsum(axis=1) * stored["step"], stored["sizes"].cumsum()
    # Land that is cut at 180° or at the pole has no coast along the cut.
    on_edge = (np.abs(points[0]) > 179.8) | (points[1] < -89)
    cuts = np.flatnonzero(on_edge[1:] & on_edge[:-1]) + 1
    lon, lat = np.insert(points, np.union1d(starts, cuts), np.nan, axis=1)
    return lon, lat
