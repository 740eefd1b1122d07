"""A Dataset as a NetCDF file."""

from pathlib import Path

import xarray as xr

from ..core.packages.dependencies import is_available
from ..monitor import Monitor
from .ascii_paths import ascii_path


def write_netcdf(dataset: xr.Dataset, path: Path, monitor: Monitor) -> None:
    """Write a Dataset, compressed if the package netCDF4 is there.

    Parameters
    ----------
    dataset : xarray.Dataset
        It is not changed.
    path : pathlib.Path
        The file to write.
    monitor : Monitor
        Can cancel the writing between two variables.
    """
    packed = dataset.copy()
    for name in set(packed.dims) & packed.coords.keys():
        packed[name].encoding["_FillValue"] = None
    if not is_available("netCDF4"):
        monitor.info(
            "The Python package netCDF4 is missing, so the NetCDF is classic and uncompressed."
        )
        packed.to_netcdf(path, engine="scipy")
        return
    with ascii_path(path) as ascii_name:
        # A variable at a time, so that a cancel is heard.
        for number, name in enumerate(packed.data_vars):
            monitor.check()
            packed[name].encoding.update(zlib=True, complevel=1)
            packed[[name]].to_netcdf(ascii_name, mode="a" if number else "w", engine="netcdf4")
