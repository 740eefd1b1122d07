"""The times, levels and positions of a weather model's file, under their several names."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from ....core.arrays import Floats, floats
from ....errors import Unusable
from ....geo.crs import wrap_east_of

TIME = ("valid_time", "time", "date")
LATITUDE, LONGITUDE = ("latitude", "lat"), ("longitude", "lon")
MODEL_LEVEL = ("model_level", "hybrid")
LEVEL = ("pressure_level", "level", "isobaricInhPa", "plev", "lev", *MODEL_LEVEL)
MOST_MODEL_LEVELS = 137
MOST_HPA = 2000.0  # a pressure above this is in Pa

DOWNLOAD = (
    "download 'ERA5 data on pressure levels' as NetCDF or GRIB, with geopotential, temperature "
    "and specific humidity"
)
MODEL_LEVELS = f"ERA5 on model levels, which Refract does not read; {DOWNLOAD}"


class Axes(NamedTuple):
    """Where and when a file's columns are.

    Attributes
    ----------
    dimensions : tuple of str
        Those of time, latitude, longitude and level; "" where there is only a value.
    time : array of datetime64
        Empty if the file states none.
    lat, lon : array
        In degrees.
    pressure : array
        In hPa; empty in a file of single levels.
    monthly : bool or None
        Whether the values are monthly means; None if the file does not show it.
    """

    dimensions: tuple[str, ...]
    time: NDArray[Any]
    lat: Floats
    lon: Floats
    pressure: Floats
    monthly: bool | None


def first_of(names: tuple[str, ...], variables: Any) -> Any:
    """The first of the named variables that a file has, or None."""
    return next((variables[name] for name in names if name in variables), None)


def axes_of(dataset: Any) -> Axes:
    """The axes of an open file. Raises `Unusable` for model levels and for irregular grids."""
    dataset.set_auto_maskandscale(True)
    found = [first_of(names, dataset.variables) for names in (TIME, LATITUDE, LONGITUDE, LEVEL)]
    time, lat, lon, level = found
    dimensions = tuple("" if axis is None else "+".join(axis.dimensions) for axis in found)
    named = list(filter(None, dimensions))
    if lat is None or lon is None or len(set(named) & set(dataset.dimensions)) < len(named):
        raise Unusable(f"ERA5 that is on no regular grid of places and times; {DOWNLOAD}")
    times = np.empty(0, "datetime64[ns]") if time is None else _times(time)
    pressure = np.empty(0) if level is None else _pressures(level)
    monthly = _are_monthly_means(dataset, times)
    return Axes(
        dimensions, times, _values(lat), wrap_east_of(_values(lon), -180), pressure, monthly
    )


def in_hpa(pressure: Floats) -> Floats:
    """Pressures near the ground that are in Pa or hPa, in hPa."""
    return np.where(pressure > MOST_HPA, pressure / 100, pressure)


def _values(variable: Any) -> Floats:
    return floats(variable[...]).ravel()


def _times(variable: Any) -> NDArray[Any]:
    """Times with CF's units, or dates written as 20230101 or 2023-01-01."""
    values, units = np.ravel(np.asarray(variable[...])), str(getattr(variable, "units", ""))
    try:
        if "since" in units:
            times = xr.decode_cf(xr.Dataset({"t": ("step", values, {"units": units})}))["t"].values
        else:
            digits = values.astype(np.int64) if values.dtype.kind == "f" else values
            times = [str(value).replace("-", "")[:8] for value in digits]
            times = pd.to_datetime(times, format="%Y%m%d").values
        return pd.DatetimeIndex(times).round("s").values.astype("datetime64[ns]")
    except (ValueError, TypeError, OverflowError) as error:
        raise Unusable("ERA5 whose times cannot be read", f"axis {variable.name}") from error


def _pressures(variable: Any) -> Floats:
    levels, units = _values(variable), str(getattr(variable, "units", "")).lower()
    label = " ".join(str(getattr(variable, key, "")) for key in ("long_name", "standard_name"))
    has_pressure_unit = units.endswith("pa") or units.startswith(("mb", "millibar"))
    is_named_so = variable.name in MODEL_LEVEL or "model" in label or "hybrid" in label
    if is_named_so or (not has_pressure_unit and levels.max() <= MOST_MODEL_LEVELS):
        raise Unusable(MODEL_LEVELS)
    return levels / 100 if units == "pa" or levels.max() > MOST_HPA else levels


def _are_monthly_means(dataset: Any, times: NDArray[Any]) -> bool | None:
    if (times != times.astype("datetime64[M]")).any():
        return False
    kinds = {str(getattr(each, "GRIB_stepType", "")) for each in dataset.variables.values()}
    if "date" in dataset.variables or any(kind.startswith("avg") for kind in kinds):
        return True
    if "instant" in kinds:
        return False
    return True if len(times) > 1 else None
