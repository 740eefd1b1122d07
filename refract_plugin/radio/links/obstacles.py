"""Surveyed obstacles: their heights, and where they meet the Fresnel zone of hops."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from shapely.geometry import LineString, Polygon
from shapely.ops import transform
from shapely.validation import make_valid

from ...core.arrays import Floats, floats, nan_outside
from ...core.fields import NAME_LENGTH
from ...core.tally import list_some
from ...errors import RefractError
from ...geo.crs import call_pyproj
from ...geo.paths import GEOD, Paths
from ...geo.points import ABSOLUTE, ALTITUDE_MODE, RELATIVE, as_texts
from ...geo.sphere import unit_vectors
from ...geo.terrain import HIGHEST_LAND, LOWEST_LAND
from ...monitor import Monitor
from ...options import WGS84
from ...physics.clearance import fresnel_radius
from ...physics.earth import EARTH_RADIUS_KM
from ...readers.tables.headers import parse_header
from ...readers.tables.measures import in_unit
from .hops import field_named
from .usual_names import HEIGHT, match_names

THING = "(?:obstacle|obst|building|bldg|tree|canopy|structure|tower|mast|roof|tip|total)?"
HEIGHT_NAMES = f"{THING}(?:{HEIGHT}|h|agl|hohe|hoehe|altura|hauteur)(?:agl)?"
TOP_NAMES = f"{THING}top(?:elev|elevation|alt|altitude|z)?|(?:elev|elevation|alt|z)top"
GROUND_NAMES = "(?:ground|base|foot)(?:elev|elevation|level|alt|altitude|z)?"
LAST_WORDS = ("elevation", "level", "height", "ft", "amsl", "agl", "asl", ALTITUDE_MODE)
TALLEST = 1000.0  # m above the ground
OWN_MAST_M = 5.0  # a point so near a site is that site's own mast
SLACK_M, SLACK_SHARE = 20.0, 1e-3  # of the length; covers the sphere's error in the first search
ZONE_POINTS = 65
EARTH_M = 1000 * EARTH_RADIUS_KM


class Meeting(NamedTuple):
    """A stretch of a hop along which an obstacle is in the Fresnel zone.

    Attributes
    ----------
    start, end : float
        The shares of the way from A to B.
    on_axis : bool
        Whether the path runs through a polygon here, so that nothing else stands there.
    sides : tuple of float
        If it stands beside the path, the m to the right of that between which it lies.
    """

    hop: int
    obstacle: int
    start: float
    end: float
    on_axis: bool = False
    sides: tuple[float, ...] = ()


class Obstacles:
    """The features of a layer, each with its `name`, and its `height` or its `top` in m or NaN."""

    def __init__(self, layer: Any, field: str, monitor: Monitor) -> None:
        has_shape = ~(layer.geometry.isna() | layer.geometry.is_empty).to_numpy()
        if not has_shape.all():
            monitor.warn(f"{(~has_shape).sum()} obstacles have no position, and are not counted.")
        fields = pd.DataFrame(layer.drop(columns=layer.geometry.name))
        height, top = _read_heights(fields, list(layer.geometry), field, monitor)
        named = next(
            filter(None, (field_named(each, fields) for each in ("name", "label", "id"))), ""
        )
        names = as_texts(fields[named]) if named else [""] * len(layer)
        self.name = np.array([each or f"no. {n}" for n, each in enumerate(names, 1)], object)[
            has_shape
        ]
        self.height, self.top = height[has_shape], top[has_shape]
        shapes = layer.geometry[has_shape].to_crs(WGS84)
        west, south, east, north = shapes.bounds.to_numpy().reshape(-1, 4).T
        if not (np.maximum(-south, north) <= 90).all():
            raise RefractError("OBSTACLES has coordinates that do not fit its CRS.")
        self._shapes, self._centres = (
            list(shapes),
            unit_vectors((west + east) / 2, (south + north) / 2),
        )
        self._reach = EARTH_M * np.radians(np.hypot(east - west, north - south)) / 2

    def meetings(self, paths: Paths, frequency: Floats, monitor: Monitor) -> list[Meeting]:
        """Where they meet the first Fresnel zones of single legs, seen from above."""
        found: list[Meeting] = []
        ends = unit_vectors(paths.lon, paths.lat), unit_vectors(*paths.far_ends()[:2])
        for leg, hop in monitor.watching(enumerate(np.flatnonzero(paths.lines.size > 0)), 1):
            if np.isfinite(frequency[hop]):
                view = _View(paths, leg, int(hop), frequency[hop])
                for number in self._near(ends[0][leg], ends[1][leg], view):
                    found += view.meetings(int(number), self._shapes[number])
        return found

    def _near(self, a: Floats, b: Floats, view: "_View") -> Floats:
        pole = np.cross(a, b) / np.linalg.norm(np.cross(a, b))
        reach = self._reach + view.widest + SLACK_M + SLACK_SHARE * view.length
        beside = np.flatnonzero(EARTH_M * np.abs(self._centres @ pole) <= reach)
        from_middle = EARTH_M * np.linalg.norm(self._centres[beside] - (a + b) / 2, axis=1)
        return beside[from_middle <= 0.51 * view.length + reach[beside]]


class _View:
    """A hop seen from above, with x in m from A towards B and y to its side."""

    def __init__(self, paths: Paths, leg: int, hop: int, frequency: float) -> None:
        self._start, self._hop = (paths.lon[leg], paths.lat[leg]), hop
        self._azimuth, self.length = paths.azimuth[leg], float(paths.metres[leg])
        x = self.length * np.sin(np.linspace(0, np.pi / 2, ZONE_POINTS)) ** 2
        y = fresnel_radius(x / 1000, (self.length - x).clip(0) / 1000, frequency)
        self._zone = Polygon([*zip(x, y, strict=True), *zip(x[-2:0:-1], -y[-2:0:-1], strict=True)])
        self._axis, self.widest = LineString([(0, 0), (self.length, 0)]), float(y.max())

    def meetings(self, number: int, shape: Any) -> Iterator[Meeting]:
        """The stretches along which a shape in degrees is in the zone."""
        flat = transform(self._project, shape)
        flat = flat if flat.is_valid else make_valid(flat)
        for part in _parts(flat.intersection(self._zone)):
            start, _, end, _ = part.bounds
            if part.geom_type == "Point" and not OWN_MAST_M < start < self.length - OWN_MAST_M:
                continue
            found = Meeting(self._hop, number, start / self.length, end / self.length)
            if not part.intersects(self._axis):
                yield found._replace(sides=part.bounds[1::2])
                continue
            yield found
            for line in _parts(part.intersection(self._axis)) if part.area else ():
                start, _, end, _ = line.bounds
                yield Meeting(self._hop, number, start / self.length, end / self.length, True)

    def _project(self, lon: Any, lat: Any, z: Any = None) -> tuple[Floats, Floats]:
        lon, lat = np.atleast_1d(floats(lon), floats(lat))
        start = (np.full(len(lon), each) for each in self._start)
        azimuth, _, metres = call_pyproj(GEOD.inv, *start, lon, lat)
        turn = np.radians(azimuth - self._azimuth)
        return metres * np.cos(turn), metres * np.sin(turn)


def _parts(shape: Any) -> list[Any]:
    if hasattr(shape, "geoms"):
        return [part for each in shape.geoms for part in _parts(each)]
    return [] if shape.is_empty else [shape]


def _read_heights(
    fields: pd.DataFrame, shapes: list[Any], named: str, monitor: Monitor
) -> tuple[Floats, Floats]:
    """Each feature's height above the ground, and its top above sea level where that is known."""
    if named and not field_named(named, fields):
        raise RefractError(f"OBSTACLE_FIELD is {named!r}, which is no field of the obstacles.")
    named, fields = named and _uncut(field_named(named, fields)), fields.rename(columns=_uncut)
    names = [named] if named else list(map(str, fields))
    above_sea = [name for name in names if "msl" in parse_header(name).qualifiers]
    grounds = _named(list(map(str, fields)), GROUND_NAMES)
    tops = _named(names, TOP_NAMES) or _named(above_sea, ".*" if named else HEIGHT_NAMES)
    is_relative = [name for name in tops if "agl" in parse_header(name).qualifiers]
    tops = [name for name in tops if name not in is_relative]
    heights = [
        name for name in (names if named else match_names(names, HEIGHT_NAMES)) if name not in tops
    ]
    heights += is_relative
    height, top, ground = (_first_values(fields, each) for each in (heights, tops, grounds))
    # Beside a height, a top or a ground of 0 stands for an empty cell.
    top, ground = (
        np.where((each == 0) & np.isfinite(height), np.nan, each) for each in (top, ground)
    )
    mode = as_texts(fields[ALTITUDE_MODE]).to_numpy() if ALTITUDE_MODE in fields else ""
    z = np.array([_highest_z(each) for each in shapes]) if np.any(mode != "") else np.nan
    is_open = np.isnan(height) & np.isnan(top)
    height = nan_outside(np.where(is_open & (mode == RELATIVE), z, height), 0, TALLEST)
    top = np.where(is_open & (mode == ABSOLUTE), z, np.where(np.isnan(top), ground + height, top))
    top = nan_outside(top, LOWEST_LAND, HIGHEST_LAND + TALLEST)
    if len(fields) and np.isnan(height).all() and np.isnan(top).all():
        raise RefractError(
            "OBSTACLES has no usable heights. It needs a field height (above the ground, up to "
            f"{TALLEST:g} m) or top (above sea level), or one named in OBSTACLE_FIELD. It has "
            f"{list_some(list(map(str, fields)), 12) or 'no fields'}."
        )
    meanings = {"above sea level": tops, "above the ground": heights, "as their ground": grounds}
    used = [f"{found[0]} {meaning}" for meaning, found in meanings.items() if found]
    monitor.info(f"The obstacles' heights: {', '.join(used) or 'their own Z'}.")
    for found in (tops, heights):
        if len(found) > 1:
            monitor.warn(f"The obstacles' {found[0]} goes before {list_some(found[1:])}.")
    return height, top


