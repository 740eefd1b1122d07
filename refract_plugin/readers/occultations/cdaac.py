"""The occultation products of UCAR's COSMIC Data Analysis and Archive Center."""

import re

from ...errors import Unusable
from ..netcdf import NetCDF, levels, parse_number
from .events import FLAGGED, MODEL, Facts, Levels, calendar_time, named_as_comparison, parse_stamp

KIND = "CDAAC's occultations"
CALENDAR = ("year", "month", "day", "hour", "minute", "second")
DATE = re.compile(r"\s*(\d{4})-(\d\d)-(\d\d)[_T ](\d\d):(\d\d):(\d\d)")


def recognises(file: NetCDF) -> bool:
    """Whether a file has the layout of wetPrf, wetPf2 or atmPrf, or stands in for a failure."""
    return "MSL_alt" in file.variables or "bad" in file.attributes


def read_facts(file: NetCDF, source: str) -> Facts:
    """The time and nominal place of a good profile."""
    stated = file.attributes
    if parse_number(stated.get("bad", 0)) != 0:
        raise Unusable(FLAGGED)
    if named_as_comparison(source):
        raise Unusable(MODEL)
    date = "date" in stated and DATE.match(str(stated["date"]))
    fields = list(date.groups() if date else map(stated.get, CALENDAR))
    time = calendar_time(fields if type(fields[0]) is int else list(map(parse_number, fields)))
    satellites, version = parse_stamp(source)
    return Facts(
        source,
        time,
        parse_number(stated.get("lon")),
        parse_number(stated.get("lat")),
        f"{_product(file)} {version}",
        satellites or parse_stamp(str(stated.get("fileStamp", "")))[0],
        "synthetic" in str(stated.get("center", "")).lower(),
    )


def read_levels(file: NetCDF) -> Levels:
    """wetPrf has analysed and observed N, wetPf2 only analysed and atmPrf only observed."""
    product = _product(file)
    main = "ref" if product == "wetPf2" else "Ref"
    if main not in file.variables or "MSL_alt" not in file.variables:
        raise Unusable("no refractivity profile in the file")
    east, north = ("Lon", "Lat") if "Lon" in file.variables else ("lon", "lat")
    names = (main, "Ref_obs", east, north)
    n, observed, lon, lat = [
        levels(file, name) if name in file.variables else None for name in names
    ]
    in_metres = str(file.about("MSL_alt").get("units")).strip().lower() in ("m", "meters", "metres")
    both = (None, n) if product == "atmPrf" else (n, observed)
    return Levels(levels(file, "MSL_alt"), 1 if in_metres else 1000, *both, lon, lat)


def _product(file: NetCDF) -> str:
    if "ref" in file.variables:
        return "wetPf2"
    return "wetPrf" if "Vp" in file.variables or "Ref_obs" in file.variables else "atmPrf"
