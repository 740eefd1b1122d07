"""Maps as DataArrays that go from one function into the next with all that is known of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import rioxarray  # noqa: F401  (adds the .rio accessor)
import xarray as xr
from rasterio import Affine
from rasterio.io import MemoryFile

from ...core.calendar import format_months
from ...core.fields import PERIOD_TAG, QUANTITY_TAG
from ...errors import RefractError
from ...geo.raster import Frame
from ...options import WGS84, RasterSource
from ...options.climatology import PERIOD_MONTHS, PERIODS_BY_COUNT
from ...weather.maps.dataset import CF_UNITS, ERROR_SUFFIX, PERIOD_SUFFIX
from ...writers.rasters import geotiff_bytes

AXES = (("lat", "lon"), ("latitude", "longitude"), ("y", "x"))
PLAIN_UNITS = {cf: plain for plain, cf in CF_UNITS.items()}


def attach_metadata(maps: xr.Dataset) -> xr.Dataset:
    """The maps, each with the Dataset's attributes, and with standard errors as coordinates.

    So `maps["g"]` alone keeps its error and its caveats.
    """
    errors = [name for name in maps.data_vars if str(name).removesuffix(ERROR_SUFFIX) != name]
    errors = [name for name in errors if str(name).removesuffix(ERROR_SUFFIX) in maps]
    maps = maps.copy().set_coords(errors)
    for name in maps.data_vars:
        quantity = str(name).removesuffix(PERIOD_SUFFIX)
        maps[name].attrs = {**maps.attrs, **maps[name].attrs, QUANTITY_TAG: quantity}
    return maps


@contextmanager
def open_in_memory(key: str, value: Any) -> Iterator[RasterSource]:
    """A DataArray, or a Dataset's map for the parameter `key`, as a raster that GDAL reads."""
    array = _choose_array(key, value)
    y, x = next((pair for pair in AXES if set(pair) <= set(array.dims)), (None, None))
    if x not in array.coords or y not in array.coords:
        raise RefractError(f"{key} needs the coordinates x and y, or lon and lat.")
    shape = array.sizes[y], array.sizes[x]
    frame = Frame(_crs(key, array, x), _transform(key, array, x, y), shape)
    tags = {name: text for name, text in array.attrs.items() if isinstance(text, str | int | float)}
    if str(array.name).endswith(PERIOD_SUFFIX) and array.size == shape[0] * shape[1]:
        tags |= _tags_of_one_period(array)
    unit = str(tags.get("units", ""))
    content = geotiff_bytes(frame, _bands(key, array, x, y), PLAIN_UNITS.get(unit, unit), tags)
    with MemoryFile(content, filename=f"{key} in memory") as file:
        yield RasterSource(file.name)


def _tags_of_one_period(array: xr.DataArray) -> dict[str, str]:
    """The months of a map that was picked from those by period, or else a caveat."""
    if "time" in array.coords and array["time"].dtype.kind == "M":
        month = array["time"].dt.month.item()
        for months in PERIOD_MONTHS.get(array.attrs.get("periods", ""), []):
            if month in months:
                return {PERIOD_TAG: format_months(months)}
    caveats = [array.attrs.get("caveats"), "it is of one period only, such as a season or an hour"]
    return {"caveats": "; ".join(filter(None, caveats))}


def _choose_array(key: str, value: Any) -> xr.DataArray:
    if isinstance(value, xr.DataArray):
        return value
    if not isinstance(value, xr.Dataset):
        raise RefractError(f"{key} must be a path or a DataArray, not a {type(value).__name__}.")
    maps = attach_metadata(value)
    held = [str(name) for name in maps.data_vars if maps[name].ndim >= 2]
    wanted = f"g{PERIOD_SUFFIX}" if key.startswith("MONTHLY") else key.lower()
    if wanted + PERIOD_SUFFIX in held and ("time" not in maps.dims or maps.sizes["time"] == 1):
        wanted += PERIOD_SUFFIX  # one period has been picked
    if wanted not in held and len(held) != 1:
        raise RefractError(f"{key} is a Dataset of {', '.join(held)}. Choose one of them.")
    return maps[wanted if wanted in held else held[0]]


def _crs(key: str, array: xr.DataArray, x: Any) -> str:
    # Arithmetic drops the pointer to the coordinate that holds the CRS, but keeps that coordinate.
    stated = [each.attrs["crs_wkt"] for each in array.coords.values() if "crs_wkt" in each.attrs]
    if array.rio.crs is not None:
        return array.rio.crs.to_wkt()
    if not stated and x == "x":
        raise RefractError(f"{key} has no CRS. Give it one with .rio.write_crs().")
    return stated[0] if stated else WGS84


def _transform(key: str, array: xr.DataArray, x: Any, y: Any) -> Affine:
    """From the coordinates, since a stored transform is stale once an array has been cut."""
    stored = array.rio.transform() if 1 in (array.sizes[x], array.sizes[y]) else Affine.identity()
    if stored.b or stored.d:
        raise RefractError(f"{key} is rotated. Save it, and give its path.")
    steps = []
    for axis, lone_step in ((x, stored.a), (y, stored.e)):
        centres = array[axis].to_numpy().astype(float)
        step = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else lone_step
        if not np.allclose(np.diff(centres), step, rtol=0.01, atol=0):
            raise RefractError(f"The coordinate {axis} of {key} is not evenly spaced.")
        steps.append((step, centres[0] - step / 2))
    (across, west), (down, top) = steps
    return Affine(across, 0, west, 0, down, top)


def _bands(key: str, array: xr.DataArray, x: Any, y: Any) -> dict[str, Any]:
    layers = [array]
    if (error := f"{array.name}{ERROR_SUFFIX}") in array.coords and array.ndim == 2:
        layers.append(array[error])
    shape = -1, array.sizes[y], array.sizes[x]
    cells = np.concatenate([each.transpose(..., y, x).to_numpy().reshape(shape) for each in layers])
    if len(cells) > len(layers) and "band" not in array.dims:
        kind = PERIODS_BY_COUNT.get(len(cells))
        if not (kind and array.attrs.get("periods", kind) == kind and key.startswith("MONTHLY")):
            raise RefractError(f"{key} holds {len(cells)} maps. Choose one of them.")
    scaled = cells * array.attrs.get("scale_factor", 1) + array.attrs.get("add_offset", 0)
    missing = cells == array.attrs.get("_FillValue", array.attrs.get("nodata", np.nan))
    return {f"band {n}": band for n, band in enumerate(np.where(missing, np.nan, scaled), 1)}