def _uncut(name: str) -> str:
    """A field's name with the last word whole, where a Shapefile has cut it.

    >>> [_uncut(each) for each in ("ground_ele", "top_elev_f", "height_ams", "altitudeMo")]
    ['ground_elevation', 'top_elev_ft', 'height_amsl', 'altitudeMode']
    """
    start, _, last = str(name).rpartition("_")
    whole = [word for word in LAST_WORDS if word.lower().startswith(last.lower())]
    is_cut = len(str(name)) == NAME_LENGTH and len(whole) == 1
    return f"{start}_{whole[0]}".lstrip("_") if is_cut else name


def _named(names: list[str], pattern: str) -> list[str]:
    """The names that fit a pattern once their unit and any "above sea level" are left out."""
    plain = pd.Series([parse_header(name).name for name in names], dtype=object)
    fits = plain.str.fullmatch(f"(?:{pattern})(?:m?a?msl|m?asl|agl)?")
    return [name for name, holds in zip(names, fits, strict=True) if holds]


def _first_values(fields: pd.DataFrame, names: list[str]) -> Floats:
    """For each row, the first of some fields that holds a length, in m."""
    values = np.full(len(fields), np.nan)
    for name in names:
        values = np.where(np.isnan(values), in_unit(fields[name], "m", name), values)
    return values


def _highest_z(shape: Any) -> float:
    if shape is None or not shape.has_z:
        return np.nan
    return max(xyz[2] for part in _parts(shape) for xyz in getattr(part, "exterior", part).coords)
