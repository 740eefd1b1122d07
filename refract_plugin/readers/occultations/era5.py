"""ERA5 on pressure levels, in NetCDF. Each column at each time is a profile."""

from collections.abc import Iterator
from typing import Any

import netCDF4
import numpy as np

from ...basics.arrays import Floats, Mask, floats
from ...errors import Unusable
from ...geo.crs import east_of
from ...physics.atmosphere import STANDARD_GRAVITY, geometric_height
from ...physics.refractivity import KELVIN, refractivity, vapour_from_specific_humidity
from ...profiles.ragged import Profiles, profiles, select_levels
from ...running.tally import Tally
from ..netcdf import NetCDF
from .selection import OUTSIDE_EXTENT, OUTSIDE_PERIOD, Selection

AXES = (
    ("time", "valid_time"),
    ("level", "pressure_level", "isobaricInhPa"),
    ("latitude",),
    ("longitude",),
)
VALUES_AT_ONCE = 400_000


def recognises(file: NetCDF) -> bool:
    """Whether a file's variables include pressure levels on a grid."""
    return all(any(name in file.variables for name in names) for names in AXES[1:])


def read(
    dataset: netCDF4.Dataset, source: str, selection: Selection, tally: Tally
) -> Iterator[Profiles]:
    """The wanted columns, a few rows of the grid at a time."""
    if missing := [name for name in "ztq" if name not in dataset.variables]:
        raise Unusable("ERA5 needs z, t and q", f"{', '.join(missing)} missing")
    dataset.set_auto_maskandscale(True)
    axes = [next((name for name in names if name in dataset.variables), "") for names in AXES]
    if not axes[0]:
        raise Unusable("ERA5 without times")
    lon, lat = east_of(floats(dataset[axes[3]][:]), -180), floats(dataset[axes[2]][:])
    pressure = floats(dataset[axes[1]][:]).ravel()
    pressure = pressure / 100 if getattr(dataset[axes[1]], "units", "") == "Pa" else pressure
    lons, lats = np.meshgrid(lon, lat)
    near = selection.in_extent(lons.ravel(), lats.ravel()).reshape(lons.shape)
    times = _times(dataset[axes[0]])
    timely = selection.in_period(times)
    tally.filter(OUTSIDE_PERIOD, int((~timely).sum()) * near.size)
    tally.filter(OUTSIDE_EXTENT, int(timely.sum() * (~near).sum()))
    rows_at_once = max(VALUES_AT_ONCE // (len(lon) * len(pressure)), 1)
    for step in np.flatnonzero(timely):
        for start in range(0, len(lat), rows_at_once):
            rows = slice(start, start + rows_at_once)
            if (chosen := near[rows]).any():
                z, t, q = (_columns(dataset[name], axes, step, rows, chosen) for name in "ztq")
                facts = {"time": times[step], "lon": lons[rows][chosen], "lat": lats[rows][chosen]}
                yield _profiles(pressure, z, t, q, {**facts, "source": source})


def _times(variable: netCDF4.Variable) -> Any:
    dates = netCDF4.num2date(
        np.ravel(variable[...]), variable.units, only_use_cftime_datetimes=False
    )
    return np.array([date.isoformat() for date in dates], dtype="datetime64[ns]")


def _columns(
    variable: netCDF4.Variable, axes: list[str], step: int, rows: slice, chosen: Mask
) -> Floats:
    """A row of levels for each chosen column.

    A file that joins final and preliminary data has each value in one of two versions.
    """
    extra = [name for name in variable.dimensions if name not in axes]
    if set(extra) - {"expver"} or not set(axes[1:]) <= set(variable.dimensions):
        raise Unusable("ERA5 with unexpected dimensions", ", ".join(variable.dimensions))
    index = {axes[0]: step, axes[2]: rows}
    values = floats(variable[tuple(index.get(name, slice(None)) for name in variable.dimensions)])
    left = [name for name in variable.dimensions if name != axes[0]]
    values = values.transpose([left.index(name) for name in (*extra, axes[2], axes[3], axes[1])])
    return (np.fmax.reduce(values) if extra else values)[chosen]


def _profiles(pressure: Floats, z: Floats, t: Floats, q: Floats, facts: dict[str, Any]) -> Profiles:
    upward = np.argsort(-pressure)
    vapour = vapour_from_specific_humidity(q.clip(min=0), pressure)
    n = refractivity(pressure, t - KELVIN, vapour)[:, upward].ravel()
    height = geometric_height(z / STANDARD_GRAVITY, facts["lat"][:, None])[:, upward].ravel()
    about = {**facts, "n_type": "model", "product": "ERA5", "satellites": "", "synthetic": False}
    levels = {"height": height, "analysed": n, "observed": np.nan * n}
    stored = {name: values.astype(np.float32) for name, values in levels.items()}
    batch = profiles(np.full(len(z), len(pressure)), stored, about)
    return select_levels(batch, np.isfinite(height + n))
