"""From the built-in climatology to maps of N0, ΔN, G and k."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from rasterio.transform import array_bounds

from ..climatology import CAVEAT, CREDIT, SOURCE
from ..climatology.seasons import season_of_months
from ..core.calendar import format_months, split_into_periods
from ..core.fields import MAP_SYMBOLS, SYNTHETIC
from ..geo.crs import in_degrees
from ..geo.extents import (
    area_around_origin,
    area_of_use,
    contains,
    is_near_area_of_use,
    overlap,
    reproject_extent,
    widen_extent,
)
from ..geo.grid import Grid, grid_over
from ..geo.raster import Frame
from ..geo.terrain import Terrain, dem_caveats, open_terrain
from ..monitor import SILENT, Monitor
from ..options import WGS84, Extent, GridOptions
from ..options.climatology import PERIOD_MONTHS, ClimatologyOptions
from ..weather.maps.climatology_correction import ClimatologyCorrection
from ..weather.maps.climatology_maps import ClimatologyMapper
from ..weather.maps.dataset import (
    caveat_tags,
    ground_settings,
    map_dataset,
    with_classes,
    with_colour_ranges,
    with_periods,
    with_positions,
)
from ..weather.maps.ground_climate import GroundClimate, cell_settings
from ..weather.maps.profile_maps import CORE
from ..weather.maps.station_months import one_row_each
from ..weather.maps.stations import any_synthetic, station_values

WORLD = Extent(-180, -90, 180, 90)
THINNEST_LAYER = 200.0  # m; below that, surface layers decide the gradient
REACH_KM = 1000.0  # a station that is further from a map says nothing of it
LARGEST_OVERHANG = 0.001  # degrees
NOMINAL_YEAR = "2001"  # on the time axis of the maps by month or season


def climatology_maps(
    options: ClimatologyOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    stations: pd.DataFrame | None = None,
) -> xr.Dataset:
    """Map N0, ΔN, G and k from the built-in climatology.

    Parameters
    ----------
    options : ClimatologyOptions, optional
        The extent, cells, ground and months. Without an extent the maps cover the DEM, else the
        world or a projected CRS's area of use. None means the defaults.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    stations : pandas.DataFrame, optional
        A site table with `lon` and `lat`. The maps are drawn towards its `n0`, `dn` and `g` within
        a few hundred kilometres of each site, and in a month or season towards its monthly fields.
        None leaves them uncorrected.

    Returns
    -------
    xarray.Dataset
        `n0` and `dn` (N-units), `g` (N-units/km), `k` and any of `options.extras`, with standard
        errors as `<name>_se`. The attribute `caveats` says what limits their use. A cell holds
        the mean over its area.

    Raises
    ------
    RefractError
        If `stations` is no site table, the DEM cannot be read, or the grid has too many cells.

    Notes
    -----
    The values are climatology, not measurement. They have no daily cycle and no surface layers, so
    G is rough if its layer ends under 200 m.

    References
    ----------
    .. [1] Böhm, Möller, Schindelegger, Pain and Weber 2015, the GPT2w grid.
    .. [2] ITU-R P.453-14, for N.
    """
    options = options or ClimatologyOptions()
    if stations is not None:  # refused before the work, if it is no site layer
        stations = one_row_each(stations, monitor)
        station_values(stations, options.derivation)
    periods = PERIOD_MONTHS[options.periods]
    seasons = [season_of_months(months) for months in (options.months, *periods)]
    with open_terrain(options.dem) as terrain:
        cells = GridOptions(options.cell_size, crs=options.crs)
        extent = options.extent or _default_extent(terrain, options.crs)
        grid = grid_over(extent, cells, len(periods))
        correction = None
        if stations is not None and _is_near_any(grid, stations, monitor):
            correction = ClimatologyCorrection(
                stations, seasons, terrain, options.derivation, monitor
            )
        mapper = ClimatologyMapper(
            grid, terrain, options.derivation, options.extras, correction, options.evidence
        )
        layers, *each = mapper.layers(seasons, monitor)
        synthetic = terrain.dem is not None and terrain.dem.synthetic
        caveats = _collect_caveats(options, extent, mapper, monitor)
    monitor.info(
        f"The map has {grid.columns} by {grid.rows} cells of {grid.size:g} ({grid.extent})."
    )
    about = _attributes(options, mapper, synthetic or any_synthetic(stations))
    about.update(cell_settings(grid, options.dem, dict.fromkeys(CORE, 1.0)))
    maps = map_dataset(grid, layers, {**about, **caveat_tags(caveats)})
    maps = with_classes(maps, options.derivation.scheme)
    if options.months:
        ranges = GroundClimate(options.dem, options.derivation).colour_ranges(grid)
        maps = with_colour_ranges(maps, ranges)
    if options.evidence and stations is not None and mapper.corrected:
        maps = with_positions(maps, "station", stations)
    if not periods:
        return maps
    axis = split_into_periods(
        pd.DataFrame({"time": pd.to_datetime([NOMINAL_YEAR])}), options.periods
    )
    return with_periods(maps.assign_attrs(periods=options.periods), axis, each)


def _is_near_any(grid: Grid, stations: pd.DataFrame, monitor: Monitor) -> bool:
    lon, lat = stations["lon"].to_numpy(), stations["lat"].to_numpy()
    if (grid.cells(lon, lat) >= 0).any() or contains(
        widen_extent(grid.extent, REACH_KM), lon, lat
    ).any():
        return True
    monitor.warn(f"The maps are not corrected: no station lies within {REACH_KM:g} km.")
    return False


def _default_extent(terrain: Terrain, crs: str) -> Extent:
    """Return the DEM's extent or the world, but no more than a projected CRS can show."""
    area = area_of_use(crs)
    if terrain.dem is None:
        return area or area_around_origin(crs) or WORLD
    extent = _dem_extent(terrain.dem.frame)
    box = reproject_extent(extent, WGS84)
    lon, lat = np.meshgrid(np.linspace(box.west, box.east, 9), [box.south, box.north])
    if area is None or is_near_area_of_use(crs, lon.ravel(), lat.ravel()).all():
        return extent
    return overlap(box, area) or extent


