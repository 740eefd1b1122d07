"""Map N0, dN, G and k from occultations."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..fields import MAP_SYMBOLS
from ..monitor import Monitor
from ..options import (
    METHODS,
    SEARCH_RADIUS_KM,
    WGS84,
    GridOptions,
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


def map_paths(folder: str, staging: Staging) -> dict[str, Path]:
    """Where each map is written."""
    names = {**{name: f"{name}.tif" for name in MAP_SYMBOLS}, "netcdf": "maps.nc"}
    return {name: staging.path(Path(folder, file)) for name, file in names.items()}


def run(given: Namespace, staging: Staging, monitor: Monitor) -> None:
    from ..jobs.grid_occultations import grid_occultations
    from ..writers.rasters import write_maps

    options = arguments.occultation_options(given)
    gridding = GridOptions(given.cell_size, given.method, given.radius, given.crs)
    paths = map_paths(given.output, staging)
    write_maps(grid_occultations(given.input, options, gridding, monitor), paths, monitor)
