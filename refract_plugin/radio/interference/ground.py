"""The equally spaced profiles that ITU-R P.452 asks for, with their sea and their clutter."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers, Mask, Texts, nan_filled
from ...core.notes import join_notes, note_where
from ...core.rows import Rows
from ...geo.path_terrain import flood_depths, ground_caveats
from ...geo.paths import Paths
from ...geo.raster import Raster, open_raster
from ...geo.terrain import lowest_ground_near, open_dem, to_metres
from ...monitor import Monitor
from ...options import FilePath, RasterSource
from ...options.interference import Surface
from ...physics.terrain_profiles import TerrainProfiles
from .sea import SeaPolygons, has_hilly_sea, sea_by_height

SHORTEST_STEP, LONGEST_STEP = 10.0, 1000.0  # m
FEWEST_STEPS = 50
CHORDS = 4  # in which a path's length in cells is measured
CLUTTER_LIMITS = (0.0, 1000.0)
SEA_FROM_DEM = "the DEM at or under 0 m is taken as sea"
LOW_LAND = "the DEM at or under 0 m is taken as land: set SEA if it is water"
SEA_VOID = "a void of the DEM at sea is taken as 0 m"
HILLY_SEA = "the sea by SEA is hilly in the DEM: check the layer and SEA_OUTSIDE"
CLUTTER_GAP = "the map of clutter has gaps on the path, where CLUTTER is used"
GUESSES = (SEA_FROM_DEM, LOW_LAND, SEA_VOID, HILLY_SEA, CLUTTER_GAP)


class Profiles(NamedTuple):
    """The ground of some paths; for each point whether it is sea; for each path a note."""

    terrain: TerrainProfiles
    is_sea: Mask
    note: Texts


@dataclass(frozen=True)
class Landscape:
    """The open sources of profiles. Without `sea` and `inland`, the DEM tells the sea."""

    dem: Raster
    clutter: Raster | None
    sea: SeaPolygons | None
    inland: bool

    def steps(self, paths: Paths) -> Integers:
        """Into how many steps to cut each single leg: one a cell, but from 10 m to 1 km long."""
        legs = np.repeat(np.arange(len(paths.metres)), CHORDS + 1)
        reach = np.outer(paths.metres, np.linspace(0, 1, CHORDS + 1)).ravel()
        across, down = (
            np.diff(each.reshape(-1, CHORDS + 1))
            for each in self.dem.cell_positions(*paths.along(legs, reach))
        )
        cells = nan_filled(np.hypot(self.dem.shortest_step(across), down).sum(axis=1))
        steps = cells.clip(paths.metres / LONGEST_STEP, paths.metres / SHORTEST_STEP)
        return np.maximum(steps.round(), FEWEST_STEPS).astype(np.int64)

    def profiles(
        self, paths: Paths, steps: Integers, clutter: Floats, clearing: Floats, monitor: Monitor
    ) -> Profiles:
        """The profiles of single legs. Each has its `clutter` in m where no map gives one.

        None stands at sea, or within its `clearing` in m of an end.
        """
        rows = Rows(steps + 1)
        fraction = rows.rank / rows.spread(steps)
        distance = fraction * rows.spread(paths.metres / 1000)
        lon, lat = paths.along(rows.owner, 1000 * distance)
        height = to_metres(self.dem, self.dem.sample(lon, lat, monitor))
        is_low, coarse = height <= 0, np.full(len(height), np.nan)
        coarse[is_low] = lowest_ground_near(lon[is_low], lat[is_low])

        is_sea, remarks = np.zeros(len(height), dtype=bool), {}
        if self.sea is not None:
            is_sea = self.sea.is_sea(lon, lat, monitor)
            remarks[SEA_VOID] = rows.count(is_sea & np.isnan(height)) > 0
            remarks[HILLY_SEA] = has_hilly_sea(rows, height, is_sea)
        elif not self.inland:
            is_sea, is_low_land = sea_by_height(rows, distance, height, coarse)
            remarks = {SEA_FROM_DEM: rows.count(is_sea) > 0, LOW_LAND: rows.count(is_low_land) > 0}
        # An end at sea stands on the water, and not on the sea floor.
        afloat = is_sea & (np.isnan(height) | (coarse == 0))
        ground = flood_depths(rows, fraction, np.where(afloat, 0, height))

        cover = rows.spread(clutter)
        if self.clutter is not None:
            mapped = to_metres(self.clutter, self.clutter.sample(lon, lat, monitor))
            remarks[CLUTTER_GAP] = rows.count(np.isnan(mapped) & ~is_sea) > 0
            cover = np.where(np.isnan(mapped), cover, mapped)
        of_ground = ground_caveats(ground.void, ground.oversized, ground.flooded).texts()
        note = join_notes(of_ground, *(note_where(holds, text) for text, holds in remarks.items()))
        cover = np.where(is_sea, 0, cover)
        terrain = TerrainProfiles(rows, distance, ground.height, cover, clearing)
        return Profiles(terrain, is_sea, note)


@contextmanager
def open_landscape(dem: RasterSource | FilePath, surface: Surface) -> Iterator[Landscape]:
    """The DEM with what lies on it."""
    with ExitStack() as stack:
        heights, clutter, sea = stack.enter_context(open_dem(dem)), None, None
        if surface.clutter_map is not None:
            clutter = stack.enter_context(
                open_raster(surface.clutter_map, CLUTTER_LIMITS, of_heights=True)
            )
        if surface.sea is not None:
            sea = SeaPolygons(surface.sea, surface.sea_is_outside)
        yield Landscape(heights, clutter, sea, surface.inland)