def _dem_extent(frame: Frame) -> Extent:
    edges = np.array(array_bounds(*frame.shape, frame.transform))
    # A tile such as SRTM's overhangs its whole degrees by half a pixel, which needs no more cells.
    whole = edges.round()
    is_tile = np.abs(edges - whole).max() < LARGEST_OVERHANG and (whole[:2] != whole[2:]).all()
    if is_tile and in_degrees(frame.crs):
        edges = whole
    x0, y0, x1, y1 = edges.tolist()
    return Extent(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1), frame.crs)


def _attributes(
    options: ClimatologyOptions, mapper: ClimatologyMapper, synthetic: bool
) -> dict[str, Any]:
    title = f"Refractivity: {CAVEAT}"
    return {
        "title": f"{title} ({SYNTHETIC})" if synthetic else title,
        "source": SOURCE,
        "references": CREDIT,
        "months": format_months(sorted(options.months) or range(1, 13)),
        **ground_settings(options.dem, options.derivation),
        "corrected_by_stations": ", ".join(mapper.corrected) or "none",
        "cell_size": mapper.grid.size,
    }


def _main_caveat(mapper: ClimatologyMapper) -> str:
    if not mapper.corrected:
        return CAVEAT
    if len(mapper.corrected) == len(CORE):
        return f"{CAVEAT}, corrected towards stations"
    symbols = " and ".join(MAP_SYMBOLS[name] for name in mapper.corrected)
    return f"{CAVEAT}, with only {symbols} corrected towards stations"


def _collect_caveats(
    options: ClimatologyOptions, extent: Extent, mapper: ClimatologyMapper, monitor: Monitor
) -> list[str]:
    """Log the maps' caveats, and return them."""
    monitor.info(f"These maps are {CAVEAT}. Band 2 is its error, as found at radiosonde stations.")
    monitor.info(CREDIT)
    caveats = [_main_caveat(mapper)]
    if 0 < len(options.months) < 12:
        listed = format_months(sorted(options.months))
        others = "" if options.periods == "none" else ", except in the maps by period"
        caveats.append(f"months {listed} only, not a year{others}")
    faults = [] if mapper.terrain.dem is None else dem_caveats(mapper.terrain.dem)
    if options.derivation.layer_top < THINNEST_LAYER:
        faults.append("the climatology has no surface layers, so G this near the ground is rough")
    box = reproject_extent(extent, mapper.grid.crs)
    if (options.cell_size or 0) > 2 * max(box.east - box.west, box.north - box.south):
        faults.append(
            "the value is that of a place outside the extent, since CELL_SIZE is far larger "
            "than the extent in the units of the output CRS"
        )
    for text in faults:
        monitor.warn(f"A caveat of these maps: {text}.")
    if mapper.off_dem:
        monitor.warn(
            f"The DEM has no height for {mapper.off_dem} cells: they use the built-in grid."
        )
    return [*caveats, *faults, *(mapper.correction.caveats if mapper.correction else [])]
