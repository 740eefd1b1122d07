"""Make a point for each radiosonde station."""

from argparse import ArgumentParser, Namespace

from ..monitor import Monitor
from ..options import FORMULAS
from ..options.sites import SoundingOptions
from ..writers.staging import Staging
from ..writers.styles import profile_style, site_style
from . import arguments


def define(parser: ArgumentParser) -> None:
    arguments.add_source(parser)
    arguments.add_layer_output(parser)
    parser.add_argument("--soundings", help="a second output, with a point for each ascent")
    parser.add_argument("--formula", choices=FORMULAS, default=FORMULAS[0], help=arguments.DEFAULT)
    parser.add_argument("--statistics", help="a third, by month, season, year and launch hour")
    arguments.add_derivation(parser)
    arguments.add_period(parser)
    arguments.add_place(parser)
    arguments.add_tables(parser)


def run(given: Namespace, staging: Staging, monitor: Monitor) -> None:
    from ..jobs.radiosonde_sites import radiosonde_sites
    from ..writers.vectors import write_vector

    places = (given.output, given.soundings, given.statistics)
    paths = [place and arguments.layer_path(staging, place) for place in places]
    options = SoundingOptions(
        given.formula,
        arguments.derivation(given),
        arguments.period(given),
        arguments.place(given),
        arguments.tables(given),
    )
    sites = radiosonde_sites(given.input, options, monitor, stations=arguments.stations(given))
    for table, path, style in zip(
        sites, paths, (site_style, profile_style, site_style), strict=True
    ):
        if path:
            write_vector(table, path, style(table.columns))
