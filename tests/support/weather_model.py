"""Synthetic fields in the layout of ERA5."""

import numpy as np
import pandas as pd
import xarray as xr

PRESSURES = np.array([1000, 975, 950, 925, 900, 850, 800, 700, 500, 300.0])
LEVELS, SURFACE = ["z", "t", "q"], ["sp", "t2m", "d2m"]
HOURS = pd.date_range("2020-01-31 21:00", periods=6, freq="60min")
MONTHS = pd.date_range("2020-01-01", periods=3, freq="MS")


def model(times=HOURS, rows=2, columns=3, pressures=PRESSURES):
    """An isothermal, evenly moist atmosphere over the Atlantic, with 1012 hPa at sea level."""
    axes = {
        "valid_time": times,
        "pressure_level": ("pressure_level", pressures, {"units": "hPa"}),
        "latitude": 20 - 0.25 * np.arange(rows),
        "longitude": 320 + 0.25 * np.arange(columns),
    }
    air = xr.Dataset(coords=axes)
    everywhere = xr.DataArray(
        np.ones(tuple(air.sizes[name] for name in axes)), air.coords, list(axes)
    )
    ground = everywhere.isel(pressure_level=0, drop=True)
    random = np.random.default_rng(0)
    return air.assign(
        z=everywhere * 287.05 * 298 * (1 + 0.608 * 0.004) * np.log(1012 / air.pressure_level),
        t=everywhere * 298,
        q=everywhere * random.uniform(0.0039, 0.0041, everywhere.shape),
        sp=ground * 101200,
        t2m=ground * 299,
        d2m=ground * random.uniform(288, 297, ground.shape),
    )
