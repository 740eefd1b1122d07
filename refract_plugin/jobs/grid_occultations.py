"""From occultation or weather-model files to maps of N0, ΔN, G and k."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..basics.arrays import Floats
from ..basics.calendar import month_list, split
from ..errors import RefractError
from ..fields import SYNTHETIC
from ..geo.crs import parsed
from ..geo.extents import widened
from ..geo.grid import Grid, grid_around, grid_over
from ..geo.raster import stated
from ..geo.terrain import open_terrain
from ..maps.dataset import grid_settings, map_dataset, with_periods
from ..maps.methods import cell_centres, require_data
from ..maps.refractivity import CORE, Mapper
from ..maps.stations import station_values
from ..monitor import SILENT, Monitor
from ..options import (
    MAP_HEIGHT,
    FilePath,
    GridOptions,
    MapProducts,
    OccultationOptions,
)
from ..physics.classes import class_names
from .import_occultations import import_occultations

PERIOD_COUNTS = {"none": 0, "month": 12, "season": 4, "hour": 8, "year": 1}


def grid_occultations(
    source: FilePath,
    options: OccultationOptions | None = None,
    gridding: GridOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    products: MapProducts | None = None,
    stations: pd.DataFrame | None = None,
) -> xr.Dataset:
    """Maps over `options.extent`, or around the data. Profiles just outside the extent count.

    `stations` is a site table with `lon` and `lat`, whose `n0`, `dn` and `g` remove the bias.
    """
    options, gridding = options or OccultationOptions(), gridding or GridOptions()
    products = products or MapProducts()
    if options.height is None and products.extras & {"n_height", "g_height"}:
        options = replace(options, height=MAP_HEIGHT)
    # What can be refused is refused before the files are read.
    parsed(gridding.crs)
    if stations is not None:
        station_values(stations, options.derivation)
    grid = (
        grid_over(options.extent, gridding, PERIOD_COUNTS[products.periods])
        if options.extent
        else None
    )
    reach = widened(grid.extent, gridding.reach or 1) if grid else None
    table = import_occultations(source, replace(options, extent=reach), monitor.part(0, 0.5))
    table = table.dropna(subset=list(CORE))
    if table.empty:
        raise RefractError(f"No profile in {source} spans both the layer of G and 1 km.")
    periods = None if products.periods == "none" else split(table, products.periods)
    steps = len(periods.names) if periods else 0
    if options.extent:
        grid = grid_over(options.extent, gridding, steps)
    else:
        grid = grid_around(table["lon"].to_numpy(), table["lat"].to_numpy(), gridding, steps)
    needs_ground = products.extras - {"class", "count"}
    ground = _ground(grid, options, monitor) if needs_ground else None
    mapper = Mapper(grid, gridding, options.derivation, products.extras, ground, options.height)
    if stations is not None:
        mapper.correct_by(stations, table, monitor.part(0.5, 0.5))
    parts = [
        monitor.part(0.5 + n / (2 * steps + 2), 0.5 + (n + 1) / (2 * steps + 2))
        for n in range(steps + 1)
    ]
    layers = mapper.layers(table, parts[0])
    require_data(layers["n0"][0], grid, gridding, monitor)
    about = {**_provenance(source, table, monitor), **_settings(options, mapper)}
    maps = map_dataset(grid, layers, about)
    if "class" in maps:
        names = class_names(options.derivation.scheme)
        maps["class"].attrs["flag_values"] = np.arange(1, len(names) + 1, dtype=np.float32)
        maps["class"].attrs["flag_meanings"] = " ".join(name.replace(" ", "_") for name in names)
    if periods is None:
        return maps
    each: list[Any] = [
        mapper.layers(table[periods.number == number], _in_period(part, name))
        for number, (name, part) in enumerate(zip(periods.names, parts[1:], strict=True))
    ]
    return with_periods(maps.assign_attrs(periods=products.periods), periods, each)


def _in_period(monitor: Monitor, name: str) -> Monitor:
    return replace(monitor, info=lambda _: None, warn=lambda text: monitor.warn(f"{name}: {text}"))


def _ground(grid: Grid, options: OccultationOptions, monitor: Monitor) -> Floats:
    ground = np.full(grid.count, np.nan)
    with open_terrain(options.dem) as terrain:
        for cells, lon, lat, _ in cell_centres(grid, monitor):
            ground[cells] = terrain.heights(lon, lat, monitor)[0]
    return ground


def _provenance(source: FilePath, table: pd.DataFrame, monitor: Monitor) -> dict[str, Any]:
    kinds = sorted(table["n_type"].unique())
    origins = sorted({"ERA5" if kind == "model" else "GNSS radio occultations" for kind in kinds})
    synthetic = any(SYNTHETIC in note for note in table["note"].unique())
    months = month_list(table["time"])
    if months.count(",") < 11:
        monitor.info(f"The maps stand for the months {months} only, not for a year.")
    return {
        "title": f"Refractivity from {' and '.join(origins)}" + f" ({SYNTHETIC})" * synthetic,
        "source": Path(source).name,
        "time_coverage_start": f"{table['time'].min():%Y-%m-%dT%H:%M:%SZ}",
        "time_coverage_end": f"{table['time'].max():%Y-%m-%dT%H:%M:%SZ}",
        "months": months,
        "profiles": len(table),
        "refractivity": " and ".join(kinds),
    }


def _settings(options: OccultationOptions, mapper: Mapper) -> dict[str, Any]:
    return {
        "ground": Path(stated(options.dem).path).name
        if options.dem
        else "built-in grid (NOAA ETOPO5)",
        "max_gap_m": options.max_gap,
        "layer_base_m": options.derivation.layer_base,
        "layer_top_m": options.derivation.layer_top,
        "scale_height_km": options.derivation.scale_height,
        **({} if options.height is None else {"height_m": options.height}),
        "corrected_by_stations": ", ".join(mapper.corrections) or "none",
        **grid_settings(mapper.grid, mapper.options, mapper.method),
    }
