"""What the report of a set of links shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...core.caveat_codes import PEDIGREE
from ...geo.crs import wrap_east_of
from ...geo.patchwork import wide_view
from ...geo.path_means import sample_points
from ...geo.paths import Paths
from ...geo.raster import as_source, open_map
from ...geo.terrain import Terrain, open_terrain
from ...monitor import SILENT, Monitor
from ...options import FilePath, RasterSource
from ...options.equipment import ChannelOptions
from ..network.conflicts import find_conflicts
from ..network.routes import route_table
from ..network.ways import read_ways
from .drawn_profiles import MOST_DRAWN as MOST_DRAWN
from .drawn_profiles import MOST_POINTS as MOST_POINTS
from .drawn_profiles import ground_profiles, thin_profile
from .end_names import name_ends
from .fades import Fades
from .labels import Labels
from .mode_table import mode_table
from .planning import Plan

DEPTHS = np.concatenate([np.arange(0, 60, 1.0), np.arange(60, 302, 4.0)])  # dB
AXES = ("lon", "lat")
MOST_ROUTED = 12  # sites, between all of which a report lists the routes
MAP_SHAPE = (90, 135)  # rows and columns of a small map's relief
LEAST_MAP_DEGREES = 0.03


class Ascent(NamedTuple):
    """A measured profile of M, by height above sea level, and where it was launched."""

    label: str
    height: Floats
    m: Floats
    lon: float = np.nan
    lat: float = np.nan


class Relief(NamedTuple):
    """Ground heights from north to south, within west, east, south and north in degrees."""

    height: Floats
    bounds: tuple[float, float, float, float]


@dataclass
class LinkStudy:
    """A plan's table, with each hop's `name` and ends, and what the first hops' plots need."""

    inputs: pd.DataFrame
    ground: list[pd.DataFrame]  # as `thin_profile` gives them; empty without a DEM
    reliefs: list[Relief | None]
    overview: Relief | None
    curves: dict[str, Floats]  # a row of percentages at DEPTHS for each hop
    settings: dict[str, Any]
    synthetic: bool
    gradients: pd.DataFrame | None = None
    ascent: Ascent | None = None
    credits: Sequence[str] = ()
    title: str = ""
    modes: pd.DataFrame | None = None  # as `mode_table` gives them
    routes: pd.DataFrame | None = None
    pedigree: Sequence[str] = ()  # the remarks on the methods, which `own_note` leaves out
    has_guessed_sites: bool = False
    conflicts: Sequence[str] = ()  # the sites with a high/low conflict

    @property
    def clearance(self) -> pd.DataFrame:
        """The table with the verdict and the note of the clearance alone."""
        table = self.inputs
        return table.assign(verdict=table["clearance"], note=table["clearance_note"])

    @property
    def fading(self) -> pd.DataFrame:
        """The table with the verdict and the note of the fading alone."""
        return self.inputs.assign(verdict=self.inputs["fading"], note=self.inputs["fading_note"])


def build_study(
    plan: Plan,
    g: RasterSource | FilePath | None,
    labels: Labels,
    monitor: Monitor,
    title: str = "",
    hub: str = "",
) -> LinkStudy:
    """What a page needs besides the plan. `g` is a map of G, and routes start at `hub` if any."""
    hops, dem, methods = plan.model.hops, plan.survey.dem, plan.service.methods
    caveats, sites = plan.caveats(), labels.sites
    table, routes = sheet_table(plan, labels), None
    if len(hops.line) > 1 and len(sites.name) <= (MOST_DRAWN if hub else MOST_ROUTED):
        routes = route_table(plan, labels, hub, monitor.part(0, 0))
    drawn, first = hops.paths.part(slice(0, MOST_DRAWN)), table[:MOST_DRAWN]
    with open_terrain(wide_view(dem)) as terrain:
        reliefs = [_relief(first[n : n + 1], terrain, monitor) for n in range(len(first))]
        overview = _relief(first, terrain, monitor) if len(first) > 1 else None
    settings = {
        "Clearance rule": plan.model.rule,
        "Reflecting surface": plan.model.surface,
        "Multipath method": methods.multipath,
        "Rain method": methods.rain,
        "Rain coefficients": methods.coefficients,
    }
    profiles, credits = ground_profiles(plan, monitor, thin_profile)
    return LinkStudy(
        table,
        profiles,
        reliefs,
        overview,
        _fade_curves(plan.fades, monitor),
        settings,
        bool(table["synthetic"].any()),
        _gradients(drawn, g, monitor),
        credits=credits,
        title=title,
        modes=mode_table(plan, labels.name),
        routes=routes,
        pedigree=sorted(
            {text for code in PEDIGREE for text in caveats.only(True, code).texts()} - {""}
        ),
        has_guessed_sites=sites.are_guessed,
        conflicts=_sites_in_conflict(plan, labels) if len(hops.line) > 1 else (),
    )


