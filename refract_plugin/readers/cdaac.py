"""The occultation products of UCAR's COSMIC Data Analysis and Archive Center."""

import re
from datetime import datetime, timedelta

import numpy as np

from ..arrays import Floats, Mask
from ..errors import Unusable
from .netcdf import NetCDF
from .occultation import Occultation
from .times import FIRST_YEAR, LAST_YEAR

FILL = -999.0
CALENDAR = ("year", "month", "day", "hour", "minute", "second")
DATE = re.compile(r"\s*(\d{4})-(\d\d)-(\d\d)[_T ](\d\d):(\d\d):(\d\d)")
# Weather-model and radiosonde profiles that CDAAC publishes in wetPrf's own layout.
COMPARISON_PRODUCT = re.compile(r"(^|/)(avn|ech|ecm|eeu|era|gfs|ncp|son)Prf_[^/]*$")


def recognises(file: NetCDF) -> bool:
    """Whether a file has the layout of wetPrf, wetPf2 or atmPrf, or stands in for a failure."""
    return "MSL_alt" in file or "bad" in file.attributes


def read(file: NetCDF, source: str, wanted: str) -> Occultation:
    """The occultation in a file, with analysed or observed N."""
    if "bad" in file.attributes and file.number("bad") != 0:
        raise Unusable("flagged bad by the data centre")
    if COMPARISON_PRODUCT.search(source):
        raise Unusable("a comparison profile, not an occultation")
    time = _time(file)
    variable, n_type = _refractivity_variable(file, wanted)
    metres = 1 if file.units("MSL_alt").strip().lower() in ("m", "meters", "metres") else 1000
    height, n = _values(file, "MSL_alt") * metres, _values(file, variable)
    observed = _values(file, "Ref_obs") if "Ref_obs" in file else n
    if not len(height) == len(n) == len(observed):
        raise Unusable("heights and refractivities differ in number")
    lon, lat = _position(file, np.where(np.isnan(observed), np.nan, height))
    synthetic = "synthetic" in str(file.attributes.get("center", "")).lower()
    return Occultation(source, time, lon, lat, n_type, synthetic, height, n)


def _refractivity_variable(file: NetCDF, wanted: str) -> tuple[str, str]:
    main = next((name for name in ("Ref", "ref") if name in file), None)
    if main is None or "MSL_alt" not in file:
        raise Unusable("no refractivity profile in the file")
    if not (main == "ref" or "Vp" in file or "Ref_obs" in file):
        return main, "observed"  # atmPrf
    if wanted == "analysed":
        return main, "analysed"
    if "Ref_obs" not in file:
        raise Unusable("the product has only analysed N, and observed N was asked for")
    return "Ref_obs", "observed"


def _values(file: NetCDF, variable: str) -> Floats:
    values = file.values(variable)
    return np.where(values == FILL, np.nan, values)


def _time(file: NetCDF) -> datetime:
    stated = DATE.match(str(file.attributes.get("date", "")))
    fields = [float(n) for n in stated.groups()] if stated else [file.number(n) for n in CALENDAR]
    try:
        year, month, day, hour, minute, second = map(int, fields)
        if FIRST_YEAR <= year <= LAST_YEAR and 0 <= second <= 60:
            return datetime(year, month, day, hour, minute) + timedelta(seconds=second)
    except (ValueError, OverflowError):
        pass
    raise Unusable("no valid time, as in a failed retrieval")


def _position(file: NetCDF, height: Floats) -> tuple[float, float]:
    """Where the lowest observed level is; the nominal position only if no level has one."""
    lon, lat = file.number("lon"), file.number("lat")
    for east, north in (("Lon", "Lat"), ("lon", "lat")):
        if east in file and north in file:
            lons, lats = file.values(east), file.values(north)
            if len(lons) == len(lats) == len(height):
                placed = np.flatnonzero(_on_earth(lons, lats) & ~np.isnan(height))
                if len(placed):
                    lowest = placed[height[placed].argmin()]
                    lon, lat = lons[lowest], lats[lowest]
    if not _on_earth(np.asarray(lon), np.asarray(lat)):
        raise Unusable("no valid position")
    return float(lon - 360 if lon > 180 else lon), float(lat)


def _on_earth(lon: Floats, lat: Floats) -> Mask:
    return (np.abs(lat) <= 90) & (lon >= -180) & (lon <= 360)
