"""From sites and a DEM to maps of the least antenna height, the best site and the covered area."""

from collections.abc import Collection
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from ..core.arrays import floats
from ..core.caveat_codes import Code
from ..core.fields import CREDIT_TAG, SYNTHETIC, describe_field
from ..core.notes import join_notes
from ..core.version import __version__
from ..geo.raster import Frame
from ..geo.terrain import COARSE_CELL_M, dem_caveats
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.coverage import CoverageOptions
from ..physics.clutter import CLEARING_M, clutter_edge
from ..physics.gradient import BOITHIAS_SHORTEST_KM
from ..radio.coverage.areas import cell_areas, covered_areas
from ..radio.coverage.combining import CoverageMap
from ..radio.coverage.ground import Surface
from ..radio.coverage.obstacles import Criterion
from ..radio.coverage.polar import Radials, polar_cells
from ..radio.coverage.sites import usable_sites
from ..radio.coverage.sweep import Clutter, least_heights
from ..radio.coverage.windows import Place, place_sites, require_range_to_fit
from ..radio.land import Scene, open_scene
from ..weather.maps.dataset import frame_dataset

SITES_LOGGED = 20
AREA_COLUMNS = ["site_no", "site_name", "coverage", "far_m", "area_km2", "k_used", "k_src", "note"]


class Coverage(NamedTuple):
    """The results of `site_coverage`.

    Attributes
    ----------
    maps : xarray.Dataset
        `least_m` (m above ground), and on request `least_e_m`, the same at the effective k, and
        `best_site`. They are on the DEM's own cells.
    frame : Frame
        Where those cells lie.
    names : dict of int to str
        The name of each site that was swept, by its number.
    areas : tuple of (pandas.DataFrame, list) or None
        On request, a table with `area_km2`, and its multi-polygons in the DEM's CRS.
    """

    maps: xr.Dataset
    frame: Frame
    names: dict[int, str]
    areas: tuple[pd.DataFrame, list[Any]] | None


def site_coverage(
    points: pd.DataFrame,
    dem: RasterSource | FilePath,
    options: CoverageOptions,
    extras: Collection[str] = (),
    monitor: Monitor = SILENT,
) -> Coverage:
    """Map the least antenna height at which each cell has a clear path to a site.

    Parameters
    ----------
    points : pandas.DataFrame
        The sites, with `lon` and `lat` in degrees.
    dem : RasterSource or path-like
        Ground heights in m above sea level.
    options : CoverageOptions
        The sites' antennas, the range, the share of the Fresnel zone, the clutter, the land cover
        and k.
    extras : collection of str, optional
        Any of "effective" (the map at the effective k), "best" (the best site) and "area".
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    Coverage
        The maps, in m above the ground, and on request the covered areas.

    Raises
    ------
    RefractError
        If no site is usable, or the range takes in over 25 million cells of the DEM around one site
        or 60 million around all, or comes too near a pole.

    Notes
    -----
    This is geometry, not signal level. A cell in or behind a void gets nothing from that site. The
    interpolation between radials can be off by metres, so size a mast with `plan_links`. The method
    is in docs/coverage.md.

    References
    ----------
    .. [1] ITU-R P.530, for the clearance (second-hand).
    """
    effective = "effective" in extras
    with open_scene(dem, options.land, monitor) as scene:
        raster = scene.dem
        require_range_to_fit(raster, floats(points["lon"]), floats(points["lat"]), options.range)
        sites = usable_sites(points, scene, options, monitor)
        lon, lat = sites["lon"].to_numpy(), sites["lat"].to_numpy()
        places, window = place_sites(raster, lon, lat, options.range)
        _log_sites(sites, monitor)
        frame, caveats = window.frame(raster), _setting_caveats(scene, options, effective)
        with_best = "best" in extras or "area" in extras
        combined = CoverageMap(window, 1 + effective, with_best)
        added = 0.0 if scene.is_surface else options.clutter
        clutter = Clutter(added, float(clutter_edge(_clearing_radius(options))))
        for number, (site, place) in enumerate(zip(sites.itertuples(), places, strict=True)):
            part = monitor.part(0, 0.9).part(number / len(sites), (number + 1) / len(sites))
            criteria = _criteria(site.k_used, options)[: 1 + effective]
            caveats += _add_site(combined, scene, site, place, criteria, clutter, part)
    caveats = list(dict.fromkeys(caveats))
    for caveat in caveats:
        monitor.warn(f"{caveat[0].upper()}{caveat[1:]}.")
    if raster.synthetic or sites["synthetic"].any():
        caveats.append(SYNTHETIC)
    _log_areas(combined, frame, options.far_height, monitor)
    maps = _coverage_maps(combined, frame, "best" in extras)
    maps.attrs.update(_attributes(sites, options, caveats, effective), clutter_m=added)
    if scene.credits:
        maps.attrs[CREDIT_TAG] = " ".join(scene.credits)
    if scene.cover:
        maps.attrs["land_cover"] = PurePath(scene.cover.raster.name).name
    areas = None
    if "area" in extras:
        table, polygons = covered_areas(combined, frame, options.far_height, monitor)
        rows = sites.assign(note=join_notes(sites["note"], "; ".join(caveats)))
        table = table.merge(rows, on="site_no", how="left").assign(far_m=options.far_height)
        areas = table.replace({"k_used": {np.inf: np.nan}})[AREA_COLUMNS], polygons
    names = dict(zip(sites["site_no"], sites["site_name"], strict=True))
    return Coverage(maps, frame, names, areas)


