"""The least antenna height at each cell around one site, a sector of radials at a time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers, nan_filled
from ...monitor import Monitor
from .ground import Surface
from .obstacles import Criterion, deciding_points, height_to_clear
from .polar import Radials

FEWEST_RADIALS, CHEAP_RADIALS = 720, 4000  # up to the latter, they lie half a cell apart
STEPS_AT_ONCE = 40_000  # in a sector, whose arrays then stay in the processor's cache
# A coarse DEM gets more steps than it has cells: one in this many km, within these counts.
FINE_STEP, FEWEST_STEPS, MOST_FINE_STEPS = 0.1, 200, 2000
SHORT_STEPS = 16  # steps grow from nothing over twice this many, as errors there are magnified
NEAR_KM = 1e-5  # a cell that is nearer is taken to be this far away


class Clutter(NamedTuple):
    """The clutter's height in m, and the km from the site and from each cell at which it begins.

    Where its height varies, it stands as `tops` on the ground, and `height` is 0.
    """

    height: float
    edge: float
    tops: Surface | None = None


class Profiles(NamedTuple):
    """The ground along the radials of a sector, with two points in each step.

    Attributes
    ----------
    step : float
        The length of a full step, in km.
    ends : Floats
        The distance at which each step ends.
    x : Floats
        The distance of each point, with a row for each radial.
    slope : Floats
        Its height above the site's antenna, over that distance.
    void_km : Floats
        For each radial, where it first meets a void.
    heading : Floats
        The columns and rows that the middle radial crosses in a km, in each step.
    at_edge : Floats
        For each radial, the height of the ground where clutter begins.
    site : Floats
        Its column and row.
    """

    step: float
    ends: Floats
    x: Floats
    slope: Floats
    void_km: Floats
    heading: Floats
    at_edge: Floats
    site: Floats


def least_heights(
    surface: Surface,
    radials: Radials,
    polar: tuple[Floats, Floats],
    reach: float,
    criteria: Sequence[Criterion],
    clutter: Clutter,
    monitor: Monitor,
) -> Floats:
    """For each criterion, the height above each cell's ground that has a clear path, to 0.01 m.

    `polar` is what `polar_cells` gives. A cell is NaN beyond `reach` km and behind a void.
    """
    km, turns = (each.ravel() for each in polar)
    across = reach / radials.cell_km
    count = math.ceil(2 * np.pi * across)  # a cell apart at the edge
    count = max(count, min(2 * count, CHEAP_RADIALS), FEWEST_RADIALS)
    width = max(int(STEPS_AT_ONCE / max(across, FEWEST_STEPS)), 8)
    cells = np.flatnonzero((km <= reach) & ~np.isnan(surface.cells).ravel()).astype(np.int32)
    sector = (turns[cells] * np.float32(count / width)).astype(np.min_scalar_type(count // width))
    cells, sizes = cells[np.argsort(sector, kind="stable")], np.bincount(sector)
    heights = np.full((len(criteria), len(km)), np.nan, np.float32)
    for number, some in enumerate(np.split(cells, np.cumsum(sizes)[:-1])):
        monitor.step(number / max(len(sizes), 1))
        if len(some):
            d = np.maximum(km[some], NEAR_KM)
            azimuths = (number * width + np.arange(width + 1)) / count
            profiles = _profiles(surface, radials, azimuths, float(d.max()), clutter.edge)
            between = (turns[some].astype(float) * count - number * width).clip(0, width - 1e-6)
            covered = profiles
            if clutter.tops:
                covered = _profiles(clutter.tops, radials, azimuths, float(d.max()), clutter.edge)
            heights[:, some] = _cell_heights(
                surface, (profiles, covered), some, d, between, criteria, clutter
            )
    return heights.reshape(-1, *surface.cells.shape)


def _distance_after(steps: Floats) -> Floats:
    """The distance, in full steps, that a number of steps cover."""
    return np.where(steps < 2 * SHORT_STEPS, steps**2 / (4 * SHORT_STEPS), steps - SHORT_STEPS)


def _steps_within(distance: Floats) -> Integers:
    """The inverse of `_distance_after`, rounded down."""
    near = np.sqrt(4 * SHORT_STEPS * distance)
    return np.where(distance < SHORT_STEPS, near, distance + SHORT_STEPS).astype(np.intp)


def _profiles(
    surface: Surface, radials: Radials, turns: Floats, reach: float, edge: float
) -> Profiles:
    """The ground where radials cross rows and columns of cell centres, on which its ridges lie.

    In a step that has no such crossing, its end is taken.
    """
    fine = np.clip(FINE_STEP, reach / MOST_FINE_STEPS, reach / FEWEST_STEPS)
    step = min(radials.step_km(turns), float(fine))
    km = step * _distance_after(np.arange(reach // step + SHORT_STEPS + 2))
    nodes = radials.cells(turns, km).astype(np.float32)
    km = km.astype(np.float32)
    start, move, length = nodes[..., :-1], np.diff(nodes), np.diff(km)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = (np.floor(np.maximum(start, nodes[..., 1:])) - start) / move
    share = np.where(share > 1e-3, np.minimum(share, 1), np.float32(1))
    x, height = np.empty((2, *move.shape[1:], 2), np.float32)
    for order, part in enumerate((np.minimum(*share), np.maximum(*share))):
        x[..., order] = km[:-1] + part * length
        height[..., order] = surface.at(*(start + part * move))
    x, height = x.reshape(len(turns), -1), height.reshape(len(turns), -1)
    void = np.isnan(height)
    void_km = np.where(void.any(axis=1), x[np.arange(len(x)), void.argmax(axis=1)], np.inf)
    height[void] = -1e6  # hides nothing
    heading = move[:, len(turns) // 2] / length
    at_edge = surface.at(*radials.cells(turns, np.array([0, min(edge, reach)]))[..., 1])
    return Profiles(
        step, km[1:], x, height / x, void_km, heading, nan_filled(at_edge, -1e6), nodes[:, :1, 0]
    )


def _cell_heights(
    surface: Surface,
    both: tuple[Profiles, Profiles],
    cells: Integers,
    d: Floats,
    between: Floats,
    criteria: Sequence[Criterion],
    clutter: Clutter,
) -> list[Floats]:
    """The least heights at cells that lie `d` km out, and `between` radials by their numbers.

    `both` are the profiles of the ground, and those on which the clutter's `height` stands.
    """
    radial, (profiles, covered) = between.astype(np.intp), both
    step = _step_before(profiles, d)
    row, column = np.divmod(cells, surface.cells.shape[1])
    ground = surface.cells[row, column]
    back = np.minimum(np.float32(profiles.step), d / 2)
    own = np.array([column - surface.origin[0], row - surface.origin[1]], dtype=np.float32)
    before = surface.at(*(own - back * profiles.heading.take(step, axis=1)))
    hidden = np.minimum(profiles.void_km[:-1], profiles.void_km[1:]).take(radial) <= d
    found = []
    for criterion in criteria:
        bare = _over_points(profiles.slope, profiles.x, profiles.ends, step, d, between, criterion)
        last = _over_last_step(before, ground, back, d, criterion.bulge(d), criterion.fresnel)
        top = np.maximum(bare, last)
        if clutter.height or clutter.tops:
            base = clutter.tops or surface
            over_clutter = _over_clutter(base, covered, own, d, between, criterion, clutter)
            top = np.fmax(top, over_clutter)
        found.append(np.where(hidden, np.nan, np.maximum(top - ground, 0).round(2)))
    return found


def _step_before(profiles: Profiles, km: Floats) -> Integers:
    """The last step that ends within each distance."""
    return (_steps_within(km / profiles.step) - 1).clip(0, len(profiles.ends) - 1)


def _over_points(
    slope: Floats,
    x: Floats,
    ends: Floats,
    step: Integers,
    d: Floats,
    between: Floats,
    criterion: Criterion,
) -> Floats:
    """The height at each cell that clears the points up to its `step`, on the radials beside it."""
    radial = between.astype(np.intp)
    deciding, bulge = deciding_points(slope, x, ends, criterion).ravel(), criterion.bulge(d)
    left, right = (
        height_to_clear(slope.take(point), x.take(point), d, bulge, criterion.fresnel)
        for point in (deciding.take((radial + side) * len(ends) + step) for side in (0, 1))
    )
    return left + (between - radial).astype(np.float32) * (right - left)


def _over_clutter(
    surface: Surface,
    profiles: Profiles,
    own: Floats,
    d: Floats,
    between: Floats,
    criterion: Criterion,
    clutter: Clutter,
) -> Floats:
    """The height that clears the clutter between the two clearings; NaN where those meet.

    `own` has the cells' positions. The points within the site's clearing move to its edge.
    """
    edge, is_inside = np.float32(clutter.edge), profiles.x < clutter.edge
    x = np.where(is_inside, edge, profiles.x)
    tops = np.where(is_inside, profiles.at_edge[:, None], profiles.slope * x) + clutter.height
    last = np.maximum(d - edge, edge)
    step, bulge = _step_before(profiles, last), criterion.bulge(d)
    height = _over_points(tops / x, x, profiles.ends + edge, step, d, between, criterion)
    # The far edge, and the ground between it and the last step.
    for back in (0, profiles.step / 2, profiles.step):
        km = np.maximum(last - back, edge)
        top = surface.at(*(profiles.site + (own - profiles.site) * (km / d))) + clutter.height
        height = np.fmax(height, height_to_clear(top / km, km, d, bulge, criterion.fresnel))
    return np.where(d >= 2 * edge, height, np.nan)


def _over_last_step(
    before: Floats, top: Floats, back: Floats, d: Floats, bulge: Floats, fresnel: float
) -> Floats:
    """The height that clears the even slope from `back` km before a cell to the cell itself.

    The Fresnel zone is steepest at the antenna, so its lowest point may lie within that step.
    """
    grazing = (top - height_to_clear(before / (d - back), d - back, d, bulge, 0.0)) / back
    touch = np.minimum((fresnel / 2 / np.maximum(grazing, 1e-9)) ** 2, back)
    touch = np.where(grazing > 0, touch, back)
    rise = top + (before - top) * touch / back
    return height_to_clear(rise / (d - touch), d - touch, d, bulge, fresnel)
