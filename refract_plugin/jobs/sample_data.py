"""The synthetic sample."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..core.files.staging import staged, writing
from ..monitor import SILENT, Monitor
from ..options import Extent, FilePath
from ..weather.sample.links import write_links
from ..weather.sample.occultations import write_occultations
from ..weather.sample.soundings import write_soundings
from ..weather.sample.stations import write_stations
from ..weather.sample.terrain import write_dem

EXTENT = Extent(6, 36, 19, 47)


class Sample(NamedTuple):
    """Where the sample's parts are."""

    occultations: Path
    soundings: Path
    links: Path
    stations: Path
    dem: Path


def sample_data(folder: FilePath, monitor: Monitor = SILENT) -> Sample:
    """Write the sample into a folder. Its values are the same every time."""
    names = (
        "synthetic_occultations",
        "synthetic_soundings",
        "synthetic_links.geojson",
        "synthetic_stations",
        "synthetic_dem.tif",
    )
    sample = Sample(*(Path(folder, name) for name in names))
    rng = np.random.default_rng(2020)
    with staged() as staging, writing(Path(folder)):
        write_occultations(lambda name: staging.path(sample.occultations / name), rng, monitor)
        write_soundings(lambda name: staging.path(sample.soundings / name), rng)
        write_stations(lambda name: staging.path(sample.stations / name), rng, monitor)
        write_dem(staging.path(sample.dem), monitor)
        write_links(staging.path(sample.links))
    monitor.info(f"Wrote a synthetic sample to {folder}.")
    return sample
