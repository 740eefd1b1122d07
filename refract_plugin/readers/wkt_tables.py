"""Delimited text with its shapes as WKT in degrees, as Refract and QGIS save it."""

import io
import re

import geopandas as gpd
import pandas as pd

from ..options import WGS84
from .files.text import wide_encoding
from .link_lists import numbers_or_text

WKT_COLUMNS = ("wkt", "geometry", "geom", "the_geom", "wkt_geom", "shape")
SHAPE = re.compile(rb"(?:POINT|LINESTRING|POLYGON) ?Z? ?\(", re.IGNORECASE)


def may_hold_wkt(head: bytes) -> bool:
    """Whether a file's beginning has a shape in it."""
    return bool(SHAPE.search(head.replace(b"\0", b"")))


def read_wkt_table(content: bytes) -> gpd.GeoDataFrame | None:
    """The features; None for any other content, and for shapes that are not in degrees."""
    try:
        text = content.decode(wide_encoding(content) or "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    separator = max(",;\t|", key=text.partition("\n")[0].count)
    try:
        table = pd.read_csv(io.StringIO(text), sep=separator, dtype=str, keep_default_na=False)
        name = next(name for name in table if name.lower() in WKT_COLUMNS)
        shapes = gpd.GeoSeries.from_wkt([each or None for each in table.pop(name).fillna("")])
    except Exception:  # pandas and shapely raise all kinds
        return None
    if (abs(shapes.total_bounds) > (360, 90) * 2).any():
        return None
    decimal = "," if separator == ";" and table.stack().str.fullmatch(r"-?\d+,\d+").any() else "."
    fields = {name: numbers_or_text(table[name].fillna(""), decimal) for name in table}
    return gpd.GeoDataFrame(pd.DataFrame(fields, table.index), geometry=shapes, crs=WGS84)
