"""Classes of land cover, and how a raster of them is told from one of heights."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .raster import Raster

WORLDCOVER_CREDIT = (
    "© ESA WorldCover project 2021 / Contains modified Copernicus Sentinel data (2021) processed "
    "by ESA WorldCover consortium"
)


class LandClass(NamedTuple):
    """A class, with the height in m of what stands on it and its colour in a profile."""

    name: str
    height: float
    colour: str
    is_water: bool = False


Legend = Mapping[int, LandClass]

# The names and colours are ESA's. 15 m is P.452's and P.1812's height for trees and for towns.
WORLDCOVER: Legend = {
    10: LandClass("trees", 15, "#006400"),
    20: LandClass("shrubs", 0, "#ffbb22"),
    30: LandClass("grass", 0, "#ffff4c"),
    40: LandClass("crops", 0, "#f096ff"),
    50: LandClass("built up", 15, "#fa0000"),
    60: LandClass("bare", 0, "#b4b4b4"),
    70: LandClass("snow and ice", 0, "#f0f0f0"),
    80: LandClass("water", 0, "#0064c8", is_water=True),
    90: LandClass("wetland", 0, "#0096a0"),
    95: LandClass("mangroves", 15, "#00cf75"),
    100: LandClass("moss and lichen", 0, "#fae6a0"),
}
NLCD = {11, 12, 21, 22, 23, 24, 31, 41, 42, 43, 51, 52, 71, 72, 73, 74, 81, 82, 90, 95}
# In m: maps of clutter by category have 10, 20 and 30 too, and those with open ground perhaps more.
TALLEST_CATEGORY, TALLEST_AMONG_OPEN = 30, 50
MOSTLY, MOST_CLASSES, FILL = 0.8, 50, 255  # resampling leaves other values where classes meet


def is_labelled_worldcover(raster: Raster) -> bool:
    """Whether a raster's metadata say that it is WorldCover."""
    return "WorldCover" in raster.tag("title") + raster.tag("copyright")


def kind_of_classes(raster: Raster) -> str:
    """What a raster that was given as heights looks like instead.

    That is "worldcover", "other" for classes of another legend, "doubtful" where its few values
    could be either, or an empty text for heights.
    """
    if is_labelled_worldcover(raster):
        return "worldcover"
    if raster.unit or raster.tag("units"):
        return ""
    cells = raster.survey()
    # In WorldCover 0 is nodata, where a map of heights has open ground.
    has_open_ground, cells = bool((cells == 0).any()), cells[(cells > 0) & (cells != FILL)]
    values, is_code = set(np.unique(cells).tolist()), np.isin(cells, list(WORLDCOVER))
    if len(cells) and is_code.mean() > MOSTLY:
        codes = values & WORLDCOVER.keys()
        tallest = TALLEST_AMONG_OPEN if has_open_ground else TALLEST_CATEGORY
        is_byte_clip = raster.holds_bytes and not has_open_ground
        if raster.has_palette or (max(codes) > tallest and (len(codes) > 1 or is_byte_clip)):
            return "worldcover"
        is_doubtful = is_byte_clip or max(codes) > TALLEST_CATEGORY
        return "doubtful" if is_doubtful or (len(codes) > 1 and not has_open_ground) else ""
    is_legend = 2 < len(values) <= MOST_CLASSES and all(each % 1 == 0 for each in values)
    is_legend = is_legend and (values <= NLCD or np.median(list(values)) > TALLEST_AMONG_OPEN)
    return "other" if raster.has_palette or is_legend else ""
