"""The antenna heights that a file states in other ways than a link's usual fields."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, nan_outside
from ...core.declarations import is_unset
from ...core.fields import FIELDS, NAME_LENGTH
from ...core.tally import list_some
from ...geo.points import ABSOLUTE, ALTITUDE_MODE, RELATIVE, as_numbers
from ...monitor import Monitor
from ...readers.tables.headers import parse_header
from ...readers.tables.roles import has_word
from ...readers.tables.units import LENGTH
from .clearance import HIGHEST_ANTENNA
from .hops import Hops
from .prior_results import PriorResults
from .usual_names import usual_fields

ALTITUDE_FIELD = "h_{}_amsl"  # where Import links keeps an end's absolute height
HEIGHT_WORDS = "*height* hgt ht mast* *mast agl z *hohe *hoehe altura hauteur altezza высота"
MAYBE_HEIGHT_WORDS = "antenna ant tower h"
OTHER_WORDS = "master* id no type name gain diam* dish size azimuth tilt clutter tree* ground"


class DrawnHeights(NamedTuple):
    """The heights at one end of each hop in m, by what they count from; NaN for none."""

    above_ground: Floats
    above_sea: Floats
    unknown: Floats


def drawn_heights(hops: Hops, prior: PriorResults, end: str) -> DrawnHeights:
    """The Z of each hop's vertex at an end, sorted by KML's altitude mode. A Z of 0 is none."""
    z = np.full(len(hops.line), np.nan)
    if hops.lines.z is not None:
        vertex = hops.paths.vertex if end == "a" else hops.last_vertex
        z = nan_outside(hops.per_hop(hops.lines.z[vertex]), 0.01, HIGHEST_ANTENNA)
    name = ALTITUDE_MODE.lower()
    mode = prior.texts(name if prior.has(name) else name[:NAME_LENGTH])  # as a Shapefile cuts it
    above_sea = np.where(mode == ABSOLUTE, z, np.nan)
    return DrawnHeights(
        np.where(mode == RELATIVE, z, np.nan),
        np.where(np.isnan(above_sea), prior.numbers(ALTITUDE_FIELD.format(end)), above_sea),
        np.where(np.isin(mode, (RELATIVE, ABSOLUTE)), np.nan, z),
    )


def fields_like_heights(fields: pd.DataFrame) -> list[str]:
    """The user's fields that have numbers, and whose names may be those of antenna heights."""
    found: dict[str, str] = {}
    for name in map(str, fields):
        header = parse_header(name)
        is_like = has_word(header.words, HEIGHT_WORDS) or (
            has_word(header.words, MAYBE_HEIGHT_WORDS) and header.unit in ("", *LENGTH)
        )
        is_like &= name not in FIELDS and not has_word(header.words, OTHER_WORDS)
        if is_like and fields[name].astype(str).str.match(r"\s*\d").any():
            found.setdefault(name.lower(), name)
    return list(found.values())


def site_height_field(sites: pd.DataFrame, named: str, height: float, monitor: Monitor) -> str:
    """The field of the sites' antenna heights; empty if all get `height`.

    It is the one that is `named`, or else one of a usual name unless a height was given. Whatever
    looks like heights and is not used gets a warning.
    """
    if named:
        return named
    alike = fields_like_heights(sites)
    usual = [name for name in usual_fields(list(map(str, sites)), "HEIGHT") if name in alike]
    usual = [name for name in usual if not _counts_up(sites, name)]
    if usual and is_unset(height):
        rest = f", and not from {list_some(usual[1:])}" if usual[1:] else ""
        monitor.warn(
            f"Neither HEIGHT nor HEIGHT_FIELD is set, so the antenna heights are taken from the "
            f"sites' field {usual[0]}{rest}."
        )
        return usual[0]
    if alike:
        field = " or ".join(usual or alike)
        monitor.warn(
            f"Every antenna is {height:g} m high. To use the field {field}, set HEIGHT_FIELD."
            + " z_m is the points' own Z, which may be above sea level." * ("z_m" in alike)
        )
    return ""


def _counts_up(sites: pd.DataFrame, field: str) -> bool:
    """Whether a field that is only called mast numbers the sites."""
    steps = np.diff(as_numbers(sites, field))
    return field.lower() == "mast" and len(steps) > 0 and bool((steps == 1).all())
