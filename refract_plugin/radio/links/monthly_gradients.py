"""The month in which a path's mean gradient is highest, and so its k lowest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...errors import RefractError
from ...geo.path_means import path_statistics
from ...geo.paths import Paths
from ...geo.raster import as_source, open_map
from ...monitor import Monitor
from ...options import FilePath, RasterSource
from ...physics.gradient import finite_k


def worst_month(
    paths: Paths, maps: Sequence[RasterSource | FilePath], monitor: Monitor
) -> pd.DataFrame:
    """`worst_mon`, `g_worst`, `k_worst`, and `months`, the number of months with data."""
    means = {}
    for month, source in _monthly_sources(maps):
        if month in means:
            raise RefractError(f"{source.path} is a second map of month {month}.")
        with open_map(source, "g") as raster:
            means[month] = path_statistics(paths, raster, monitor)["mean"]
    return pick_worst_month(pd.DataFrame(means))


def pick_worst_month(table: pd.DataFrame) -> pd.DataFrame:
    """The table of `worst_month`, from the paths' mean G in a column for each month."""
    worst = table.max(axis="columns")
    month = table.fillna(-np.inf).idxmax(axis="columns").where(worst.notna())
    return pd.DataFrame(
        {
            "worst_mon": month,
            "g_worst": worst,
            "k_worst": finite_k(worst),
            "months": table.count(axis="columns"),
        }
    )


def _monthly_sources(maps: Sequence[RasterSource | FilePath]) -> Iterator[tuple[int, RasterSource]]:
    """A NetCDF by month, a raster of 12 bands, maps that name their month, or 12 in order."""
    for place, source in enumerate(map(as_source, maps), 1):
        if Path(source.path).suffix == ".nc":
            source = replace(source, path=f'NETCDF:"{source.path}":g_by_period')
        with open_map(source, "g") as raster:
            month, bands = raster.tags.get("months", ""), raster.bands
        if bands == 12 and raster.tags.get("NC_GLOBAL#periods", "month") == "month":
            yield from ((band, replace(source, band=band)) for band in range(1, 13))
        elif month.isdigit() or (len(maps) == 12 and not month):
            yield int(month or place), source
        else:
            raise RefractError(
                f"{source.path} is not a map of one month, nor one of twelve in order."
            )
