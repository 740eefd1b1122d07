"""One occultation as its file gives it, and many of them as profiles.

Profiles as read have `height`, `analysed` and `observed` on their levels.
`selection.choose_refractivity` turns one of the last two into `n`.
"""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask
from ...core.calendar import FIRST_YEAR, LAST_YEAR
from ...core.rows import Rows
from ...core.tally import Tally
from ...errors import Unusable
from ..netcdf import mask_missing
from ..profiles.ragged import Profiles, profiles, select_levels, select_profiles, sorted_levels

HIGHEST = 60000.0  # m; above it N is noise, and can be negative
FLAGGED = "flagged bad by the data centre"
MODEL = "a comparison profile from a model or a sonde, not an occultation"
# CDAAC publishes such profiles beside the occultations, in wetPrf's own layout.
COMPARISON = re.compile(r"(?:avn|e5\w|ech|ecm|eeu|er\w|gfs|mrr|ncp|nra|son)Prf", re.IGNORECASE)
PRODUCT = re.compile(r"(?<![a-z0-9])([a-z0-9]{3}P(?:rf|f2))(_\w{4}\.\d{4}\.)?", re.IGNORECASE)
OCCULTATION_PRODUCTS = ("wetPrf", "wetPf2", "atmPrf")
STAMP = re.compile(r"(\w{4})\.\d{4}\.\d{3}\.\d\d\.\d\d\.([A-Z]\d\d)(?:_(\d{4}\.\d{4}))?")


class Facts(NamedTuple):
    """What a file says of its occultation before any array is read."""

    source: str
    time: datetime
    lon: float  # nominal
    lat: float
    product: str  # the format and processing version
    satellites: str = ""  # receiver and transmitter, in CDAAC's names
    synthetic: bool = False


class Levels(NamedTuple):
    """Arrays from `netcdf.levels`, in any order. Those that the product lacks are None."""

    height: Floats
    metres: float  # in one unit of `height`
    analysed: Floats | None
    observed: Floats | None
    lon: Floats | None = None
    lat: Floats | None = None


class Occultation(NamedTuple):
    """One occultation as its file gives it."""

    facts: Facts
    levels: Levels


def calendar_time(fields: Sequence[Any]) -> datetime:
    """The time of year, month, day, hour, minute and second."""
    try:
        year, month, day, hour, minute, second = map(int, fields)
        if FIRST_YEAR <= year <= LAST_YEAR and 0 <= second <= 60:
            return datetime(year, month, day, hour, minute, min(second, 59))
    except (ValueError, OverflowError, TypeError):
        pass
    raise Unusable("no valid time, as in a failed retrieval")


def parse_stamp(text: str) -> tuple[str, str]:
    """The satellites and the processing version in a name of CDAAC's form.

    >>> parse_stamp("wetPrf_C003.2007.240.15.04.G09_0001.0002_nc")
    ('C003.G09', '0001.0002')
    """
    match = STAMP.search(text, text.rfind("/") + 1)
    return (f"{match[1]}.{match[2]}", match[3] or "") if match else ("", "")


def named_as_comparison(path: str) -> bool:
    """Whether the last CDAAC product that a path names is no occultation.

    >>> [named_as_comparison(path) for path in ("er5Prf_2020.tar/a", "er5Prf/wetPrf_a", "a")]
    [True, False, False]
    """
    if path.startswith(OCCULTATION_PRODUCTS, path.rfind("/") + 1):
        return False
    found = PRODUCT.findall(path)
    product, stamped = found[-1] if found else ("", "")
    unheard_of = bool(stamped) and product[:3].lower() not in ("wet", "atm", "bfr")
    return unheard_of or COMPARISON.match(product) is not None


def check_lengths(levels: Levels) -> Levels:
    """Refuse N that differs from the heights in length, and drop positions that do."""
    size = len(levels.height)
    if any(n is not None and len(n) != size for n in (levels.analysed, levels.observed)):
        raise Unusable("heights and refractivities differ in number")
    if levels.lon is None or levels.lat is None or not len(levels.lon) == len(levels.lat) == size:
        return levels._replace(lon=None, lat=None)
    return levels


def stack_occultations(occultations: Sequence[Occultation], tally: Tally) -> Profiles:
    """The occultations as one batch, each at its lowest observed level, with levels ascending."""
    each_facts, each_levels = zip(*occultations, strict=True)
    facts: dict[str, Any] = dict(zip(Facts._fields, zip(*each_facts, strict=True), strict=True))
    layout = Rows([len(levels.height) for levels in each_levels])
    nothing = np.full(layout.size.max(), np.nan, dtype=np.float32)

    def joined(name: str) -> Floats:
        arrays = ((getattr(levels, name), len(levels.height)) for levels in each_levels)
        whole = [nothing[:size] if array is None else array for array, size in arrays]
        with np.errstate(all="ignore"):
            return mask_missing(np.concatenate(whole, dtype=np.float32, casting="unsafe"))

    metres = layout.spread(np.array([levels.metres for levels in each_levels], np.float32))
    height, analysed, observed = joined("height") * metres, joined("analysed"), joined("observed")
    has_observed, has_analysed = ~np.isnan(observed), ~np.isnan(analysed)
    seen = has_observed | (has_analysed & ~layout.spread(layout.count(has_observed) > 0))
    lon, lat = joined("lon"), joined("lat")
    placed = np.where(seen & _on_earth(lon, lat), height, np.nan)
    lowest = placed == layout.spread(layout.least(placed))
    for name, values in (("lon", lon), ("lat", lat)):
        at_lowest = layout.first_where(values, lowest)
        facts[name] = np.where(np.isnan(at_lowest), facts[name], at_lowest)
    on_earth = _on_earth(facts["lon"], facts["lat"])
    facts["lon"] = np.where(facts["lon"] > 180, facts["lon"] - 360, facts["lon"])
    facts["time"] = pd.DatetimeIndex(facts["time"]).values.astype("datetime64[ns]")
    facts["n_type"] = [
        "observed" if levels.analysed is None else "analysed" for levels in each_levels
    ]
    for name in ("source", "product", "satellites", "n_type"):
        facts[name] = np.array(facts[name], dtype=object)
    tally.skip("no valid position", facts["source"][~on_earth])
    batch = profiles(
        layout.size, {"height": height, "analysed": analysed, "observed": observed}, facts
    )
    batch = select_levels(batch, (height <= HIGHEST) & (has_observed | has_analysed))
    batch = select_profiles(batch, on_earth)
    return sorted_levels(batch, batch["height"].values)


def _on_earth(lon: Floats, lat: Floats) -> Mask:
    return (np.abs(lat) <= 90) & (lon >= -180) & (lon <= 360)
