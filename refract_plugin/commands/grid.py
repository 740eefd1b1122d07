"""Map N0, dN, G and k from occultations."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ..fields import MAP_SYMBOLS
from ..monitor import Monitor
from ..options import (
    EXTRA_MAPS,
    MAP_HEIGHT,
    METHODS,
    PERIODS,
    SEARCH_RADIUS_KM,
    STATISTICS,
    WGS84,
    GridOptions,
    MapProducts,
)
from ..writers.staging import Staging
from . import arguments


def define(parser: ArgumentParser) -> None:
    arguments.add_source(parser)
    parser.add_argument("output", help="a folder for n0.tif, dn.tif, g.tif, k.tif and maps.nc")
    arguments.add_occultation_options(parser)
    parser.add_argument("--cell-size", type=float, help="in units of --crs (default: to suit)")
    parser.add_argument("--method", choices=METHODS, default=METHODS[0], help=arguments.DEFAULT)
    parser.add_argument(
        "--radius", type=float, help=f"km (default: {SEARCH_RADIUS_KM:g}; for mean, the cell)"
    )
    parser.add_argument("--crs", default=WGS84, help=f"of the maps {arguments.DEFAULT}")
    parser.add_argument(
        "--statistic", choices=STATISTICS, default=STATISTICS[0], help=arguments.DEFAULT
    )
    parser.add_argument(
        "--percentile", type=float, default=GridOptions.percentile, help=arguments.DEFAULT
    )
    parser.add_argument("--unequal-months", action="store_true", help="do not weigh months equally")
    parser.add_argument("--periods", choices=PERIODS, default=PERIODS[0], help="also map by these")
    parser.add_argument("--extras", nargs="+", choices=EXTRA_MAPS, default=[], help="more maps")
    parser.add_argument("--height", type=float, help=f"m above sea level (default: {MAP_HEIGHT:g})")
    parser.add_argument("--stations", help="a site layer that corrects the bias")


def map_paths(folder: str, staging: Staging, extras: Iterable[str] = ()) -> dict[str, Path]:
    """Where each map is written."""
    names = {**{name: f"{name}.tif" for name in (*MAP_SYMBOLS, *extras)}, "netcdf": "maps.nc"}
    return {name: staging.path(Path(folder, file)) for name, file in names.items()}


def run(given: Namespace, staging: Staging, monitor: Monitor) -> None:
    from ..jobs.grid_occultations import grid_occultations
    from ..writers.rasters import write_maps

    options = replace(arguments.occultation_options(given), height=given.height)
    gridding = GridOptions(
        given.cell_size, given.method, given.radius, given.crs,
        given.statistic, given.percentile, not given.unequal_months,
    )  # fmt: skip
    products = MapProducts(frozenset(given.extras), given.periods)
    stations = arguments.stations(given)
    paths = map_paths(given.output, staging, products.extras)
    maps = grid_occultations(
        given.input, options, gridding, monitor, products=products, stations=stations
    )
    write_maps(maps, paths, monitor)
