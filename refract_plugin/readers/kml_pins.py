"""What the pins of a KML say of the lines that start, bend or end at them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import LineString, MultiLineString

from ..core.arrays import Floats
from ..geo.points import ABSOLUTE, ALTITUDE_MODE, RELATIVE
from ..geo.sphere import km_to_chord, unit_vectors

SAME_SITE_KM = 0.025  # between a line's vertex and the pin that stands for its site
SAME_PLACE_KM = 0.001  # pins that are no farther than the nearest by so much are its equals
OWN_FIELDS = ("Name", "description", "folder", ALTITUDE_MODE)


class Placemark(NamedTuple):
    """A shape with Z, its kind such as Point, and its fields."""

    fields: dict[str, Any]
    kind: str
    shape: Any


def with_pins(
    lines: list[Placemark], pins: list[Placemark], doubt: Callable[[str], None]
) -> list[Placemark]:
    """The lines with the names and the data of the pins at their ends.

    A line that has no heights of its own gets those of the pins at all its vertices.
    """
    if not pins:
        return lines
    tree = cKDTree(unit_vectors(*np.array([each.shape.coords[0][:2] for each in pins]).T))
    found = []
    for line in lines:
        parts = [np.array(each.coords) for each in getattr(line.shape, "geoms", [line.shape])]
        at_vertices = [_pins_at(vertex, line, pins, tree) for vertex in np.vstack(parts)]
        fields = {**_of_end("a", at_vertices[0]), **_of_end("b", at_vertices[-1]), **line.fields}
        line = line._replace(fields=fields)
        if (
            fields.get(ALTITUDE_MODE) not in (RELATIVE, ABSOLUTE)
            or not np.vstack(parts)[:, 2].any()
        ):
            line = _with_heights(line, parts, at_vertices, doubt)
        found.append(line)
    return found


def _pins_at(vertex: Floats, line: Placemark, pins: list[Placemark], tree: Any) -> list[Placemark]:
    """The nearest pins. Those in the line's own folder go first."""
    place = unit_vectors(vertex[0], vertex[1])
    near = sorted(tree.query_ball_point(place, km_to_chord(SAME_SITE_KM)))
    near = [n for n in near if pins[n].fields.get("folder") == line.fields.get("folder")] or near
    apart = np.linalg.norm(tree.data[near] - place, axis=1)
    limit = apart.min(initial=np.inf) + km_to_chord(SAME_PLACE_KM)
    return [pins[n] for n, chord in zip(near, apart, strict=True) if chord <= limit]


def _of_end(end: str, pins: list[Placemark]) -> dict[str, Any]:
    """The fields that an end gets: the name, and the data on which its pins agree."""
    if not pins:
        return {}
    data = {
        f"site_{end}_{name}": value
        for name, value in pins[0].fields.items()
        if name not in OWN_FIELDS and all(each.fields.get(name) == value for each in pins)
    }
    return {f"site_{end}": pins[0].fields.get("Name", ""), **data}


def _with_heights(
    line: Placemark,
    parts: list[Floats],
    at_vertices: list[list[Placemark]],
    doubt: Callable[[str], None],
) -> Placemark:
    stated = [
        {
            (mode, pin.shape.z)
            for pin in pins
            if (mode := pin.fields.get(ALTITUDE_MODE)) in (RELATIVE, ABSOLUTE) and pin.shape.z > 0
        }
        for pins in at_vertices
    ]
    modes = {mode for heights in stated for mode, _ in heights}
    if not modes:
        return line
    mode = RELATIVE if RELATIVE in modes else ABSOLUTE
    if len(modes) > 1 or any(len(heights) > 1 for heights in stated):
        doubt(
            "pins that differ at one site, or in their altitude modes, give a line no height there"
        )
    heights = [next(iter(each)) if len(each) == 1 else ("", 0.0) for each in stated]
    xyz = np.column_stack([np.vstack(parts)[:, :2], [z * (own == mode) for own, z in heights]])
    shapes = np.split(xyz, np.cumsum([len(each) for each in parts])[:-1])
    shape = LineString(xyz) if len(shapes) == 1 else MultiLineString(shapes)
    return Placemark({**line.fields, ALTITUDE_MODE: mode}, line.kind, shape)
