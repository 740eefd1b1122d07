"""Generate a synthetic sample, run the three jobs on it and draw map.png."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..monitor import Monitor
from ..options import (
    OccultationOptions,
)
from ..writers.staging import Staging
from ..writers.styles import link_style, site_style
from . import arguments
from .grid import map_paths


def define(parser: ArgumentParser) -> None:
    parser.add_argument("output", nargs="?", default="refract-demo", help=arguments.DEFAULT)


def run(given: Namespace, staging: Staging, monitor: Monitor) -> None:
    from ..jobs.grid_occultations import grid_occultations
    from ..jobs.link_gradients import link_gradients
    from ..jobs.radiosonde_sites import radiosonde_sites
    from ..jobs.sample_data import EXTENT, sample_data
    from ..readers.vectors import read_layer
    from ..writers.preview import write_preview
    from ..writers.rasters import write_maps
    from ..writers.vectors import write_vector

    folder = Path(given.output)
    paths = map_paths(given.output, staging)
    sample = sample_data(folder, monitor)
    maps = grid_occultations(sample.occultations, OccultationOptions(extent=EXTENT), None, monitor)
    write_maps(maps, paths, monitor)
    sites = radiosonde_sites(sample.soundings, None, monitor).stations
    write_vector(sites, staging.path(folder / "sites.gpkg"), site_style(sites.columns))
    lines = read_layer(sample.links)
    links = link_gradients(lines, paths["g"], paths["n0"], paths["dn"], monitor=monitor)
    write_vector(links, staging.path(folder / "links.gpkg"), link_style(links.columns))
    write_preview(maps, sites, links, staging.path(folder / "map.png"))
    monitor.info(f"The picture of the synthetic maps is {folder / 'map.png'}.")
