"""The unit of a DEM's heights, from wherever a file may state it."""

import re

import rasterio

from .crs import parsed
from .mosaics import some_tiles

FOOT = 0.3048
# By patterns for a unit's lower-case name. The US survey foot is 2 mm longer in 1,000 m.
UNITS = {
    r"(?<![a-z])(ft|ftus|usft|foot|feet)(?![a-z])": FOOT,
    r"^(cm|centimet(er|re)s?)\b": 0.01,
    r"^(dm|decimet(er|re)s?)\b": 0.1,
    r"^(m|met(er|re)s?)\b": 1.0,
}


def metres_in(unit: str) -> float | None:
    """The length of a unit, or None if its name is none of height.

    >>> [metres_in(name) for name in ("US survey foot", "Foot_US", "metre", "")]
    [0.3048, 0.3048, 1.0, None]
    """
    name = unit.strip().lower()
    return next((metres for pattern, metres in UNITS.items() if re.search(pattern, name)), None)


def stated_height_unit(dataset: rasterio.DatasetReader, band: int, crs: str) -> float | None:
    """Metres in a unit of height: by the band, else `crs`, the file's CRS, or a VRT's tiles.

    Raises `ValueError` if the tiles disagree.
    """
    if own := _stated(dataset, band, crs):
        return own
    of_tiles = {_stated(tile, min(band, tile.count), "") for tile in some_tiles(dataset)} - {None}
    if len(of_tiles) > 1:
        raise ValueError("the tiles have heights in different units")
    return of_tiles.pop() if of_tiles else None


def _stated(dataset: rasterio.DatasetReader, band: int, crs: str) -> float | None:
    systems = filter(None, (crs, dataset.crs.to_wkt() if dataset.crs else ""))
    upward = [axis for each in systems for axis in parsed(each).axis_info if axis.direction == "up"]
    names = [
        dataset.units[band - 1] or "",
        dataset.tags(band).get("units", ""),
        *(axis.unit_name for axis in upward),
    ]
    return next(filter(None, map(metres_in, names)), None)
