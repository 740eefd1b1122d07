"""Maps as styled GeoTIFFs and as NetCDF."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from rasterio.io import MemoryFile

from ..core.arrays import Floats
from ..core.fields import QUANTITY_TAG, describe_field
from ..core.files.staging import writing
from ..core.version import __version__
from ..geo.raster import Frame
from ..monitor import Monitor
from ..weather.maps.comparison import Comparison
from ..weather.maps.dataset import ERROR_SUFFIX
from .netcdf import write_netcdf
from .styles import DIFFERENCE, Ramp, class_style, ramp, raster_style, write_style

NETCDF = "netcdf"


def write_maps(maps: xr.Dataset, paths: Mapping[str, Path], monitor: Monitor) -> None:
    """Write maps to GeoTIFFs, and all of them together to a NetCDF.

    Parameters
    ----------
    maps : xarray.Dataset
        The maps of a job.
    paths : mapping of str to pathlib.Path
        The GeoTIFF for each wanted variable, and under "netcdf" the file for the whole Dataset.
    monitor : Monitor
        Receives messages, and can cancel the run.

    Raises
    ------
    RefractError
        If a file cannot be written.
    """
    for name, path in paths.items():
        monitor.check()
        with writing(path):
            if name == NETCDF:
                write_netcdf(maps, path, monitor)
            else:
                write_map(maps, name, path)
    monitor.check()


def map_ramp(name: str, values: Floats) -> Ramp:
    """Choose the ramp for a map, leaving out the outermost 2 % of its values on each side.

    Parameters
    ----------
    name : str
        The quantity, as `styles.ramp` takes it.
    values : numpy.ndarray
        The map's values. Only finite ones count.

    Returns
    -------
    Ramp
        The colours and their range.

    Examples
    --------
    >>> map_ramp("n0", np.arange(101.0))[:2]
    (0.0, 100.0)
    """
    values = scaled_values(name, values)
    low, high = np.percentile(values, [2, 98]) if len(values) else (0, 1)
    return ramp(name, float(low), float(high))


def scaled_values(name: str, values: Floats) -> Floats:
    """Return the values that have a place on a map's scale.

    Parameters
    ----------
    name : str
        The quantity.
    values : numpy.ndarray
        The map's values.

    Returns
    -------
    numpy.ndarray
        The finite ones, but no negative k: that means ducting, which has a colour of its own.
    """
    return values[np.isfinite(values) & ((values >= 0) | (name != "k"))]


def value_range(values: Floats) -> tuple[float, float]:
    """Return the least and the greatest of a map's values.

    Parameters
    ----------
    values : numpy.ndarray
        The cells, with NaN for nodata.

    Returns
    -------
    tuple of float
        Both are NaN for a map without data.
    """
    return float(np.fmin.reduce(values, axis=None)), float(np.fmax.reduce(values, axis=None))


def write_map(maps: xr.Dataset, name: str, path: Path) -> None:
    """Write one quantity as a styled GeoTIFF, with its standard error as band 2 if it has one.

    Parameters
    ----------
    maps : xarray.Dataset
        The maps of a job. Its attributes become tags.
    name : str
        The variable to write.
    path : pathlib.Path
        The file to write.

    Raises
    ------
    RefractError
        If the file cannot be written.
    """
    held = [maps[each] for each in (name, name + ERROR_SUFFIX) if each in maps]
    bands, unit = {band.attrs["long_name"]: band.values for band in held}, describe_field(name).unit
    tags = {key: value for key, value in maps.attrs.items() if key != "Conventions"}
    if classes := held[0].attrs.get("flag_meanings"):
        tags["classes"] = classes
        style = class_style([each.replace("_", " ") for each in classes.split()])
    else:
        shared = held[0].attrs.get("colour_range")  # of maps that are compared, such as months
        colours = (
            map_ramp(name, held[0].values) if shared is None else ramp(name, *map(float, shared))
        )
        values = held[0].values
        ducts = name == "k" and bool((values < 0).any())
        style = raster_style(colours, unit, value_range(scaled_values(name, values)), ducts)
    frame = Frame(maps.rio.crs.to_wkt(), maps.rio.transform(), held[0].shape)
    write_geotiff(path, frame, bands, unit, {**tags, QUANTITY_TAG: name}, style)


def write_difference(pairs: Comparison, difference: Floats, frame: Frame, path: Path) -> None:
    """Write map minus reference as a GeoTIFF, with a style that is centred on 0.

    Parameters
    ----------
    pairs : Comparison
        Gives the names of the two maps and their unit.
    difference : numpy.ndarray
        The values, by row and column.
    frame : Frame
        Where the cells lie.
    path : pathlib.Path
        The file to write.

    Raises
    ------
    RefractError
        If the file cannot be written.
    """
    label = " minus ".join(pairs.names)
    tags = {"title": pairs.title, "refract_version": __version__}
    style = raster_style(map_ramp(DIFFERENCE, difference), pairs.unit, value_range(difference))
    write_geotiff(path, frame, {label: difference}, pairs.unit, tags, style)


def geotiff_bytes(
    frame: Frame, bands: Mapping[str, Floats], unit: str, tags: Mapping[str, Any]
) -> bytes:
    """Encode bands as a compressed GeoTIFF in single precision, with NaN as nodata.

    Parameters
    ----------
    frame : Frame
        The CRS, the transform and the shape.
    bands : mapping of str to numpy.ndarray
        Each band's values by row and column, under its description.
    unit : str
        The unit of all bands, which may be empty.
    tags : mapping of str to object
        The file's metadata.

    Returns
    -------
    bytes
        The content of the file.
    """
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff", height=frame.shape[0], width=frame.shape[1], count=len(bands),
            dtype="float32", crs=frame.crs, transform=frame.transform, nodata=np.nan,
            compress="deflate", zlevel=1, predictor=3, tiled=True, interleave="band",
        ) as raster:  # fmt: skip
            raster.write(np.array(list(bands.values()), dtype=np.float32))
            raster.descriptions, raster.units = list(bands), [unit] * len(bands)
            raster.update_tags(**{**tags, "units": unit or "1"})
        return memory.read()


def write_geotiff(
    path: Path,
    frame: Frame,
    bands: Mapping[str, Floats],
    unit: str,
    tags: Mapping[str, Any],
    style: str,
) -> None:
    """Write bands as a GeoTIFF, with a style beside it.

    Parameters
    ----------
    path : pathlib.Path
        The file to write.
    frame : Frame
        The CRS, the transform and the shape.
    bands : mapping of str to numpy.ndarray
        Each band's values by row and column, under its description.
    unit : str
        The unit of all bands, which may be empty.
    tags : mapping of str to object
        The file's metadata.
    style : str
        The style as QML.

    Raises
    ------
    RefractError
        If the file cannot be written.
    """
    # GDAL only logs a failure to write a file's last blocks, so the file is made in memory.
    with writing(path):
        path.write_bytes(geotiff_bytes(frame, bands, unit, tags))
        write_style(path, style)
