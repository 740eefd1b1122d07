"""The values and the grid of GRIB messages, through GDAL."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
import rasterio
from rasterio.errors import RasterioError
from rasterio.io import MemoryFile
from rasterio.windows import Window

from ...core.arrays import Floats, Integers
from ...errors import Unusable
from .headers import DAMAGED, without_idle_scale

# GDAL would turn kelvin into °C, and keep every band that it has decoded.
SETTINGS = {"GRIB_NORMALIZE_UNITS": "NO", "GRIB_CACHEMAX": "1", "GDAL_PAM_ENABLED": "NO"}
BYTES_AT_ONCE, MESSAGES_AT_ONCE = 2**20, 500


@contextmanager
def _opened(data: bytes) -> Iterator[Any]:
    try:
        with rasterio.Env(**SETTINGS), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a grid of one point
            with MemoryFile(data, ext=".grb") as file, file.open(driver="GRIB") as raster:
                yield raster
    except RasterioError as error:
        raise Unusable(DAMAGED, str(error)) from error


def _read(file: IO[bytes], place: int, length: int) -> bytes:
    file.seek(place)
    return without_idle_scale(file.read(length))


def read_grid(file: IO[bytes], place: int, length: int) -> tuple[Floats, Floats]:
    """The latitudes of a message's rows and the longitudes of its columns."""
    with _opened(_read(file, place, length)) as raster:
        cell = raster.transform
        rows, columns = np.arange(raster.height) + 0.5, np.arange(raster.width) + 0.5
    return (cell.f + cell.e * rows).round(6), (cell.c + cell.a * columns).round(6)


def read_fields(file: IO[bytes], fields: Integers, window: Window) -> Iterator[Floats | None]:
    """A window of each field, whose row has its message's place, length, band and count of bands.

    A field that cannot be decoded gives None. Small messages go to GDAL together.
    """
    at_once = int(np.clip(BYTES_AT_ONCE // fields[:, 1].max(initial=1), 1, MESSAGES_AT_ONCE))
    for start in range(0, len(fields), at_once):
        some = fields[start : start + at_once]
        try:
            yield from _decode(file, some, window)
        except Unusable:
            for field in some:
                try:
                    yield from _decode(file, field[None], window)
                except Unusable:
                    yield None


def _decode(file: IO[bytes], fields: Integers, window: Window) -> Floats:
    bands = np.cumsum(fields[:, 3]) - fields[:, 3] + fields[:, 2] + 1
    with _opened(b"".join(_read(file, *field[:2]) for field in fields.tolist())) as raster:
        if raster.count != fields[:, 3].sum():
            raise Unusable(DAMAGED)
        values = raster.read(bands.tolist(), window=window)
        missing = np.array(raster.nodatavals, dtype=float)[bands - 1]
    return np.where(values == missing[:, None, None], np.nan, values).astype(np.float32)
