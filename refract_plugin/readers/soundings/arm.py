"""High-resolution sondes of the US Department of Energy's ARM programme, in netCDF."""

from typing import Any

from ..netcdf import NetCDF


def recognises(file: NetCDF) -> bool:
    """Whether a file is ARM's. Its variables are read as any other sounding's in netCDF."""
    return "site_id" in file.attributes and "base_time" in file.variables


def read_facts(file: NetCDF) -> dict[str, Any]:
    """The station's id, as in sgpC1, and its name."""
    facility, _, place = str(file.attributes.get("facility_id", "")).partition(":")
    return {
        "station": f"{file.attributes['site_id']}{facility}".strip(),
        "name": place.strip() or str(file.attributes.get("location_description", "")).strip(),
    }
