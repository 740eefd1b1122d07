"""Make a point for each occultation profile."""

from argparse import ArgumentParser, Namespace

from ..monitor import Monitor
from ..writers.staging import Staging
from ..writers.styles import profile_style
from . import arguments


def define(parser: ArgumentParser) -> None:
    arguments.add_source(parser)
    arguments.add_layer_output(parser)
    arguments.add_occultation_options(parser)


def run(given: Namespace, staging: Staging, monitor: Monitor) -> None:
    from ..jobs.import_occultations import import_occultations
    from ..writers.vectors import write_vector

    path = arguments.layer_path(staging, given.output)
    table = import_occultations(given.input, arguments.occultation_options(given), monitor)
    write_vector(table, path, profile_style(table.columns))
