"""Rain gauges in OpenSense's netCDF layout: `rainfall_amount` by `id` and `time`, in UTC."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ...errors import Unusable
from ..netcdf import open_dataset, open_or_skip

QUANTITIES = {"rainfall_amount": False, "rainfall_rate": True}  # whether each is a rate
# Spelt exactly as netCDF attributes have them. The reader of tables accepts many more spellings.
MILLIMETRES = {"mm": 1.0, "kg m-2": 1.0, "m": 1000.0, "in": 25.4, "inches": 25.4}
MILLIMETRES_AN_HOUR = {"mm/h": 1.0, "mm h-1": 1.0, "mm/hr": 1.0, "mmh-1": 1.0, "mm/min": 60.0}
FACTS = {
    "lon": ("lon", "longitude"),
    "lat": ("lat", "latitude"),
    "elev_m": ("elevation", "elev", "altitude"),
}
MOST_VALUES = 200_000_000


def recognises(data: bytes) -> bool:
    """Whether a netCDF file has the layout's variable of rain."""
    with open_or_skip(data) as file:
        return any(name in file.variables for name in QUANTITIES)


def read(data: bytes) -> Iterator[pd.DataFrame]:
    """A batch for each gauge."""
    with open_dataset(data) as file:
        name = next(name for name in QUANTITIES if name in file.variables)
        if file[name].size > MOST_VALUES:
            raise Unusable(f"more than {MOST_VALUES:,} values of rain")
        wanted = {name, *file[name].dimensions, *(n for names in FACTS.values() for n in names)}
        dataset = xr.open_dataset(
            xr.backends.NetCDF4DataStore(file), drop_variables=set(file.variables) - wanted
        ).load()
    rain = _by_gauge_and_time(dataset[name])
    scale, gauge = _scale(rain, QUANTITIES[name]), rain.dims[0]
    for number, id in enumerate(rain[gauge].to_numpy()):
        yield pd.DataFrame(
            {
                "station": id.decode(errors="replace") if isinstance(id, bytes) else str(id),
                "time": rain["time"].to_numpy(),
                "offset": 0.0,
                "rain": scale * rain[number].to_numpy().astype(float),
                "is_rate": QUANTITIES[name],
                **_facts(dataset.isel({gauge: number}, missing_dims="ignore")),
            }
        )


def _by_gauge_and_time(rain: xr.DataArray) -> xr.DataArray:
    if "time" not in rain.dims or rain.ndim > 2 or rain["time"].dtype.kind != "M":
        raise Unusable(f"{rain.name} is not a series in time for each gauge")
    return (rain if rain.ndim == 2 else rain.expand_dims(id=["gauge"])).transpose(..., "time")


def _scale(rain: xr.DataArray, is_rate: bool) -> float:
    """To mm or mm/h, which the layout prescribes where the file states no unit."""
    unit = str(rain.attrs.get("units", "")).strip().lower()
    scales = MILLIMETRES_AN_HOUR if is_rate else MILLIMETRES
    if unit and unit not in scales:
        raise Unusable(f"{unit} is no unit of {rain.name}")
    return scales.get(unit, 1.0)


def _facts(gauge: xr.Dataset) -> dict[str, Any]:
    found = {
        fact: next((gauge[name] for name in names if name in gauge.variables), None)
        for fact, names in FACTS.items()
    }
    return {fact: float(np.ravel(value)[0]) for fact, value in found.items() if value is not None}
