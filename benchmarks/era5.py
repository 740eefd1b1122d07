"""Hourly ERA5 of one site to a table, however the file is chunked, beside xarray reading it.

The files are synthetic: four columns of 37 levels, with 2 m fields.
"""

import tempfile
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import weather_model
import xarray as xr
from measure import isolated, repeated, row

from refract_plugin.core.tally import Tally
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.readers.occultations import era5
from refract_plugin.readers.occultations.selection import Selection

HOURS = 8760
PRESSURES = np.linspace(1000, 100, 37)
CHUNKS = {
    "none": None,
    "an hour": (1, 37, 2, 2),
    "a series": (None, 1, 1, 1),
    "one": (None, 37, 2, 2),
}


def written(path: Path, years: int, chunks: tuple[int | None, ...] | None) -> Path:
    times = pd.date_range("2010", periods=years * HOURS, freq="60min")
    air = weather_model.model(times, 2, 2, PRESSURES).astype(np.float32)
    packing = {"zlib": True, "complevel": 1, "chunksizes": [n or len(times) for n in chunks or ()]}
    air.to_netcdf(path, encoding=dict.fromkeys(weather_model.LEVELS, packing) if chunks else {})
    return path


def read_only(path: Path) -> None:
    with netCDF4.Dataset(path) as file:
        for _ in era5.read(file, path.name, Selection(), Tally()):
            pass


if __name__ == "__main__":
    row("Chunks", "A year: seconds", "xarray, reading only", "Reader's peak MB: 2 years", "6 years")
    with tempfile.TemporaryDirectory() as folder:
        for name, chunks in CHUNKS.items():
            path = Path(folder, "era5.nc")
            peaks = [isolated(read_only, written(path, years, chunks))[1] for years in (2, 6)]
            written(path, 1, chunks)
            row(
                name,
                repeated(import_occultations, path)[0],
                repeated(xr.load_dataset, path)[0],
                *peaks,
            )
