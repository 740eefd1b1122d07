"""Each site's name, ground, antenna and k, and the reasons for which one is left out."""

import numpy as np
import pandas as pd

from ...core.arrays import Floats, floats, nan_outside
from ...core.notes import join_notes, notes_where
from ...core.tally import Tally, list_some
from ...errors import RefractError
from ...geo.pairs import Points
from ...geo.paths import point_paths
from ...geo.points import as_texts
from ...geo.terrain import HIGHEST_LAND, LOWEST_LAND, lowest_ground_near, to_metres
from ...monitor import Monitor
from ...options.coverage import CoverageOptions
from ...options.links import Lookup
from ...physics.gradient import gradient_of_k, k_factor
from ...readers.tables.measures import in_unit
from ..land import TALLEST_CANOPY_M, Scene
from ..links.clearance import HIGHEST_ANTENNA
from ..links.lookup import look_up
from ..links.stated_heights import site_height_field

ON_CANOPY = (
    "the site is among trees or buildings, so on this surface model its mast stands on the canopy "
    "or roofs: set GROUND or GROUND_FIELD"
)
FAR_OFF = f"the mast stands on GROUND, which is over {TALLEST_CANOPY_M:g} m off the DEM"


def usable_sites(
    points: pd.DataFrame, scene: Scene, options: CoverageOptions, monitor: Monitor
) -> pd.DataFrame:
    """A row for each site that can be swept. The others are logged; if all, that is an error.

    `points` has `lon` and `lat`. The result adds `site_no` (from 1), `site_name`, `ground`,
    `antenna`, `k_used`, `k_src`, `note` and `synthetic`. On a surface model, `ground` is the stated
    one if there is any, and `canopy` the m by which the DEM is higher.
    """
    if not len(points):
        raise RefractError("There are no sites. Draw or select at least one point.")
    lon, lat = (floats(points[axis]) for axis in ("lon", "lat"))
    ground = to_metres(scene.dem, scene.dem.sample(lon, lat, monitor))
    ground = _raise_to_sea_level(ground, lon, lat)
    antenna = _antenna_heights(points, options, monitor)
    names = Points(points, "INPUT").names("site {}").to_numpy()
    sites = pd.DataFrame({"site_no": np.arange(len(points)) + 1, "site_name": names})
    foot = _stated_ground(points, scene, options, monitor)
    sites = sites.assign(lon=lon, lat=lat, ground=np.where(np.isnan(foot), ground, foot))
    sites = sites.assign(antenna=antenna, foot=foot, canopy=np.fmax(ground - foot, 0))
    on_land = (ground >= LOWEST_LAND) & (ground <= HIGHEST_LAND)
    has_antenna = (antenna >= 0) & (antenna <= HIGHEST_ANTENNA)
    faults = notes_where(
        {
            "no position": np.isnan(lon),
            "off the DEM, in a void of it or in deep water": np.isfinite(lon) & ~on_land,
            f"no antenna height from 0 to {HIGHEST_ANTENNA:g} m": ~has_antenna,
        }
    )
    tally = Tally()
    for name, fault in zip(sites["site_name"][faults != ""], faults[faults != ""], strict=True):
        tally.skip(fault, [name])
    sites = sites[faults == ""].reset_index(drop=True)
    tally.close(len(sites), "sites", "INPUT", monitor)
    clutter = np.full(len(sites), 0.0 if scene.is_surface else options.clutter)
    if scene.cover and not scene.is_surface:
        mapped = scene.cover.heights[scene.cover.kinds_at(*sites[["lon", "lat"]].to_numpy().T)]
        clutter = np.where(np.isnan(mapped), clutter, mapped)
    if count := (sites["antenna"] < np.maximum(sites["canopy"], clutter)).sum():
        monitor.warn(f"At {count} sites the antenna is below the clutter, so little is covered.")
    remarks = {
        ON_CANOPY: scene.on_canopy(*sites[["lon", "lat", "foot"]].to_numpy().T),
        FAR_OFF: (np.abs(ground - foot) > TALLEST_CANOPY_M)[faults == ""],
    }
    for text, holds in remarks.items():
        if holds.any():
            monitor.warn(f"At {list_some(list(sites['site_name'][holds]))}, {text}.")
    sites = _with_k(sites, options, monitor)
    return sites.assign(note=join_notes(sites["note"], notes_where(dict(remarks))))


def _stated_ground(
    points: pd.DataFrame, scene: Scene, options: CoverageOptions, monitor: Monitor
) -> Floats:
    """The ground that carries each mast on a surface model; NaN where that is the DEM."""
    stated = np.full(len(points), np.nan if options.ground is None else options.ground)
    if options.ground_field:
        cells = _field(points, options.ground_field)
        own = nan_outside(in_unit(cells, "m", options.ground_field), LOWEST_LAND, HIGHEST_LAND)
        stated = np.where(np.isnan(own), stated, own)
    if np.isfinite(stated).any() and not scene.is_surface:
        monitor.warn("GROUND carries the masts only on a surface model: see DEM_KIND.")
    return np.where(scene.is_surface, stated, np.nan)


def _field(points: pd.DataFrame, name: str) -> pd.Series:
    if name not in points and name.lower() not in points:
        raise RefractError(f"The sites have no field {name}.")
    return points[name if name in points else name.lower()]


def _raise_to_sea_level(ground: Floats, lon: Floats, lat: Floats) -> Floats:
    """The ground of sites, with the water's surface for those on the sea floor."""
    is_low = (ground < 0) & (ground >= LOWEST_LAND)
    at_sea = np.zeros(len(ground), dtype=bool)
    at_sea[is_low] = lowest_ground_near(lon[is_low], lat[is_low]) == 0
    return np.where(at_sea, 0, ground)


def _antenna_heights(points: pd.DataFrame, options: CoverageOptions, monitor: Monitor) -> Floats:
    field = site_height_field(points, options.height_field, options.height, monitor)
    if not field:
        return np.full(len(points), options.height)
    cells = _field(points, field)
    empty = (as_texts(cells).str.strip() == "").to_numpy()
    if empty.any():
        monitor.warn(f"{empty.sum()} sites have no {field}, and get {options.height:g} m.")
    return np.where(empty, options.height, in_unit(cells, "m", header=field))


def _with_k(sites: pd.DataFrame, options: CoverageOptions, monitor: Monitor) -> pd.DataFrame:
    paths = point_paths(sites["lon"].to_numpy(), sites["lat"].to_numpy())
    own = None if options.k is None else np.full(len(sites), gradient_of_k(options.k))
    lookup = Lookup(raster=options.g if own is None else None)
    found = look_up("g", paths, monitor, lookup, own)
    k = k_factor(found.value) if options.k is None else options.k
    return sites.assign(
        k_used=k, k_src=found.origin, note=found.caveats.texts(), synthetic=found.synthetic
    )