def _clearing_radius(options: CoverageOptions) -> float:
    return CLEARING_M if options.clearing is None else options.clearing


def _criteria(k: float, options: CoverageOptions) -> list[Criterion]:
    share = options.fresnel if options.fresnel_e is None else options.fresnel_e
    return [
        Criterion(k, options.fresnel, options.frequency),
        Criterion(options.k_e, share, options.frequency),
    ]


def _add_site(
    combined: CoverageMap,
    scene: Scene,
    site: Any,
    place: Place,
    criteria: list[Criterion],
    clutter: Clutter,
    monitor: Monitor,
) -> list[str]:
    """Sweep one site into the map, and return its caveats."""
    dem, frame, has_gaps = scene.dem, place.window.frame(scene.dem), False
    surface = Surface(dem, place, site.ground, site.antenna, monitor)
    km, turns = polar_cells(frame, place)
    if site.canopy:  # round the site it stands as clutter does, from the edge of the clearing on
        clutter = clutter._replace(tops=surface.raised(np.zeros_like(surface.cells)))
        surface.cells[km < clutter.edge + 1.5 * dem.cell_metres / 1000] -= site.canopy
    if scene.cover and not scene.is_surface:
        cover = scene.cover.tallest_in_cells(frame, dem.cell_metres, monitor)
        is_sea = surface.cells <= 0.01 - site.ground - site.antenna
        has_gaps = bool((np.isnan(cover) & ~is_sea & (km <= place.reach)).any())
        cover = np.where(np.isnan(cover), np.float32(clutter.height) * ~is_sea, cover)
        clutter = Clutter(0.0, clutter.edge, surface.raised(cover))
    radials = Radials(dem, place, surface.origin)
    heights = least_heights(surface, radials, (km, turns), place.reach, criteria, clutter, monitor)
    combined.add(site.site_no, place.window, heights, km)
    has_voids = (np.isnan(heights[0]) & (km <= place.reach)).any()
    remarks = {
        "the DEM has voids: a site gives no height in or behind one": has_voids,
        "depths below sea level are taken as water": surface.flooded,
        "the land cover has gaps, where CLUTTER is used": has_gaps,
    }
    return [text for text, holds in remarks.items() if holds]


def _setting_caveats(scene: Scene, options: CoverageOptions, effective: bool) -> list[str]:
    caveats = list(dem_caveats(scene.dem, COARSE_CELL_M))
    if scene.is_surface:
        caveats += [
            "the DEM is a surface model: among trees or buildings, heights count from their tops"
        ]
    if options.clutter and (scene.is_surface or scene.cover):
        caveats += [(Code.CLUTTER_IN_DEM if scene.is_surface else Code.CLUTTER_BY_COVER).value]
    if effective and options.k_e is None:
        caveats += [f"the effective k is Boithias's, and is held under {BOITHIAS_SHORTEST_KM:g} km"]
    if options.frequency > 100 and options.fresnel > 0:
        caveats += [f"{options.frequency:g} GHz may be meant as MHz"]
    return caveats


def _log_sites(sites: pd.DataFrame, monitor: Monitor) -> None:
    for site in sites[:SITES_LOGGED].itertuples():
        monitor.info(
            f"{site.site_name}: antenna {site.antenna:g} m above ground at {site.ground:.0f} m; "
            f"k = {site.k_used:.3f} ({site.k_src})."
        )


def _log_areas(combined: CoverageMap, frame: Frame, height: float, monitor: Monitor) -> None:
    areas, covered = cell_areas(frame), combined.heights <= height
    usual = areas[covered[0]].sum(dtype=float)
    lost = areas[covered[0] & ~covered[-1]].sum(dtype=float)
    at_effective = (
        f", of which {lost:,.1f} km² are lost at the effective k" if len(covered) > 1 else ""
    )
    monitor.info(f"An antenna of {height:g} m has a clear path on {usual:,.1f} km²{at_effective}.")


def _coverage_maps(combined: CoverageMap, frame: Frame, with_best: bool) -> xr.Dataset:
    layers = dict(zip(("least_m", "least_e_m"), combined.heights, strict=False))
    if with_best:
        layers["best_site"] = np.where(combined.best > 0, combined.best.astype(np.float32), np.nan)
    maps, *others = (
        frame_dataset(frame, name, values, describe_field(name).alias, describe_field(name).unit)
        for name, values in layers.items()
    )
    for other in others:
        maps.update(other)
    return maps


def _attributes(
    sites: pd.DataFrame, options: CoverageOptions, caveats: list[str], effective: bool
) -> dict[str, Any]:
    def span(values: pd.Series) -> str:
        return " to ".join(dict.fromkeys(f"{each:.4g}" for each in (values.min(), values.max())))

    about = {
        "title": "Coverage" + (f" ({SYNTHETIC})" if SYNTHETIC in caveats else ""),
        "refract_version": __version__,
        "sites": len(sites),
        "antenna_m": span(sites["antenna"]),
        "range_km": options.range,
        "frequency_ghz": options.frequency,
        "fresnel": options.fresnel,
        "clearing_m": _clearing_radius(options),
        "k": span(sites["k_used"]),
        "k_source": "; ".join(sites["k_src"].unique()),
        "caveats": "; ".join(filter(None, [*sites["note"].unique(), *caveats])),
    }
    if effective:
        second = _criteria(np.nan, options)[1]
        about |= {"k_e": second.k or "Boithias's for each distance", "fresnel_e": second.share}
    return about
