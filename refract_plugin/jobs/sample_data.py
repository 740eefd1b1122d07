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
    """The paths of the sample's parts.

    Attributes
    ----------
    occultations, soundings, stations : pathlib.Path
        The folders of each kind of measurement.
    links : pathlib.Path
        A GeoJSON of lines.
    dem : pathlib.Path
        A GeoTIFF of ground heights.
    """

    occultations: Path
    soundings: Path
    links: Path
    stations: Path
    dem: Path


def sample_data(folder: FilePath, monitor: Monitor = SILENT) -> Sample:
    """Write the synthetic sample into a folder.

    Parameters
    ----------
    folder : path-like
        Where it goes. The folder is made if it is missing.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    Sample
        The paths of its parts.

    Raises
    ------
    RefractError
        If a file cannot be written.

    Notes
    -----
    The values are made up, and are the same every time.
    """
    sample = Sample(
        occultations=Path(folder, "synthetic_occultations"),
        soundings=Path(folder, "synthetic_soundings"),
        links=Path(folder, "synthetic_links.geojson"),
        stations=Path(folder, "synthetic_stations"),
        dem=Path(folder, "synthetic_dem.tif"),
    )
    rng = np.random.default_rng(2020)
    with staged() as staging, writing(Path(folder)):
        write_occultations(lambda name: staging.path(sample.occultations / name), rng, monitor)
        write_soundings(lambda name: staging.path(sample.soundings / name), rng)
        write_stations(lambda name: staging.path(sample.stations / name), rng, monitor)
        write_dem(staging.path(sample.dem), monitor)
        write_links(staging.path(sample.links))
    monitor.info(f"Wrote a synthetic sample to {folder}.")
    return sample
