"""Straight beams from drawn legs. A vertex in line with its neighbours is no site."""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Integers, Mask, ratio
from ..core.rows import Rows
from ..physics.earth import EARTH_RADIUS_KM
from .crs import call_pyproj
from .paths import GEOD, Paths
from .sphere import unit_vectors

RADIUS = 1000 * EARTH_RADIUS_KM
SAME_VERTEX = 0.5  # m; one part of a line goes on from another that ends this near
# A vertex is in line within so many m, plus this share of its distance from the nearer end.
ROUNDING, STRAIGHT = 3.0, 0.01
SLIP = 50.0  # m that a line may run back along itself
MOST_CURVE = 0.03  # the further share for a line that is straight on a map, and not on the Earth


class Beams(NamedTuple):
    """Paths whose legs run from bend to bend, and what is known of each of those legs.

    Attributes
    ----------
    last_vertex : Integers
        The row of its end among the lines' vertices.
    passed_over : Integers
        How many vertices lie in line along it.
    follows : Mask
        Whether it starts where the leg before it ends, in the same line.
    """

    paths: Paths
    last_vertex: Integers
    passed_over: Integers
    follows: Mask


def straight_beams(drawn: Paths) -> Beams:
    """Join the legs that run on in one direction, also across a cut at ±180°."""
    if drawn.lines.size.max(initial=0) <= 1:
        none = np.zeros(len(drawn.metres), dtype=np.int64)
        return Beams(drawn, drawn.vertex + 1, none, none > 0)
    lon, lat, _ = drawn.far_ends()
    start, end = RADIUS * unit_vectors(drawn.lon, drawn.lat), RADIUS * unit_vectors(lon, lat)
    follows = (drawn.lines.rank > 0) & (_norm(start - np.roll(end, 1, axis=0)) < SAME_VERTEX)
    opens = _find_bends(start, end, ~follows | _turns_back(start, end))
    first = np.flatnonzero(opens)
    legs = Rows(np.diff(first, append=len(opens)))
    last, is_joined = first + legs.size - 1, legs.size > 1
    lon_a, lat_a = drawn.lon[first], drawn.lat[first]
    azimuth, _, metres = call_pyproj(GEOD.inv, lon_a, lat_a, lon[last], lat[last])
    ends = np.column_stack([drawn.ends[first, :2], drawn.ends[last, 2:]])
    # Past a cut x runs on beyond 180°, or the beam would be drawn round the world.
    width = ends[:, 2] - ends[:, 0]
    is_cut = is_joined & np.isclose(ends[:, 0], lon_a) & (np.abs(width) > 180)
    ends[:, 2] -= np.where(is_cut, 360 * np.sign(width), 0)
    paths = Paths(
        Rows(drawn.lines.count(opens)),
        lon_a,
        lat_a,
        np.where(is_joined, azimuth, drawn.azimuth[first]),
        np.where(is_joined, metres, drawn.metres[first]),
        ends,
        drawn.vertex[first],
    )
    return Beams(paths, drawn.vertex[last] + 1, legs.size - 1, follows[first])


def _turns_back(start: Floats, end: Floats) -> Mask:
    """Which legs lead back along the one before, by more than a slip in drawing."""
    step = end - start
    before = np.roll(step, 1, axis=0)
    return (_dot(step, before) < 0) & (np.minimum(_norm(step), _norm(before)) > SLIP)


def _find_bends(start: Floats, end: Floats, opens: Mask) -> Mask:
    """Which legs open a beam: those of `opens`, and those that start at a bend.

    Each run of legs that is not straight is cut at its farthest vertex, until all are.
    """
    opens, sure = opens.copy(), opens
    while True:
        runs = Rows(np.diff(np.flatnonzero(opens), append=len(opens)))
        first, last = runs.spread(runs.start), runs.spread(runs.start + runs.size - 1)
        offset, is_out = _offsets(start, start[first], end[last])
        is_bent = runs.spread(runs.count(is_out) > 0)
        if not is_bent.any():
            break
        is_farthest = is_bent & (offset == runs.spread(runs.greatest(offset)))
        cuts = runs.first_where(np.arange(len(opens)), is_farthest)
        opens[cuts[np.isfinite(cuts)].astype(np.int64)] = True
    # A leg that runs parallel to its run's chord may have been cut in the middle.
    first = np.flatnonzero(opens)
    beams = Rows(np.diff(first, append=len(opens)))
    is_out = _offsets(start[first], start[np.roll(first, 1)], end[first + beams.size - 1])[1]
    for beam in np.flatnonzero(~is_out & ~sure[first]):
        if opens[first[beam - 1]]:
            opens[first[beam]] = False
    return opens


def _offsets(point: Floats, a: Floats, b: Floats) -> tuple[Floats, Mask]:
    """How many m points lie beside the paths from a to b, and whether that makes them bends."""
    chord, normal = b - a, np.cross(a, b - a)
    along = _dot(point - a, chord)
    to_an_end = np.minimum(_norm(point - a), _norm(point - b))
    is_between = (along > 0) & (along < _dot(chord, chord))
    offset = np.where(is_between, np.abs(ratio(_dot(point - a, normal), _norm(normal))), to_an_end)
    tangent = np.abs(point[:, 2]) / np.maximum(np.hypot(point[:, 0], point[:, 1]), 1)
    curve = np.minimum(_norm(chord) * tangent / RADIUS, MOST_CURVE)
    return offset, offset > ROUNDING + (STRAIGHT + curve) * to_an_end


def _dot(first: Floats, second: Floats) -> Floats:
    return (first * second).sum(axis=-1)


def _norm(vectors: Floats) -> Floats:
    return np.sqrt(_dot(vectors, vectors))
