"""A DEM with what stands on it, opened alike for links, coverage and interference."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Mask
from ..core.caveat_codes import Code
from ..core.caveats import Caveats
from ..core.fields import CREDIT_TAG, SURFACE_TAG
from ..core.rows import Rows
from ..errors import RefractError
from ..geo.land_classes import WORLDCOVER, is_labelled_worldcover
from ..geo.land_cover import LandCover
from ..geo.raster import ANY_VALUE, Raster, open_raster
from ..geo.terrain import open_dem, to_metres
from ..monitor import Monitor
from ..options import FilePath, RasterSource
from ..options.land import Land
from ..physics.clutter import standing_clutter
from ..readers.clutter_table import read_clutter_table

SURFACE_NAME = re.compile(r"(?<![a-z])(dsm(?![a-z])|(glo|cop)[-_]?[39]0)", re.IGNORECASE)
TALLEST_CANOPY_M = 60.0  # a stated height that is farther off a surface model is more likely a slip
SEA_LEVEL_M = 2.0  # water that lies no higher is the sea


class Scene(NamedTuple):
    """An open DEM, whether it is a surface model, and the land cover if there is any."""

    dem: Raster
    is_surface: bool
    cover: LandCover | None

    @property
    def credits(self) -> list[str]:
        """What the licences of its sources ask to have said."""
        found = [self.dem.tag(CREDIT_TAG), self.cover.credit if self.cover else ""]
        return [text.rstrip(".") + "." for text in found if text]

    def on_canopy(self, lon: Floats, lat: Floats, stated: Floats) -> Mask:
        """Which sites stand on trees or roofs, as their ground is not `stated`."""
        if not (self.is_surface and self.cover):
            return np.zeros(len(lon), dtype=bool)
        return self.cover.is_covered(lon, lat) & np.isnan(stated)

    def may_be_on_canopy(self, lon: Floats, lat: Floats, stated: Floats) -> Mask:
        """Which sites have no land cover that could tell that."""
        unknown = self.cover.kinds_at(lon, lat) == 0 if self.cover else np.isfinite(lon)
        return unknown & np.isfinite(lon) & np.isnan(stated) & self.is_surface


def is_surface_model(dem: RasterSource | FilePath | None, land: Land) -> bool:
    """Whether a DEM's heights include trees and buildings."""
    if dem is None or land.dem_kind != "auto":
        return dem is not None and land.dem_kind == "surface"
    with open_dem(dem) as raster:
        if stated := raster.tag(SURFACE_TAG):
            return stated == "yes"
        return any(
            tags.get(SURFACE_TAG) == "yes" or SURFACE_NAME.search(PurePath(name).name)
            for name, tags in [(raster.name, {}), *raster.tiles()]
        )


@contextmanager
def open_scene(dem: RasterSource | FilePath, land: Land, monitor: Monitor) -> Iterator[Scene]:
    """The DEM with its land cover."""
    with ExitStack() as files:
        heights, cover = files.enter_context(open_dem(dem)), None
        if land.cover is not None:
            raster = files.enter_context(open_raster(land.cover, ANY_VALUE))
            if raster.bands > 2:
                raise RefractError(f"{raster.name} is a picture. LAND_COVER needs the classes.")
            legend = WORLDCOVER
            if land.classes is not None:
                legend = read_clutter_table(land.classes, is_labelled_worldcover(raster), monitor)
            cover = LandCover(raster, legend)
            if caveat := raster.tag("caveats"):
                monitor.warn(f"In the land cover, {caveat}.")
        elif land.classes is not None:
            monitor.warn("CLUTTER_TABLE is not used, as there is no LAND_COVER.")
        yield Scene(heights, is_surface_model(dem, land), cover)


def canopy_caveats(scene: Scene, ends: Floats, feet: Floats, monitor: Monitor) -> Caveats:
    """Tell the hops whose masts stand on a surface model's trees or roofs, or may do so.

    `ends` are the longitude and latitude of A and of B, and `feet` the ground stated there.
    """
    caveats, sites = Caveats(ends.shape[1]), list(zip(ends[::2], ends[1::2], feet, strict=True))
    if scene.is_surface:
        for end, site in zip("AB", sites, strict=True):
            caveats.warn(Code.ON_CANOPY, scene.on_canopy(*site), monitor, end=end)
            apart = np.abs(site[2] - to_metres(scene.dem, scene.dem.sample(*site[:2]))).round()
            caveats.warn(
                Code.FOOT_DIFFERS, apart > TALLEST_CANOPY_M, monitor, end=end, metres=apart
            )
        unknown = np.any([scene.may_be_on_canopy(*site) for site in sites], axis=0)
        caveats.warn(Code.SURFACE_MODEL, unknown, monitor)
    return caveats


def stand_on_ground(
    height: Floats, to_site: Floats, surface: Floats, foot: Floats, clearing: Floats
) -> Floats:
    """A surface model's heights with the canopy taken away in the clearing round a site.

    Each argument is for each point: its height in m, its km from the site, the model's and the
    stated height there (NaN for none), and the clearing in m.

    >>> stand_on_ground(np.array([120, 124, 130]), np.array([0, 0.02, 0.05]), 120, 100, 50).tolist()
    [100.0, 104.0, 130.0]
    """
    is_clear = standing_clutter(1, to_site, clearing) == 0
    lowered = height - is_clear * np.fmax(surface - foot, 0.0)
    return np.where((to_site == 0) & np.isfinite(foot + height), foot, lowered)


def stand_ends(
    rows: Rows, distance: Floats, height: Floats, feet: Floats, clearing: Floats
) -> Floats:
    """Profiles with `stand_on_ground` at both ends. `feet` has a row for A, and one for B."""
    to_sites = distance, rows.spread(rows.last(distance)) - distance
    surfaces, radius = (rows.first(height), rows.last(height)), rows.spread(clearing)
    is_nearer_a = to_sites[0] <= to_sites[1]
    from_a, from_b = (
        stand_on_ground(height, to_site, rows.spread(surface), rows.spread(foot), radius)
        for to_site, surface, foot in zip(to_sites, surfaces, feet, strict=True)
    )
    return np.where(is_nearer_a, from_a, from_b)
