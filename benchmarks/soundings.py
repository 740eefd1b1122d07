"""Parsing IGRA text beside the igra package, and the whole job on 50,000 synthetic ascents."""

import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import igra.read
import numpy as np
from measure import isolated, row, timed

from refract_plugin.core.tally import Tally
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.monitor import SILENT
from refract_plugin.readers.files.sources import read_all
from refract_plugin.readers.soundings import read_soundings
from refract_plugin.weather.sample.air import air
from refract_plugin.weather.sample.soundings import IGRA_STATION, igra_record

HEIGHT = IGRA_STATION.elevation + np.r_[0, np.geomspace(30, 30000, 99)]


def write(path: Path, count: int) -> Path:
    """Ascents of 100 levels: 500 different ones, over and over with other dates."""
    rng, start = np.random.default_rng(0), datetime(1950, 1, 1)
    kinds = [
        igra_record("ZZM00099004", IGRA_STATION, start, HEIGHT, air(9, 39, n % 12 + 1, HEIGHT, rng))
        for n in range(500)
    ]
    with path.open("w") as file:
        for number in range(count):
            file.write(
                kinds[number % 500].replace(
                    "1950 01 01 00", f"{start + timedelta(number / 2):%Y %m %d %H}", 1
                )
            )
    return path


def parse(path: Path) -> int:
    return sum(batch.sizes["profile"] for batch in read_all(path, read_soundings, Tally(), SILENT))


def job(path: Path) -> int:
    return int(radiosonde_sites(path).stations["count"].sum())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        small = write(Path(folder, "small.txt"), 10_000)
        row("Parsing 10,000 ascents", "Seconds")
        row("Refract", timed(parse, small, repeats=3)[0])
        row("igra", timed(igra.read.ascii_to_dataframe, str(small))[0])
        row(
            "radiosonde_sites: seconds, peak MB, ascents",
            *isolated(job, write(Path(folder, "large.txt"), 50_000)),
        )
