"""From occultation or weather-model files to maps of N0, ΔN, G and k."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..climatology import CREDIT, SOURCE
from ..climatology.seasons import season_of_months
from ..core.arrays import Floats
from ..core.calendar import Periods, format_months, month_list, split_into_periods
from ..core.fields import SYNTHETIC
from ..errors import RefractError
from ..geo.cell_ground import split_cells
from ..geo.crs import parse_crs
from ..geo.extents import widen_extent
from ..geo.grid import Grid, grid_around, grid_over
from ..geo.terrain import dem_caveats, open_terrain
from ..monitor import SILENT, Monitor
from ..options import (
    ALOFT_MAPS,
    DEPARTURE_MAPS,
    MAP_HEIGHT,
    FilePath,
    GridOptions,
    MapProducts,
    OccultationOptions,
    require,
)
from ..options.climatology import PERIOD_MONTHS
from ..readers.profiles.occultation_rows import NO_SURFACE, models_in
from ..weather.maps.caveats import profile_caveats
from ..weather.maps.dataset import (
    caveat_tags,
    grid_settings,
    ground_settings,
    map_dataset,
    with_classes,
    with_colour_ranges,
    with_periods,
    with_positions,
)
from ..weather.maps.ground_climate import cell_settings
from ..weather.maps.methods import cell_centres, require_data
from ..weather.maps.profile_maps import CORE, ProfileMapper
from ..weather.maps.station_months import YEARLY_ONLY, has_values, in_months, one_row_each
from ..weather.maps.stations import any_synthetic, station_values
from .import_occultations import THINNEST_LAYER, import_occultations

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
    """Map N0, ΔN, G and k from occultation or weather-model profiles.

    Parameters
    ----------
    source : path-like
        A file, an archive, a folder or a profile store.
    options : OccultationOptions, optional
        Which profiles are read, and how they are taken to the ground. Without an extent, the maps
        lie around the data. None means the defaults.
    gridding : GridOptions, optional
        The cells, the method and the statistic. None means a kriged mean.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    products : MapProducts, optional
        Further maps, periods, and the use of the climatology for the year and for gaps. None asks
        for none of them.
    stations : pandas.DataFrame, optional
        A site table with `lon` and `lat`, whose `n0`, `dn` and `g` remove the bias, and whose
        monthly fields remove that of a month or season. None leaves the maps uncorrected.

    Returns
    -------
    xarray.Dataset
        `n0` and `dn` (N-units), `g` (N-units/km), `k` and any of `products.extras`, with standard
        errors as `<name>_se`. Its attributes hold the provenance, settings and `caveats`.

    Raises
    ------
    RefractError
        If settings contradict each other, no profile spans both the layer of G and 1 km, or no cell
        has enough profiles in reach.

    Notes
    -----
    Profiles just outside the extent count too. The maps and their errors stand for the days that
    the profiles sample, unless `products.whole_year` is set. Occultations do not resolve a layer
    thinner than 200 m. The methods are in docs/methods/occultations.md and gridding.md.

    References
    ----------
    .. [1] Böhm, Möller, Schindelegger, Pain and Weber 2015, the GPT2w grid, for the background.
    """
    options, gridding = options or OccultationOptions(), gridding or GridOptions()
    products = products or MapProducts()
    if options.height is None and products.extras & {"n_height", "g_height"}:
        options = replace(options, height=MAP_HEIGHT)
    # What can be refused is refused before the files are read.
    _check_settings(options, gridding, products)
    if stations is not None:
        stations = one_row_each(stations, monitor)
        station_values(stations, options.derivation)
    reach = None
    if options.extent:
        grid = grid_over(options.extent, gridding, PERIOD_COUNTS[products.periods])
        reach = widen_extent(grid.extent, gridding.reach or 1)
    reading = replace(options, extent=reach, delay="ztd" in products.extras)
    table = import_occultations(source, reading, monitor.part(0, 0.5)).dropna(subset=list(CORE))
    if table.empty:
        raise RefractError(f"No profile in {source} spans both the layer of G and 1 km.")
    periods = None if products.periods == "none" else split_into_periods(table, products.periods)
    steps = len(periods.names) if periods else 0
    if options.extent:
        grid = grid_over(options.extent, gridding, steps)
    else:
        grid = grid_around(table["lon"].to_numpy(), table["lat"].to_numpy(), gridding, steps)
    ground = (
        _ground_heights(grid, options, monitor) if products.extras & {"ns", *ALOFT_MAPS} else None
    )
    mapper = ProfileMapper(
        grid, gridding, options.derivation, products.extras, ground, options.height,
        background=options.background, dem=options.dem,
        whole_year=products.whole_year, fill=products.fill, shares=products.evidence,
    )  # fmt: skip
    if stations is not None:
        mapper.correct_by(stations, table, monitor.part(0.5, 0.5))
        mapper.station_caveats += _lacking_months(mapper, stations, products, periods, monitor)
    first_done = 0.5 + 0.5 / (steps + 1)
    maps = _map_whole_period(mapper, source, options, table, monitor.part(0.5, first_done))
    if mapper.corrections and any_synthetic(stations) and SYNTHETIC not in maps.attrs["title"]:
        maps.attrs["title"] += f" ({SYNTHETIC})"
    if products.evidence:
        maps = with_positions(maps, "profile", table, periods)
        if stations is not None and mapper.corrections:
            maps = with_positions(maps, "station", stations)
    if periods is None:
        return maps
    each = _map_each_period(mapper, table, products.periods, periods, monitor.part(first_done, 1))
    caveats = [*filter(None, maps.attrs.get("caveats", "").split("; ")), *mapper.station_caveats]
    maps = maps.assign_attrs(periods=products.periods, **caveat_tags(caveats))
    return with_periods(maps, periods, each)


def _check_settings(
    options: OccultationOptions, gridding: GridOptions, products: MapProducts
) -> None:
    """Refuse an unknown CRS, and settings that contradict each other."""
    parse_crs(gridding.crs)
    require(
        options.background != "none" or not (products.whole_year or products.fill),
        "WHOLE_YEAR and FILL need the climatology, and BACKGROUND is none.",
    )
    require(
        not products.whole_year or (gridding.share is None and not products.extras & {*ALOFT_MAPS}),
        "WHOLE_YEAR gives means of N0, ΔN, G and k. The climatology has no medians or "
        "percentiles, and does not serve for ZTD, N_HEIGHT or G_HEIGHT.",
    )


def _lacking_months(
    mapper: ProfileMapper,
    stations: pd.DataFrame,
    products: MapProducts,
    periods: Periods | None,
    monitor: Monitor,
) -> list[str]:
    """Warn if a month or season that has profiles is corrected by yearly values alone."""
    months = PERIOD_MONTHS.get(products.periods)
    if not (months and periods and mapper.corrections):
        return []
    if all(has_values(in_months(stations, months[n])).any() for n in np.unique(periods.number)):
        return []
    monitor.warn(
        "No station has values for some of the mapped months. Those maps get the offset of the "
        "whole period, which does not narrow their errors."
    )
    return [YEARLY_ONLY]


def _map_whole_period(
    mapper: ProfileMapper,
    source: FilePath,
    options: OccultationOptions,
    table: pd.DataFrame,
    monitor: Monitor,
) -> xr.Dataset:
    """Map all the profiles, and add the provenance, settings and caveats."""
    grid, derivation, whole_year = mapper.grid, mapper.derivation, mapper.whole_year
    layers = mapper.layers(table, monitor)
    require_data(layers["n0"][0], grid, mapper.options, monitor)
    caveats = profile_caveats(table, grid, whole_year, mapper.filled, monitor)
    caveats += [*_input_caveats(table, options), *mapper.station_caveats]
    about = {
        **_provenance(source, table, whole_year),
        **_setting_tags(options, mapper),
        **caveat_tags(caveats),
    }
    maps = with_classes(map_dataset(grid, layers, about), derivation.scheme)
    if options.period.months and not whole_year:
        return with_colour_ranges(maps, mapper.usual.colour_ranges(grid))
    return maps


def _input_caveats(table: pd.DataFrame, options: OccultationOptions) -> list[str]:
    """Return the warnings from reading the profiles that also hold for their maps."""
    with open_terrain(options.dem) as terrain:
        caveats = [] if terrain.dem is None else dem_caveats(terrain.dem)
    if options.derivation.layer_top - options.derivation.layer_base < THINNEST_LAYER:
        caveats.append("the layer of G is thinner than occultations resolve")
    if any(NO_SURFACE in note for note in table["note"].unique()):
        caveats.append(NO_SURFACE)
    return caveats


def _map_each_period(
    mapper: ProfileMapper, table: pd.DataFrame, kind: str, periods: Periods, monitor: Monitor
) -> list[Any]:
    count = len(periods.names)
    months = PERIOD_MONTHS.get(kind, [()] * count)
    return [
        mapper.layers(
            table[periods.number == number],
            _period_monitor(monitor.part(number / count, (number + 1) / count), name),
            season_of_months(months[number]),
        )
        for number, name in enumerate(periods.names)
    ]


def _period_monitor(monitor: Monitor, name: str) -> Monitor:
    """Return a monitor that drops information, and puts the period's name before warnings."""
    return replace(monitor, info=lambda _: None, warn=lambda text: monitor.warn(f"{name}: {text}"))


