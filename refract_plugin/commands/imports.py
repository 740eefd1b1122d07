"""Make a point for each occultation profile."""

from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from ..monitor import Monitor
from ..running.spreading import cluster, here
from ..writers.staging import Staging
from ..writers.styles import profile_style
from . import arguments


def define(parser: ArgumentParser) -> None:
    arguments.add_source(parser)
    arguments.add_layer_output(parser)
    arguments.add_occultation_options(parser)
    parser.add_argument(
        "--store", help="a NetCDF profile store to add to; the output covers all of it"
    )
    parser.add_argument(
        "--scheduler", help="the address of a Dask scheduler to spread the files over"
    )


def run(given: Namespace, staging: Staging, monitor: Monitor) -> None:
    from ..jobs.import_occultations import import_occultations
    from ..writers.vectors import write_vector

    path = arguments.layer_path(staging, given.output)
    options, source = arguments.occultation_options(given), given.input
    if given.scheduler:  # workers run in other folders
        source = Path(source).absolute()
        options = replace(options, dem=given.dem and Path(given.dem).absolute())
    with cluster(given.scheduler) if given.scheduler else nullcontext(here) as spread:
        table = import_occultations(source, options, monitor, store=given.store, spread=spread)
    write_vector(table, path, profile_style(table.columns))
