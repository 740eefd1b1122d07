"""What stands on a DEM, and how the ground is downloaded."""

import os
from dataclasses import dataclass, replace
from typing import Any

from ..core.declarations import Parameter, PresetText, choice, number, option
from .common import FilePath, RasterSource, require_choice, require_url

DEM_KINDS = ("auto", "surface", "bare")
DATASETS = ("glo-30", "glo-90")
MOST_SQUARES = 250  # of one degree, in one download
ROUGHNESS_MARGIN_KM = 60.0  # holds P.530's box of 110 km, however its lattice lies
MIRROR_VARIABLE = "REFRACT_TERRAIN_URL"

GROUND_A = number(
    "GROUND_A", "Ground at the start", "m", None, (-450, 9000),
    "Its height above sea level; if not set, the DEM's. On a surface model the mast stands on it, "
    "and not on the canopy or roofs.", per_link=True, advanced=True)
GROUND_B = replace(GROUND_A, key="GROUND_B", label="Ground at the end")
OF_LINKS = ("GROUND_A", "GROUND_B")
OF_OBSTACLES = ("OBSTACLES", "OBSTACLE_FIELD")


@dataclass(frozen=True)
class Land:
    """What the DEM shows, and what stands on it. `obstacles` is a GeoDataFrame."""

    cover: RasterSource | FilePath | None = option(Parameter(
        "LAND_COVER", "raster", "Land cover",
        "A raster of classes, such as ESA WorldCover. It gives the trees, buildings and water, and "
        "CLUTTER then serves only in its gaps.", advanced=True))
    classes: FilePath | None = option(Parameter(
        "CLUTTER_TABLE", "file", "Heights of its classes",
        "A table with the columns class and height (m), and perhaps name and water. If not set, "
        "WorldCover's trees, mangroves and buildings are 15 m high.", advanced=True))
    dem_kind: str = option(Parameter(
        "DEM_KIND", "choice", "The DEM's heights",
        "A surface model includes trees and buildings, so none are added. With auto, a DEM is one "
        "if Refract downloaded it or its name has DSM, GLO-30 or COP30.",
        PresetText(DEM_KINDS[0]), choices=DEM_KINDS, advanced=True))
    obstacles: Any = option(Parameter(
        "OBSTACLES", "shapes", "Surveyed obstacles",
        "Points, lines or polygons with a field height (above the ground) or top (above sea "
        "level). Within the Fresnel zone they go before the rasters.", advanced=True))
    obstacle_field: str = option(Parameter(
        "OBSTACLE_FIELD", "field", "Field of their heights",
        "Above the ground, unless its name says otherwise. Needed only for an unusual name.",
        parent="OBSTACLES", advanced=True), "")
    ground_a: Any = option(GROUND_A)
    ground_b: Any = option(GROUND_B)

    def __post_init__(self) -> None:
        require_choice("kind of DEM", self.dem_kind, DEM_KINDS)


@dataclass(frozen=True)
class TerrainRequest:
    """Which DEM is downloaded, from where, and how far around the places in km."""

    dataset: str = option(choice(
        "DATASET", "Copernicus DEM", DATASETS,
        "Cells of 30 m, with GLO-90 where those are missing; or of 90 m, a ninth of the size."))
    margin: float = option(number(
        "MARGIN", "Margin", "km", ROUGHNESS_MARGIN_KM, (0, 1000),
        "Around the extent, each point and each hop's centre. The terrain roughness needs 60 km.",
        decimals=0))
    base_url: str = option(Parameter(
        "BASE_URL", "text", "Address of a mirror of the terrain",
        "It has the folders copernicus-dem-30m, copernicus-dem-90m and esa-worldcover. If not "
        f"set, that in the environment variable {MIRROR_VARIABLE}, else the services on AWS.",
        advanced=True), "")

    def __post_init__(self) -> None:
        require_choice("DEM", self.dataset, DATASETS)
        if self.base_url:
            require_url(self.base_url)

    @property
    def mirror(self) -> str:
        """The address of the mirror; empty for the services themselves."""
        if address := self.base_url or os.environ.get(MIRROR_VARIABLE, ""):
            require_url(address)
        return address
