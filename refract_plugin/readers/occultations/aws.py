"""Occultations in the formats of the AWS Registry of Open Data, versions 1.1 and 2."""

import re
from datetime import datetime, timedelta

from ...errors import Unusable
from ..netcdf import NetCDF, levels, scalar
from .events import Facts, Levels, calendar_time

KIND = "occultations of the AWS Registry of Open Data"
GROUP = "post_Abel/"  # where level 2a of version 2 keeps its profile
NAMES = {
    "1.1": ("refTime", "refLongitude", "refLatitude"),
    "2": ("time", "reference_longitude", "reference_latitude"),
}
RETRIEVED = ("temperature", "pressure", "waterVaporPressure", "water_vapor_partial_pressure")
SECONDS_SINCE = re.compile(r"seconds since (\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?):(\d\d):(\d\d))?")
GPS_EPOCH = datetime(1980, 1, 6)


def recognises(file: NetCDF) -> bool:
    """Whether a file has the reference position of either version."""
    return any(names[2] in file.variables for names in NAMES.values())


def read_facts(file: NetCDF, source: str) -> Facts:
    """The reference time and place."""
    version = "1.1" if "refLatitude" in file.variables else "2"
    time, lon, lat = NAMES[version]
    since = time in file.variables and SECONDS_SINCE.match(str(file.about(time).get("units")))
    epoch = calendar_time([int(part or 0) for part in since.groups()]) if since else GPS_EPOCH
    seconds = scalar(file, time)
    if not 0 <= seconds < 6e9:
        raise Unusable("no valid time, as in a failed retrieval")
    centre = file.attributes.get("processing_center", file.attributes.get("institution", ""))
    product = f"AWS {version} {'2b' if _is_analysed(file) else '2a'} {centre}"
    moment = epoch + timedelta(seconds=int(seconds))
    return Facts(source, moment, scalar(file, lon), scalar(file, lat), product)


def read_levels(file: NetCDF) -> Levels:
    """Level 2a is observed, and level 2b analysed."""
    group = GROUP if f"{GROUP}refractivity" in file.variables else ""
    names = (group + name for name in ("altitude", "refractivity", "longitude", "latitude"))
    height, n, lon, lat = (levels(file, name) if name in file.variables else None for name in names)
    if height is None or n is None:
        raise Unusable("no refractivity profile in the file")
    analysed, observed = (n, None) if _is_analysed(file) else (None, n)
    return Levels(height, 1, analysed, observed, lon, lat)


def _is_analysed(file: NetCDF) -> bool:
    kind = str(file.attributes.get("file_type", ""))
    retrieved = "atmosphericRetrieval" in kind or any(name in file.variables for name in RETRIEVED)
    return retrieved and f"{GROUP}refractivity" not in file.variables
