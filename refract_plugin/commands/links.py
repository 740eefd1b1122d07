"""Average the gradient along link lines."""

from argparse import ArgumentParser, Namespace

from ..monitor import Monitor
from ..writers.staging import Staging
from ..writers.styles import link_style
from . import arguments


def define(parser: ArgumentParser) -> None:
    parser.add_argument("input", help="a vector file of lines")
    parser.add_argument("g", help="a raster of G in N-units/km, negative in normal air")
    arguments.add_layer_output(parser)
    parser.add_argument("--input-layer", help="the layer in the input file (default: its first)")
    parser.add_argument("--n0", help="a raster of N0")
    parser.add_argument("--dn", help="a raster of dN, positive in normal air")
    arguments.add_scheme(parser)


def run(given: Namespace, staging: Staging, monitor: Monitor) -> None:
    from ..jobs.link_gradients import link_gradients
    from ..readers.vectors import read_layer
    from ..writers.vectors import write_vector

    path = arguments.layer_path(staging, given.output)
    lines = read_layer(given.input, given.input_layer)
    links = link_gradients(lines, given.g, given.n0, given.dn, given.scheme, monitor)
    write_vector(links, path, link_style(links.columns))
