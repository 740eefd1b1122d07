"""Positions of profiles in a table, which may be in radians without saying so."""

import numpy as np

from ..core.arrays import Floats
from ..errors import Ambiguous
from .tables.table import Table

ADVICE = "COLUMNS to lat=:deg; lon=:deg or to lat=:rad; lon=:rad"


def positions_in_degrees(table: Table, not_at_sea: bool) -> tuple[Floats, Floats]:
    """Longitudes and latitudes. Raises `Ambiguous` if they could be degrees or radians.

    Taken as degrees, every position in radians lies on the equatorial Atlantic. `not_at_sea` says
    that the table's other values rule that place out.
    """
    lon, lat = table.numbers("lon"), table.numbers("lat")
    placed = np.isfinite(lon + lat) & ((lon != 0) | (lat != 0))
    if not placed.any() or _states_unit(table):
        return lon, lat
    fits = (np.abs(lat) <= np.pi / 2) & (lon >= -np.pi) & (lon <= 2 * np.pi)
    if not fits[placed].all():
        return lon, lat
    if not not_at_sea:
        raise Ambiguous(table.source, "the positions could be in degrees or in radians", ADVICE)
    table.doubts.append(
        "the positions are taken to be in radians, since as degrees they lie at sea; "
        "COLUMNS can say otherwise, as in lat=:deg; lon=:deg"
    )
    return np.degrees(lon), np.degrees(lat)


def _states_unit(table: Table) -> bool:
    """Whether the file, its dialect or COLUMNS says what the positions are in."""
    header = table.columns["lat"].header
    written = any(
        each.unit or each.qualifiers for each in table.headers if each.text == header.text
    )
    return written or "stated unit" in header.qualifiers or "lat=" in table.dialect.columns
