"""One station's time series in netCDF, such as ARM's, as the text of a table."""

import io
from typing import Any

import numpy as np
import pandas as pd

from ...errors import Unusable
from .. import netcdf
from ..files.sources import Source
from ..tables.headers import unit_named

# Names that the reader of tables knows, for CF's standard names.
STANDARD_NAMES = {
    "air_temperature": "air temperature",
    "dew_point_temperature": "dew point",
    "relative_humidity": "relative humidity",
    "surface_air_pressure": "station pressure",
    "air_pressure": "pressure",
    "air_pressure_at_mean_sea_level": "sea level pressure",
    "air_pressure_at_sea_level": "sea level pressure",
    "latitude": "latitude",
    "longitude": "longitude",
    "altitude": "elevation",
    "surface_altitude": "elevation",
}
ARM_NAMES = ("temp_mean", "rh_mean", "atmos_pressure", "alt")
STATION_ATTRIBUTES = ("station_id", "station", "site_id", "facility_id")
NO_SERIES = "netCDF, but not the time series of one station"


def as_table(source: Source) -> Source:
    """The variables that vary only with time, and the scalars, as comma-separated text."""
    with netcdf.open_or_skip(source.whole()) as dataset:
        times = _times(dataset)
        columns: dict[str, Any] = {"time (UTC)": times}
        for name, variable in dataset.variables.items():
            is_numeric = np.dtype(variable.dtype).kind in "fiu"
            if is_numeric and variable.size in (1, len(times)) and "time" not in name:
                values = np.ma.filled(np.ma.ravel(variable[...]).astype(float), np.nan)
                columns.setdefault(_header(name, variable, columns), np.resize(values, len(times)))
        parts = [str(getattr(dataset, name, "")).partition(":")[0] for name in STATION_ATTRIBUTES]
    if len(columns) < 4:
        raise Unusable(NO_SERIES)
    if station := parts[0] or parts[1] or parts[2] + parts[3]:
        columns["station"] = station
    text = pd.DataFrame(columns).to_csv(index=False, float_format="%.7g").encode()
    return Source(source.name, io.BytesIO(text), source.check)


def _times(dataset: Any) -> pd.DatetimeIndex:
    for name in ("time", "valid_time", "time_offset"):
        variable = dataset.variables.get(name)
        if variable is not None and " since " in getattr(variable, "units", ""):
            dates = netcdf.library().num2date(
                np.ravel(variable[...]), variable.units, only_use_cftime_datetimes=False
            )
            return pd.DatetimeIndex(np.asarray(dates)).round("s")
    raise Unusable(NO_SERIES)


def _header(name: str, variable: Any, before: dict[str, Any]) -> str:
    plain = STANDARD_NAMES.get(getattr(variable, "standard_name", ""), name)
    if name in ARM_NAMES or any(header.partition(" (")[0] == plain for header in before):
        plain = name
    unit = str(getattr(variable, "units", ""))
    return f"{plain} ({unit})" if unit_named(unit) else plain
