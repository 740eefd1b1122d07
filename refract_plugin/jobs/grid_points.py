"""From a field of any point layer to a map."""

import re
from dataclasses import replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr

from ..errors import RefractError
from ..fields import SYNTHETIC
from ..geo.grid import grid_around, grid_over
from ..geo.points import located, numbers
from ..maps.dataset import grid_settings, map_dataset
from ..maps.estimate import points_from
from ..maps.methods import fitted_surface, on_grid, require_data
from ..monitor import SILENT, Monitor
from ..options import Extent, GridOptions
from ..physics.gradient import finite_k, gradient_of_k, k_error


def grid_points(
    table: pd.DataFrame,
    field: str,
    extent: Extent | None = None,
    gridding: GridOptions | None = None,
    monitor: Monitor = SILENT,
) -> xr.Dataset:
    """A map of a column of a GeoDataFrame, or of a table with `lon` and `lat`.

    Points weigh less the larger their `gap_m`, and months are balanced by `time`, where the
    table has those. A k-factor is gridded as its gradient.
    """
    gridding = gridding or GridOptions()
    if isinstance(table, gpd.GeoDataFrame) and not {"lon", "lat"} <= set(table):
        table = located(table)
    if field not in table:
        raise RefractError(f"The points have no field {field}. They have {', '.join(table)}.")
    grid = grid_over(extent, gridding) if extent else None
    is_k = bool(re.fullmatch(r"k|k_(e|mean)|k\d+_p\d+", field.lower()))
    values = numbers(table, field)
    times = _times(table)
    balanced = gridding.equal_months and times is not None
    points = points_from(
        numbers(table, "lon"),
        numbers(table, "lat"),
        gradient_of_k(values) if is_k else values,
        numbers(table, "gap_m"),
        times.dt.month.to_numpy() - 1 if times is not None and balanced else None,
    )
    if not len(points.value):
        raise RefractError(
            f"None of the {len(table)} points has a position and a number in {field}."
        )
    monitor.info(
        f"Used {len(points.value)} of {len(table)} points: those with a value and a position."
    )
    grid = grid or grid_around(points.lon, points.lat, gridding)
    surface, method = fitted_surface(points, grid, gridding, monitor)
    value, error = on_grid(surface, grid, monitor)
    require_data(value, grid, gridding, monitor)
    if is_k:
        monitor.info(
            f"{field} is taken as a k-factor: its gradient is gridded, and converted back."
        )
        value, error = finite_k(value), k_error(value, error)
    settings = grid_settings(grid, replace(gridding, equal_months=balanced), method)
    about = {**_provenance(table, field, times), "points": len(points.value), **settings}
    return map_dataset(grid, {field: (value, error)}, about)


def _times(table: pd.DataFrame) -> pd.Series | None:
    if "time" not in table or pd.api.types.is_numeric_dtype(table["time"]):
        return None
    times = table["time"]
    if times.dtype == object or pd.api.types.is_string_dtype(times):
        # Only year-first text is unambiguous.
        day = times.astype(str).str[:10].str.replace("/", "-")
        times = pd.to_datetime(day, format="%Y-%m-%d", errors="coerce")
    return times if times.notna().all() else None


def _provenance(table: pd.DataFrame, field: str, times: pd.Series | None) -> dict[str, Any]:
    texts = table["note"].unique() if "note" in table else np.array([])
    synthetic = any(SYNTHETIC in str(note) for note in texts)
    about = {"title": f"{field} gridded from points" + f" ({SYNTHETIC})" * synthetic}
    if times is not None:
        about["time_coverage_start"] = f"{times.min():%Y-%m-%d}"
        about["time_coverage_end"] = f"{times.max():%Y-%m-%d}"
    return about
