"""BUFR beside its bare decoders, and the memory that BUFR and GRIB take at ten times the size.

The occultations, the old TEMP and the GFS field are real, and are repeated. The rest is synthetic.
"""

import os
import sys
import tempfile
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import bulletins
import eccodes
import numpy as np
from measure import isolated, row, timed
from pybufrkit.decoder import Decoder, generate_bufr_message

from refract_plugin.core.tally import Tally
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.options import Extent, OccultationOptions
from refract_plugin.readers.files.bulletins import BUFR, GRIB, messages_in
from refract_plugin.readers.files.sources import Source

DATA = Path(os.environ.get("REFRACT_DATA") or Path(__file__).parents[2] / "shared" / "data")
RUNS = 3
ALPS = OccultationOptions(extent=Extent(5, 42, 16, 49))


def messages(path: Path, mark: bytes) -> list[bytes]:
    with path.open("rb") as file:
        return [each for _, each in messages_in(Source("", file, lambda: None), mark, Tally())]


def bare_eccodes(path: Path) -> None:
    with path.open("rb") as file:
        while (handle := eccodes.codes_bufr_new_from_file(file)) is not None:
            eccodes.codes_set(handle, "skipExtraKeyAttributes", 1)
            eccodes.codes_set(handle, "unpack", 1)
            eccodes.codes_release(handle)


def bare_pybufrkit(path: Path) -> None:
    for _ in generate_bufr_message(Decoder(), path.read_bytes(), wire_template_data=False):
        pass


def high_resolution(count: int) -> bytes:
    levels = [(1010 * np.exp(-z / 8000), z, 22 - z / 200, 15 - z / 150) for z in range(5, 15000, 5)]
    subsets = (bulletins.temp(10000 + n, n / 10, 45, levels) for n in range(count))
    return b"".join(bulletins.bufr(309052, [each]) for each in subsets)


def forecast(steps: int) -> bytes:
    """The real field of GFS at several hours."""
    fields = messages(DATA / "grib" / "gfs_2011101100.grib2", GRIB)
    hours = (datetime(2011, 10, 8) + timedelta(hours=step) for step in range(steps))
    return b"".join(
        each[:31] + bytes([hour.day, hour.hour]) + each[33:] for hour in hours for each in fields
    )


def compare(job: Callable[[Path], Any], path: Path) -> list[str]:
    cells = []
    for bare in (bare_eccodes, bare_pybufrkit):
        sys.modules["eccodes"] = eccodes if bare is bare_eccodes else None  # type: ignore[assignment]
        pairs = np.array([[timed(each, path)[0] for each in (job, bare)] for _ in range(RUNS)])
        own, peer = np.median(pairs, axis=0)
        cells.append(f"{own:.2f} s, {own / peer:.2f} times its {peer:.2f}")
    sys.modules["eccodes"] = eccodes
    return cells


if __name__ == "__main__":
    profiles = b"".join(messages(DATA / "bufr" / "gnssro_kompsat5_20180415_00Z.bufr", BUFR)[3:])
    temp = (DATA / "bufr" / "temp_2008-12-08.bufr").read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "messages")
        row("BUFR to a table", "With ecCodes", "With pybufrkit")
        cases: list[tuple[str, Any, bytes]] = [
            ("230 occultations", import_occultations, profiles * 10),
            ("1,680 old TEMP", radiosonde_sites, temp * 4),
            ("30 TEMP of 3,000 levels", radiosonde_sites, high_resolution(30)),
        ]
        for name, job, content in cases:
            path.write_bytes(content)
            row(name, *compare(job, path))
        row("File", "MB", "Seconds", "Peak MB")
        in_alps = partial(import_occultations, options=ALPS)
        for name, job, make, sizes in (
            ("occultations in BUFR", import_occultations, profiles.__mul__, (20, 200)),
            ("GFS in GRIB, read for the Alps", in_alps, forecast, (4, 40)),
        ):
            for size in sizes:
                path.write_bytes(make(size))
                row(name, round(path.stat().st_size / 1e6), *isolated(job, path)[:2])
