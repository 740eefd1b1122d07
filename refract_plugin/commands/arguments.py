"""Arguments that several commands share, and the options that they stand for."""

from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path
from typing import Any

from ..options import (
    DATE_ORDERS,
    DECIMALS,
    REFRACTIVITIES,
    SCHEMES,
    WGS84,
    Derivation,
    Extent,
    OccultationOptions,
    Period,
    TableOptions,
    parse_months,
)
from ..options.sites import Place
from ..writers.staging import Staging, require_ending

VECTOR_ENDINGS = (".gpkg", ".geojson", ".shp", ".csv")
DEFAULT = "(default: %(default)s)"


def add_source(parser: ArgumentParser) -> None:
    parser.add_argument("input", help="a file, an archive or a folder")


def add_layer_output(parser: ArgumentParser) -> None:
    parser.add_argument("output", help=f"a file ending in {', '.join(VECTOR_ENDINGS)}")


def layer_path(staging: Staging, destination: str) -> Path:
    require_ending(destination, VECTOR_ENDINGS)
    return staging.path(destination)


def add_scheme(parser: ArgumentParser) -> None:
    parser.add_argument("--scheme", choices=SCHEMES, default=SCHEMES[0], help=f"classes {DEFAULT}")


def add_derivation(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--layer", nargs=2, type=float, metavar=("BASE", "TOP"),
        default=(Derivation.layer_base, Derivation.layer_top),
        help=f"the layer of G, in m above the ground {DEFAULT}",
    )  # fmt: skip
    parser.add_argument(
        "--scale-height", type=float, default=Derivation.scale_height, help=f"km, for N0 {DEFAULT}"
    )
    add_scheme(parser)


def derivation(given: Namespace) -> Derivation:
    return Derivation(given.layer[0], given.layer[1], given.scale_height, given.scheme)


def add_tables(parser: ArgumentParser) -> None:
    parser.add_argument("--columns", default="", help='of tables, as in "temperature=T2:F; time=1"')
    parser.add_argument("--date-order", choices=DATE_ORDERS, default=DATE_ORDERS[0], help=DEFAULT)
    parser.add_argument("--decimal", choices=DECIMALS, default=DECIMALS[0], help=DEFAULT)


def tables(given: Namespace) -> TableOptions:
    return TableOptions(given.columns, given.date_order, given.decimal)


def add_period(parser: ArgumentParser) -> None:
    parser.add_argument("--start", type=date.fromisoformat, help="first date, YYYY-MM-DD")
    parser.add_argument("--end", type=date.fromisoformat, help="last date, included")
    parser.add_argument("--months", default="", help="such as 6-8 or 12,1,2")


def period(given: Namespace) -> Period:
    return Period(given.start, given.end, parse_months(given.months))


def add_extent(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--extent", nargs=4, type=float, metavar=("WEST", "SOUTH", "EAST", "NORTH"),
        help="WEST above EAST crosses the antimeridian",
    )  # fmt: skip
    parser.add_argument("--extent-crs", default=WGS84, help=DEFAULT)


def extent(given: Namespace) -> Extent | None:
    if not given.extent:
        return None
    west, south, east, north = given.extent
    return Extent(west, south, east, north, given.extent_crs)


def add_occultation_options(parser: ArgumentParser) -> None:
    parser.add_argument("--dem", help="ground heights in m (default: the built-in grid)")
    parser.add_argument(
        "--max-gap", type=float, default=OccultationOptions.max_gap,
        help=f"the furthest that a profile is extended to the ground, in m {DEFAULT}",
    )  # fmt: skip
    parser.add_argument(
        "--refractivity", choices=REFRACTIVITIES, default=REFRACTIVITIES[0], help=DEFAULT
    )
    add_extent(parser)
    add_period(parser)
    add_derivation(parser)
    add_tables(parser)


def occultation_options(given: Namespace) -> OccultationOptions:
    return OccultationOptions(
        dem=given.dem,
        max_gap=given.max_gap,
        refractivity=given.refractivity,
        extent=extent(given),
        period=period(given),
        derivation=derivation(given),
        tables=tables(given),
    )


def add_place(parser: ArgumentParser) -> None:
    parser.add_argument("--stations", help="a point layer of stations, for files without positions")
    parser.add_argument(
        "--position", nargs=2, type=float, metavar=("LON", "LAT"), help="of a lone station"
    )
    parser.add_argument("--elevation", type=float, help="of a lone station, in m")


def place(given: Namespace) -> Place:
    return Place(given.position and tuple(given.position), given.elevation)


def stations(given: Namespace) -> Any:
    """The layer in --stations as a table with `lon` and `lat`, or None."""
    from ..geo.points import located
    from ..readers.vectors import read_layer

    return located(read_layer(given.stations)) if given.stations else None
