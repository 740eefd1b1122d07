"""Generate a synthetic sample, map it, plan its links and draw map.png"""

from argparse import ArgumentParser
from pathlib import Path

from ...core.files.staging import staged
from ...monitor import Monitor
from ..library.functions import PUBLIC
from .short_forms import map_files


def define(parser: ArgumentParser) -> None:
    """Add the subcommand's argument."""
    parser.add_argument("output", nargs="?", default="refract-demo", help="(default: %(default)s)")


def run(folder: str, monitor: Monitor) -> None:
    """Write the sample, the results and their picture into a folder."""
    from ...jobs.sample_data import EXTENT
    from ...writers.preview import write_preview

    sample = PUBLIC["sample_data"](folder, monitor=monitor)
    maps = PUBLIC["grid_occultations"](
        sample.occultations, extent=EXTENT, **map_files(folder, []), monitor=monitor
    )
    sites = PUBLIC["radiosonde_sites"](
        sample.soundings, output=Path(folder, "sites.gpkg"), monitor=monitor
    )
    links = PUBLIC["link_gradients"](
        sample.links, maps, maps, maps, output=Path(folder, "links.gpkg"), monitor=monitor
    )
    PUBLIC["plan_links"](
        sample.links, sample.dem, height_a=30, height_b=30, margin=35, dn1=-400, rain=45,
        output=Path(folder, "plan.gpkg"), report=Path(folder, "plan.html"), monitor=monitor,
    )  # fmt: skip
    with staged() as staging:
        write_preview(maps, sites.output, links, staging.path(Path(folder, "map.png")))
    monitor.info(f"The picture of the synthetic maps is {Path(folder, 'map.png')}.")
