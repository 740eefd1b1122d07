"""Soundings in netCDF, found by CF standard names: GRUAN's, NCAR's, ARM's and others.

A file may hold one flight, several along a first dimension, or several as a ragged array.
"""

import re
from collections.abc import Mapping
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Floats, nan_filled, nan_outside
from ...core.tally import Tally
from ...errors import Unusable
from ..netcdf import NetCDF, parse_number
from ..netcdf.flat import FlatFile
from ..profiles.ascents import vapour_of_mixing_ratio
from ..profiles.ragged import Profiles
from ..tables.headers import unit_named
from ..tables.units import LENGTH, PRESSURE, TEMPERATURE
from .flight_logs import at_launch, logged_ascents, require_flights
from .launch_times import parse_time, time_in_name

# For each role its standard names, best first, and then the names of files that have none.
VARIABLES = {
    "pressure": ("air_pressure", "pres press pressure"),
    "temperature": ("air_temperature", "tdry temp temperature"),
    "dew_point": ("dew_point_temperature", "dp dewp dewpoint dew_point"),
    "depression": ("dew_point_depression", ""),
    "humidity": ("relative_humidity", "rh relative_humidity"),
    "vapour": ("water_vapor_partial_pressure_in_air water_vapor_pressure", ""),
    "mixing_ratio": ("humidity_mixing_ratio", ""),
    "specific_humidity": ("specific_humidity", ""),
    "height": (
        "geopotential_height altitude height_above_mean_sea_level geopotential height",
        "geopot gph alt altitude gpsalt",
    ),
    "elevation": ("surface_altitude", "station_elevation elevation reference_alt"),
    "lon": ("longitude", "lon longitude"),
    "lat": ("latitude", "lat latitude"),
}
MOISTURE = ("dew_point", "depression", "humidity", "vapour", "mixing_ratio", "specific_humidity")
# Scale and offset for each spelling of a unit, or for each unit of the tables' reader.
RATIO = {"1": (1, 0), "kg/kg": (1, 0), "kgkg-1": (1, 0), "g/kg": (1e-3, 0), "gkg-1": (1e-3, 0)}
ANGLE = {"rad": (180 / np.pi, 0), "radian": (180 / np.pi, 0), "radians": (180 / np.pi, 0)}
UNITS: dict[str, Mapping[str, tuple[float, float]]] = {
    "pressure": {**PRESSURE, "hectopascal": (1, 0), "pascal": (0.01, 0)},
    "vapour": PRESSURE,
    "temperature": TEMPERATURE,
    "dew_point": TEMPERATURE,
    "depression": {unit: (scale, 0) for unit, (scale, _) in TEMPERATURE.items()},
    "mixing_ratio": RATIO,
    "specific_humidity": RATIO,
    "height": {**LENGTH, "m2s-2": (1 / 9.80665, 0), "m2/s2": (1 / 9.80665, 0)},
    "elevation": LENGTH,
}
SECONDS = {"ms": 1e-3, "mil": 1e-3, "mic": 1e-6, "nan": 1e-9, "s": 1, "sec": 1, "min": 60,
           "h": 3600, "hou": 3600, "d": 86400, "day": 86400}  # fmt: skip
TIME_NAMES = ("time", "flight_time", "time_offset", "launch_time", "base_time")
# Global attributes, matched whole in lower case without punctuation, best first.
ATTRIBUTES = {
    "station": (r".*wmo(id|code|number|stationid)", r"gsitekey|ggeneralsitecode|(station|site)id"),
    "name": (r"(g(general)?)?(site|station)(name)?", r"platform(name)?"),
    "time": (r"g(ascent|measurement)starttime|(launch|release)time(utc)?|timecoveragestart",),
    "lon": (r"(gmeasur\w+system|station|site|launch)?lon(gitude)?",),
    "lat": (r"(gmeasur\w+system|station|site|launch)?lat(itude)?",),
}
STATION = re.compile(r"(station|platform|site)(_?(id|name))?|wmo(_?(id|number))?", re.IGNORECASE)
NO_NAMES = ("", "n/a", "none", "unknown", "99999", "00000")


