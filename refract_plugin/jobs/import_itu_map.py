"""From one of the user's ITU map files to a raster."""

from pathlib import Path

import numpy as np
import xarray as xr

from ..geo.grid import Grid
from ..maps.dataset import map_dataset
from ..monitor import SILENT, Monitor
from ..options import ITU_ORIGINS, FilePath
from ..readers.itu import read_itu_map


def import_itu_map(
    path: FilePath, origin: str = ITU_ORIGINS[0], monitor: Monitor = SILENT
) -> xr.Dataset:
    """A map from 180 W with a cell centred on each node, so that bilinear values equal ITU's."""
    found = read_itu_map(path, origin)
    rows, step = len(found.values), found.step
    monitor.info(f"Read {rows} rows at {step:g}°, with the first value at {found.origin}.")
    if not found.quantity and origin == "auto":
        monitor.warn(
            f"{Path(path).name} is not a map that Refract knows by name. Its origin is taken from "
            "its size: check it against the map's own notes, and set ORIGIN if it differs."
        )
    values = np.roll(found.values[:, :-1], rows - 1, axis=1)
    grid = Grid(-180 - step / 2, 90 + step / 2, step, values.shape[1], rows)
    about = {
        "title": f"ITU-R map {Path(path).name}",
        "source": Path(path).name,
        "origin": found.origin,
    }
    return map_dataset(grid, {found.quantity or "value": (values,)}, about)
