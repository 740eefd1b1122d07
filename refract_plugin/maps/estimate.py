"""What every gridding method takes and gives."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers


class Points(NamedTuple):
    """Positions in degrees, and a row of finite values for each quantity."""

    lon: Floats
    lat: Floats
    values: Floats


class Estimate(NamedTuple):
    """A row of cell values and of standard errors for each quantity, and the points per cell."""

    value: Floats
    error: Floats
    used: Integers


def empty_estimate(quantities: int, cells: int) -> Estimate:
    """An estimate with no data in any cell."""
    value, error = np.full((2, quantities, cells), np.nan, dtype=np.float32)
    return Estimate(value, error, np.zeros(cells, dtype=np.int32))
