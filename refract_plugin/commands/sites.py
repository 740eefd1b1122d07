"""Make a point for each radiosonde station."""

from argparse import ArgumentParser, Namespace

from ..monitor import Monitor
from ..options import (
    FORMULAS,
    SoundingOptions,
)
from ..writers.staging import Staging
from ..writers.styles import profile_style, site_style
from . import arguments


def define(parser: ArgumentParser) -> None:
    arguments.add_source(parser)
    arguments.add_layer_output(parser)
    parser.add_argument("--soundings", help="a second output, with a point for each ascent")
    parser.add_argument("--formula", choices=FORMULAS, default=FORMULAS[0], help=arguments.DEFAULT)
    arguments.add_derivation(parser)


def run(given: Namespace, staging: Staging, monitor: Monitor) -> None:
    from ..jobs.radiosonde_sites import radiosonde_sites
    from ..writers.vectors import write_vector

    path = arguments.layer_path(staging, given.output)
    ascents_path = given.soundings and arguments.layer_path(staging, given.soundings)
    options = SoundingOptions(given.formula, arguments.derivation(given))
    stations, ascents = radiosonde_sites(given.input, options, monitor)
    write_vector(stations, path, site_style(stations.columns))
    if ascents_path:
        write_vector(ascents, ascents_path, profile_style(ascents.columns))