def read(file: NetCDF, source: str, tally: Tally, stated: Mapping[str, Any]) -> Profiles:
    """The ascents in a file. `stated` are facts that outrank those of its attributes."""
    names = _choose_variables(file)
    axes = max((file.dimensions(names[role]) for role in ("temperature", "pressure")), key=len)
    rows = FlatFile(file, axes)
    columns = {role: _read_variable(rows, name, role) for role, name in names.items()}
    absent = np.full(rows.size, np.nan)
    facts = {**_attributes(file), **stated}
    time, elapsed = _times(rows, facts.pop("time", time_in_name(source)))
    log = {name: columns.get(name, absent) for name in ("lon", "lat")}
    log.update(group=rows.profile, time=time, elapsed=elapsed)
    measured = _measurements(columns, absent)
    found = require_flights(measured, log, source, tally)
    meaning = str(file.about(names["height"]).get("standard_name")) if "height" in names else ""
    elevation = at_launch(found, measured["pressure"], columns.get("elevation", absent))
    facts.update(elevation=elevation, geometric="geopot" not in meaning)
    # CF's `height` is above the ground, though some files use the name for altitudes.
    if meaning == "height":
        about = str(file.about(names["height"]).get("long_name")).lower()
        lowest = at_launch(found, measured["pressure"], measured["height"])
        facts["above_ground"] = "ground" in about or ("sea" not in about and (lowest < 20).all())
    if (ids := _station_variable(file)) and (station := rows.texts(ids)) is not None:
        facts["station"] = station[found.order[found.layout.start]]
    used = ", ".join(names.values())
    tally.record_kind(source, f"soundings in netCDF, from the variables {used}")
    return logged_ascents(found, measured, log, {"station": "", "kind": "netCDF", **facts})


def _choose_variables(file: NetCDF) -> dict[str, str]:
    """The variable of each role. Raises `Unusable`, which says what a sounding still needs."""
    if "MSL_alt" in file.variables or "alt_refrac" in file.variables:
        raise Unusable("an occultation, not a sounding; import_occultations reads it")
    if any(sum(size > 1 for size in file.dimensions(name).values()) > 2 for name in file.variables):
        raise Unusable("a weather model's grid, not a sounding; import_occultations reads ERA5")
    standard = {name: str(file.about(name).get("standard_name", "")) for name in file.variables}
    # Of a profile and a surface value the first is wanted; of `temp` and `temp_raw`, the first.
    ranked = sorted(standard, key=lambda name: (-prod(file.dimensions(name).values()), len(name)))
    chosen = {}
    for role, (standard_names, usual_names) in VARIABLES.items():
        fits = [
            name for each in standard_names.split() for name in ranked if standard[name] == each
        ]
        fits += [name for each in usual_names.split() for name in ranked if name.lower() == each]
        if role in ("height", "pressure", "temperature"):
            fits.sort(key=lambda name: prod(file.dimensions(name).values()) <= 1)
        if role == "elevation":
            fits = [name for name in fits if _conversion(file, name, role)]
        if fits:
            chosen[role] = fits[0]
    needs = {role: [role] for role in ("pressure", "temperature")} | {"humidity": list(MOISTURE)}
    if lacking := [need for need, roles in needs.items() if not chosen.keys() & set(roles)]:
        wanted = ", ".join(VARIABLES[need][0] for need in lacking)
        raise Unusable(
            f"a netCDF file with no variable whose standard_name is {wanted}",
            f"it has {', '.join(list(file.variables)[:20])}",
        )
    return chosen


def _conversion(file: NetCDF, variable: str, role: str) -> tuple[float, float] | None:
    text = str(file.about(variable).get("units", "")).strip()
    plain = re.sub(r"[\s*^.]", "", text.lower())
    if role not in UNITS:
        return ANGLE.get(plain, (1, 0))
    bare = re.sub(r"(?i)^(degrees?|deg|geopotential)[_ ]?", "", text)
    spellings = (plain, *map(unit_named, (text, bare, bare.partition(" ")[0], bare + "s")))
    return next((UNITS[role][unit] for unit in spellings if unit in UNITS[role]), None)


