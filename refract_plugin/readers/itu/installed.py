"""The maps that `install_itu_maps` has put in the user's data folder."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, floats
from ...core.data_folder import data_folder
from ...errors import RefractError
from ...geo.raster import open_raster

HOW_TO_INSTALL = 'run "Install ITU maps" (install_itu_maps)'


class Installable(NamedTuple):
    """A map that links fall back on. All of its values lie within `limits`.

    An `optional` one serves only a method that is not the default.
    """

    label: str
    source: str
    limits: tuple[float, float]
    optional: bool = False


ITU_MAPS = {
    "dn1": Installable("dN1", "ITU-R P.453 map", (-3000.0, 0.0)),
    "r001": Installable("rain rate R0.01", "ITU-R P.837 map", (0.0, 500.0)),
    "roughness": Installable("terrain roughness", "ITU-R P.530 map", (0.0, 3000.0)),
    "logk": Installable("log K", "ITU-R P.530 map", (-12.0, 0.0), optional=True),
    "dn75": Installable("dN75", "ITU-R P.530 map", (0.0, 300.0), optional=True),
}


def maps_folder() -> Path:
    """Where the maps are kept."""
    return data_folder() / "itu"


def map_path(quantity: str) -> Path:
    """The global GeoTIFF of one of `ITU_MAPS`, with a cell centred on each of ITU's nodes."""
    return maps_folder() / f"{quantity}.tif"


def is_installed(quantity: str) -> bool:
    """Whether the user has installed one of `ITU_MAPS`."""
    return map_path(quantity).is_file()


def is_sound(quantity: str) -> bool:
    """Whether it is installed, and can be read throughout."""
    try:
        with open_raster(map_path(quantity), ITU_MAPS[quantity].limits) as raster:
            return raster.block(*(slice(0, size) for size in raster.frame.shape)).size > 0
    except RefractError:
        return False


def itu_values(quantity: str, lon: Floats, lat: Floats) -> Floats:
    """One of `ITU_MAPS` at positions in degrees, or NaN throughout if it is not installed.

    Values are bilinear between the nodes, as ITU-R P.1144 asks.
    """
    limits = ITU_MAPS[quantity].limits
    if not is_installed(quantity):
        return np.full(len(lon), np.nan)
    try:
        with open_raster(map_path(quantity), limits) as raster:
            return raster.sample(floats(lon), floats(lat))
    except RefractError as error:
        raise RefractError(f"{str(error).rstrip('.')}. To mend it, {HOW_TO_INSTALL}.") from error
