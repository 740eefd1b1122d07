"""Multi-lines whose parts are pieces of one beam, in any order and direction."""

import numpy as np

from ..core.arrays import Floats, Integers
from ..core.rows import Rows
from ..physics.earth import EARTH_RADIUS_KM
from .crs import transform_xy
from .lines import Lines
from .sphere import unit_vectors

WIDEST_GAP = 25.0  # m, as between two parts that were cut at ±179.9999°
STRAIGHT_ON = np.cos(np.radians(3))
MOST_PARTS = 200  # of a line; the search takes the square of their number


def stitch_parts(lines: Lines) -> Lines:
    """The lines, with one part in place of those that run straight on from each other."""
    several = np.flatnonzero((lines.parts.size > 1) & (lines.parts.size <= MOST_PARTS))
    if not len(several):
        return lines
    x, y = lines.xy.T
    places = 1000 * EARTH_RADIUS_KM * unit_vectors(*transform_xy(x, y, lines.crs))
    parts = np.split(np.arange(len(x)), lines.vertices.start[1:])
    spans = zip(lines.parts.start, lines.parts.size, strict=True)
    by_line = [parts[start : start + size] for start, size in spans]
    for line in several:
        by_line[line] = _join_parts(by_line[line], places)
    parts = [part for line in by_line for part in line]
    order = np.concatenate(parts)
    return lines._replace(
        parts=Rows(list(map(len, by_line))),
        vertices=Rows(list(map(len, parts))),
        xy=lines.xy[order],
        z=None if lines.z is None else lines.z[order],
    )


def _join_parts(parts: list[Integers], places: Floats) -> list[Integers]:
    """Parts, as rows of `places`, each with those added that continue it at either end."""
    done, rest = [], [part for part in parts if len(part)]
    while rest:
        part = rest.pop(0)
        for _ in range(2):  # at its end, and turned round at its start
            while (found := _continuation(part, rest, places)) is not None:
                number, direction = found
                part = np.concatenate([part, rest.pop(number)[::direction]])
            part = part[::-1]
        done.append(part)
    return done


def _continuation(part: Integers, others: list[Integers], places: Floats) -> tuple[int, int] | None:
    """The place among the others of one that runs on from a part's end, and its direction."""
    for number, other in enumerate(others):
        for direction in (1, -1):
            after = other[::direction]
            if np.linalg.norm(places[after[0]] - places[part[-1]]) < WIDEST_GAP:
                back, ahead = _heading(places[part[::-1]]), _heading(places[after])
                if -back @ ahead > STRAIGHT_ON:
                    return number, direction
    return None


def _heading(points: Floats) -> Floats:
    """The unit vector from the first point to the next that is well away from it."""
    steps = points - points[0]
    lengths = np.linalg.norm(steps, axis=1)
    far = np.argmax(lengths > 4 * WIDEST_GAP) or len(points) - 1
    return steps[far] / max(lengths[far], 1e-9)
