"""The stored grid, and the four cells of it around a place."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Integers

GRID_FILE = Path(__file__).parents[1] / "data" / "climatology.npz"
ROWS, COLUMNS = 180, 360  # of 1°, from 90 N and 0 E
SEASONAL = ("pressure", "temperature", "humidity", "decrease")


class Cells(NamedTuple):
    """The cells, row by row. tools/build_climatology.py gives the units."""

    height: Floats
    amplitudes: Floats  # by quantity of SEASONAL, cell and wave


@cache
def stored_cells() -> Cells:
    """The grid, which is read once."""
    with np.load(GRID_FILE) as stored:
        unpacked = {
            name: (stored[name].cumsum(axis=-1) * stored[f"{name}_step"]).astype(np.float32)
            for name in ("height", *SEASONAL)
        }
    amplitudes = [unpacked[name].reshape(-1, ROWS * COLUMNS).T for name in SEASONAL]
    return Cells(unpacked["height"].ravel(), np.ascontiguousarray(amplitudes))


def corners(lon: Floats, lat: Floats) -> tuple[Integers, Floats]:
    """The four cells around each place and their bilinear weights, NaN where it is no place.

    >>> [part.ravel().tolist() for part in corners(np.array([0.25]), np.array([89.0]))]
    [[359, 0, 719, 360], [0.125, 0.375, 0.125, 0.375]]
    """
    is_place = np.isfinite(lon) & (np.abs(lat) <= 90)
    column = (np.where(is_place, lon, 0) - 0.5) % COLUMNS
    row = (89.5 - np.where(is_place, lat, 0)).clip(0, ROWS - 1)
    west, north = column.astype(np.int64), np.minimum(row.astype(np.int64), ROWS - 2)
    eastward, southward = np.where(is_place, column - west, np.nan), row - north
    cells = [
        (north + down) * COLUMNS + (west + across) % COLUMNS for down, across in np.ndindex(2, 2)
    ]
    weights = [y * x for y in (1 - southward, southward) for x in (1 - eastward, eastward)]
    return np.array(cells), np.array(weights, dtype=np.float32)