def _read_variable(rows: FlatFile, variable: str, role: str) -> Floats:
    """A variable in hPa, °C, %, kg/kg, metres or degrees."""
    values, unit = rows.numbers(variable), rows.file.about(variable).get("units", "")
    if role == "humidity":  # the units 1 and % are both written for fractions and percentages
        return 100 * values if np.sum(values > 2) < 0.02 * np.isfinite(values).sum() else values
    if conversion := _conversion(rows.file, variable, role):
        return values * conversion[0] + conversion[1]
    if role in ("pressure", "temperature"):
        raise Unusable(f"no known unit of {role}", f"{variable} has the units {unit!r}")
    return np.full(rows.size, np.nan)


def _station_variable(file: NetCDF) -> str:
    for name in file.variables:
        if file.about(name).get("cf_role") == "timeseries_id" or STATION.fullmatch(name):
            return name
    return ""


def _measurements(columns: Mapping[str, Floats], absent: Floats) -> dict[str, Floats]:
    measured = {
        role: columns.get(role, absent)
        for role in ("pressure", "temperature", "height", "dew_point", "humidity", "vapour")
    }
    specific = columns.get("specific_humidity", absent)
    mixing = columns.get("mixing_ratio", specific / (1 - specific))
    if "vapour" not in columns:
        measured["vapour"] = vapour_of_mixing_ratio(mixing, columns["pressure"])
    if "dew_point" not in columns:
        measured["dew_point"] = columns["temperature"] - columns.get("depression", absent)
    return measured


def _times(rows: FlatFile, launch: np.datetime64) -> tuple[Any, Floats]:
    """Each row's time, and its seconds of flight where only those are logged."""
    file = rows.file
    names = [name for name in TIME_NAMES if name in file.variables]
    names += [name for name in file.variables if file.about(name).get("standard_name") == "time"]
    elapsed = np.full(rows.size, np.nan)
    for name in names:
        step, since, epoch = str(file.about(name).get("units", "")).lower().partition("since")
        if not (scale := SECONDS.get(step.strip()[:3])):
            continue
        logged = pd.Series(rows.numbers(name, signed=True))
        seconds = logged.groupby(rows.profile).ffill().to_numpy() * scale
        start = parse_time(epoch.upper())
        if epoch.strip() and np.isnat(start):  # a date without a clock time
            start = parse_time(f"{epoch.split()[0]} 0:00")
        ticks = nan_filled(nan_outside(seconds, -7e9, 7e9) * 1e3).round().astype(np.int64)
        if since and not np.isnat(start) and np.isfinite(seconds).any():
            times = start.astype("M8[ms]") + ticks.astype("m8[ms]")
            return np.where(np.isnan(seconds), np.datetime64("NaT", "ms"), times), elapsed
        elapsed = seconds if np.isnan(elapsed).all() else elapsed
    if np.isnat(launch):
        raise Unusable("no time in the netCDF file, and none such as 2017010112 in its name")
    return np.full(rows.size, launch), elapsed


def _attributes(file: NetCDF) -> dict[str, Any]:
    plain = {
        re.sub(r"[\W_]", "", name.lower()): str(value).strip()
        for name, value in file.attributes.items()
        if str(value).strip().lower() not in NO_NAMES
    }
    facts: dict[str, Any] = {}
    for fact, patterns in ATTRIBUTES.items():
        texts = [plain[name] for each in patterns for name in plain if re.fullmatch(each, name)]
        if not texts:
            continue
        if fact in ("lon", "lat"):
            reverse = re.search(r"(?i)[\d° ](s|w|south|west)$", texts[0])
            facts[fact] = -abs(parse_number(texts[0])) if reverse else parse_number(texts[0])
        elif fact != "time":
            facts[fact] = texts[0]
        elif not np.isnat(parse_time(texts[0])):
            facts[fact] = parse_time(texts[0])
    return facts
