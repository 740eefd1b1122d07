"""The equally spaced profiles that ITU-R P.452 asks for, with their sea and their clutter."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Integers, Mask, Texts, nan_filled
from ...core.caveat_codes import Code
from ...core.notes import join_notes, note_where
from ...core.rows import Rows
from ...errors import RefractError
from ...geo.land_classes import kind_of_classes
from ...geo.path_terrain import flood_depths, ground_caveats
from ...geo.paths import Paths
from ...geo.raster import ANY_VALUE, Raster, open_raster
from ...geo.terrain import lowest_ground_near, to_metres
from ...geo.tracks import Tracks
from ...monitor import SILENT, Monitor
from ...options import FilePath, RasterSource
from ...options.interference import Surface
from ...physics.terrain_profiles import TerrainProfiles
from ..land import Scene, open_scene, stand_ends
from .sea import GREAT_LAKE_KM, SeaPolygons, has_hilly_sea, sea_by_cover, sea_by_height

SHORTEST_STEP, LONGEST_STEP = 10.0, 1000.0  # m
FEWEST_STEPS = 50
SHORE_M = 0.001  # so that rounding does not decide whether a point at 0 m is sea
MOST_HEIGHTS_HELD, MOST_CLASSES_HELD = 50_000_000, 200_000_000  # cells
CLUTTER_LIMITS = (0.0, 1000.0)
SEA_FROM_DEM = Code.SEA_BY_HEIGHT.value
LOW_LAND = "the DEM at or under 0 m is taken as land: set SEA if it is water"
SEA_VOID = "a void of the DEM at sea is taken as 0 m"
HILLY_SEA = "the sea by SEA is hilly in the DEM: check the layer and SEA_OUTSIDE"
CLUTTER_GAP = "the map of clutter has gaps on the path, where CLUTTER is used"
COVER_GAP = "the land cover has gaps on the path, where CLUTTER is used"
LAKE_AS_SEA = f"a lake that takes {GREAT_LAKE_KM:g} km or more to cross counts as sea"
GUESSES = (SEA_FROM_DEM, LOW_LAND, SEA_VOID, HILLY_SEA, CLUTTER_GAP, COVER_GAP, LAKE_AS_SEA)
AS_CLASSES = (
    "CLUTTER_MAP looks like WorldCover's classes and is read as LAND_COVER: if it holds heights, "
    "state its unit in the file"
)
MAYBE_CLASSES = "CLUTTER_MAP is read as metres, but its few values may be classes of LAND_COVER"
MAP_IN_DEM = "CLUTTER_MAP is not added to a surface model, unless DEM_KIND is bare"


class Profiles(NamedTuple):
    """The ground of some paths; for each point whether it is sea; for each path a note."""

    terrain: TerrainProfiles
    is_sea: Mask
    note: Texts


@dataclass(frozen=True)
class Landscape:
    """The open sources of profiles, and the caveats on them.

    Without `sea` and `inland`, the land cover tells the sea, and in its gaps the DEM.
    """

    scene: Scene
    clutter: Raster | None
    sea: SeaPolygons | None
    inland: bool
    caveats: Sequence[str] = ()

    @property
    def dem(self) -> Raster:
        """The heights."""
        return self.scene.dem

    def steps(self, paths: Paths) -> Integers:
        """Into how many steps to cut each single leg: one a cell, but from 10 m to 1 km long."""
        return count_steps(Tracks(paths, self.dem))

    def hold_around(self, lon: Floats, lat: Floats) -> bool:
        """Keep the rasters around some places in memory, for paths in all directions.

        Returns whether no path between those places can cross any sea.
        """
        lowest = self.dem.hold_around(lon, lat, MOST_HEIGHTS_HELD)
        if self.clutter is not None:
            self.clutter.hold_around(lon, lat, MOST_HEIGHTS_HELD)
        if self.scene.cover:
            self.scene.cover.raster.hold_around(lon, lat, MOST_CLASSES_HELD)
        return self.inland or (lowest > SHORE_M and self.sea is None and not self.scene.cover)

    def profiles(
        self, paths: Paths, steps: Integers, settings: pd.DataFrame, monitor: Monitor
    ) -> Profiles:
        """The profiles of single legs. Each has its `clutter` in m where no map gives one.

        None stands at sea, or within its `clearing` in m of an end. Its masts stand on `foot_a`
        and `foot_b`, unless those are NaN.
        """
        clutter, clearing, *feet = (
            settings[["clutter", "clearing", "foot_a", "foot_b"]].to_numpy().T
        )
        rows = Rows(steps + 1)
        fraction = rows.rank / rows.spread(steps)
        distance = fraction * rows.spread(paths.metres / 1000)
        tracks, land = Tracks(paths, self.dem), self.scene.cover
        height = to_metres(
            self.dem, self.dem.at_cells(*tracks.cells(rows.owner, fraction), monitor)
        )
        height[np.abs(height) < SHORE_M] = 0
        is_low, coarse = height <= 0, np.full(len(height), np.nan)
        coarse[is_low] = lowest_ground_near(*tracks.positions(rows.owner[is_low], fraction[is_low]))

        if land or self.sea is not None or self.clutter is not None:
            lon, lat = tracks.positions(rows.owner, fraction)
        kind = land.kinds_at(lon, lat, monitor) if land else np.zeros(len(height), np.int64)
        is_sea, remarks = np.zeros(len(height), dtype=bool), {}
        if self.sea is not None:
            is_sea = self.sea.is_sea(lon, lat, monitor)
            remarks[HILLY_SEA] = has_hilly_sea(rows, height, is_sea)
        elif not self.inland and (land or is_low.any()):
            is_sea, is_low_land = sea_by_height(rows, distance, height, coarse) & (kind == 0)
            remarks = {SEA_FROM_DEM: rows.count(is_sea) > 0, LOW_LAND: rows.count(is_low_land) > 0}
            if land:
                is_sea, is_lake = sea_by_cover(rows, distance, height, land.is_water[kind] | is_sea)
                remarks[LAKE_AS_SEA] = rows.count(is_lake) > 0
        remarks[SEA_VOID] = rows.count(is_sea & np.isnan(height)) > 0
        # An end at sea stands on the water, and not on the sea floor.
        afloat = is_sea & (np.isnan(height) | (coarse == 0))
        ground = flood_depths(rows, fraction, np.where(afloat, 0, height))

        height, cover = ground.height, rows.spread(clutter)
        if np.isfinite(feet).any():
            height = stand_ends(rows, distance, height, feet, clearing)
        if land and not self.scene.is_surface and self.clutter is None:
            remarks[COVER_GAP] = rows.count((kind == 0) & ~is_sea) > 0
        if land and not self.scene.is_surface:
            cover = np.where(kind == 0, cover, land.heights[kind])
        if self.clutter is not None:
            mapped = to_metres(self.clutter, self.clutter.sample(lon, lat, monitor))
            remarks[CLUTTER_GAP] = rows.count(np.isnan(mapped) & ~is_sea & (kind == 0)) > 0
            cover = np.where(np.isnan(mapped), cover, mapped)
        of_ground = ground_caveats(ground.void, ground.oversized, ground.flooded).texts()
        note = join_notes(of_ground, *(note_where(holds, text) for text, holds in remarks.items()))
        cover = np.where(is_sea, 0, cover)
        terrain = TerrainProfiles(rows, distance, height, cover, clearing)
        return Profiles(terrain, is_sea, note)


def count_steps(tracks: Tracks) -> Integers:
    """The `Landscape.steps` of tracks over its DEM."""
    metres = tracks.paths.metres
    steps = nan_filled(tracks.cells_crossed).clip(metres / LONGEST_STEP, metres / SHORTEST_STEP)
    return np.maximum(steps.round(), FEWEST_STEPS).astype(np.int64)


@contextmanager
def open_landscape(
    dem: RasterSource | FilePath, surface: Surface, monitor: Monitor = SILENT
) -> Iterator[Landscape]:
    """The DEM with what lies on it. Classes that were given as heights are taken as classes."""
    land, heights, caveats = surface.land, surface.clutter_map, list[str]()
    if heights is not None:
        with open_raster(heights, ANY_VALUE) as raster:
            kind = "" if raster.bands > 2 else kind_of_classes(raster)
        if kind == "other" or (kind == "worldcover" and land.cover is not None):
            raise RefractError(
                f"{raster.name} holds classes of land cover, and CLUTTER_MAP needs heights. Give "
                "it as LAND_COVER. If it does hold heights, state its unit: gdal_edit.py -units m."
            )
        if kind == "worldcover":
            land, heights = replace(land, cover=heights), None
        caveats += {"worldcover": [AS_CLASSES], "doubtful": [MAYBE_CLASSES]}.get(kind, [])
    with ExitStack() as stack:
        scene, clutter, sea = stack.enter_context(open_scene(dem, land, monitor)), None, None
        if heights is not None and scene.is_surface:
            caveats = [MAP_IN_DEM]
        elif heights is not None:
            clutter = stack.enter_context(open_raster(heights, CLUTTER_LIMITS, of_heights=True))
        if surface.sea is not None:
            sea = SeaPolygons(surface.sea, surface.sea_is_outside)
        for caveat in caveats:
            monitor.warn(f"{caveat}.")
        yield Landscape(scene, clutter, sea, surface.inland, caveats)
