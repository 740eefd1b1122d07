"""Occultations in the layout of the ROM SAF's Radio Occultation Processing Package."""

import numpy as np

from ...errors import Unusable
from ..netcdf import NetCDF, levels, real, scalar
from .cdaac import CALENDAR
from .events import FLAGGED, Facts, Levels, calendar_time

NON_NOMINAL = 1  # the lowest bit of pcd


def recognises(file: NetCDF) -> bool:
    """Whether a file has ROPP's refractivity profile."""
    return "alt_refrac" in file.variables and "refrac" in file.variables


def read_facts(file: NetCDF, source: str) -> Facts:
    """The time and nominal place of a nominal profile."""
    if "lat" in file.variables and len(file.raw("lat")) > 1:
        raise Unusable("several occultations in one ROPP file; split it with ropp2ropp")
    if np.nan_to_num(scalar(file, "pcd")) % 2 == NON_NOMINAL:
        raise Unusable(FLAGGED)
    time = calendar_time([scalar(file, name) for name in CALENDAR])
    product = f"ROPP {file.attributes.get('processing_centre', '')}"
    return Facts(source, time, scalar(file, "lon"), scalar(file, "lat"), product)


def read_levels(file: NetCDF) -> Levels:
    """Observed N. Tangent points belong to the bending angles, which usually share its levels."""
    height, n = levels(file, "alt_refrac"), levels(file, "refrac")
    if not all(name in file.variables for name in ("lon_tp", "lat_tp", "impact")):
        return Levels(height, 1, None, n)
    lon, lat, impact = (levels(file, name) for name in ("lon_tp", "lat_tp", "impact"))
    rises = [np.nansum(np.diff(real(values))) > 0 for values in (height, impact)]
    step = 1 if rises[0] == rises[1] else -1
    return Levels(height, 1, None, n, lon[::step], lat[::step])
