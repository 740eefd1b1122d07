"""From a field of any point layer to a map."""

import re
from dataclasses import replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr

from ..core.fields import SYNTHETIC
from ..errors import RefractError
from ..geo.extents import contains
from ..geo.grid import Grid, grid_around, grid_over
from ..geo.points import as_numbers, with_positions
from ..monitor import SILENT, Monitor
from ..options import Extent, GridOptions
from ..physics.gradient import finite_k, gradient_of_k, k_error
from ..readers.profiles.occultation_rows import NO_SURFACE
from ..weather.maps.caveats import profile_caveats
from ..weather.maps.dataset import caveat_tags, grid_settings, map_dataset
from ..weather.maps.estimate import Points, weighted_points
from ..weather.maps.methods import fit_surface, require_data, sample_surface

K_FACTOR = re.compile(r"k|k_(e|mean)|k\d+_p\d+", re.IGNORECASE)
SITE_LAYER = {"count", "first", "last"}  # the fields of a layer of long-term statistics
ALL_OUTSIDE = "no point inside the extent: extrapolated from outside it"
TAKEN_NAMES = ("lon", "lat", "x", "y", "crs", "netcdf")  # by a map's axes, its CRS and its writer


def grid_points(
    table: pd.DataFrame,
    field: str,
    extent: Extent | None = None,
    gridding: GridOptions | None = None,
    monitor: Monitor = SILENT,
) -> xr.Dataset:
    """Map a field of any table of points.

    Parameters
    ----------
    table : pandas.DataFrame
        A GeoDataFrame, or a table with `lon` and `lat` in degrees. Points weigh less the larger
        their `gap_m`, and months are balanced by `time`, where the table has those.
    field : str
        The column to map.
    extent : Extent, optional
        The area of the map. None means around the points.
    gridding : GridOptions, optional
        The cells, the method and the statistic. None means a kriged mean.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    xarray.Dataset
        The map under `map_name(field)`, in the field's unit, and its standard error under that name
        with `_se`.

    Raises
    ------
    RefractError
        If the table lacks the field, no point has both a position and a value, or no cell has
        enough points in reach.

    Notes
    -----
    A k-factor has a pole, so it is gridded as its gradient and converted back. In a site layer,
    known by its fields `count`, `first` and `last`, the scatter between sites is taken for local
    detail, and a kriged error includes it. The methods are in docs/methods/gridding.md.
    """
    gridding = gridding or GridOptions()
    if isinstance(table, gpd.GeoDataFrame) and not {"lon", "lat"} <= set(table):
        table = with_positions(table)
    if field not in table:
        raise RefractError(f"The points have no field {field}. They have {', '.join(table)}.")
    grid = grid_over(extent, gridding) if extent else None
    times = _parse_times(table, monitor)
    gridding = replace(gridding, equal_months=gridding.equal_months and times is not None)
    points = _usable_points(table, field, times if gridding.equal_months else None, monitor)
    grid = grid or grid_around(points.lon, points.lat, gridding)
    long_term = set(table) >= SITE_LAYER
    surface, method = fit_surface(points, grid, gridding, monitor, long_term=long_term)
    value, error = sample_surface(surface, grid, monitor)
    require_data(value, grid, gridding, monitor)
    if K_FACTOR.fullmatch(field):
        monitor.info(
            f"{field} is taken as a k-factor: its gradient is gridded, and converted back."
        )
        value, error = finite_k(value), k_error(value, error)
    caveats = _collect_caveats(table, field, times, grid, monitor)
    caveats += [NO_SURFACE] if _is_noted(table, NO_SURFACE) else []
    settings = {**grid_settings(grid, gridding, method), **caveat_tags(caveats)}
    about = {**_provenance(table, field, times), "points": len(points.value), **settings}
    return map_dataset(grid, {map_name(field): (value, error)}, about)


def map_name(field: str) -> str:
    """Return the name of a field's map in the Dataset of `grid_points`.

    Parameters
    ----------
    field : str
        The column that is mapped.

    Returns
    -------
    str
        The same name, with `_value` after it if an axis, the CRS or the writer has taken it.

    Examples
    --------
    >>> map_name("n0"), map_name("lat")
    ('n0', 'lat_value')
    """
    return f"{field}_value" if field in TAKEN_NAMES else field


def _usable_points(
    table: pd.DataFrame, field: str, times: pd.Series | None, monitor: Monitor
) -> Points:
    """Return the rows with a position and a value, or raise `RefractError` if there are none."""
    values = as_numbers(table, field)
    points = weighted_points(
        as_numbers(table, "lon"),
        as_numbers(table, "lat"),
        gradient_of_k(values) if K_FACTOR.fullmatch(field) else values,
        as_numbers(table, "gap_m"),
        None if times is None else times.dt.month.to_numpy() - 1,
    )
    if not len(points.value):
        raise RefractError(
            f"None of the {len(table)} points has a position and a number in {field}."
        )
    monitor.info(
        f"Used {len(points.value)} of {len(table)} points: those with a value and a position."
    )
    return points


def _collect_caveats(
    table: pd.DataFrame, field: str, times: pd.Series | None, grid: Grid, monitor: Monitor
) -> list[str]:
    """Warn of a map from a few days, or from points that all lie outside it."""
    lon, lat = as_numbers(table, "lon"), as_numbers(table, "lat")
    used = np.isfinite(lon + lat + as_numbers(table, field))
    if times is not None:
        dated = pd.DataFrame({"lon": lon, "lat": lat, "time": times.array})[used]
        # What it logs besides its warnings is advice on parameters of grid_occultations.
        return profile_caveats(dated, grid, False, 0.0, replace(monitor, info=lambda _: None))
    if contains(grid.extent, lon[used], lat[used]).any():
        return []
    monitor.warn(f"A caveat of this map: {ALL_OUTSIDE}.")
    return [ALL_OUTSIDE]


def _parse_times(table: pd.DataFrame, monitor: Monitor) -> pd.Series | None:
    if "time" not in table or pd.api.types.is_numeric_dtype(table["time"]):
        return None
    times = table["time"]
    if times.dtype == object or pd.api.types.is_string_dtype(times):
        # Only year-first text is unambiguous.
        day = times.astype(str).str[:10].str.replace("/", "-")
        times = pd.to_datetime(day, format="%Y-%m-%d", errors="coerce")
    if undated := int(times.isna().sum()):
        monitor.warn(
            f"{undated} of {len(times)} points have no date such as 2020-01-31 in the field time, "
            "so the months are not weighed equally."
        )
        return None
    return times


def _is_noted(table: pd.DataFrame, remark: str) -> bool:
    return "note" in table and any(remark in str(note) for note in table["note"].unique())


def _provenance(table: pd.DataFrame, field: str, times: pd.Series | None) -> dict[str, Any]:
    title = f"{field} gridded from points"
    about = {"title": f"{title} ({SYNTHETIC})" if _is_noted(table, SYNTHETIC) else title}
    if times is not None:
        about["time_coverage_start"] = f"{times.min():%Y-%m-%d}"
        about["time_coverage_end"] = f"{times.max():%Y-%m-%d}"
    return about
