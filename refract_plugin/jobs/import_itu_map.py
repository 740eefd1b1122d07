"""From one of the user's ITU map files to a raster."""

from pathlib import Path

import numpy as np
import xarray as xr

from ..core.fields import described
from ..geo.grid import Grid
from ..monitor import SILENT, Monitor
from ..options import ITU_ORIGINS, FilePath
from ..readers.itu import ItuMap, content_by_name, read_itu_map
from ..weather.maps.dataset import map_dataset

LAYERS = {0: "65 m or 1 km", 65: "65 m", 1000: "1 km"}


def import_itu_map(
    path: FilePath, origin: str = ITU_ORIGINS[0], monitor: Monitor = SILENT
) -> xr.Dataset:
    """A map from 180 W with a cell centred on each node, so that bilinear values equal ITU's.

    Its first variable is named for what it holds. `dn1` is there as `g` too.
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
    """A map as a Dataset, which names the file `source` that it came from."""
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
        return described(found.quantity or "values").label
    share = f"{found.percent:g} %" if found.percent else "an unknown share"
    return f"G over the lowest {LAYERS[found.layer]} at {share} of the year"
