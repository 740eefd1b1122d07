"""What the report of a set of links shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats
from ...errors import RefractError
from ...geo.crs import wrap_east_of
from ...geo.land_classes import WORLDCOVER, LandClass
from ...geo.land_cover import GAP
from ...geo.patchwork import wide_view
from ...geo.path_means import sample_points
from ...geo.paths import Paths
from ...geo.raster import as_source, open_map
from ...geo.terrain import Terrain, open_terrain
from ...monitor import SILENT, Monitor
from ...options import FilePath, RasterSource
from ..land import open_scene
from .fades import Fades
from .hops import Hops, field_named
from .path_profiles import profiles_under
from .planning import Plan

DEPTHS = np.concatenate([np.arange(0, 60, 1.0), np.arange(60, 302, 4.0)])  # dB
MOST_DRAWN = 200  # hops with a section of their own
MOST_POINTS = 600  # of a terrain profile; each is the highest of those that it stands for
AXES = ("lon", "lat")
NAME_FIELDS = ("name", "link", "link_name", "label", "link_id")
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
    ground: list[pd.DataFrame]  # as `_thin_profile` gives them; empty without a DEM
    reliefs: list[Relief | None]
    overview: Relief | None
    curves: dict[str, Floats]  # a row of percentages at DEPTHS for each hop
    settings: dict[str, Any]
    synthetic: bool
    gradients: pd.DataFrame | None = None
    ascent: Ascent | None = None
    credits: Sequence[str] = ()

    @property
    def clearance(self) -> pd.DataFrame:
        """The table with the verdict and the note of the clearance alone."""
        table = self.inputs
        return table.assign(verdict=table["clearance"], note=table["clearance_note"])

    @property
    def fading(self) -> pd.DataFrame:
        """The table with the verdict and the note of the fading alone."""
        return self.inputs.assign(verdict=self.inputs["fading"], note=self.inputs["fading_note"])


def link_names(fields: pd.DataFrame, field: str | None) -> list[Any] | None:
    """Each line's name, from that field or else from one of `NAME_FIELDS`."""
    if field and not field_named(field, fields):
        raise RefractError(f"NAME is {field!r}, which is no field of the links.")
    found = (field_named(each, fields) for each in ([field] if field else NAME_FIELDS))
    return next((fields[name].tolist() for name in found if name), None)


def build_study(
    plan: Plan, g: RasterSource | FilePath | None, names: list[Any] | None, monitor: Monitor
) -> LinkStudy:
    """What a page needs besides the plan. `g` is a map of G, and `names` label the lines."""
    hops, dem, methods = plan.model.hops, plan.survey.dem, plan.service.methods
    table = plan.table.assign(name=_labels(plan, names), **_end_columns(hops))
    table["site_a"], table["site_b"] = plan.model.site_names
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
    profiles, credits = _profiles(plan, monitor)
    land, obstacles = plan.model.land, plan.survey.obstacles
    return LinkStudy(
        table.assign(
            dem=_file_name(dem),
            is_surface=plan.model.is_surface,
            land_cover=_file_name(land.cover),
            clutter_table=_file_name(land.classes),
            obstacles=len(obstacles.name) if obstacles else 0,
        ),
        profiles,
        reliefs,
        overview,
        _fade_curves(plan.fades, monitor),
        settings,
        bool(table["synthetic"].any()),
        _gradients(drawn, g, monitor),
        credits=credits,
    )


def _file_name(dem: RasterSource | FilePath | None) -> str:
    return "" if dem is None else PurePath(as_source(dem).path).name


def _labels(plan: Plan, names: list[Any] | None) -> list[str]:
    """Each hop's line's name, else the names of its sites, else the line's number."""
    hops, labels = plan.model.hops, []
    is_numbered = hops.in_chain | (plan.number > 1)
    for row, (line, a, b) in enumerate(zip(hops.line, *plan.model.site_names, strict=True)):
        name = None if names is None else names[line]
        unnamed = f"{a} \u2013 {b}" if a and b else f"Link {line + 1}"
        label = unnamed if pd.isna(name) or name == "" else str(name)
        labels.append(f"{label}, hop {plan.number[row]}" if is_numbered[row] else label)
    return labels


def _end_columns(hops: Hops) -> dict[str, Floats]:
    """The ends' positions, and the azimuth from each to the other."""
    paths = hops.paths
    lon_b, lat_b, back = paths.far_ends()
    of_legs = {
        "lon_a": wrap_east_of(paths.lon, -180),
        "lat_a": paths.lat,
        "azimuth_a": paths.azimuth % 360,
        "lon_b": lon_b,
        "lat_b": lat_b,
        "azimuth_b": back % 360,
    }
    return {name: hops.per_hop(values) for name, values in of_legs.items()}


def _profiles(plan: Plan, monitor: Monitor) -> tuple[list[pd.DataFrame], list[str]]:
    """The first hops' profiles, and the credits of their sources."""
    model, survey = plan.model, plan.survey
    if survey.dem is None:
        count = min(len(model.hops.line), MOST_DRAWN)
        return [pd.DataFrame({"fraction": [], "height": []})] * count, []
    profiles = []
    with open_scene(survey.dem, model.land, SILENT) as scene:
        classes = scene.cover.classes if scene.cover else [GAP]
        for _, found in profiles_under(model, scene, survey.obstacles, monitor, MOST_DRAWN):
            terrain, is_open_sea = found.terrain, found.is_water & (found.kind == 0)
            tops = terrain.height + terrain.cover
            points = pd.DataFrame(
                {
                    "fraction": found.ground.fraction,
                    "height": terrain.height,
                    "top": np.where(found.obstacle < 0, tops, terrain.height),
                    "obstacle": np.where(found.obstacle < 0, np.nan, tops),
                    "kind": np.where(is_open_sea, len(classes), found.kind),
                }
            )
            profiles += [
                _thin_profile(points[start : start + size], [*classes, WORLDCOVER[80]])
                for start, size in zip(terrain.rows.start, terrain.rows.size, strict=True)
            ]
    return profiles, scene.credits


def _thin_profile(points: pd.DataFrame, classes: list[LandClass]) -> pd.DataFrame:
    """By `fraction` the ground's `height`, the clutter's `top` and any `obstacle`'s, in m.

    `cover` and `colour` are those of the highest point's class, or empty.
    """
    bins = (points["fraction"] * MOST_POINTS).round()
    groups = points.assign(void=points["height"].isna()).groupby(bins)
    thin = groups[["height", "top", "obstacle"]].max().mask(groups["void"].any(), axis="index")
    kinds = points["kind"][points["top"].fillna(0).groupby(bins).idxmax()]
    return thin.assign(
        fraction=groups["fraction"].mean(),
        cover=[classes[kind].name if kind else "" for kind in kinds],
        colour=[classes[kind].colour if kind else "" for kind in kinds],
    )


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
