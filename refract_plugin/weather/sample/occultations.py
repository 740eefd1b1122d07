"""Synthetic occultations in CDAAC's layouts, in tar archives."""

import io
import tarfile
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from scipy.io import netcdf_file

from ...geo.terrain import open_terrain
from ...monitor import Monitor
from .air import air, month_of

YEAR = 2020
AREA = ((3.0, 22.0), (34.0, 50.0))  # longitudes, latitudes
PER_MONTH = 150
FILL = np.float32(-999)


def write_occultations(
    place: Callable[[str], Path], rng: np.random.Generator, monitor: Monitor
) -> None:
    """One day's archive for each month. A few profiles are flagged bad, and many end high."""
    for month in range(1, 13):
        monitor.step(month / 12)
        product, day = ("wetPrf", "wetPf2", "atmPrf")[month % 3], datetime(YEAR, month, 15)
        lon, lat = (rng.uniform(*span, PER_MONTH) for span in AREA)
        with open_terrain() as terrain:
            lowest = terrain.heights(lon, lat)[0] + rng.exponential(500, PER_MONTH)
        path = place(f"{product}_synthetic_{day:%Y_%j}.tar.gz")
        with tarfile.open(path, "w:gz", compresslevel=1) as archive:
            for number in range(PER_MONTH):
                time = day + timedelta(seconds=number * 86400 // PER_MONTH)
                data = occultation_file(
                    product, time, lon[number], lat[number], lowest[number], rng
                )
                member = tarfile.TarInfo(f"{product}_SYNT.{time:%Y.%j.%H.%M}.G01_0001.0001_nc")
                member.size = len(data)
                archive.addfile(member, io.BytesIO(data))


def occultation_file(
    product: str, time: datetime, lon: float, lat: float, lowest: float, rng: np.random.Generator
) -> bytes:
    """A wetPrf, wetPf2 or atmPrf file whose lowest level is near `lowest` metres."""
    height = {
        "wetPrf": np.arange(0, 40000, 100.0),
        "wetPf2": np.r_[0:20000:50.0, 20000:60001:100.0],
        "atmPrf": np.arange(lowest, 60000, 60.0),
    }[product]
    column = air(lon, lat, month_of(time.timetuple().tm_yday), height, rng)
    drift = (height - lowest) / 60000
    state = {"Temp": column.temperature, "Pres": column.pressure, "Vp": column.vapour}
    observed = column.n * rng.normal(1, 0.001, len(height))
    levels = {
        "wetPrf": {
            **state,
            "Ref": column.n,
            "Lat": lat + drift,
            "Lon": lon + drift,
            "Ref_obs": observed,
        },
        "wetPf2": {**state, "ref": column.n, "lat": lat + drift, "lon": lon + drift},
        "atmPrf": {"Lat": lat + drift, "Lon": lon + drift, "Ref": observed},
    }[product]
    facts = {
        **{name: getattr(time, name) for name in ("year", "month", "day", "hour", "minute")},
        "second": float(time.second),
        "lat": lat,
        "lon": lon,
        "center": "Refract sample: SYNTHETIC, not measured",
        "bad": "1" if rng.random() < 0.03 else "0",
    }
    if product == "wetPf2":
        facts = {"date": f"{time:%Y-%m-%d_%H:%M:%S}.0", **{k: str(v) for k, v in facts.items()}}
    buffer = io.BytesIO()
    with netcdf_file(buffer, "w") as file:
        file.createDimension("MSL_alt", len(height))
        stored = {name: np.where(height < lowest, FILL, values) for name, values in levels.items()}
        for name, values in {"MSL_alt": height / 1000, **stored}.items():
            variable = file.createVariable(name, "f", ("MSL_alt",))
            variable[:] = values[::-1] if product == "atmPrf" else values
            variable._FillValue = FILL
        file.variables["MSL_alt"].units = "km"
        for name, value in facts.items():
            setattr(file, name, value)
        file.flush()
        return buffer.getvalue()
