"""Occultations in the layout of the ROM SAF's Radio Occultation Processing Package."""

import numpy as np

from ...errors import Unusable
from ..netcdf import NetCDF, levels, mask_missing, scalar
from .cdaac import CALENDAR
from .events import MODEL, Facts, Levels, calendar_time
from .quality import fault_in_flags

KIND = "ROPP's occultations, with observed N"


def recognises(file: NetCDF) -> bool:
    """Whether a file has ROPP's refractivity profile, or a model background for one."""
    return ("alt_refrac" in file.variables and "refrac" in file.variables) or (
        "pcd" in file.variables and "occ_id" in file.variables
    )


def read_facts(file: NetCDF, source: str) -> Facts:
    """The time and nominal place of a nominal occultation. `file` is one record."""
    named = file.raw("occ_id").tobytes() if "occ_id" in file.variables else b""
    fault = MODEL if named.startswith(b"BG_") else fault_in_flags(scalar(file, "pcd"), False)
    if fault:
        raise Unusable(fault)
    time = calendar_time([scalar(file, name) for name in CALENDAR])
    product = f"ROPP {file.attributes.get('processing_centre', '')}"
    return Facts(source, time, scalar(file, "lon"), scalar(file, "lat"), product)


def read_levels(file: NetCDF) -> Levels:
    """Observed N. Tangent points belong to the bending angles, which usually share its levels."""
    if "alt_refrac" not in file.variables or "refrac" not in file.variables:
        raise Unusable("no refractivity profile in the file")
    height, n = levels(file, "alt_refrac"), levels(file, "refrac")
    if not all(name in file.variables for name in ("lon_tp", "lat_tp", "impact")):
        return Levels(height, 1, None, n)
    lon, lat, impact = (levels(file, name) for name in ("lon_tp", "lat_tp", "impact"))
    # A file of many profiles pads the shorter ones, so only the levels in use can be paired.
    has_height, has_impact = np.isfinite(mask_missing(height)), np.isfinite(mask_missing(impact))
    if not len(lon) == len(lat) == len(impact) or len(n) != len(height):
        return Levels(height, 1, None, n)
    if has_height.sum() == has_impact.sum():
        height, n = height[has_height], n[has_height]
        lon, lat, impact = lon[has_impact], lat[has_impact], impact[has_impact]
    rises = [np.nansum(np.diff(mask_missing(values))) > 0 for values in (height, impact)]
    step = 1 if rises[0] == rises[1] else -1
    return Levels(height, 1, None, n, lon[::step], lat[::step])
