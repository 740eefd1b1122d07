"""The unit of a DEM's heights, from wherever a file may state it."""

import re
from typing import NamedTuple

import rasterio

from .crs import metres_per_unit, parse_crs
from .mosaics import converts_heights, some_tiles

FOOT = 0.3048
# By patterns for a unit's lower-case name. The US survey foot is 2 mm longer in 1,000 m.
UNITS = {
    r"(?<![a-z])(ft|ftus|usft|foot|feet)(?![a-z])": FOOT,
    r"^(cm|centimet(er|re)s?)\b": 0.01,
    r"^(dm|decimet(er|re)s?)\b": 0.1,
    r"^(m|met(er|re)s?)\b": 1.0,
}
# gdalwarp turns feet into metres, and yet leaves the name that the old vertical CRS gave the band.
LEFT_BY_WARPING = ("US survey foot", "foot")


class HeightUnit(NamedTuple):
    """The metres in one unit of a DEM, and a note if that is in doubt."""

    metres: float
    doubt: str = ""


def metres_in(unit: str) -> float | None:
    """The length of a unit, or None if its name is none of height.

    >>> [metres_in(name) for name in ("US survey foot", "Foot_US", "metre", "")]
    [0.3048, 0.3048, 1.0, None]
    """
    name = unit.strip().lower()
    return next((metres for pattern, metres in UNITS.items() if re.search(pattern, name)), None)


def height_unit_of(dataset: rasterio.DatasetReader, band: int, crs: str) -> HeightUnit:
    """The unit by `crs` or the file's CRS, else by the band, else by a VRT's tiles, else metres.

    Raises `ValueError` if the tiles disagree.
    """
    stated = _stated_unit(dataset, band, crs)
    if stated is None:
        tiles = (_stated_unit(tile, min(band, tile.count), "") for tile in some_tiles(dataset))
        found = {each.metres: each for each in tiles if each}
        if len(found) > 1:
            raise ValueError("the tiles have heights in different units")
        stated = next(iter(found.values()), None)
    if stated is None and _is_in_feet(crs):
        return HeightUnit(
            1.0, "the DEM's CRS is in feet, but its heights state no unit and are taken as metres"
        )
    return stated or HeightUnit(1.0)


def _is_in_feet(crs: str) -> bool:
    return abs(metres_per_unit(crs) - FOOT) < 1e-3


def _stated_unit(dataset: rasterio.DatasetReader, band: int, crs: str) -> HeightUnit | None:
    systems = list(filter(None, (crs, dataset.crs.to_wkt() if dataset.crs else "")))
    axes = (axis for each in systems for axis in parse_crs(each).axis_info)
    upward = [axis for axis in axes if axis.direction == "up"]
    by_crs = metres_in(upward[0].unit_name) if upward else None
    if converts_heights(dataset):
        return HeightUnit(by_crs or 1.0)
    name = dataset.units[band - 1] or dataset.tags(band).get("units", "")
    by_band = metres_in(name)
    if by_crs and by_band and by_crs != by_band:
        unit = upward[0].unit_name
        return HeightUnit(by_crs, f"the DEM's band says {name}, but its CRS's {unit} is used")
    if not by_crs and name in LEFT_BY_WARPING and not any(map(_is_in_feet, systems)):
        return HeightUnit(
            FOOT, "the DEM is read in feet, as its band says, but warping may have made it metres"
        )
    metres = by_crs or by_band
    return HeightUnit(metres) if metres else None
