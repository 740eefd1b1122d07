"""From wetPrf archives to a point layer, beside gunzip, netCDF4 and xarray.

The profiles are synthetic, and each differs in place, time and every value.
Usage: tools/bench importing [profiles in the large run]
"""

import gzip
import io
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

import in_qgis
import made
import netCDF4
import numpy as np
import xarray as xr
from earlier_release import run_with, unpacked
from measure import Seconds, isolated, repeated, row, timed

from refract_plugin.jobs.climatology_maps import climatology_maps
from refract_plugin.jobs.grid_occultations import grid_occultations
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.jobs.update_store import update_store
from refract_plugin.options import Extent, OccultationOptions
from refract_plugin.options.climatology import ClimatologyOptions

PER_DAY, DAYS = 2500, 4


def write_days(folder: Path, days: int) -> Path:
    """Archives of profiles with the variables of real wetPrf files."""
    # Here, since release 0.2.0 loads this file too, and has that module under another name.
    from refract_plugin.weather.sample.occultations import occultation_file

    random = np.random.default_rng(0)
    start = datetime(2020, 1, 1)
    places = random.uniform([-180, -80, 0], [180, 80, 1500], (PER_DAY, 3))
    files = [
        occultation_file("wetPrf", start + timedelta(seconds=30 * n), x, y, z, random)
        for n, (x, y, z) in enumerate(places)
    ]
    year = files[0].index(b"year") + 12
    folder.mkdir()
    for day in range(days):
        # The year, month and day follow one another, 20 or 24 bytes apart.
        date = (start + timedelta(day)).timetuple()[:3]
        members = {}
        for number, file in enumerate(files):
            content = bytearray(file)
            for offset, value in zip((0, 24, 44), date, strict=True):
                content[year + offset : year + offset + 4] = value.to_bytes(4, "big")
            lowest_bytes = np.frombuffer(content, np.uint8)[-7 * 1600 + 3 :: 4]
            lowest_bytes[:] = random.integers(0, 256, len(lowest_bytes), dtype=np.uint8)
            members[f"wetPrf_{day}_{number}_nc"] = bytes(content)
        made.tar(folder / f"{day}.tar.gz", members)
    return folder


def gunzip(folder: Path) -> None:
    for path in folder.iterdir():
        with gzip.open(path) as file:
            while file.read(2**20):
                pass


def members(path: Path) -> Iterator[bytes]:
    with tarfile.open(path, "r|gz") as archive:
        for member in archive:
            yield (archive.extractfile(member) or io.BytesIO()).read()


def with_netcdf4(path: Path) -> None:
    for content in members(path):
        with netCDF4.Dataset("p", memory=content) as file:
            file.set_auto_mask(False)
            _ = (
                file.__dict__,
                [file[name][:] for name in ("MSL_alt", "Ref", "Ref_obs", "Lat", "Lon")],
            )


def with_xarray(path: Path) -> None:
    for content in members(path):
        xr.load_dataset(io.BytesIO(content), engine="scipy")


def to_layer(folder: Path) -> None:
    in_qgis.run("import_occultations", INPUT=folder, OUTPUT=folder.with_suffix(".gpkg"))


def world_map_seconds(store: str) -> float:
    """The time of a second map in this process, which has then loaded all that it needs."""
    grid_occultations(store)
    return timed(grid_occultations, store)[0]


def world_maps_in_turn(store: Path, scratch: Path) -> None:
    releases = {"Refract": None, "Release 0.2.0": unpacked("0.2.0", scratch)}
    runs = [
        [
            run_with(plugins, "importing", "world_map_seconds", str(store))
            for plugins in releases.values()
        ]
        for _ in range(5)
    ]
    row("A map of the world from that store", "Seconds: median (range)", "Peak MB")
    for name, (peaks, seconds) in zip(releases, np.transpose(runs, (1, 2, 0)), strict=True):
        row(name, Seconds(np.median(seconds), seconds.min(), seconds.max()), peaks.max())


if __name__ == "__main__":
    large = int(sys.argv[1]) if sys.argv[1:] else 100_000
    with tempfile.TemporaryDirectory() as scratch:
        small, count = write_days(Path(scratch, "small"), DAYS), DAYS * PER_DAY
        one = small / "0.tar.gz"
        in_turn = [
            [timed(job, small)[0] / count for job in (gunzip, import_occultations, to_layer)]
            for _ in range(7)
        ]
        names = ("gunzip alone", "Refract, to a table", "Refract in QGIS, to a GeoPackage")
        seconds = {
            **dict(zip(names, np.median(in_turn, axis=0), strict=True)),
            "tarfile and netCDF4, reading only": timed(with_netcdf4, one)[0] / PER_DAY,
            "tarfile and xarray, reading only": timed(with_xarray, one)[0] / PER_DAY,
        }
        row(f"{count:,} profiles", "µs a profile", "Times gunzip")
        for name, each in seconds.items():
            row(name, 1e6 * each, each / seconds["gunzip alone"])
        row("Profiles to a GeoPackage", "Seconds", "Peak MB")
        for size in (large // 10, large):
            folder = write_days(Path(scratch, str(size)), size // PER_DAY)
            row(f"{size:,}", *isolated(to_layer, folder)[:2])
        store, region = Path(scratch, "store.nc"), OccultationOptions(extent=Extent(6, 36, 19, 47))
        row(
            f"Into a store of {large:,}",
            *isolated(update_store, folder, store)[:2],
            f"{store.stat().st_size / 1e6:.0f} MB",
        )
        row("A map of Italy from that store", *isolated(grid_occultations, store, region)[:2])
        world_maps_in_turn(store, Path(scratch))
        row("Repeated", "Seconds: median (range)")
        for background in ("climatology", "none"):
            options = OccultationOptions(background=background)
            row(
                f"Import of {count:,}, BACKGROUND={background}",
                repeated(import_occultations, small, options)[0],
            )
        world = ClimatologyOptions(cell_size=0.5)
        row("The climatology of the world at 0.5°", repeated(climatology_maps, world, repeats=5)[0])
