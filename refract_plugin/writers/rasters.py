"""Maps as styled GeoTIFFs and as NetCDF."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import xarray as xr
from rasterio.io import MemoryFile

from ..fields import FIELDS, QUANTITY_TAG
from ..maps.dataset import ERROR_SUFFIX
from ..monitor import Monitor
from .staging import writing
from .styles import Ramp, ramp, raster_style, write_style

NETCDF = "netcdf"


def write_maps(maps: xr.Dataset, paths: Mapping[str, Path], monitor: Monitor) -> None:
    """Write each named quantity to its GeoTIFF, and all of them to the path named `netcdf`."""
    for name, path in paths.items():
        monitor.check()
        with writing(path):
            if name == NETCDF:
                _write_netcdf(maps, path)
            else:
                _write_geotiff(maps, name, path)
    monitor.check()


def map_ramp(maps: xr.Dataset, name: str) -> Ramp:
    """The ramp that spans all but the outermost 2 % on each side of a map's values."""
    values = maps[name].values
    values = values[np.isfinite(values)]
    low, high = np.percentile(values, [2, 98]) if len(values) else (0, 1)
    return ramp(name, float(low), float(high))


def _write_geotiff(maps: xr.Dataset, name: str, path: Path) -> None:
    bands, unit = [maps[name], maps[name + ERROR_SUFFIX]], FIELDS[name].unit
    height, width = bands[0].shape
    # GDAL only logs a failure to write a file's last blocks, so the file is made in memory.
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff", height=height, width=width, count=len(bands), dtype="float32",
            crs=maps.rio.crs, transform=maps.rio.transform(), nodata=np.nan,
            compress="deflate", zlevel=1, predictor=3, tiled=True, interleave="band",
        ) as raster:  # fmt: skip
            raster.write(np.stack([band.values for band in bands]))
            raster.descriptions = [band.attrs["long_name"] for band in bands]
            raster.units = [unit] * len(bands)
            tags = {key: value for key, value in maps.attrs.items() if key != "Conventions"}
            raster.update_tags(**tags, **{QUANTITY_TAG: name, "units": unit or "1"})
        path.write_bytes(memory.read())
    write_style(path, raster_style(map_ramp(maps, name), unit))


def _write_netcdf(maps: xr.Dataset, path: Path) -> None:
    packed = maps.copy()
    for name in packed.data_vars:
        packed[name].encoding.update(zlib=True, complevel=1)
    for name in packed.dims:
        packed[name].encoding["_FillValue"] = None
    packed.to_netcdf(path, engine="netcdf4")