def sheet_table(plan: Plan, labels: Labels) -> pd.DataFrame:
    """`LinkStudy.inputs`: the plan's table with the names, the ends and the files of the ground."""
    land, obstacles = plan.model.land, plan.survey.obstacles
    table = plan.table.assign(own_note=plan.caveats().without(*PEDIGREE).texts())
    sites, sections = labels.sites.of_ends, plan.model.repeaters
    radios = np.array([sites[0, sections.head], sites[1, sections.tail]])
    named = {
        field: list(map(name_ends, table[field], sites.T, radios.T))
        for field in ("reason", "note", "own_note", "assumed")
    }
    return table.assign(
        name=labels.name,
        **named,
        **_end_columns(plan, labels),
        dem=_file_name(plan.survey.dem),
        is_surface=plan.model.is_surface,
        land_cover=_file_name(land.cover),
        clutter_table=_file_name(land.classes),
        obstacles=len(obstacles.name) if obstacles else 0,
    )


def _sites_in_conflict(plan: Plan, labels: Labels) -> list[str]:
    """The sites at which one hop sends in the half of the band in which another receives."""
    ways, sites = read_ways(plan, ChannelOptions(), SILENT), labels.sites
    senders, receivers = (sites.number[end.side, end.hop] for end in (ways.sender, ways.receiver))
    found = find_conflicts(ways, senders, receivers)
    return sorted(set(sites.name[receivers[found.is_sure & ~found.is_one_way]]))


def _file_name(dem: RasterSource | FilePath | None) -> str:
    return "" if dem is None else PurePath(as_source(dem).path).name


def _end_columns(plan: Plan, labels: Labels) -> dict[str, Any]:
    """Each end's site, position and antenna. At a passive repeater the antenna is that."""
    model, sections = plan.ways[0].model, plan.model.repeaters
    repeaters = [
        f"passive: two {dish:g} m dishes"
        if np.isfinite(dish)
        else f"passive: {area:g} m² reflector"
        for dish, area in zip(sections.dish, sections.area, strict=True)
    ]
    before = np.full(len(repeaters), -1)
    before[sections.following[sections.following >= 0]] = np.flatnonzero(sections.following >= 0)
    passive = before, np.where(sections.following >= 0, np.arange(len(before)), -1)
    columns: dict[str, Any] = {}
    for side, (end, own) in enumerate(zip("ab", (model.end_a, model.end_b), strict=True)):
        columns |= {
            f"site_{end}": labels.sites.of_ends[side],
            f"lon_{end}": model.hops.ends[2 * side],
            f"lat_{end}": model.hops.ends[2 * side + 1],
            f"azimuth_{end}": model.hops.azimuths[side],
            f"is_passive_{end}": passive[side] >= 0,
            f"antenna_{end}": np.where(
                passive[side] >= 0, np.array(repeaters, object)[passive[side]], own.antennas.names
            ),
        }
    radios = plan.service.radios
    return {
        **columns,
        "bandwidth": radios.of_key(radios.modes.bandwidth),
        "capacity": radios.capacity,
    }


def _relief(hops: pd.DataFrame, terrain: Terrain, monitor: Monitor) -> Relief | None:
    """The ground around some hops, on a map of `MAP_SHAPE` whose cells are about square."""
    lon, lat = (hops[[f"{axis}_a", f"{axis}_b"]].dropna().to_numpy().ravel() for axis in AXES)
    if not len(lon):
        return None
    lon = wrap_east_of(lon, lon[0] - 180)
    x, y = (lon.min() + lon.max()) / 2, (lat.min() + lat.max()) / 2
    stretch = MAP_SHAPE[1] / MAP_SHAPE[0] / max(np.cos(np.radians(y)), 0.05)
    half = 0.7 * max(np.ptp(lat), np.ptp(lon) / stretch, LEAST_MAP_DEGREES)
    west, east = x - min(half * stretch, 180), x + min(half * stretch, 180)
    south, north = max(y - half, -90), min(y + half, 90)
    down, across = ((np.arange(count) + 0.5) / count for count in MAP_SHAPE)
    cells = np.meshgrid(west + across * (east - west), north - down * (north - south))
    height = terrain.heights(cells[0].ravel(), cells[1].ravel(), monitor)[0]
    return Relief(height.reshape(MAP_SHAPE), (west, east, south, north))


def _fade_curves(fades: Fades, monitor: Monitor) -> dict[str, Floats]:
    causes = {
        "multipath": fades.multipath,
        "rain": fades.rain.percent,
        "sub-refraction": fades.subrefraction,
    }
    curves: dict[str, list[Floats]] = {name: [] for name in causes}
    for depth in monitor.watching(DEPTHS, 1):
        for name, percent in causes.items():
            curves[name].append(percent(np.full(len(fades.p0), depth))[:MOST_DRAWN].copy())
    return {name: np.array(rows).T for name, rows in curves.items()}


def _gradients(
    paths: Paths, g: RasterSource | FilePath | None, monitor: Monitor
) -> pd.DataFrame | None:
    if g is None:
        return None
    with open_map(g, "g") as raster:
        return sample_points(paths, raster.cell_metres, partial(raster.sample, monitor=monitor))
