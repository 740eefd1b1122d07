"""High-resolution sondes of the US Department of Energy's ARM programme, in netCDF."""

import numpy as np

from ...errors import Unusable
from ...profiles.ascents import ascents
from ...profiles.ragged import Profiles
from ..netcdf import NetCDF, levels, real, scalar

LEVELS = {
    "pres": "pressure",
    "alt": "height",
    "tdry": "temperature",
    "dp": "dew_point",
    "rh": "humidity",
}


def recognises(file: NetCDF) -> bool:
    """Whether a file is an ARM sounding."""
    return all(name in file.variables for name in ("pres", "tdry", "base_time"))


def read(file: NetCDF) -> Profiles:
    """The one ascent in a file, placed where it was launched."""
    columns = {
        role: real(levels(file, name)).astype(float)
        for name, role in LEVELS.items()
        if name in file.variables
    }
    if len({len(values) for values in columns.values()}) > 1:
        raise Unusable("the variables differ in length")
    seconds = float(file.raw("base_time")[0]) + np.nan_to_num(scalar(file, "time_offset"))
    facility, _, place = str(file.attributes.get("facility_id", "")).partition(":")
    facts = {
        "station": f"{file.attributes.get('site_id', '')}{facility}".strip(),
        "name": place.strip() or str(file.attributes.get("location_description", "")).strip(),
        "time": np.datetime64(int(seconds), "s").astype("datetime64[ns]")
        if 0 < seconds < 7e9
        else np.datetime64("NaT", "ns"),
        "lon": scalar(file, "lon"),
        "lat": scalar(file, "lat"),
        "geometric": True,
    }
    return ascents([len(columns["pressure"])], columns, facts)