def _ground_heights(grid: Grid, options: OccultationOptions, monitor: Monitor) -> Floats:
    ground = np.full(grid.count, np.nan)
    with open_terrain(options.dem) as terrain:
        for cells, lon, lat, _ in cell_centres(grid, monitor):
            parts = split_cells(grid, lon, lat, terrain, monitor)
            ground[cells] = parts.mean(parts.ground)
    return ground


def _provenance(source: FilePath, table: pd.DataFrame, whole_year: bool) -> dict[str, Any]:
    kinds = sorted(table["n_type"].unique())
    origins = models_in(table) + ["GNSS radio occultations"] * (kinds != ["model"])
    title = f"Refractivity from {' and '.join(origins)}"
    if whole_year:
        title += " and the climatology: an estimate for the year"
    if any(SYNTHETIC in note for note in table["note"].unique()):
        title += f" ({SYNTHETIC})"
    return {
        "title": title,
        "source": Path(source).name,
        "time_coverage_start": f"{table['time'].min():%Y-%m-%dT%H:%M:%SZ}",
        "time_coverage_end": f"{table['time'].max():%Y-%m-%dT%H:%M:%SZ}",
        "months": format_months(range(1, 13)) if whole_year else month_list(table["time"]),
        "profiles": len(table),
        "refractivity": " and ".join(kinds),
    }


def _setting_tags(options: OccultationOptions, mapper: ProfileMapper) -> dict[str, Any]:
    about = {
        **ground_settings(options.dem, options.derivation),
        "max_gap_m": options.max_gap,
        **({} if options.height is None else {"height_m": options.height}),
        "corrected_by_stations": ", ".join(mapper.corrections) or "none",
        **grid_settings(mapper.grid, mapper.options, mapper.method),
        "background": "none",
    }
    if options.background == "climatology":
        weights = ", ".join(f"{name} {weight:.2f}" for name, weight in mapper.weights.items())
        about.update(background=SOURCE, background_weights=weights)
        about.update(cell_settings(mapper.grid, options.dem, mapper.weights))
    if options.background == "climatology" or mapper.extras & {*DEPARTURE_MAPS}:
        about["references"] = CREDIT
    return about
