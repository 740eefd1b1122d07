"""The placemarks in all folders of a KML.

GDAL is not used: it parses the whole file again for each folder, of which planning tools write one
for each link, and some of its builds drop the altitude mode and the extended data.
"""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder  # nosec B405
from xml.parsers import expat

import geopandas as gpd
import numpy as np
import pandas as pd
from shapely.geometry import LineString, MultiLineString, Point, Polygon

from ..core.arrays import Floats
from ..core.tally import Tally
from ..errors import Unusable
from ..geo.points import ALTITUDE_MODE
from ..geo.sphere import km_to_chord, unit_vectors
from ..options import WGS84
from .files.sources import Source
from .files.text import decode_text, wide_encoding
from .kml_pins import SAME_SITE_KM, Placemark, with_pins
from .link_lists import numbers_or_text

ROOT = re.compile(r"\s*(?:<[?!](?s:.*?)>\s*)*<(?:\w+:)?(?:kml|Document|Folder|Placemark)\b")


def recognises(head: bytes) -> bool:
    """Whether a file starts as KML."""
    return bool(ROOT.match(head.decode(wide_encoding(head) or "utf-8-sig", "replace")))


def read_kml(source: Source, kinds: tuple[str, ...], tally: Tally) -> gpd.GeoDataFrame:
    """The placemarks of some `kinds` (Point, LineString, Polygon), with their heights as Z.

    The fields are `Name`, `description`, `folder`, `altitudeMode` and the extended data, as far as
    the file has them. A line gets the names and heights of the points at its ends.
    """
    root = _parse(source)
    everything = list(_placemarks(root, "Polygon" in kinds, source.name, tally))
    if links := len(list(root.iter("NetworkLink"))):
        tally.doubt(source.name, f"{links} network links are not followed")
    wanted = [each for each in everything if each.kind in kinds]
    if not wanted:
        raise Unusable(f"KML without {'lines' if 'LineString' in kinds else 'points'}")
    if kinds == ("LineString",):
        pins = [each for each in everything if each.kind == "Point"]
        wanted = with_pins(wanted, pins, partial(tally.doubt, source.name))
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


def _placemarks(root: Element, with_areas: bool, name: str, tally: Tally) -> Iterator[Placemark]:
    waiting = [(root, "")]
    while waiting:
        node, folder = waiting.pop()
        if node.tag != "Placemark":
            folder = _text(node, "name") if node.tag == "Folder" else folder
            waiting += [(child, folder) for child in reversed(node)]
            continue
        try:
            yield from list(_shapes_of(node, _fields_of(node, folder), with_areas))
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


def _shapes_of(node: Element, fields: dict[str, Any], with_areas: bool) -> Iterator[Placemark]:
    """A placemark's lines, polygons and points. A point beside one that counts holds its label."""

    def placemark(kind: str, shape: Any, parts: list[Element]) -> Placemark:
        modes = {_text(part, ALTITUDE_MODE) for part in parts}
        mode = {ALTITUDE_MODE: modes.pop()} if len(modes) == 1 and all(modes) else {}
        return Placemark({**fields, **mode}, kind, shape)

    drawn = [(part, _coordinates(part)) for part in node.iter("LineString")]
    lines = [(part, xyz) for part, xyz in drawn if np.ptp(xyz[:, :2], axis=0).any()]
    shapes = [LineString(xyz) for _, xyz in lines]  # the others are upright, and stand for masts
    if len(lines) > 1 and _is_one_line(lines):
        yield placemark("LineString", MultiLineString(shapes), [part for part, _ in lines])
    else:
        for shape, (part, _) in zip(shapes, lines, strict=True):
            yield placemark("LineString", shape, [part])
    areas = list(node.iter("Polygon")) if with_areas else []
    for part in areas:
        outer, *holes = map(_coordinates, part.iter("LinearRing"))
        yield placemark("Polygon", Polygon(outer, holes), [part])
    for part in [] if lines or areas else node.iter("Point"):
        yield placemark("Point", Point(_coordinates(part)[0]), [part])


def _is_one_line(lines: list[tuple[Element, Floats]]) -> bool:
    """Whether parts have one altitude mode, and each starts where the one before it ends."""
    starts, ends = (
        unit_vectors(*np.array([xyz[end, :2] for _, xyz in lines]).T) for end in (0, -1)
    )
    is_chain = np.linalg.norm(starts[1:] - ends[:-1], axis=1).max() <= km_to_chord(SAME_SITE_KM)
    return bool(is_chain) and len({_text(part, ALTITUDE_MODE) for part, _ in lines}) == 1


def _coordinates(node: Element) -> Floats:
    """Rows of longitude, latitude and height. Raises `ValueError` if they are not that."""
    tuples = re.sub(r"\s*,\s*", ",", _text(node, "coordinates")).split()
    xyz = np.array([[*each.strip(",").split(","), 0][:3] for each in tuples], dtype=float)
    if xyz.shape[1:] != (3,) or not (np.abs(xyz) <= (360, 90, 1e6)).all():
        raise ValueError("no positions")
    return xyz
