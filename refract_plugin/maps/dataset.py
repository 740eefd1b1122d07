"""Maps as an xarray Dataset that follows the CF conventions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import rioxarray  # noqa: F401  (adds the .rio accessor)
import xarray as xr
from numpy.typing import NDArray

from .. import __version__
from ..basics.calendar import Periods
from ..fields import described
from ..geo.crs import parsed
from ..geo.grid import Grid
from ..geo.raster import Frame
from ..options import GridOptions

# N-units are parts per million, and CF wants units that UDUNITS can parse.
CF_UNITS = {"N-units": "1e-6", "N-units/km": "1e-6 km-1", "mm/h": "mm h-1", "": "1"}
ERROR_SUFFIX, PERIOD_SUFFIX = "_se", "_by_period"

# Each quantity's cells, row by row: values alone, or values and standard errors.
Layers = Mapping[str, tuple[NDArray[Any], ...]]


def map_dataset(grid: Grid, layers: Layers, attributes: Mapping[str, Any]) -> xr.Dataset:
    """A Dataset of each named quantity, with its standard error as `<name>_se`."""
    y, x = ("lat", "lon") if parsed(grid.crs).is_geographic else ("y", "x")
    maps = xr.Dataset(
        _variables(layers, (y, x), (grid.rows, grid.columns), ""),
        coords={y: grid.y, x: grid.x},
        attrs={
            "Conventions": "CF-1.8",
            "history": f"Made by Refract {__version__}",
            "refract_version": __version__,
            **attributes,
        },
    )
    maps.rio.set_spatial_dims(x, y, inplace=True)
    maps.rio.write_crs(parsed(grid.crs).to_wkt(), grid_mapping_name="crs", inplace=True)
    maps.rio.write_coordinate_system(inplace=True)
    return maps.rio.write_transform(grid.transform, inplace=True)


def frame_dataset(
    frame: Frame, name: str, values: NDArray[Any], title: str, unit: str
) -> xr.Dataset:
    """A Dataset of one quantity on the cells of another raster."""
    rows, columns = frame.shape
    x, y = frame.centres(np.arange(columns))[0], frame.centres(columns * np.arange(rows))[1]
    about = {"long_name": title, "units": CF_UNITS.get(unit, unit)}
    maps = xr.Dataset({name: (("y", "x"), values, about)}, {"y": y, "x": x}, {"title": title})
    maps.rio.write_crs(frame.crs, grid_mapping_name="crs", inplace=True)
    return maps.rio.write_transform(frame.transform, inplace=True)


def with_periods(maps: xr.Dataset, periods: Periods, each: list[Layers]) -> xr.Dataset:
    """The maps with each period's as `<name>_by_period`, along a time axis."""
    stacked = {
        name: tuple(map(np.stack, zip(*(layers[name] for layers in each), strict=True)))
        for name in each[0]
    }
    like = maps["count"]
    variables = _variables(stacked, ("time", *like.dims), (len(each), *like.shape), PERIOD_SUFFIX)
    about = {"standard_name": "time", "axis": "T", "period_names": " ".join(periods.names)}
    maps = maps.assign(variables).assign_coords(time=("time", periods.starts, about))
    for name in variables:
        maps[name].encoding["grid_mapping"] = "crs"
    # QGIS's mesh reader knows only a time axis in this form.
    origin = f"hours since {periods.starts[0]:%Y-%m-%d %H:%M:%S}"
    maps["time"].encoding.update(units=origin, calendar="standard", dtype="float64")
    return maps


def grid_settings(grid: Grid, options: GridOptions, method: str) -> dict[str, Any]:
    """The attributes that say how points were gridded."""
    percentile = f"percentile {options.percentile:g}"
    return {
        "method": method,
        "statistic": percentile if options.statistic == "percentile" else options.statistic,
        "months_weighed_equally": "yes" if options.equal_months else "no",
        "cell_size": grid.size,
        "radius_km": options.reach or "within the cell",
    }


def _variables(
    layers: Layers, dims: tuple[Any, ...], shape: tuple[int, ...], suffix: str
) -> dict[str, Any]:
    variables = {}
    for name, (value, *error) in layers.items():
        field = described("points" if name == "count" else name)
        label = field.alias + suffix.replace("_", " ")
        about = {"long_name": label, "units": CF_UNITS.get(field.unit, field.unit)}
        kind = np.int32 if name == "count" else np.float32
        if error:
            of_error = {**about, "long_name": f"Standard error: {label}"}
            about["ancillary_variables"] = name + suffix + ERROR_SUFFIX
            variables[name + suffix + ERROR_SUFFIX] = (
                dims,
                error[0].astype(kind).reshape(shape),
                of_error,
            )
        variables[name + suffix] = dims, value.astype(kind).reshape(shape), about
    return variables
