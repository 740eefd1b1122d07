"""A netCDF file in memory, as raw attributes and arrays."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import netCDF4
import numpy as np

from ..arrays import Floats
from ..errors import Unusable

MAGIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
LEADING_NUMBER = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
MOST_VALUES = 1_000_000


class NetCDF:
    """Nothing is masked by `valid_range`, which in CDAAC's files excludes real heights."""

    def __init__(self, dataset: netCDF4.Dataset) -> None:
        dataset.set_auto_maskandscale(False)
        self._variables = dataset.variables
        self.attributes: dict[str, Any] = dataset.__dict__

    def __contains__(self, variable: str) -> bool:
        return variable in self._variables

    def number(self, attribute: str) -> float:
        """A global attribute's number, also from text such as "36.8, latitude"; else NaN."""
        value = self.attributes.get(attribute, "")
        if isinstance(value, str):
            match = LEADING_NUMBER.match(value)
            return float(match[0]) if match else np.nan
        return float(np.ravel(value)[0]) if np.size(value) else np.nan

    def units(self, variable: str) -> str:
        """A variable's units, as written."""
        return str(self._variables[variable].__dict__.get("units", ""))

    def values(self, variable: str) -> Floats:
        """A variable as a flat array, with NaN for its fill value."""
        stored = self._variables[variable]
        if stored.size > MOST_VALUES:
            raise Unusable(f"more than {MOST_VALUES:,} levels")
        raw, stated = np.ravel(stored[...]), stored.__dict__
        fill = stated.get("_FillValue", netCDF4.default_fillvals.get(raw.dtype.str[1:]))
        with np.errstate(invalid="ignore"):
            values = np.where(raw == fill, np.nan, raw.astype(np.float64))
        return values * stated.get("scale_factor", 1) + stated.get("add_offset", 0)


@contextmanager
def open_netcdf(data: bytes) -> Iterator[netCDF4.Dataset]:
    """The file in `data`. Whatever netCDF4 raises on a damaged file becomes `Unusable`."""
    try:
        with netCDF4.Dataset("in-memory", memory=data) as dataset:
            yield dataset
    except (OSError, RuntimeError, ValueError, TypeError, AttributeError, LookupError) as error:
        raise Unusable("damaged or cut-short netCDF file") from error
