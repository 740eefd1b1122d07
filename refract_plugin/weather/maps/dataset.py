"""Maps as an xarray Dataset that follows the CF conventions."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rioxarray  # noqa: F401  (adds the .rio accessor)
import xarray as xr
from numpy.typing import NDArray

from ...core.calendar import Periods
from ...core.fields import describe_field
from ...core.version import __version__
from ...geo.crs import parse_crs
from ...geo.grid import Grid
from ...geo.raster import Frame, as_source
from ...geo.terrain import BUILT_IN_NAME
from ...options import Derivation, FilePath, GridOptions, RasterSource
from ...physics.classes import class_names

# N-units are parts per million, and CF wants units that UDUNITS can parse.
CF_UNITS = {"N-units": "1e-6", "N-units/km": "1e-6 km-1", "mm/h": "mm h-1", "": "1"}
ERROR_SUFFIX, PERIOD_SUFFIX, SHARE_SUFFIX = "_se", "_by_period", "_share"
# CF has no name for EPSG:3857, which is Mercator's projection of a sphere.
WEB_MERCATOR = {
    "grid_mapping_name": "mercator",
    "earth_radius": 6378137.0,
    "longitude_of_projection_origin": 0.0,
    "standard_parallel": 0.0,
    "false_easting": 0.0,
    "false_northing": 0.0,
}

# Each quantity's cells, row by row: values alone, or values and standard errors.
Layers = Mapping[str, tuple[NDArray[Any], ...]]


def map_dataset(grid: Grid, layers: Layers, attributes: Mapping[str, Any]) -> xr.Dataset:
    """A Dataset of each named quantity, with its standard error as `<name>_se`."""
    y, x = ("lat", "lon") if parse_crs(grid.crs).is_geographic else ("y", "x")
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
    maps.rio.write_crs(parse_crs(grid.crs).to_wkt(), grid_mapping_name="crs", inplace=True)
    maps.rio.write_coordinate_system(inplace=True)
    return _with_cf_crs(maps.rio.write_transform(grid.transform, inplace=True))


def frame_dataset(
    frame: Frame, name: str, values: NDArray[Any], title: str, unit: str
) -> xr.Dataset:
    """A Dataset of one quantity on the cells of another raster."""
    rows, columns = frame.shape
    x, y = frame.centres(np.arange(columns))[0], frame.centres(columns * np.arange(rows))[1]
    about = {"long_name": title, "units": CF_UNITS.get(unit, unit)}
    maps = xr.Dataset({name: (("y", "x"), values, about)}, {"y": y, "x": x}, {"title": title})
    maps.rio.write_crs(frame.crs, grid_mapping_name="crs", inplace=True)
    return _with_cf_crs(maps.rio.write_transform(frame.transform, inplace=True))


def with_periods(maps: xr.Dataset, periods: Periods, each: Sequence[Layers]) -> xr.Dataset:
    """The maps with each period's as `<name>_by_period`, along a time axis."""
    stacked = {
        name: tuple(map(np.stack, zip(*(layers[name] for layers in each), strict=True)))
        for name in each[0]
    }
    like = maps["n0"]
    variables = _variables(stacked, ("time", *like.dims), (len(each), *like.shape), PERIOD_SUFFIX)
    about = {"standard_name": "time", "axis": "T", "period_names": " ".join(periods.names)}
    maps = maps.assign(variables).assign_coords(time=("time", periods.starts, about))
    for name in variables:
        maps[name].encoding["grid_mapping"] = "crs"
    # QGIS's mesh reader knows only a time axis in this form.
    origin = f"hours since {periods.starts[0]:%Y-%m-%d %H:%M:%S}"
    maps["time"].encoding.update(units=origin, calendar="standard", dtype="float64")
    return maps


def with_positions(
    maps: xr.Dataset, kind: str, table: pd.DataFrame, periods: Periods | None = None
) -> xr.Dataset:
    """The maps with the positions of each `profile` or `station`, and its number of the period."""
    columns = {f"{kind}_{name}": table[name].to_numpy() for name in ("lon", "lat")}
    columns.update({f"{kind}_period": periods.number} if periods else {})
    return maps.assign({name: (kind, values) for name, values in columns.items()})


def without_evidence(maps: xr.Dataset) -> xr.Dataset:
    """The maps without what only a figure shows: positions, and each quantity's share."""
    shares = [name for name in maps.data_vars if SHARE_SUFFIX in str(name)]
    return maps.drop_vars(shares).drop_dims(["profile", "station"], errors="ignore")


def with_classes(maps: xr.Dataset, scheme: str) -> xr.Dataset:
    """The maps with the names of the refraction classes, if they hold a map of those."""
    if "class" in maps:
        names = class_names(scheme)
        maps["class"].attrs["flag_values"] = np.arange(1, len(names) + 1, dtype=np.float32)
        maps["class"].attrs["flag_meanings"] = " ".join(name.replace(" ", "_") for name in names)
    return maps


def with_colour_ranges(maps: xr.Dataset, ranges: Mapping[str, tuple[float, float]]) -> xr.Dataset:
    """The maps with a `colour_range` for their styles, so that those of other months compare.

    A map that lies more than the range's own width outside it is left to its own range.
    """
    for name in ranges.keys() & maps.keys():
        (low, high), values = ranges[name], maps[name].values
        if (np.abs(values - (low + high) / 2) < 1.5 * (high - low)).any():
            maps[name].attrs["colour_range"] = np.array([low, high], dtype=np.float32)
    return maps


def caveat_tags(caveats: Sequence[str]) -> dict[str, str]:
    """The attribute from which links copy a map's caveats into their notes, if it has any."""
    return {"caveats": "; ".join(dict.fromkeys(caveats))} if caveats else {}


def ground_settings(dem: RasterSource | FilePath | None, derivation: Derivation) -> dict[str, Any]:
    """The attributes that say what ground and layer the quantities refer to."""
    return {
        "ground": Path(as_source(dem).path).name if dem else BUILT_IN_NAME,
        "layer_base_m": derivation.layer_base,
        "layer_top_m": derivation.layer_top,
        "scale_height_km": derivation.scale_height,
    }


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


def _with_cf_crs(maps: xr.Dataset) -> xr.Dataset:
    """The maps with a grid mapping that CF 1.8 allows: no 64-bit integer, and every name."""
    about = maps["crs"].attrs
    crs = parse_crs(about["crs_wkt"])
    if "grid_mapping_name" not in about and crs.to_epsg() == 3857:
        about = {**about, **WEB_MERCATOR}
    elif "grid_mapping_name" in about and crs.datum:
        about = {"horizontal_datum_name": crs.datum.name, **about}
    maps.coords["crs"] = xr.Variable((), np.int32(0), about)
    return maps


def _variables(
    layers: Layers, dims: tuple[Any, ...], shape: tuple[int, ...], suffix: str
) -> dict[str, Any]:
    variables = {}
    for name, (value, *error) in layers.items():
        is_count = name == "count" and value.dtype.kind in "iu"  # and not a user's field
        field = describe_field("points" if is_count else name)
        label = field.alias + suffix.replace("_", " ")
        about = {"long_name": label, "units": CF_UNITS.get(field.unit, field.unit)}
        kind = np.int32 if is_count else np.float32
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
