"""Maps as an xarray Dataset that follows the CF conventions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import rioxarray  # noqa: F401  (adds the .rio accessor)
import xarray as xr

from .. import __version__
from ..arrays import Floats, Integers
from ..fields import FIELDS
from ..geo.crs import parsed
from ..geo.grid import Grid

# N-units are parts per million, and CF wants units that UDUNITS can parse.
CF_UNITS = {"N-units": "1e-6", "N-units/km": "1e-6 km-1", "": "1"}
ERROR_SUFFIX = "_se"


def map_dataset(
    grid: Grid,
    layers: Mapping[str, tuple[Floats, Floats]],
    count: Integers,
    attributes: Mapping[str, Any],
) -> xr.Dataset:
    """A Dataset of each named quantity, its standard error as `<name>_se`, and `count`."""
    y, x = ("lat", "lon") if parsed(grid.crs).is_geographic else ("y", "x")
    shape = (grid.rows, grid.columns)
    variables = {"count": (count, {"long_name": "Number of points used", "units": "1"})}
    for name, (value, error) in layers.items():
        field = FIELDS[name]
        units = {"units": CF_UNITS.get(field.unit, field.unit)}
        linked = {"ancillary_variables": f"{name}{ERROR_SUFFIX} count"}
        variables[name] = value.astype(np.float32), {"long_name": field.alias, **units, **linked}
        variables[name + ERROR_SUFFIX] = (
            error.astype(np.float32),
            {"long_name": f"Standard error: {field.alias}", **units},
        )
    maps = xr.Dataset(
        {name: ((y, x), data.reshape(shape), about) for name, (data, about) in variables.items()},
        coords={y: grid.y, x: grid.x},
        attrs={"Conventions": "CF-1.8", "refract_version": __version__, **attributes},
    )
    maps.rio.set_spatial_dims(x, y, inplace=True)
    maps.rio.write_crs(parsed(grid.crs).to_wkt(), grid_mapping_name="crs", inplace=True)
    maps.rio.write_coordinate_system(inplace=True)
    return maps.rio.write_transform(grid.transform, inplace=True)
