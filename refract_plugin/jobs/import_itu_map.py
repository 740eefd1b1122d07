"""From one of the user's ITU map files to a raster."""

from pathlib import Path

import numpy as np
import xarray as xr

from ..core.fields import describe_field
from ..geo.grid import Grid
from ..monitor import SILENT, Monitor
from ..options import ITU_ORIGINS, FilePath
from ..readers.itu import ItuMap, content_by_name, read_itu_map
from ..weather.maps.dataset import map_dataset

LAYERS = {0: "65 m or 1 km", 65: "65 m", 1000: "1 km"}


def import_itu_map(
    path: FilePath, origin: str = ITU_ORIGINS[0], monitor: Monitor = SILENT
) -> xr.Dataset:
    """Read one of ITU's digital maps as a raster.

    Parameters
    ----------
    path : path-like
        The file, best under ITU's own name, which tells what it holds.
    origin : str, optional
        Where its first value lies: one of `ITU_ORIGINS`, such as "90N 0E". With "auto" the file's
        name, size and values decide.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    xarray.Dataset
        A map from 180° W with a cell centred on each node, so that bilinear values equal ITU's. Its
        first variable is named for what it holds. `dn1` is there as `g` too.

    Raises
    ------
    RefractError
        If the file cannot be read as such a map.

    Notes
    -----
    docs/itu.md lists the files that are known by name. Any `g` but the median over 1 km gets a
    caveat.

    References
    ----------
    .. [1] ITU-R P.453, P.530 and P.837, of which the maps are parts.
    """
    found, name = read_itu_map(path, origin), Path(path).name
    monitor.info(
        f"Read {_description(found)}: {len(found.values)} rows at {found.step:g}°, "
        f"with the first value at {found.origin}."
    )
    if not content_by_name(Path(path).stem).quantity and origin == "auto":
        monitor.warn(
            f"{name} is not a map that Refract knows by name. What it holds and its origin are "
            "taken from its size and values: check them against the map's own notes, and give it "
            "ITU's name, or set ORIGIN."
        )
    maps = itu_dataset(found, name)
    if found.quantity == "dn1":
        maps["g"] = maps["dn1"]
    return maps


def itu_dataset(found: ItuMap, source: str) -> xr.Dataset:
    """Convert one of ITU's maps to a Dataset.

    Parameters
    ----------
    found : ItuMap
        The map as it was read.
    source : str
        The name of its file, for the attributes.

    Returns
    -------
    xarray.Dataset
        One variable, named for the quantity or else `value`, with a cell centred on each node from
        180° W.
    """
    rows, step = len(found.values), found.step
    values = np.roll(found.values[:, :-1], rows - 1, axis=1)
    grid = Grid(-180 - step / 2, 90 + step / 2, step, values.shape[1], rows)
    about = {"title": f"ITU-R map {source}", "source": source, "origin": found.origin}
    if found.quantity in ("g", "dn1"):
        about["gradient"] = _description(found)
    if found.quantity == "g" and (found.layer, found.percent) != (1000, 50):
        about["caveats"] = f"the map is {_description(found)}, not the median over 1 km"
    name = found.quantity or "value"
    maps = map_dataset(grid, {name: (values,)}, about)
    if "gradient" in about:
        maps[name].attrs["long_name"] = f"{about['gradient']} (N-units/km)"
    return maps


def _description(found: ItuMap) -> str:
    if found.quantity not in ("g", "dn1"):
        return describe_field(found.quantity or "values").label
    share = f"{found.percent:g} %" if found.percent else "an unknown share"
    return f"G over the lowest {LAYERS[found.layer]} at {share} of the year"
