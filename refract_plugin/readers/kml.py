"""The placemarks in all folders of a KML.

GDAL is not used: it parses the whole file again for each folder, of which planning tools write one
for each link, and some of its builds drop the altitude mode and the extended data.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder  # nosec B405
from xml.parsers import expat

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.spatial import cKDTree
from shapely.geometry import LineString, MultiLineString, Point, Polygon

from ..core.arrays import Floats
from ..core.tally import Tally
from ..errors import Unusable
from ..geo.points import ALTITUDE_MODE, RELATIVE
from ..geo.sphere import km_to_chord, unit_vectors
from ..options import WGS84
from .files.sources import Source
from .files.text import decode_text, wide_encoding
from .link_lists import numbers_or_text

ROOT = re.compile(r"\s*(?:<[?!](?s:.*?)>\s*)*<(?:\w+:)?(?:kml|Document|Folder|Placemark)\b")
SAME_SITE_KM = 0.025  # between a line's end and the placemark that names it


class _Placemark(NamedTuple):
    fields: dict[str, Any]
    kind: str
    shape: Any


def recognises(head: bytes) -> bool:
    """Whether a file starts as KML."""
    return bool(ROOT.match(head.decode(wide_encoding(head) or "utf-8-sig", "replace")))


def read_kml(source: Source, kinds: tuple[str, ...], tally: Tally) -> gpd.GeoDataFrame:
    """The placemarks of some `kinds` (Point, LineString, Polygon), with their heights as Z.

    The fields are `Name`, `description`, `folder`, `altitudeMode` and the extended data, as far as
    the file has them. A line gets the names and heights of the points at its ends.
    """
    root = _parse(source)
    everything = list(_placemarks(root, "", source.name, tally))
    if links := len(list(root.iter("NetworkLink"))):
        tally.doubt(source.name, f"{links} network links are not followed")
    wanted = [each for each in everything if each.kind in kinds]
    if not wanted:
        raise Unusable(f"KML without {'lines' if 'LineString' in kinds else 'points'}")
    if kinds == ("LineString",):
        _name_ends(wanted, [each for each in everything if each.kind == "Point"])
    table = pd.DataFrame([each.fields for each in wanted]).drop(columns="geometry", errors="ignore")
    for name in table.columns.difference(["Name", "site_a", "site_b", "folder"]):
        table[name] = numbers_or_text(table[name].fillna("").astype(str), ".")
    folders = len({each.fields.get("folder") for each in wanted})
    tally.record_kind(source.name, "KML" + f", with {folders} folders" * (folders > 1))
    shapes = gpd.GeoSeries([each.shape for each in wanted], crs=WGS84)
    return gpd.GeoDataFrame(table, geometry=shapes)


def _parse(source: Source) -> Element:
    """The document, without prefixes: files in the wild often leave those undeclared."""
    data, encoding = source.whole(), wide_encoding(source.head)
    text = data.decode(encoding, "replace") if encoding else decode_text(data, source)
    if "<!ENTITY" in text:
        raise Unusable("KML that defines entities")
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler = lambda tag, about: builder.start(tag.rpartition(":")[2], about)
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(re.sub(r"<\?xml[^>]*>", "", text.lstrip("\ufeff"), count=1), True)
    except expat.ExpatError as error:
        raise Unusable("damaged KML", str(error)) from error
    return builder.close()


def _placemarks(root: Element, folder: str, name: str, tally: Tally) -> Iterator[_Placemark]:
    waiting = [(root, folder)]
    while waiting:
        node, folder = waiting.pop()
        if node.tag != "Placemark":
            folder = _text(node, "name") if node.tag == "Folder" else folder
            waiting += [(child, folder) for child in reversed(node)]
            continue
        try:
            yield from list(_shapes_of(node, _fields_of(node, folder)))
        except ValueError:
            tally.skip("a placemark with unreadable coordinates", [_text(node, "name") or name])


def _text(node: Element, tag: str) -> str:
    return (node.findtext(tag) or "").strip()


def _fields_of(node: Element, folder: str) -> dict[str, Any]:
    fields = {"Name": _text(node, "name"), "description": _text(node, "description")}
    fields["folder"] = folder
    fields |= {each.get("name", ""): _text(each, "value") for each in node.iter("Data")}
    fields |= {each.get("name", ""): (each.text or "").strip() for each in node.iter("SimpleData")}
    return {name: text for name, text in fields.items() if name and text}


def _shapes_of(node: Element, fields: dict[str, Any]) -> Iterator[_Placemark]:
    """A placemark's line, its polygons and its points. A point beside a line holds its label."""

    def placemark(kind: str, shape: Any, parts: list[Element]) -> _Placemark:
        modes = {_text(part, ALTITUDE_MODE) for part in parts}
        mode = {ALTITUDE_MODE: modes.pop()} if len(modes) == 1 and all(modes) else {}
        return _Placemark({**fields, **mode}, kind, shape)

    drawn = [(part, _coordinates(part)) for part in node.iter("LineString")]
    lines = [(part, xyz) for part, xyz in drawn if np.ptp(xyz[:, :2], axis=0).any()]
    if lines:  # the others are upright, and stand for masts
        shapes = [LineString(xyz) for _, xyz in lines]
        whole = shapes[0] if len(shapes) == 1 else MultiLineString(shapes)
        yield placemark("LineString", whole, [part for part, _ in lines])
    areas = list(node.iter("Polygon"))
    for part in areas:
        outer, *holes = map(_coordinates, part.iter("LinearRing"))
        yield placemark("Polygon", Polygon(outer, holes), [part])
    for part in [] if lines or areas else node.iter("Point"):
        yield placemark("Point", Point(_coordinates(part)[0]), [part])


def _coordinates(node: Element) -> Floats:
    """Rows of longitude, latitude and height. Raises `ValueError` if they are not that."""
    tuples = re.sub(r"\s*,\s*", ",", _text(node, "coordinates")).split()
    xyz = np.array([[*each.strip(",").split(","), 0][:3] for each in tuples], dtype=float)
    if xyz.shape[1:] != (3,) or not (np.abs(xyz) <= (360, 90, 1e6)).all():
        raise ValueError("no positions")
    return xyz


def _name_ends(lines: list[_Placemark], points: list[_Placemark]) -> None:
    """Give each line the names of the points at its ends, and their heights if it has none."""
    if not points:
        return
    sites = np.array([each.shape.coords[0] for each in points])
    tree = cKDTree(unit_vectors(sites[:, 0], sites[:, 1]))
    for end, place in (("a", 0), ("b", -1)):
        ends = np.array(
            [getattr(each.shape, "geoms", [each.shape])[place].coords[place] for each in lines]
        )
        apart, nearest = tree.query(unit_vectors(ends[:, 0], ends[:, 1]))
        for row in np.flatnonzero(apart <= km_to_chord(SAME_SITE_KM)):
            own, site, height = lines[row].fields, points[nearest[row]], sites[nearest[row], 2]
            own.setdefault(f"site_{end}", site.fields.get("Name", ""))
            has_height = ALTITUDE_MODE in own and ends[row, 2] and "clamp" not in own[ALTITUDE_MODE]
            if site.fields.get(ALTITUDE_MODE) == RELATIVE and height > 0 and not has_height:
                own.setdefault(f"mast_{end}", height)
