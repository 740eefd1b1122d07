"""From occultation files to maps of N0, ΔN, G and k."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .. import __version__
from ..errors import RefractError
from ..fields import SYNTHETIC
from ..geo.crs import parsed
from ..geo.extents import widened
from ..geo.grid import grid_around, grid_over
from ..maps.dataset import map_dataset
from ..maps.estimate import Points
from ..maps.methods import gridded
from ..monitor import SILENT, Monitor
from ..options import FilePath, GridOptions, OccultationOptions, RasterSource
from ..physics.gradient import finite_k, k_error
from .import_occultations import import_occultations

GRIDDED = ["n0", "dn", "g"]


def grid_occultations(
    source: FilePath,
    options: OccultationOptions | None = None,
    gridding: GridOptions | None = None,
    monitor: Monitor = SILENT,
) -> xr.Dataset:
    """Maps over `options.extent`, or around the data. Profiles just outside the extent count."""
    options, gridding = options or OccultationOptions(), gridding or GridOptions()
    parsed(gridding.crs)  # refuses an unknown CRS before the files are read
    grid = grid_over(options.extent, gridding) if options.extent else None
    reach = widened(grid.extent, gridding.reach or 1) if grid else None
    table = import_occultations(source, replace(options, extent=reach), monitor.part(0, 0.8))
    table = table.dropna(subset=GRIDDED)
    if table.empty:
        raise RefractError(f"No profile in {source} spans both the layer of G and 1 km.")
    points = Points(table["lon"].to_numpy(), table["lat"].to_numpy(), table[GRIDDED].to_numpy().T)
    grid = grid or grid_around(points.lon, points.lat, gridding)
    value, error, count = gridded(points, grid, gridding, monitor.part(0.8, 1))
    if not count.any():
        raise RefractError(
            f"No profile in {source} is within reach of a cell of the extent ({grid.extent}). "
            "Widen the extent or the search radius."
        )
    monitor.info(
        f"Gridded {len(table)} profiles to {grid.columns} by {grid.rows} cells of {grid.size:g} "
        f"({grid.extent}); {np.count_nonzero(count)} cells have data."
    )
    layers = {name: (value[row], error[row]) for row, name in enumerate(GRIDDED)}
    layers["k"] = finite_k(layers["g"][0]), k_error(*layers["g"])
    settings = _settings(options, replace(gridding, cell_size=grid.size))
    return map_dataset(grid, layers, count, {**_provenance(source, table), **settings})


def _provenance(source: FilePath, table: pd.DataFrame) -> dict[str, Any]:
    synthetic = table["note"].str.contains(SYNTHETIC, regex=False).any()
    return {
        "title": "Refractivity from GNSS radio occultations" + f" ({SYNTHETIC})" * int(synthetic),
        "source": Path(source).name,
        "history": f"Made by Refract {__version__}",
        "time_coverage_start": f"{table['time'].min():%Y-%m-%dT%H:%M:%SZ}",
        "time_coverage_end": f"{table['time'].max():%Y-%m-%dT%H:%M:%SZ}",
        "months": ",".join(map(str, sorted(table["time"].dt.month.unique()))),
        "profiles": len(table),
        "refractivity": " and ".join(sorted(table["n_type"].unique())),
    }


def _settings(options: OccultationOptions, gridding: GridOptions) -> dict[str, Any]:
    dem = options.dem.path if isinstance(options.dem, RasterSource) else options.dem
    return {
        "ground": Path(os.fspath(dem)).name if dem else "built-in grid (NOAA ETOPO5)",
        "max_gap_m": options.max_gap,
        "layer_base_m": options.derivation.layer_base,
        "layer_top_m": options.derivation.layer_top,
        "scale_height_km": options.derivation.scale_height,
        "method": gridding.method,
        "cell_size": gridding.cell_size,
        "radius_km": gridding.reach or "within the cell",
    }
